"""The text of one cell, turned into its value or into a message that says what to type."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError, suggestion
from twoitem.files.dates import parse_date, parse_weekdays
from twoitem.files.numbers import parse_typed
from twoitem.files.table import NO_VALUE, plain_name
from twoitem.files.values import read_value
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import WEEKDAYS
from twoitem.shop.tables.amount_headers import AMOUNTS
from twoitem.shop.tables.columns import ShopColumn, column_of
from twoitem.shop.tables.shop import EVERY_DAY
from twoitem.shop.tables.tables import CellProblem, ShopTables, TextRow

_KEEPS = {"keeps", "it keeps", "inf", "∞", "unlimited"}
# The model's inputs that take the same units of time as the shop's columns.
_TIMED = {
    "days": FIELDS["breaks"],
    "per day": FIELDS["deterioration"],
    "{money} per unit per day": FIELDS["holding_rates"],
}
# A file that leaves a number open gives both of its meanings, as in "1.25 or 1250".
_EITHER = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?)(.*) or (-?[0-9].*)")
_UNITS = re.compile(r" ?(units?|pcs|pieces?|each)$", re.IGNORECASE)
_TIMES = re.compile(r"^[x×] ?| ?([x×]|times)$", re.IGNORECASE)
_SAME_EVENT = {"outofstock": "sold out", "stockout": "sold out", "nodeliveries": "no delivery", "expected": "expect"}
# Each is replaced in turn, to leave single days and ranges.
_WEEKDAY_PHRASES = (
    (r"\b(daily|every ?day|any ?day|all days|all week|all|any)\b", "mon-sun"),
    (r"\b(week ?days?|work(ing)? ?days?)\b", "mon-fri"),
    (r"\bweek ?ends?\b", "sat-sun"),
    (r"(?<=day)s\b|(?<=wed)s\b|\.|\b(every|on|only|or)\b", " "),
    (r"\b(through|thru|till|until)\b|[—−‑]", "-"),
)


class Cells:
    """Reads the rows of a shop's tables, and collects their problems."""

    def __init__(self, tables: ShopTables) -> None:
        self.tables = tables
        self.problems: list[CellProblem] = []
        # Rows of items that stop an order although their names are not in the sales.
        self.suspect_rows: set[int] = set()
        self._faulty: dict[tuple[str, int], set[str]] = {}

    def values(self, table: str, row: int) -> dict[str, Any]:
        """Return the value of each cell of a row that is neither empty nor wrong."""
        found = {}
        for key, typed in self.tables.rows(table)[row].items():
            try:
                if typed and (value := cell_value(table, key, typed)) is not None:
                    found[key] = value
            except TwoItemError as error:
                self.refuse(table, row, key, str(error))
        return found

    def refuse(self, table: str, row: int, column: str, message: str) -> None:
        """Record a problem, unless the cell has one already."""
        if column not in self.faulty(table, row):
            self._faulty.setdefault((table, row), set()).add(column)
            self.problems.append(CellProblem(table, row, column, message))

    def warn(self, table: str, row: int, column: str, message: str) -> None:
        self.problems.append(CellProblem(table, row, column, message, warning=True))

    def faulty(self, table: str, row: int) -> set[str]:
        """Return the columns in which a row has a problem."""
        return self._faulty.get((table, row), set())

    def typed(self, table: str, row: int, column: str) -> str:
        return (self.tables.rows(table)[row].get(column) or "").strip()


# The page checks every cell after each edit, and most cells repeat.
@lru_cache(maxsize=1 << 15)
def cell_value(table: str, key: str, typed: str) -> Any:
    """Return a cell's value, or None if it is empty. Raises ``TwoItemError`` if its column cannot hold it."""
    column, typed = column_of(table, key), typed.strip()
    if column.kind == "name":
        return typed or None
    lowered = typed.casefold()
    if column.kind == "weekdays" and lowered in ("none", "never"):
        raise TwoItemError(f"{typed!r} allows no delivery. Name at least one weekday, or leave it empty for every day.")
    if lowered in NO_VALUE or (key == "shelf_life" and lowered in _KEEPS):
        return None
    if column.kind == "date":
        if (day := parse_date(typed)).year < 1990:
            raise TwoItemError(f"{typed[:40]!r} is not a date from 1990 to 2200. Write one such as 2027-01-04.")
        return day
    if column.kind == "weekdays":
        return _weekdays(lowered)
    return _choice(column, typed) if column.kind == "choice" else _number(column, typed)


def value(table: str, row: TextRow, key: str) -> Any:
    """Return a cell's value, or None if it is empty or wrong."""
    try:
        return cell_value(table, key, row.get(key, ""))
    except TwoItemError:
        return None


def meaning(table: str, row: TextRow, key: str) -> Any:
    """Return what to compare a cell by, so that 0,50 and 0.5 are the same. A wrong cell means its text."""
    try:
        return cell_value(table, key, row.get(key, ""))
    except TwoItemError:
        return row[key]


def _weekdays(typed: str) -> frozenset[int]:
    def named(words: str) -> frozenset[int]:
        # Three days joined by hyphens are a list, not a range.
        words = re.sub(r"\w+(-\w+){2,}", lambda days: days[0].replace("-", " "), words)
        for phrase, plain in _WEEKDAY_PHRASES:
            words = re.sub(phrase, plain, words)
        return frozenset(WEEKDAYS.index(day) for day in parse_weekdays(words))

    allowed, *barred = re.split(r"\b(?:except|but not|but|not)\b", typed)
    days = (named(allowed) if allowed.strip() else EVERY_DAY) - named(" ".join(barred))
    if not days:
        raise TwoItemError(f"{typed[:40]!r} leaves no weekday. Write days such as mon thu, or mon-fri.")
    return days


def _choice(column: ShopColumn, typed: str) -> str:
    known = {plain_name(choice): choice for choice in column.choices} | (_SAME_EVENT if column.key == "event" else {})
    if plain_name(typed) not in known:
        remedy = f"{suggestion(typed[:40], column.choices)} Choose from: {', '.join(column.choices)}.".strip()
        raise TwoItemError(f"{typed[:40]!r} is no known {column.label.lower()}. {remedy}")
    return known[plain_name(typed)]


def _number(column: ShopColumn, typed: str) -> float:
    if either := _EITHER.fullmatch(typed[:80]):
        # With four decimals, a point cannot be taken for a thousands separator.
        small = f"{float(either[1]):.4f}" if "." in either[1] else either[1]
        raise TwoItemError(f"This could mean {typed}. Write {small}{either[2]} or {either[3]}.")
    if "%" in typed and column.kind != "share":
        raise TwoItemError(f"{column.label} cannot be a percentage, as {typed[:40]!r} is. {column.help}")
    if typed.endswith(" per pack") and column.key in AMOUNTS:
        raise TwoItemError(
            f"This is for a pack, whose size is not given. Give the pack size, or the {column.label.lower()} in units."
        )
    if column.key == "factor" and typed[0] in "+-" and "%" in typed:
        raise TwoItemError(f"{typed[:40]!r} is a change, not a factor. For 20% more write 1.2, and for 20% less 0.8.")
    if field := _TIMED.get(column.unit):
        value = read_value(typed, replace(field, label=column.label), "day")
        # Months and years are no whole numbers of days.
        value = value // 1 if column.kind == "days" and value > 30 else value
    else:
        value = parse_typed((_TIMES if column.key == "factor" else _UNITS).sub("", typed) or typed)
    if not column.smallest <= value <= column.largest:
        raise TwoItemError(f"{column.label} cannot be {typed[:40]}. {_remedy(column, value)}")
    if column.kind == "days" and value != int(value):
        raise TwoItemError(f"{column.label} cannot be {typed[:40]}. Use whole days, such as {int(value) + 1}.")
    return int(value) if column.kind == "days" else value + 0.0  # Adding 0 turns −0 into 0.


def _remedy(column: ShopColumn, value: float) -> str:
    if column.key == "deterioration" and 1 < value < 100:
        return f"For {text.exact(value)} in 100 a day, write {text.exact(value)}%."
    if value > column.largest:
        return f"Use {column.largest:,.0f} or less."
    empty = f", or leave it empty ({column.default})" if column.default and column.smallest else ""
    return f"Use {column.smallest:g} or more{empty}."
