"""From table to choices: a column is found for each *role*, which is to hold the time, item, units and so on.

A known export has its own columns. In any other file they are told by their names and their values.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from twoitem.errors import TwoItemError, option, suggestion
from twoitem.shop.sales.reading import evidence, statuses
from twoitem.shop.sales.reading.choices import ROLES, ReaderChoices, Report
from twoitem.shop.sales.reading.columns import SalesColumn
from twoitem.shop.sales.reading.evidence import grain_named, has_equal_rows, mostly, words
from twoitem.shop.sales.reading.items import spelling_key
from twoitem.shop.sales.reading.periods import time_readings
from twoitem.shop.sales.reading.sales_table import SalesTable

_AMOUNTS = evidence.QUANTITY | evidence.SALES | evidence.MONEY
# What says when, where and how a sale was made, and not what was sold.
_CIRCUMSTANCES = evidence.OTHER | evidence.BRANCH | evidence.DATE | evidence.RECEIPT
_GROUPS = evidence.ITEM_GROUP - {"line"}


def with_roles(table: SalesTable, choices: ReaderChoices, report: Report) -> ReaderChoices:
    """Fill in each role that the choices leave open. One that the file does not settle gets a question and a guess."""
    given: dict[str, Any] = {"where": {_found(table, name, "where"): kept for name, kept in choices.where.items()}}
    for role in ROLES:
        if columns := tuple(_found(table, each, role) for each in choices.columns(role)):
            given[role] = columns[0] if role in ("item", "receipt") else columns
    detector = _Detector(table, replace(choices, **given), report)
    for role in ROLES:
        if getattr(detector.choices, role) is None:
            usual = getattr(table.export, role, None)
            found: Any = (usual if role in ("item", "receipt") else (usual,)) if usual else getattr(detector, role)()
            detector.choices = replace(detector.choices, **{role: found})
    return detector.choices


def _found(table: SalesTable, name: str, choice: str) -> str:
    """Return a chosen column's name as the file spells it."""
    known = table.header
    match = name if name in known else next((each for each in known if each.casefold() == name.casefold()), None)
    if match is None:
        remedy = suggestion(name, known) or f"Choose one of {', '.join(map(repr, known[:6]))}."
        raise TwoItemError(f"there is no column {name!r}{option(choice)}. {remedy}")
    if match not in table.by_name:
        raise TwoItemError(f"the column {match!r} was not kept, as it may be personal. To use it, give the file again.")
    return match


def _with_word(columns: Sequence[SalesColumn], known: frozenset[str]) -> list[SalesColumn]:
    """Return the columns whose names have any of the known words."""
    return [column for column in columns if words(column.name) & known]


class _Detector:
    """The methods ``time``, ``item``, ``units``, ``receipt`` and ``variant`` propose those roles' columns in turn."""

    def __init__(self, table: SalesTable, choices: ReaderChoices, report: Report) -> None:
        self._table, self.choices, self._report = table, choices, report
        self._all = [column for column in table.columns if column.name not in {*table.personal, table.sheet}]
        self._all = [column for column in self._all if not evidence.is_error(column.name)]
        self._numeric = set(filter(evidence.holds_numbers, self._all))
        self._named_as_periods = [column for column in self._all if time_readings(column.name)]
        self._may_be_units = cache(_may_be_units)
        self._time_unknown = False

    def _ask(self, role: str, question: str, candidates: Sequence[SalesColumn] = ()) -> None:
        """``question`` may have {} where the candidates are to be listed."""
        listed = ", ".join(repr(column.name) for column in candidates[:6])
        self._report.questions[role] = f"{question.format(listed)}{option(role)}."
        self._report.needed += [column.name for column in candidates]

    def _free(self) -> list[SalesColumn]:
        """Return the columns that have no role yet."""
        taken = set(self.choices.columns(*ROLES))
        return [column for column in self._all if column.name not in taken]

    def _numbers(self) -> list[SalesColumn]:
        return [column for column in self._free() if column in self._numeric]

    def _chosen(self, role: str) -> list[SalesColumn]:
        return [self._table.by_name[name] for name in self.choices.columns(role)]

    def _periods_across(self) -> list[SalesColumn]:
        """Return the columns that are named as periods, unless the time is a column: P1 and Mayo are then items."""
        if self._time_unknown or any(grain_named(name) != "year" for name in self.choices.columns("time")):
            return []
        taken = set(self.choices.named)
        found = [column for column in self._named_as_periods if column.name not in taken]
        return found if len(found) >= 2 else []

    def time(self) -> tuple[str, ...]:
        free = [each for each in self._free() if not words(each.name) & evidence.NEVER_THE_SALE]
        free = [each for each in free if not evidence.is_about_items(each.name)]
        named = [each for each in free if grain_named(each.name) or words(each.name) & evidence.DATE]
        unrelated = evidence.OTHER | evidence.QUANTITY | evidence.MONEY
        named = [each for each in named if evidence.is_about_time(each.name) or not words(each.name) & unrelated]
        dates = [each for each in free if (each in named or each not in self._numeric) and evidence.holds_dates(each)]
        periods = [each for each in dict.fromkeys([*named, *free[:1]]) if self._holds_periods(each)]
        by_grain = {grain_named(each.name): each for each in reversed(periods) if each not in dates}
        if across := self._periods_across():
            rivals = [each for each in [*dates, *periods] if each not in across and grain_named(each.name) != "year"]
            if _with_word(free, evidence.ITEM):
                rivals = [each for each in rivals if evidence.is_about_time(each.name)]
            rivals = [each for each in rivals if each in dates or each in named]
            dated = all(
                any(each.dated for way, each in time_readings(label.name).items() if way in ("ymd", "dmy", "mdy", "ym"))
                for label in across
            )
            if not rivals or (dated and not across[0].name.isdigit()):
                return (by_grain["year"].name,) if "year" in by_grain else ()
        if dates:
            return (self._likeliest_date(dates).name,)
        for grains in (("month", "day"), ("week",), ("month",), ("quarter",)):
            if all(grain in by_grain for grain in ("year", *grains)):
                return tuple(by_grain[grain].name for grain in ("year", *grains))
        if periods := [each for each in periods if each in named] or periods:
            return (max(periods, key=lambda each: len(each.values)).name,)
        question = "No column holds dates or period numbers. Choose the time, or none if each row is the next period"
        self._ask("time", question)
        self._time_unknown = True
        return ()

    def _holds_periods(self, column: SalesColumn) -> bool:
        """Numbers are periods if their name says so, or if they behave so and their name says nothing else."""
        name = words(column.name)
        if not mostly(column, time_readings):
            return False
        if evidence.is_about_time(column.name) and (grain_named(column.name) or name & {"period", "periode", "t"}):
            return True
        if name & (_AMOUNTS | evidence.ITEM | evidence.RECEIPT | evidence.BRANCH | {"id"}):
            return False
        return column not in self._numeric or evidence.counts_periods(column)

    def _likeliest_date(self, dates: list[SalesColumn]) -> SalesColumn:
        """Prefer the date of the sale to that of its delivery, and the day to its month."""
        dates = [each for each in dates if not words(each.name) & evidence.LATER_DATE] or dates
        finest = max(dates, key=lambda each: (len(each.values), len(each.clocks)))
        if not all(evidence.settled_by(other, [finest]) for other in dates if other is not finest):
            self._ask("time", "There are several dates ({}). Choose that of the sale", dates)
        return finest

    def _counts(self) -> list[SalesColumn]:
        """Return the numeric columns that may be units sold, of whatever item."""
        return list(filter(self._may_be_units, self._numbers()))

    def _numbering(self) -> SalesColumn | None:
        """Return a column whose few numbers each come once a period, and so label its rows, as 1, 2, 3, 1, 2, 3 do."""
        times, texts = self._chosen("time"), [each for each in self._free() if each not in self._numeric]
        keys = [*times, *texts, *_with_word(self._free(), evidence.BRANCH | evidence.RECEIPT | {"hour"})]
        if not times or times[0].clocks or not has_equal_rows(keys):
            return None
        rows, periods = len(times[0].codes), max(len(each.values) for each in times)
        numbers = [each for each in self._numbers() if not evidence.is_generic(each.name)]
        few = [each for each in numbers if periods > 2 and 0.6 * periods * len(each.values) <= rows]
        # If no header names units or money, the columns are products such as "Tea", even if their values repeat.
        if not _with_word(self._free(), _AMOUNTS):
            few = _with_word(few, evidence.ITEM_GROUP | evidence.NUMBERED)
        found = [each for each in few if not has_equal_rows([*keys, each]) and not words(each.name) & evidence.MONEY]
        return min(found, key=lambda each: len(each.values), default=None)

    def _finer_than(self, group: SalesColumn, labels: Sequence[SalesColumn]) -> str:
        """Only a group of products has a known name. Return the column that names those in it, or else the group."""
        others = evidence.OTHER | evidence.BRANCH | evidence.STATUS | evidence.IDENTIFIER | _GROUPS
        finer = [each for each in labels if not words(each.name) & others and evidence.settled_by(group, [each])]
        finer = [each for each in finer if "line" in words(each.name) or not words(each.name) & evidence.RECEIPT]
        finer = [each for each in finer if has_equal_rows([each])]
        if len(named := _with_word(finer, evidence.word_set("name title label bezeichnung nom nombre libelle"))) == 1:
            return named[0].name
        if finer := [each for each in finer if len(each.values) > len(group.values)]:
            self._ask("item", "The item could be named in {}. Choose a column", [*finer, group])
        return group.name

    def item(self) -> str:
        across = self._periods_across()
        free = [each for each in self._free() if each not in across]
        free = [each for each in free if not words(each.name) & _AMOUNTS]
        others = _CIRCUMSTANCES - {"stock"} | evidence.STATUS
        labels = [each for each in free if each not in self._numeric and each.sample and not self._holds_times(each)]
        named = [each for each in free if words(each.name) & evidence.ITEM or {"stock", "code"} <= words(each.name)]
        named = [each for each in named if each.sample and not words(each.name) & (others - {"order"})]
        # "Product A" and "Product B" over numbers are two items, not a column of items.
        item_words = evidence.ITEM | evidence.IDENTIFIER | {"stock", "name", "title"}
        named = [each for each in named if each in labels or words(each.name) <= item_words]
        if named:
            # A product is preferred to a group of products, text to numbers, and a name to a code.
            groups, codes = _with_word(named, _GROUPS), _with_word(named, evidence.IDENTIFIER | {"sku"})
            best = min(named, key=lambda each: (each in groups, each not in labels, each in codes))
            if self.choices.format_1 and (in_table := list(filter(self._is_listed, named))):
                return (best if best in in_table else in_table[0]).name
            return self._finer_than(best, labels) if best in groups else best.name
        labels = [each for each in labels if not words(each.name) & others and not statuses.tells_status(each)]
        if across:
            return next((each.name for each in labels or free), "")
        if (numbering := self._numbering()) and not words(numbering.name) & (others | evidence.NUMBERED):
            self._ask("item", "{} may number the items. Choose it, or none if each item has a column", [numbering])
            return numbering.name
        counts = self.choices.units if self.choices.units is not None else [each.name for each in self._counts()]
        side_by_side = len(counts) > 1 and not any(map(evidence.is_generic, counts))
        repeats = self._time_unknown or has_equal_rows(self._chosen("time"))
        labels = [each for each in labels if len(each.values) > 1 and (repeats or not counts)]
        labels = [each for each in labels if not evidence.is_about_variants(each.name)] or labels
        labels = [each for each in labels if "name" in words(each.name)] or labels
        if side_by_side and not (repeats and labels and len(counts) < 4):
            return ""
        # Among customers' details, a column of an unknown name may be one more of them.
        unknown = labels and self._table.has_customers
        if len(labels) > 1 or side_by_side or unknown:
            self._ask("item", "The item could be named in {}. Choose a column, or none", labels)
        elif not labels and repeats:
            self._ask_if_personal()
        return labels[0].name if labels else ""

    def _is_listed(self, column: SalesColumn) -> bool:
        return mostly(column, lambda value: spelling_key(str(value)) in self.choices.listed, 0.5)

    def _holds_times(self, column: SalesColumn) -> bool:
        """Return whether a column holds times of any kind. Mayo is no month if other names share its dates."""
        if evidence.holds_dates(column) or evidence.holds_clocks(column) or evidence.is_about_time(column.name):
            return True
        by_name = mostly(column, lambda value: time_readings(value).keys() & {"weekday", "month name"})
        dates = list(filter(evidence.holds_dates, self._chosen("time")))
        return by_name and not words(column.name) & evidence.ITEM and (not dates or evidence.settled_by(column, dates))

    def _ask_if_personal(self) -> None:
        """A bare "Name" beside customers' details may be the item's or the customer's."""
        named = [each for each in self._table.columns if each.name in self._table.personal]
        if doubtful := [each for each in named if "name" in words(each.name) and not evidence.is_personal(each.name)]:
            self._ask("item", "{} could name the item or the customer. Choose the item's column, or none", doubtful)

    def units(self) -> tuple[str, ...]:
        if across := self._periods_across():
            return tuple(each.name for each in across)
        numbering = None if self.choices.item else self._numbering()
        counts = [each for each in self._counts() if each is not numbering]
        quantities = _with_word(counts, evidence.QUANTITY)
        generic = [each for each in quantities if evidence.is_generic(each.name)]
        generic = generic or [each for each in counts if evidence.is_generic(each.name)]
        if not self.choices.item and not generic and counts:
            return tuple(each.name for each in counts)
        likely = generic or quantities or counts
        likely = [each for each in likely if "sold" in words(each.name)] or likely
        likely = [each for each in likely if not {"order", "total"} <= words(each.name)] or likely
        if len(likely) > 1:
            self._ask("units", "Several columns could be the units sold ({}). Choose among them", likely)
        elif likely and not (generic or quantities or self._behaves_like_units(likely[0])):
            self._ask("units", "{} may not be the units sold. Choose it, or none if a row is one unit", likely)
        elif not likely and not (self.choices.item and self._is_log()):
            numbers = self._numbers()
            found = "only money or the like seems to be in {}" if numbers else "none holds numbers"
            self._ask("units", f"No column is clearly the units sold: {found}. Choose the one that is", numbers)
        elif likely and not words(likely[0].name) & (evidence.QUANTITY | evidence.SALES):
            remedy = f"You can choose another{option('units')}."
            self._report.note(f"{likely[0].name!r} was taken for the units sold. {remedy}")
        return tuple(each.name for each in likely[:1])

    def _behaves_like_units(self, column: SalesColumn) -> bool:
        if words(column.name) & evidence.NUMBERED:
            return False
        item, times = self._chosen("item")[0], self._chosen("time")
        return bool(words(column.name) & evidence.SALES) or evidence.counts_units(column, item, times)

    def _is_log(self) -> bool:
        """Return whether a row can be one sale: there are no amounts, or an item has several rows on a day."""
        if not _with_word(self._numbers(), (evidence.MONEY | evidence.SALES) - {"price"}):
            return True
        return has_equal_rows([*self._chosen("item"), *self._chosen("time"), *_with_word(self._all, evidence.BRANCH)])

    def receipt(self) -> str:
        """Find a column whose values repeat, since a number for each line says nothing of what was bought together."""
        allowed = evidence.RECEIPT | evidence.IDENTIFIER | {"sales", "sale", "ref", "reference", "name", "amazon"}
        found = [each for each in _with_word(self._free(), evidence.RECEIPT) if words(each.name) <= allowed]
        # Web shops call it "Name", with values such as #1001.
        taken = set(self.choices.named)
        free = [each for each in self._table.columns if each.name not in taken and not evidence.is_personal(each.name)]
        found += [each for each in free if mostly(each, lambda value: re.fullmatch(r"#[\w-]*\d[\w-]*", str(value)))]
        # A column that is often empty is the last resort.
        found = sorted((each for each in found if each.sample), key=lambda each: bool(each.empty.mean() > 0.1))
        return next((each.name for each in found if not self.choices.item or len(each.values) < len(each.codes)), "")

    def variant(self) -> tuple[str, ...]:
        """A size that no item has two of, or that goes with the branch, is no variant."""
        item = next(iter(self._chosen("item")), None)
        if not item or self.choices.format_1 or words(item.name) & (evidence.IDENTIFIER | {"sku"}):
            return ()
        found = [each for each in self._free() if evidence.is_about_variants(each.name) and each.sample]
        if named := [each for each in found if not words(each.name) & evidence.FEATURE]:
            return tuple(each.name for each in named)
        others = evidence.BRANCH | evidence.RECEIPT | evidence.word_set("party table group deal pack case parcel")
        sizes = [each for each in self._free() if words(each.name) & evidence.FEATURE or evidence.holds_sizes(each)]
        sizes = [each for each in sizes if not words(each.name) & others]
        shops = [each for each in _with_word(self._free(), evidence.BRANCH) if len(each.values) > 1]
        sizes = [each for each in sizes if all(evidence.varies_within(each, key) for key in [item, *shops])]
        if any(each in self._numeric or each not in found for each in sizes):
            self._ask("variant", "{} may be an item's size. Choose it, or none to add an item's rows up", sizes)
        # Only one size of each item may have sold, of several that the item table lists.
        endings = {name.rpartition(" - ")[2] for name in self.choices.listed if " - " in name} if found else set()
        listed = [each for each in found if endings & {spelling_key(str(value)) for value in each.sample}]
        return tuple(each.name for each in sizes or listed)


def _may_be_units(column: SalesColumn) -> bool:
    name = words(column.name)
    if statuses.counts_refunds(column.name) or evidence.holds_money(column):
        return False
    if evidence.is_generic(column.name) and not (name & evidence.MONEY and not name & evidence.QUANTITY):
        return True
    unrelated = _CIRCUMSTANCES | evidence.ITEM | evidence.IDENTIFIER | evidence.MONEY
    if _only_about(name, unrelated) or _is_about_the_day(column):
        return False
    return not mostly(column, lambda value: re.search(r"^[-(−]|%", str(value)), 0.3)


def _is_about_the_day(column: SalesColumn) -> bool:
    """Return whether a column tells a time, a holiday or the weather. "Rain jacket" holds counts, and is an item."""
    name = words(column.name)
    if not name & evidence.CONDITIONS:
        return evidence.is_about_time(column.name)
    numbers = evidence.rough_numbers(column)
    return name <= evidence.CONDITIONS | evidence.QUALIFIERS or bool(np.nansum(numbers % 1))


def _only_about(name: frozenset[str], topics: frozenset[str]) -> bool:
    """Return whether a name is only about the topics, as "Store" and "unit price" are, and "Product A" is not."""
    fillers = {"unit", "on", "of", "per", "time", "retail", "is", "net", "0"}
    rest = name - topics - evidence.QUANTITY - evidence.SALES - fillers
    return bool(name & topics) and (not rest or bool(name & (evidence.MONEY - {"total"} | {"id", "pct"})))
