"""Policies and other tables as CSV, XLSX and JSON, with users' text kept as text."""

import codecs
import csv
import io
import json
import re
import shutil
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import islice
from typing import TYPE_CHECKING, Any, BinaryIO, cast

from twoitem.analysis.stockouts import CheckedPolicy, check_each
from twoitem.errors import TwoItemError
from twoitem.files.workbook import SHEET_ROWS
from twoitem.progress import Progress
from twoitem.solvers.policy import Policy
from twoitem.solvers.prices.result import Pricing

if TYPE_CHECKING:
    import pandas as pd

POLICY_COLUMNS = (
    *("scenario", "method", "item", "selling_period", "just_over", "at_limit", "order_quantity", "holding_rate"),
    *("units_sold", "units_deteriorated", "holding_cost", "deterioration_cost", "ordering_cost", "total_cost"),
    *("cost_rate", "calendar_cost_rate", "time_unit", "time_out_of_stock", "profit_rate", "notes"),
)
PRICING_COLUMNS = (
    *("scenario", "item", "price", "selling_period", "just_over", "at_limit", "order_quantity", "units_sold"),
    *("profit_rate", "time_unit", "price_flag", "item_profit_rate", "holding_rate"),
)
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠]")

ValueRows = Iterable[Sequence[Any]]


def policy_rows(policies: Iterable[Policy]) -> Iterator[Sequence[Any]]:
    """Yield the policy CSV: its header, then one row for each item."""
    return checked_rows(check_each(policies))


def checked_rows(policies: Iterable[CheckedPolicy]) -> Iterator[Sequence[Any]]:
    yield POLICY_COLUMNS
    for checked in policies:
        policy, scenario, profit = checked.policy, checked.policy.scenario, checked.policy.profit_rate
        totals = (scenario.ordering_cost, policy.total_cost, policy.cost_rate, policy.calendar_cost_rate)
        for *item, out_of_stock, notes in zip(
            *(scenario.item_names, policy.periods, policy.just_over, policy.at_limit, policy.quantities),
            *(policy.holding_rates, policy.units_sold, policy.units_deteriorated),
            *(policy.holding_costs, policy.deterioration_costs, policy.time_out_of_stock, checked.item_notes()),
            strict=True,
        ):
            yield scenario.name, policy.method, *item, *totals, scenario.time_unit, out_of_stock, profit, notes


def pricing_rows(pricings: Iterable[Pricing]) -> Iterator[Sequence[Any]]:
    """Yield the prices CSV: its header, then one row for each item."""
    yield PRICING_COLUMNS
    for best in pricings:
        scenario, period = best.scenario, (best.period, best.just_over, best.at_limit)
        for name, price, quantity, sold, *more in zip(
            *(scenario.item_names, best.prices, best.quantities, best.units_sold),
            *(best.price_flags, best.item_profit_rates, best.holding_rates),
            strict=True,
        ):
            yield scenario.name, name, price, *period, quantity, sold, best.profit_rate, scenario.time_unit, *more


def frame_rows(frame: Any) -> Iterator[Sequence[Any]]:
    """Yield a DataFrame's header and rows."""
    yield list(frame.columns)
    yield from zip(*(frame[column].tolist() for column in frame.columns), strict=True)


def data_frame(rows: ValueRows) -> "pd.DataFrame":
    import pandas as pd  # Slow to import, and the command line does not need it.

    header, *body = rows
    return pd.DataFrame(body, columns=list(header))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return value if value == value else ""


def write_csv(rows: ValueRows, file: BinaryIO) -> bool:
    """Writes UTF-8 as the rows come. Returns whether it was all plain ASCII."""
    rows, plain = iter(rows), True
    while block := list(islice(rows, 1000)):
        buffer = io.StringIO()
        csv.writer(buffer).writerows(map(_csv_cell, row) for row in block)
        plain &= buffer.getvalue().isascii()
        file.write(buffer.getvalue().encode())
    return plain


def write_csv_for_excel(rows: ValueRows, file: BinaryIO) -> None:
    """Write CSV with the byte-order mark that Excel needs to see UTF-8, unless it is all plain ASCII."""
    with tempfile.SpooledTemporaryFile(1 << 24) as body:
        if not write_csv(rows, cast(BinaryIO, body)):
            file.write(codecs.BOM_UTF8)
        body.seek(0)
        shutil.copyfileobj(body, file)


def check_sheet_size(rows: int) -> None:
    if rows >= SHEET_ROWS:
        raise TwoItemError(f"This is past the limit of {SHEET_ROWS:,} rows a sheet. Use CSV.")


def write_sheet(rows: ValueRows, sheet: Any) -> None:
    """Fill a sheet of an xlsxwriter workbook. Text is written as text, so it is never a formula."""
    sheet.freeze_panes(1, 0)
    writers = {str: sheet.write_string, bool: sheet.write_boolean, date: sheet.write_datetime}
    for number, row in enumerate(rows):
        check_sheet_size(number)
        if number == 0:
            sheet.set_column(0, len(row) - 1, 18)
        for place, value in enumerate(row):
            if value not in ("", None):
                writers.get(type(value), sheet.write_number)(number, place, value)


def write_xlsx(rows: ValueRows, file: BinaryIO) -> None:
    from xlsxwriter import Workbook  # Slow to import, and CSV does not need it.

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = Workbook(
            packed := io.BytesIO(), {"constant_memory": True, "tmpdir": scratch, "default_date_format": "yyyy-mm-dd"}
        )
        write_sheet(rows, book.add_worksheet("twoitem"))
        book.close()
    file.write(packed.getbuffer())


def write_json(records: Iterable[dict[str, Any]], file: BinaryIO) -> None:
    """Write a JSON list as the records come."""
    file.write(b"[")
    for number, record in enumerate(records):
        written = textwrap.indent(json.dumps(record, indent=1, default=date.isoformat), " ")
        file.write(f"{',' if number else ''}\n{written}".encode())
    file.write(b"\n]\n")


def csv_bytes(rows: ValueRows) -> bytes:
    write_csv_for_excel(rows, buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx_bytes(rows: ValueRows) -> bytes:
    write_xlsx(rows, buffer := io.BytesIO())
    return buffer.getvalue()


def table_bytes(
    form: str, rows_of: Callable[[Any], ValueRows], source: Any, count: int, progress: Progress | None = None
) -> bytes:
    """Return the ``count`` rows of ``rows_of(source)`` as "csv" or "xlsx"."""

    def rows() -> Iterator[Sequence[Any]]:
        for done, row in enumerate(rows_of(source)):
            if progress and done % 2000 == 0:
                progress(done, count)
            yield row

    if form == "csv":
        return csv_bytes(rows())
    check_sheet_size(count)
    return xlsx_bytes(rows())


def policy_record(checked: CheckedPolicy) -> dict[str, Any]:
    """Return a policy as it is written to JSON, under the names of the CSV's columns."""
    return _record(checked_rows([checked]), (*POLICY_COLUMNS[2:12], "time_out_of_stock", "notes"))


def pricing_record(best: Pricing) -> dict[str, Any]:
    return _record(pricing_rows([best]), ("item", "price", "order_quantity", "units_sold", *PRICING_COLUMNS[-3:]))


def _record(table: ValueRows, per_item: Sequence[str]) -> dict[str, Any]:
    header, *rows = table
    items = [dict(zip(header, row, strict=True)) for row in rows]
    whole = {key: value for key, value in items[0].items() if key not in per_item}
    return whole | {"items": [{key: item[key] for key in per_item} for item in items]}


def file_stem(name: str, otherwise: str = "scenario") -> str:
    """Turn a user's text into a harmless stem of a file name."""
    return re.sub(r"[\W_]+", "-", name).strip("-").lower()[:50] or otherwise
