"""The cells of a file or a DataFrame, turned into the text that a person would type on the page.

A file can settle what one cell cannot: its decimal mark, the order of day and month, and a unit in a header.
"""

import numbers
import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.numbers import decimal_marks, number_readings, parse_number, table_decimal_mark
from twoitem.files.table import ReadOptions, cell_text
from twoitem.planning.shop_tables.cells import date_readings
from twoitem.planning.shop_tables.columns import NUMERIC, Column

_OTHER_TIME_UNIT = re.compile(r"[(\[][^)\]]*?((?:per |a )?(?:week|month|year|hour)s?)\b", re.IGNORECASE)
_PER_PACK = re.compile(r"[(\[] *((?:per |in )?(?:pack|case|box)e?s?) *[)\]]", re.IGNORECASE)
_CURRENCY_SIGN = re.compile(r"[A-Z]{0,2}[$€£¥₹₩₽₺₪฿₫₴₦₱]")


def plain_text(cell: Any) -> str:
    """Return any cell as text: a date as 2027-01-04, and a whole number without a decimal point."""
    if type(cell) is str:
        return cell_text(cell).strip()
    if isinstance(cell, date):
        return (cell.date() if isinstance(cell, datetime) else cell).isoformat()
    if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
        # A spreadsheet shows 15 digits, which hides the noise in a computed 0.30000000000000004.
        return f"{float(cell):.15g}"
    if isinstance(cell, list | tuple | set | frozenset):
        return ", ".join(map(plain_text, cell))
    if hasattr(cell, "total_seconds"):
        return f"{cell.total_seconds() / 86_400:g}"
    return cell_text(cell).strip()


def settled(
    columns: dict[Column, Sequence[Any]], headers: dict[str, str], delimiter: str, options: ReadOptions
) -> dict[str, list[str]]:
    """Return each column's cells as text that means the same without the rest of the file."""

    def distinct(*kinds: str) -> set[str]:
        return {cell for each, cells in columns.items() if each.kind in kinds for cell in cells if type(cell) is str}

    decimal = options.decimal or table_decimal_mark(decimal_marks(distinct(*NUMERIC)), delimiter or ",")
    days = _settled_dates(distinct("date"), options.day_first)
    found = {}
    for column, cells in columns.items():
        if column.kind in NUMERIC:
            texts = [_number_text(cell, decimal) if type(cell) is str else plain_text(cell) for cell in cells]
            found[column.key] = _with_unit_of_header(column, headers[column.key], texts, cells)
        elif column.kind == "date":
            found[column.key] = [days.get(typed, typed) for typed in map(plain_text, cells)]
        else:
            found[column.key] = list(map(plain_text, cells))
    return found


def currency_in(columns: dict[Column, Sequence[Any]], headers: dict[str, str]) -> str:
    """Return the one currency sign that the costs and prices, or their headers, show."""
    money = [column for column in columns if "{money}" in column.unit]
    words = " ".join(str(cell) for column in money for cell in (headers[column.key], *columns[column][:50]))
    signs = set(_CURRENCY_SIGN.findall(words))
    return signs.pop() if len(signs) == 1 else ""


def _number_text(typed: str, decimal: str | None) -> str:
    if typed.isdigit() or not (readings := number_readings(typed)):
        return typed
    percent = "%" in typed

    def written(value: float) -> str:
        return f"{100 * value:.12g}%" if percent else text.exact(value)

    if percent and typed[0] in "+-":
        return typed
    try:
        return written(parse_number(typed, decimal))
    except TwoItemError:
        # Both readings stay in the cell, where checking asks for one of them.
        return " or ".join(map(written, sorted(readings.values()))) if len(set(readings.values())) == 2 else typed


def _with_unit_of_header(column: Column, header: str, texts: list[str], cells: Sequence[Any]) -> list[str]:
    """Move a unit such as (weeks) or (%) from the header into each cell, where it is converted or refused."""
    other = _OTHER_TIME_UNIT.search(header) or (_PER_PACK.search(header) if column.key != "pack_size" else None)
    if "%" in header:
        # A workbook's cell that shows 2% holds 0.02.
        texts = [
            typed if "%" in typed or not number_readings(typed)
            else f"{typed}% or {100 * cell:.12g}%" if type(cell) is float and 0 < cell < 1
            else f"{typed}%"
            for typed, cell in zip(texts, cells, strict=True)
        ]  # fmt: skip
    return [f"{typed} {other[1]}" if number_readings(typed) else typed for typed in texts] if other else texts


def _settled_dates(cells: set[str], day_first: bool | None) -> dict[str, str]:
    """Map each text that is one date, given how the table's other dates are written, to that date."""
    readings = {cell: date_readings(cell) for cell in cells}
    unclear = [set(ways) for ways in readings.values() if ways.keys() & {"dmy", "mdy"}]
    shared = set.intersection(*unclear) if unclear else set()
    if day_first is not None:
        shared = {"dmy" if day_first else "mdy"}
    found = {}
    for cell, ways in readings.items():
        days = {day for way, day in ways.items() if way in shared} or set(ways.values())
        if len(days) == 1:
            found[cell] = days.pop().isoformat()
    return found
