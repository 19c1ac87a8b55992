"""A sales file's layout is detected from the names and the values of its columns.

A column's *role* is to hold the time, the item, the units or the receipt. ``propose`` finds a column for each role.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from twoitem.errors import TwoItemError, option, suggestion
from twoitem.files.columns import Column
from twoitem.files.dates import CLOCK, time_readings
from twoitem.files.numbers import is_number
from twoitem.files.table import says_total
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading.column_names import grain_named, words

_ROLES = ("time", "item", "units", "receipt")
UNKNOWN = {"", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none", "?"}


@dataclass(frozen=True)
class ReaderChoices:
    """How to read a sales file. None leaves a choice to the reader, and an empty one says that there is no such column.

    With no ``time`` the periods are the names of the ``units`` columns. With no ``item`` each of those is an item.
    With no ``units`` a row is one unit.
    """

    time: tuple[str, ...] | None = None
    item: str | None = None
    units: tuple[str, ...] | None = None
    receipt: str | None = None
    missing: Literal["zero", "unknown"] | None = None
    by: str | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The choices were made for an earlier file, so one that names a column that is gone is dropped.
    remembered: bool = False


class Unsettled(TwoItemError):
    """The file does not settle a choice. ``so_far`` has those that it does."""

    def __init__(self, message: str, so_far: ReaderChoices) -> None:
        super().__init__(message)
        self.so_far = so_far


def _mostly(column: Column, test: Callable[[Any], Any], share: float = 0.7) -> bool:
    """Return whether at least a ``share`` of a column's known values pass a test."""
    sample = [value for value in column.sample if str(value).casefold() not in UNKNOWN and not says_total(value)]
    return bool(sample) and sum(bool(test(value)) for value in sample) >= share * len(sample)


def _is_date(value: Any) -> bool:
    return any(moment.dated for way, moment in time_readings(value).items() if way != "year")


def header_score(cells: Sequence[Any], below: Sequence[Any]) -> int:
    """Score a row as the header, which has names or periods in most of the columns that the row below fills."""
    filled = [cell for cell in cells[:400] if cell != ""]
    worded = [cell for cell in filled if not is_number(cell) and not time_readings(cell)]
    periods = [cell for cell in filled if not is_number(cell) and time_readings(cell)]
    known = names.DATE | names.ITEM | names.QUANTITY | names.SALES
    telling = sum(bool(names.words(str(cell)) & known or names.grain_named(str(cell))) for cell in worded)
    all_named = len(worded) + len(periods) == len(filled) and len(periods) != 1
    if len(filled) < 2 or not (all_named or (telling and len(periods) != 1)) or not below:
        return 0
    has_data = any(is_number(cell) or time_readings(cell) for cell in below[:400])
    covers = len(filled) + 1 >= sum(cell != "" for cell in below[:400])
    points = 1 + has_data + covers * (2 + 4 * bool(telling) + 8 * (len(periods) > 2))
    return 1000 * points + len(filled)


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns[:6])


def _with_word(columns: Sequence[Column], known: frozenset[str]) -> list[Column]:
    """Return the columns whose names have any of the known words."""
    return [column for column in columns if words(column.name) & known]


class _Proposal:
    """The methods ``time``, ``item``, ``units`` and ``receipt`` each propose a role's columns, in that order."""

    def __init__(self, columns: Sequence[Column], choices: ReaderChoices) -> None:
        self._all, self.choices = list(columns), choices
        self._numeric = [column for column in columns if _mostly(column, is_number, 0.5)]

    def _ask(self, question: str, choice: str) -> Unsettled:
        return Unsettled(f"{question}{option(choice)}.", self.choices)

    def _free(self, columns: Sequence[Column]) -> list[Column]:
        """Return those of the columns that have no role yet."""
        taken = {*(self.choices.time or ()), self.choices.item, *(self.choices.units or ()), self.choices.receipt}
        return [column for column in columns if column.name not in taken]

    def _periods_across(self) -> list[Column]:
        found = [column for column in self._free(self._all) if time_readings(column.name)]
        return found if len(found) >= 2 else []

    def time(self) -> tuple[str, ...]:
        free = self._free(self._all)
        named = [each for each in free if grain_named(each.name) or words(each.name) & names.DATE]
        named = [each for each in named if not words(each.name) & (names.OTHER | names.QUANTITY | names.MONEY)]
        dates = [each for each in free if (each in named or each not in self._numeric) and _mostly(each, _is_date)]
        by_grain = {grain_named(each.name): each for each in reversed(named) if each not in dates}
        across = self._periods_across()
        # Items may be numbered like periods, so a column of times is preferred to names that are bare numbers.
        if across and not (all(is_number(each.name) for each in across) and (dates or named)):
            return (by_grain["year"].name,) if "year" in by_grain else ()
        if dates:
            return (self._likeliest_date(dates).name,)
        for grains in (("month", "day"), ("week",), ("month",), ("quarter",)):
            if all(grain in by_grain for grain in ("year", *grains)):
                return tuple(by_grain[grain].name for grain in ("year", *grains))
        periods = [each for each in named or free[:1] if _mostly(each, time_readings) and not self._is_clock(each)]
        if not periods or not (named or not words(periods[0].name) & (names.QUANTITY | names.SALES | names.ITEM)):
            raise self._ask("no column holds dates or period numbers. Choose the one that does", "time")
        return (max(periods, key=lambda each: len(each.values)).name,)

    @staticmethod
    def _is_clock(column: Column) -> bool:
        return _mostly(column, lambda value: CLOCK.match(str(value)))

    def _likeliest_date(self, dates: list[Column]) -> Column:
        """Prefer the date of the sale to that of its delivery, and the day to its month."""
        dates = [each for each in dates if not words(each.name) & names.LATER_DATE] or dates
        if len(dates) == 1:
            return dates[0]
        finest = max(dates, key=lambda each: (len(each.values), len(each.clocks)))
        for other in dates:
            if len(np.unique(finest.codes * len(other.values) + other.codes)) > len(finest.values):
                raise self._ask(f"there are several dates ({_listed(dates)}). Choose that of the sale", "time")
        return finest

    def _counts(self) -> list[Column]:
        """Return the numeric columns that may be units sold, of whatever item."""
        unrelated = names.OTHER | names.BRANCH | names.DATE | names.ITEM | names.RECEIPT | names.IDENTIFIER
        found = []
        for column in self._free(self._numeric):
            name = words(column.name)
            if names.is_generic(column.name) and not (name & names.MONEY and not name & names.QUANTITY):
                found.append(column)
            elif _only_about(name, unrelated | names.MONEY) or (grain_named(column.name) and len(name) <= 2):
                continue
            elif not _mostly(column, lambda value: re.search(r"^[-(−]|%", str(value)), 0.3):
                found.append(column)
        return [column for column in found if not _looks_like_money(column)]

    def item(self) -> str:
        free = [each for each in self._free(self._all) if each not in self._periods_across() or self.choices.time]
        free = [each for each in free if not words(each.name) & (names.QUANTITY | names.MONEY | names.SALES)]
        others = names.OTHER - {"stock"} | names.BRANCH | names.DATE | names.RECEIPT
        labels = [each for each in free if each not in self._numeric and each.sample and not self._is_clock(each)]
        labels = [each for each in labels if not _mostly(each, time_readings)]
        named = [each for each in free if words(each.name) & names.ITEM or {"stock", "code"} <= words(each.name)]
        named = [each for each in named if not words(each.name) & others]
        # "Product A" and "Product B" over numbers are two items, not a column of items.
        item_words = names.ITEM | names.IDENTIFIER | {"stock"}
        named = [each for each in named if each in labels or words(each.name) <= item_words]
        if named:
            # A product is preferred to a group of products, text to numbers, and a name to a code.
            groups, codes = _with_word(named, names.ITEM_GROUP), _with_word(named, names.IDENTIFIER | {"sku"})
            return min(named, key=lambda each: (each in groups, each not in labels, each in codes)).name
        labels = [each for each in labels if not words(each.name) & others]
        if not self.choices.time:
            return next((each.name for each in labels or free), "")
        counts = self.choices.units if self.choices.units is not None else [each.name for each in self._counts()]
        side_by_side = len(counts) > 1 and not any(map(names.is_generic, counts))
        repeats = _repeat([each for each in self._all if each.name in self.choices.time])
        labels = [each for each in labels if len(each.values) > 1 and (repeats or not counts)]
        labels = [each for each in labels if "name" in words(each.name)] or labels
        if side_by_side or not labels:
            return ""
        if len(labels) > 1:
            raise self._ask(f"several columns could name the item ({_listed(labels)}). Choose one, or none", "item")
        return labels[0].name

    def units(self) -> tuple[str, ...]:
        if (across := self._periods_across()) and all(grain_named(name) == "year" for name in self.choices.time or ()):
            return tuple(each.name for each in across)
        counts = self._counts()
        quantities = _with_word(counts, names.QUANTITY)
        generic = [each for each in quantities if names.is_generic(each.name)]
        generic = generic or [each for each in counts if names.is_generic(each.name)]
        if not self.choices.item and not generic and counts:
            return tuple(each.name for each in counts)
        likely = generic or quantities or counts
        likely = [each for each in likely if "sold" in words(each.name)] or likely
        if len(likely) == 1:
            return (likely[0].name,)
        if likely:
            raise self._ask(f"several columns could be the units sold ({_listed(likely)}). Choose among them", "units")
        if self.choices.item and self._is_log():
            return ()
        numbers = self._free(self._numeric)
        found = f"{_listed(numbers)} seem to be money or the like" if numbers else "none holds numbers"
        raise self._ask(f"no column is clearly the units sold: {found}. Choose the one that is", "units")

    def _is_log(self) -> bool:
        """Return whether a row can be one sale: there are no amounts, or an item has several rows on a day."""
        if not _with_word(self._free(self._numeric), (names.MONEY | names.SALES) - {"price"}):
            return True
        keys = [each for each in self._all if each.name in (self.choices.item, *(self.choices.time or ()))]
        return _repeat(keys + _with_word(self._all, names.BRANCH))

    def receipt(self) -> str:
        """Find a column whose values repeat, since a number for each line says nothing of what was bought together."""
        allowed = names.RECEIPT | names.IDENTIFIER | {"sales", "sale", "ref", "reference", "name"}
        free = self._free(self._all)
        found = [each for each in _with_word(free, names.RECEIPT) if words(each.name) <= allowed]
        # Web shops call it "Name", with values such as #1001.
        found += [each for each in free if _mostly(each, lambda value: re.fullmatch(r"#\d+", str(value)))]
        return next((each.name for each in found if not self.choices.item or len(each.values) < len(each.codes)), "")


def _repeat(columns: Sequence[Column]) -> bool:
    """Return whether any two of the first rows agree in all these columns."""
    rows = list(zip(*(column.codes[:5000].tolist() for column in columns), strict=True))
    return len(set(rows)) < len(rows)


def _only_about(name: frozenset[str], topics: frozenset[str]) -> bool:
    """Return whether a name is only about the topics, as "Store" and "unit price" are, and "Product A" is not."""
    fillers = {"unit", "on", "of", "per", "time", "retail", "is", "net", "0"}
    rest = name - topics - names.QUANTITY - names.SALES - fillers
    return bool(name & topics) and (not rest or bool(name & (names.MONEY - {"total"} | {"id", "pct"})))


def _looks_like_money(column: Column) -> bool:
    if _mostly(column, lambda value: re.search("[$€£¥₹]", str(value)), 0.5):
        return True
    in_cents = _mostly(column, lambda value: re.search(r"\d[.,]\d\d$", str(value)) and str(value)[-2:] != "00", 0.3)
    return in_cents and names.is_generic(column.name) and not words(column.name) & names.QUANTITY


def propose(columns: Sequence[Column], choices: ReaderChoices) -> ReaderChoices:
    """Fill in each role that the choices leave open. Raises ``Unsettled`` rather than guess."""
    known = [column.name for column in columns]

    if choices.remembered:
        named = {role: getattr(choices, role) or () for role in _ROLES}
        gone: dict[str, Any] = {
            role: None for role, each in named.items() if {*([each] if isinstance(each, str) else each)} - {*known}
        }
        choices = replace(choices, **gone, where={name: kept for name, kept in choices.where.items() if name in known})

    def column_named(name: str, choice: str) -> str:
        match = name if name in known else next((each for each in known if each.casefold() == name.casefold()), None)
        if match is None:
            remedy = suggestion(name, known) or f"Choose one of {_listed(columns)}."
            raise Unsettled(f"there is no column {name!r}{option(choice)}. {remedy}", ReaderChoices())
        return match

    given: dict[str, Any] = {"where": {column_named(name, "where"): kept for name, kept in choices.where.items()}}
    for role in _ROLES:
        if isinstance(value := getattr(choices, role), str):
            given[role] = value and column_named(value, role)
        elif value:
            given[role] = tuple(column_named(each, role) for each in value)
    proposal = _Proposal(columns, replace(choices, **given))
    for role in _ROLES:
        if getattr(proposal.choices, role) is None:
            proposal.choices = replace(proposal.choices, **{role: getattr(proposal, role)()})
    return proposal.choices
