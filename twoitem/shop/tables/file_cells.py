"""The cells of a file or a DataFrame, turned into the text that a person would type on the page.

A file can settle what one cell cannot: its decimal mark, the order of day and month, and a unit in a header.
"""

import numbers
import re
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from twoitem.errors import AmbiguousError, TwoItemError
from twoitem.files.dates import day_readings, orders_ruled_out, parse_date
from twoitem.files.headers import time_named
from twoitem.files.numbers import decimal_marks, number_readings, parse_number, table_decimal_mark
from twoitem.files.table import ReadOptions, cell_text
from twoitem.shop.tables.columns import NUMERIC, column_of

_OTHER_UNIT = re.compile(r"((?:per |a )?(?:week|month|year|hour)|thousand|million|dozen)s?\b", re.IGNORECASE)
_PER_PACK = re.compile(r"^((?:per |in )?(?:pack|case|box)e?s?)$", re.IGNORECASE)
_CURRENCY_SIGN = re.compile(r"[A-Z]{0,2}[$€£¥₹₩₽₺₪฿₫₴₦₱]")


def plain_text(cell: Any) -> str:
    """Return any cell as text: a date as 2027-01-04, and a whole number without a decimal point."""
    if isinstance(cell, str):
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
    table: str, columns: dict[str, list[Any]], units: dict[str, str], delimiter: str, options: ReadOptions
) -> dict[str, list[str]]:
    """Return the cells of each column of numbers or dates, as text that means the same without the rest of the file."""
    amounts = {key: cells for key, cells in columns.items() if column_of(table, key).kind in NUMERIC}
    marks = decimal_marks(cell for cells in amounts.values() for cell in cells)
    decimal = options.decimal or table_decimal_mark(marks, delimiter or ",")
    in_english = {key: re.sub(r"\w+", lambda word: time_named(word[0]), units[key]) for key in amounts}
    found = {key: [_amount(cell, decimal, key, in_english[key]) for cell in cells] for key, cells in amounts.items()}

    dates = {key: [*map(plain_text, cells)] for key, cells in columns.items() if column_of(table, key).kind == "date"}
    days = {typed: typed for cells in dates.values() for typed in cells}
    ruled_out = orders_ruled_out(map(day_readings, days), options.day_first)
    for typed in days:
        with suppress(TwoItemError):  # Checking says what is wrong with it.
            days[typed] = str(parse_date(typed, ruled_out))
    return found | {key: [days[typed] for typed in cells] for key, cells in dates.items()}


def currency_in(table: str, columns: dict[str, list[Any]], headers: dict[str, str]) -> str:
    """Return the one currency sign that the costs and prices, or their headers, show."""
    money = [key for key in columns if "{money}" in column_of(table, key).unit]
    signs = set(_CURRENCY_SIGN.findall(" ".join(str(c) for key in money for c in (headers[key], *columns[key][:50]))))
    return signs.pop() if len(signs) == 1 else ""


def _amount(cell: Any, decimal: str | None, key: str, header: str) -> str:
    """A unit such as (weeks) or (%) moves from the header into the cell, where it is converted or refused."""
    typed = cell if type(cell) is str else plain_text(cell)
    if not (readings := number_readings(typed)) or ("%" in typed and typed[0] in "+-"):
        return typed
    other = _OTHER_UNIT.search(header) or (_PER_PACK.search(header) if key != "pack_size" else None)
    sign, scale = "%" if "%" in typed + header else "", 100 if "%" in typed else 1
    unit = f"{sign} {other[1]}" if other else sign
    if "%" in header and type(cell) is float and 0 < cell < 1:  # A workbook's cell that shows 2% holds 0.02.
        return f"{typed}{unit} or {100 * cell:.12g}{unit}"
    try:
        return f"{scale * parse_number(typed, decimal if type(cell) is str else 'point'):.15g}{unit}"
    except AmbiguousError:
        small, large = sorted((scale * value for value in readings.values()), key=abs)
        return f"{small:g}{unit} or {large:g}{unit}"
    except TwoItemError:
        return typed
