"""What the cells themselves show: which row is the header, and what kind of values a column holds."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from twoitem.files.columns import Column
from twoitem.files.dates import CLOCK, time_readings
from twoitem.files.numbers import is_number, number_readings
from twoitem.files.table import says_total
from twoitem.model.numerics import Floats
from twoitem.sales.reading import column_names as names

# What a spreadsheet shows for a formula that failed.
ERRORS = names.word_set("#n/a #ref! #value! #name? #div/0! #num! #null! #spill! #nv #bezug! #wert!")
UNKNOWN = ERRORS | {"", "-", "–", "na", "n/a", "nan", "null", "none", "?"}
_EMAIL_OR_PHONE = re.compile(r"[^@\s]@[^@\s]+\.[a-zA-Z]{2}|^\+\d[\d ()-]{8,}$")
# Rows are compared in this many columns, which is enough to tell.
_WIDEST = 400


@lru_cache(maxsize=4096)
def _kind(cell: Any) -> str:
    """Return "number", "time" or "text", or "" for a cell that says nothing."""
    if str(cell).casefold() in UNKNOWN:
        return ""
    return "number" if is_number(cell) else "time" if time_readings(cell) or _is_clock(cell) else "text"


def header_score(cells: Sequence[Any], below: Sequence[Sequence[Any]]) -> int:
    """Score a row as the header: a row of labels, unlike the cells below them. A row of data scores 0."""
    filled = {place: cell for place, cell in enumerate(cells[:_WIDEST]) if cell != ""}
    if len(filled) < 2 or not below or any(_EMAIL_OR_PHONE.search(str(cell)[:200]) for cell in filled.values()):
        return 0
    # Such a cell is no label, but part of a row that was split at the wrong delimiter.
    if any(len(re.findall(r"[,;\t]\S", str(cell)[:200])) > 3 for cell in filled.values()):
        return 0
    labels = {place: _kind(cell) for place, cell in filled.items()}
    under = {place: _kind_below(place, below) for place in filled}
    if any(kind == "time" == under[place] and _alike(filled[place], place, below) for place, kind in labels.items()):
        return 0
    known = names.DATE | names.ITEM | names.QUANTITY | names.SALES
    worded = [str(filled[place]) for place, kind in labels.items() if kind == "text"]
    telling = any(names.words(each) & known or names.grain_named(each) for each in worded)
    unlike = any(
        under[place] in ("number", "time") and under[place] != kind != "number" for place, kind in labels.items()
    )
    # Numbers can be labels too: of periods, or of items by their codes.
    numbers = [str(filled[place]).removesuffix(".0") for place, kind in labels.items() if kind == "number"]
    if numbers:
        if not all(map(str.isdigit, numbers)) or len(set(numbers)) < len(numbers):
            return 0
        counting = len(numbers) > 2 and set(np.diff([int(each[:12]) for each in numbers])) == {1}
        if not (
            counting
            or any(
                names.is_about_time(each) or names.words(each) <= known | names.IDENTIFIER | {"name"} for each in worded
            )
        ):
            return 0
    elif not unlike and not telling:
        return 0
    has_data = any(_kind(cell) in ("number", "time") for cell in below[0][:_WIDEST])
    covers = len(filled) + 1 >= sum(cell != "" for cell in below[0][:_WIDEST])
    periods = sum(kind == "time" for kind in labels.values())
    # Spanning the data counts most, above all with known words or periods. The width only settles a tie.
    return 1000 * (1 + has_data + unlike + covers * (2 + 4 * telling + 8 * (periods > 2))) + len(filled)


def _kind_below(place: int, below: Sequence[Sequence[Any]]) -> str:
    """Return the kind that most of a column's cells have, if its first one has it too."""
    kinds = [kind for row in below if place < len(row) and (kind := _kind(row[place]))]
    return kinds[0] if kinds and 2 * kinds.count(kinds[0]) >= len(kinds) else ""


def _alike(cell: Any, place: int, below: Sequence[Sequence[Any]]) -> bool:
    """Return whether a time can be read in the same way as one below it. The label "Mon" above dates cannot."""
    ways = time_readings(cell).keys()
    return any(ways & time_readings(row[place]).keys() for row in below if place < len(row))


def mostly(column: Column, test: Callable[[Any], Any], share: float = 0.7) -> bool:
    """Return whether at least a ``share`` of a column's known values pass a test."""
    sample = [value for value in column.sample if str(value).casefold() not in UNKNOWN and not says_total(value)]
    return bool(sample) and sum(bool(test(value)) for value in sample) >= share * len(sample)


def is_error(value: Any) -> bool:
    return type(value) is str and value[:1] == "#" and value.casefold() in ERRORS


def _is_clock(value: Any) -> bool:
    return bool(CLOCK.match(str(value))) and not time_readings(value)


def holds_clocks(column: Column) -> bool:
    return mostly(column, _is_clock)


def holds_numbers(column: Column) -> bool:
    return mostly(column, is_number, 0.5)


def holds_dates(column: Column) -> bool:
    return mostly(column, lambda value: any(each.dated for way, each in time_readings(value).items() if way != "year"))


def holds_contacts(column: Column) -> bool:
    return mostly(column, lambda value: _EMAIL_OR_PHONE.search(str(value)[:200]), 0.3)


def holds_money(column: Column) -> bool:
    """Return whether the values have a currency sign, or have cents under a name that does not say units."""
    if mostly(column, lambda value: re.search("[$€£¥₹]", str(value)), 0.5):
        return True
    return in_cents(column) and names.is_generic(column.name) and not names.words(column.name) & names.QUANTITY


def in_cents(column: Column) -> bool:
    return mostly(column, lambda value: re.search(r"\d[.,]\d\d$", str(value)) and str(value)[-2:] != "00", 0.3)


def rough_numbers(column: Column, rows: int = 5000) -> Floats:
    """Return the numbers in the first rows, with either decimal mark, and NaN for any other cell."""
    codes, places = np.unique(column.codes[:rows], return_inverse=True)
    readings = (number_readings(str(column.values[code])).values() for code in codes.tolist())
    return np.array([min(each, default=np.nan) for each in readings])[places]


def counts_periods(column: Column) -> bool:
    """Return whether a column of numbers behaves like time: it moves on in equal steps, and seldom turns back."""
    values = rough_numbers(column)
    values = values[np.isfinite(values)]
    steps, gaps = np.diff(values), np.diff(np.unique(values))
    if not len(gaps) or (values % 1).any():
        return False
    steps = steps[steps != 0]
    return bool(max((steps == gaps.min()).mean(), (steps == -gaps.min()).mean()) >= 0.7)


def repeat(columns: Sequence[Column]) -> bool:
    """Return whether any two of the first rows agree in all these columns."""
    rows = list(zip(*(column.codes[:5000].tolist() for column in columns), strict=True))
    return len(set(rows)) < len(rows)


def settled_by(column: Column, keys: Sequence[Column]) -> bool:
    """Return whether, among the first rows, those that agree in the ``keys`` agree in the column too."""
    groups = list(zip(*(each.codes[:5000].tolist() for each in keys), strict=True))
    return len(set(zip(groups, column.codes[:5000].tolist(), strict=True))) == len(set(groups))


def counts_units(column: Column, item: Column, times: Sequence[Column]) -> bool:
    """Return whether a column of numbers behaves like units sold, though its name does not say so.

    A code or a price stays the same for an item, a temperature for a day, and a serial number only rises.
    On the lines of a log, the commonest quantity is 1.
    """
    values = rough_numbers(column)
    if in_cents(column) or any(repeat(keys) and settled_by(column, keys) for keys in ([item], times)):
        return False
    if repeat([item, *times]):
        return bool((values == 1).mean() >= 0.4)
    return len(values) < 8 or not (np.diff(values) > 0).all()
