"""``twoitem order``: what to buy this morning, from a sales file and a shop's tables."""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import PurePath
from typing import Any

import click

from twoitem import text
from twoitem.cli import console
from twoitem.cli.file_runner import checked_format
from twoitem.cli.sales_options import reading_flags, sales_from
from twoitem.errors import TwoItemError, option, suggestion
from twoitem.files import export
from twoitem.files.columns import ColumnsError
from twoitem.files.dates import parse_date
from twoitem.files.table import ReadOptions
from twoitem.shop.order.result import Order
from twoitem.shop.order.rule import order_for
from twoitem.shop.tables import shop_or_error, tables_from
from twoitem.shop.tables.names import Names
from twoitem.shop.views import order_sheet
from twoitem.text import aligned

_FORMATS = ("table", "csv", "json", "xlsx", "html")


def _day(_context: click.Context, _flag: click.Parameter, typed: str | None) -> date:
    try:
        return date.today() if typed is None else parse_date(typed)
    except TwoItemError as error:
        raise click.BadParameter(str(error)) from None


@click.command("order")
@click.argument("source", metavar="SALES")
@click.option("--items", required=True, metavar="FILE", help="Each item's cost and price, or a shop's whole workbook.")
@click.option(
    "--item-column", "item_columns", multiple=True, metavar="NAME=HEADER", callback=console.column_choices,
    help="Which header of the items is which column, as in unit_cost=Coste. Repeat it for each.",
)  # fmt: skip
@click.option("--stock", metavar="FILE", help="Lots on the shelf and orders on their way, or an earlier order.")
@click.option("--events", metavar="FILE", help="Days sold out, unusual or closed, holidays, and expected demand.")
@click.option("--today", callback=_day, metavar="DATE", help="The morning of the order.  [default: the real date]")
@click.option("--sheet", is_flag=True, help="Write the sheet for the supplier: only the lines to order, and a total.")
@click.option("--supplier", metavar="NAME", help="Write only this supplier's items.")
@click.option("--format", "form", type=click.Choice(_FORMATS), help="[default: by --output's ending, or table]")
@click.option("--output", metavar="PATH", help="Write here instead of to standard output.")
@reading_flags
def order_command(source: str, sheet: bool, form: str | None, output: str | None, **flags: Any) -> None:
    """Say what to order this morning, from a sales file (CSV or XLSX) and a table of items.

    A workbook saved on the Order page also brings its stock, its events and its way of reading the sales.
    """
    files = [flags[table] for table in ("items", "stock", "events")]
    form = form or ("html" if PurePath(output or "").suffix.lower() == ".html" else None)
    form = checked_format((source, *filter(None, files)), form, output)
    if sheet and form == "json":
        raise click.UsageError("The supplier's sheet has no JSON form. Leave out --sheet, or choose another --format.")
    try:
        options = ReadOptions(flags["encoding"], flags["decimal"], flags["day_first"], flags["item_columns"])
        tables = tables_from(flags["items"], flags["stock"], flags["events"], options)
        with console.progress_bar() as progress:
            sales = sales_from(source, flags, progress, tables)
            shop = shop_or_error(tables, sales.names, flags["today"], sales.closed_weekdays)
            order = order_for(sales, shop, flags["today"], progress)
        supplier = _supplier(order, flags["supplier"])
        if sheet or form == "html":
            written = _sheet(order, supplier, form)
        else:
            written = _all_items(order, supplier, form, for_excel=bool(output))
        console.tell("Note", [*sales.notes, *(note for note in order.notes if note not in order.warnings)])
        with console.writing(output) as file:
            file.write(written)
        # Last, where they cannot scroll out of sight.
        console.tell("Warning", order.warnings)
    except TwoItemError as error:
        # The flag takes one column at a time.
        message = str(error).replace(option("item_columns"), option("item_column"))
        if isinstance(error, ColumnsError) and error.matching.argument:
            message += f" {console.column_example(error, '--item-column')}"
        console.tell("Error", message.split("\n"))
        sys.exit(1)


def _supplier(order: Order, typed: str | None) -> str | None:
    if typed is None:
        return None
    names = order_sheet.suppliers(order)
    if (name := Names(names).find(typed)) is None:
        remedy = suggestion(typed, names) or "Give a name from the column supplier."
        raise TwoItemError(f"--supplier: no item is ordered from {typed!r}. {remedy}")
    return name


def _printable(lines: Iterable[str]) -> bytes:
    return "\n".join(map(console.printable, lines)).encode()


def _sheet(order: Order, supplier: str | None, form: str) -> bytes:
    if form == "table":
        return _printable(order_sheet.sheet_text(order, supplier).split("\n"))
    writers = {"csv": order_sheet.sheet_csv, "xlsx": order_sheet.sheet_xlsx, "html": order_sheet.sheet_html}
    return writers[form](order, supplier)


def _all_items(order: Order, supplier: str | None, form: str, for_excel: bool) -> bytes:
    if form == "table":
        return _printable(_as_text(order, supplier))
    rows = list(export.frame_rows(order.lines if supplier is None else order.lines[order.lines.supplier == supplier]))
    file = io.BytesIO()
    if form == "json":
        export.write_json((dict(zip(rows[0], row, strict=True)) for row in rows[1:]), file)
    elif form == "xlsx":
        export.write_xlsx(rows, file)
    else:
        (export.write_csv_for_excel if for_excel else export.write_csv)(rows, file)
    return file.getvalue()


def _as_text(order: Order, supplier: str | None) -> Iterator[str]:
    """Each supplier's headline and all its items, zeros included."""
    yield f"Order for the morning of {text.day(order.today, year=True)}"
    for name in order_sheet.suppliers(order) if supplier is None else [supplier]:
        yield ""
        if name:
            yield name
        yield f"  {order_sheet.headline(order, name)}"
        rows: list[Sequence[str]] = [
            ("Item", "Packs", "Units", "Value", "In stock", "On order", "Covers until", "Waste", "Runs out")
        ]
        rows += [
            (
                line.item + (f", for {line.delivery_date:%a}" if order.decisions[line].is_second else ""),
                *map(order_sheet.units, (line.packs, line.quantity)),
                order_sheet.money(order_sheet.line_value(line), ""),
                *(order_sheet.units(round(each, 1)) for each in (line.on_hand, line.on_order)),
                f"{line.covers_until:%a} {line.covers_until.day} {line.covers_until:%b}",
                order_sheet.units(round(line.expected_waste, 1)),
                f"{line.chance_of_running_out:.0%}",
            )
            for line in order.rows
            if line.supplier == name
        ]
        yield from aligned(rows)
    yield ""
    legend = "Waste: units of this order expected to be thrown away. Runs out: the chance, before the next delivery."
    yield legend if order.rows else "No item can be ordered. The notes say why."
    yield ""
