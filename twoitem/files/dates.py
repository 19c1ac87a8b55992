"""A column of dates in any of the usual spellings."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

from dateutil import parser

from twoitem.errors import TwoItemError
from twoitem.model.scenario import WEEKDAYS

_TIME = r"(?:[T ,]+\d{1,2}:\d{2}.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.年] ?(\d{{1,2}})(?:[-/.月] ?(\d{{1,2}})[日.]?|月)?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d{{1,2}})([-/.]) ?(\d{{1,2}})\2 ?(\d{{4}}|\d{{2}}){_TIME}")
_EXCEL_EPOCH = date(1899, 12, 30)


def _day(cell: Any, day_first: bool) -> date:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = str(cell).removesuffix(".0")
    if re.fullmatch(r"[2-7]\d{4}", text):
        return _EXCEL_EPOCH + timedelta(int(text))
    if re.fullmatch(r"\d{8}|\d{4}-?W\d\d", text):
        return date.fromisoformat(text)
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3] or 1))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        year += 2000 * (year < 100)
        # Dates with points are written day first everywhere.
        return date(year, second, first) if day_first or match[2] == "." else date(year, first, second)
    if match := re.fullmatch(r"(\d{1,2})[-/.](\d{4})", text):
        return date(int(match[2]), int(match[1]), 1)
    if match := re.fullmatch(r"([A-Za-z]{3,9})-(\d\d)", text):
        text = f"{match[1]} 20{match[2]}"
    if re.search("[A-Za-z]{3}", text) and len(text) < 60:
        # Two different defaults show whether the text itself gives the year and the month.
        one, other = (
            parser.parse(text, default=datetime(year, month, 1), dayfirst=True, ignoretz=True)
            for year, month in ((2000, 1), (2004, 3))
        )
        if one == other:
            return one.date()
    raise ValueError(text)


def read_day(cell: Any, day_first: bool) -> date | None:
    try:
        return _day(cell, day_first)
    except (ValueError, ArithmeticError):
        return None


def parse_dates(cells: Sequence[tuple[int, Any]], day_first: bool | None) -> list[date]:
    """The date of each (row number, cell). One order of day and month must fit the whole column."""
    orders = [True, False] if day_first is None else [day_first]
    attempts = [[read_day(cell, order) for _, cell in cells] for order in orders]
    whole = [[day for day in days if day] for days in attempts if all(days)]
    if not whole:
        number, cell = cells[max(days.index(None) for days in attempts)]
        raise TwoItemError(f"row {number}: {str(cell)[:40]!r} is not a date like the others. Write it as 2026-04-03.")
    for (number, cell), one, other in zip(cells, whole[0], whole[-1], strict=True):
        if one != other:
            raise TwoItemError(
                f"row {number}: {cell!r} could be {one.day} {one:%B} or {other.day} {other:%B}. "
                "Choose the order of day and month, or write dates as 2026-04-03."
            )
    return whole[0]


def parse_date(cell: Any) -> date:
    """One date, which has no others to settle its order of day and month."""
    days = {read_day(cell, True), read_day(cell, False)} - {None}
    if len(days) != 1 or not (day := days.pop()):
        raise TwoItemError(f"{str(cell)[:40]!r} is not a date, or could be two. Write it as 2027-01-04.")
    return day


def parse_weekdays(written: str) -> list[str]:
    """Such as "mon thu", "Monday, Thursday" or "Mon-Fri"."""

    def number(word: str) -> int:
        found = [place for place, name in enumerate(calendar.day_name) if name.lower().startswith(word)]
        if len(found) != 1:
            raise TwoItemError(f"{word[:40]!r} is not a weekday. Write days such as mon thu, or mon-fri.")
        return found[0]

    days: list[str] = []
    for first, last in re.findall(r"(\w+)(?: *(?:[-–]| to ) *(\w+))?", written.casefold().replace(" and ", " ")):
        count = (number(last or first) - number(first)) % 7 + 1
        days += [WEEKDAYS[(number(first) + later) % 7] for later in range(count)]
    return days
