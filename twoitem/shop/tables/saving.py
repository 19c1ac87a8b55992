"""One workbook that holds all of a shop's tables. It is a stored format: later versions must open it."""

import io
import json
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.table import Row, name_key
from twoitem.shop.tables.cells import cell_value
from twoitem.shop.tables.columns import COLUMNS, NUMERIC, ShopColumn, column_of
from twoitem.shop.tables.tables import ShopTables, TextRow, json_object

FORMAT = 2
SETTINGS_SHEET = "settings"
_FORMAT_LABEL = "twoitem shop format"
# A cell holds 32,767 characters, so a longer reading goes on in the next cell.
_CELL_LENGTH = 30_000


def shop_workbook(tables: ShopTables) -> bytes:
    """Write a sheet for each table, and one of settings. Numbers and dates are real ones, and all else stays text."""
    from xlsxwriter import Workbook  # Slow to import.

    with Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        # In a column formatted as text, Excel keeps a name such as 007 as it is typed.
        formats = {"name": book.add_format({"num_format": "@"}), "date": book.add_format({"num_format": "yyyy-mm-dd"})}
        for table in COLUMNS:
            sheet, rows = _add_sheet(book, table), tables.rows(table)
            sheet.freeze_panes(1, 1)
            keys = dict.fromkeys([*COLUMNS[table], *(key for row in rows for key, typed in row.items() if typed)])
            for place, key in enumerate(keys):
                column = column_of(table, key)
                sheet.set_column(place, place, 28 if key == "item" else 19, formats.get(column.kind))
                sheet.write_string(0, place, key, bold)
                # A column's help shows when its header is selected.
                shown = {"validate": "any", "input_title": column.label, "input_message": column.full_help[:255]}
                sheet.data_validation(0, place, 0, place, shown)
                for number, row in enumerate(rows, start=1):
                    if typed := row.get(key):
                        sheet.write(number, place, _stored(column, typed), formats.get(column.kind))
        sheet = _add_sheet(book, SETTINGS_SHEET)
        sheet.set_column(0, 1, 24)
        # A space at the end of a cell would be lost in reading.
        reading = json.dumps(tables.reading, separators=(",", ":")).replace(" ", r"\u0020")
        parts = [reading[start : start + _CELL_LENGTH] for start in range(0, len(reading), _CELL_LENGTH)]
        for number, cells in enumerate([[_FORMAT_LABEL, FORMAT], ["currency", tables.currency], ["reading", *parts]]):
            sheet.write_row(number, 0, cells)
    return file.getvalue()


def read_settings(rows: Iterable[Row], source: str) -> tuple[dict[str, Any], str, int] | None:
    """Return the reading, the currency and the format, or None if this sheet of settings is somebody else's."""
    settings = {str(cells[0]).casefold(): "".join(map(str, cells[1:])) for _, cells in rows}
    if _FORMAT_LABEL not in settings:
        return None
    if (number := settings[_FORMAT_LABEL].removesuffix(".0")) not in ("1", str(FORMAT)):
        known = f"this workbook has the format {number[:20]!r}, and this version reads up to {FORMAT}"
        raise TwoItemError(f"{source}: {known}. Upgrade twoitem.")
    return json_object(settings.get("reading")), settings.get("currency", ""), int(number)


def upgrade_format_1(tables: ShopTables, with_stock: bool = True) -> None:
    """That format had no date of counting in its stock table, so it saved lots as a count and as orders placed.

    Where a count is exactly the earlier deliveries that are still good, those go back to the stock table.
    """
    # The shop's rows are for sales whose variants and branches were added up, so the reader must go on doing that.
    tables.reading["format"] = 1
    placed: dict[str, list[TextRow]] = {}
    for row in tables.placed:
        placed.setdefault(name_key(row.get("item", "")), []).append(row)
    with_lots = {name_key(row.get("item", "")) for row in tables.stock}
    for item in tables.items if with_stock else ():
        key = name_key(item.get("item", ""))
        # An item with a missing or wrong cell stays as it is.
        with suppress(TwoItemError, TypeError, KeyError):
            count, day, life = (cell_value("items", each, item[each]) for each in ("on_hand", "counted", "shelf_life"))
            ages = [(day - cell_value("placed", "delivery_date", row["delivery_date"])).days for row in placed[key]]
            lots = [row for row, age in zip(placed[key], ages, strict=True) if 0 < age < life]
            total = sum(cell_value("placed", "quantity", row["quantity"]) for row in lots)
            if lots and key not in with_lots and math.isclose(count, total):
                tables.stock += [row | {"counted": str(day)} for row in lots]
                tables.placed = [row for row in tables.placed if row not in lots]
                del item["on_hand"], item["counted"]


def _add_sheet(book: Any, name: str) -> Any:
    """Text is written as text, even if it looks like a formula or a link."""
    sheet = book.add_worksheet(name)
    sheet.add_write_handler(str, type(sheet).write_string)
    return sheet


def _stored(column: ShopColumn, typed: str) -> str | float | date:
    if column.kind in NUMERIC and re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]{1,6})?", typed):
        return float(typed)
    if column.kind == "date" and re.fullmatch(r"2[01][0-9]{2}-[0-9]{2}-[0-9]{2}", typed):
        with suppress(ValueError):
            return date.fromisoformat(typed)
    return str(typed)
