"""Every layout of sales file is turned into one list of *lines*. A line is so many units of one item at one time."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.columns import Column
from twoitem.files.dates import time_readings
from twoitem.files.numbers import decimal_marks, is_number, parse_number, table_decimal_mark
from twoitem.files.table import ReadOptions, cell_text, says_total
from twoitem.model.fields import LARGEST
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading.layout_detection import UNKNOWN, ReaderChoices
from twoitem.sales.reading.time_columns import Times, read_times, with_years_counted

_PLAIN_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "all", "total:"}


@dataclass(frozen=True)
class Lines:
    """Each array has one value a line. ``row`` counts the rows that were kept; ``branch`` and ``receipt`` are codes."""

    names: list[str]
    item: Indices
    times: Times
    units: Floats
    row: Indices
    branch: Indices
    receipt: Indices | None


@dataclass(frozen=True)
class Layout:
    """What a file's rows stand for. ``name`` says it in words.

    In a *log* a row is one sale or order, not a period's total. In a *stacked* table one column names the item.
    ``repeats`` counts the lines that share their time, branch and item with an earlier one.
    ``receipt`` has a code for each line that ties it to the others of its purchase, if that is known.
    """

    name: str
    is_log: bool
    stacked: bool
    repeats: int
    receipt: Indices | None


class SalesRows:
    """The rows of a sales file whose columns have their roles. What is left out is told in ``notes``.

    ``across`` says that the periods run across the top, with a column for each.
    """

    def __init__(self, columns: Sequence[Column], numbers: Indices, choices: ReaderChoices, notes: list[str]) -> None:
        self._columns, self._numbers, self._notes = {each.name: each for each in columns}, numbers, notes
        self._time, self._units, self._choices = choices.time or (), choices.units or (), choices
        only_years = all(names.grain_named(each) == "year" for each in self._time)
        self.across = len(self._units) > 1 and all(map(time_readings, self._units)) and only_years
        used = {*self._time, choices.item, *self._units, choices.receipt}
        self.branches = [name for name in self._columns if name not in used and names.words(name) & names.BRANCH]
        self.unused = [name for name in self._columns if name not in used and name not in choices.where]
        for name in set(self.unused) - set(self.branches):
            del self._columns[name]

    def _keep(self, keep: Mask, why: str = "") -> None:
        if not keep.any():
            raise TwoItemError("no row of sales is left to read. Check the choices of columns.")
        if not keep.all():
            dropped = self._numbers[~keep]
            if why:
                rows = f"Row {dropped[0]}" if len(dropped) == 1 else f"Row {dropped[0]} and {len(dropped) - 1:,} more"
                self._notes.append(f"{rows}: left out, {why}.")
            self._columns = {name: column.take(keep) for name, column in self._columns.items()}
            self._numbers = self._numbers[keep]

    def _filter(self) -> None:
        for name, wanted in self._choices.where.items():
            column, kept = self._columns[name], {each.casefold() for each in wanted}
            if not (keep := column.marks(lambda value, kept=kept: written(value).casefold() in kept)).any():
                some = ", ".join(repr(written(value)) for value in column.values[:5])
                raise TwoItemError(
                    f"no row has {text.listed(wanted)!r} in {name!r}. Choose a value such as {some}{option('where')}."
                )
            self._keep(keep)
            self._notes.append(f"Only the rows with {text.listed(wanted)} in {name!r} were read.")

    def _drop_other_rows(self) -> None:
        """Leave out the totals, and the rows with no time or no item."""
        nothing = np.zeros(len(self._numbers), dtype=bool)
        labels = [self._columns[name] for name in (*self._time, *self.branches) if name not in self._choices.where]
        self._keep(~np.any([nothing, *(self._total_marks(each) for each in labels)], axis=0), "as a total")
        if self._units:
            has_units = ~np.all([self._columns[name].empty for name in self._units], axis=0)
            if self._time and not has_units.all():
                # A footer has no numbers. Nor has a last row that is still to be filled in.
                last = len(has_units) - has_units[::-1].argmax()
                timed = self._columns[self._time[0]].take(~has_units).marks(time_readings)
                has_units[~has_units] = timed & (np.flatnonzero(~has_units) < last)
            self._keep(has_units)
        for name in filter(None, (*self._time, self._choices.item)):
            column = self._columns[name]
            if (empty := column.empty).any():
                # A pivot table gives a label once for all its rows.
                if empty.mean() > 0.3 and not empty[0] and (self._choices.item or len(self._time) > 1):
                    self._columns[name] = column.take(np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty)))))
                    self._notes.append(f"An empty {name!r} was taken to be the one above.")
                else:
                    self._keep(~empty, f"with nothing in {name!r}")

    def _total_marks(self, column: Column) -> Mask:
        if column.name in self._time:
            return column.marks(lambda value: type(value) is str and not value[-1:].isdigit() and says_total(value))
        return column.marks(lambda value: str(value).casefold() in _PLAIN_TOTALS)

    def _amounts(self, options: ReadOptions, delimiter: str) -> Floats:
        """Return the numbers in each column of units, with NaN where one is unknown."""
        columns = [self._columns[name] for name in self._units]
        marks = decimal_marks(value for each in columns for value in each.values)
        decimal = options.decimal or table_decimal_mark(marks, delimiter)
        one_of_many = len(columns) > 1 and not self._choices.item

        def amount(column: Column, code: int, cell: Any) -> float:
            if str(cell).casefold() in UNKNOWN | {"closed"}:
                return 0.0 if str(cell).casefold() == "closed" else np.nan
            try:
                if not abs(value := parse_number(cell, decimal)) < LARGEST**0.5:
                    raise TwoItemError(f"{value:g} units is too many. Correct it.")
                return value
            except TwoItemError as error:
                fault = f"row {self._numbers[(column.codes == code).argmax()]}, column {column.name}: {error}"
                # One item's bad cell must not hold up the others.
                if not one_of_many or is_number(cell):
                    raise TwoItemError(fault) from None
                if not any(f"column {column.name}:" in note for note in self._notes):
                    self._notes.append(f"In {fault} Until then such cells count as unknown.")
                return np.nan

        by_column = [np.array([amount(each, *pair) for pair in enumerate(each.values)])[each.codes] for each in columns]
        return np.array(by_column) if columns else np.ones((1, len(self._numbers)))

    def lines(self, options: ReadOptions, delimiter: str) -> Lines:
        self._filter()
        self._drop_other_rows()
        amounts, count = self._amounts(options, delimiter), len(self._numbers)
        if self._choices.item and not self.across and len(amounts) > 1:
            amounts = np.where(np.isnan(amounts).all(axis=0), np.nan, np.nansum(amounts, axis=0))[None]
        column, row = (each.ravel() for each in np.indices(amounts.shape))
        if self._choices.item:
            items = self._spelt_one_way(self._columns[self._choices.item])
            item_names, item = items.values, items.codes[row]
        elif self.across or not self._units:
            item_names, item = ["Sales"], 0 * row
        else:
            item_names, item = list(self._units), column
        branch = np.zeros(count, dtype=np.intp)
        for name in self.branches:
            branch = np.unique(combined_codes(branch, self._columns[name].codes), return_inverse=True)[1]
        times = self._times(column, row, options.day_first)
        times = replace(times, values=with_years_counted(times, combined_codes(item, branch[row])))
        receipt = self._receipt_codes()[row] if self._choices.receipt else None
        return Lines(item_names, item, times, amounts.ravel(), row, branch[row], receipt)

    def _spelt_one_way(self, column: Column) -> Column:
        """Join names that differ only in case, spacing or a full stop, under their commonest spelling."""
        spellings = [written(value) for value in column.values]
        keys = [" ".join(unicodedata.normalize("NFKC", each).casefold().split()).rstrip(".") for each in spellings]
        commonest: dict[str, str] = {}
        for code in np.argsort(-np.bincount(column.codes), kind="stable").tolist():
            commonest.setdefault(keys[code], spellings[code])
        merged = [commonest[key] for key in keys]
        if changed := [(old, new) for old, new in zip(spellings, merged, strict=True) if old != new]:
            self._notes.append("Spellings of one name were joined, such as {!r} with {!r}.".format(*changed[0]))
        return column.changed(merged)

    def _times(self, column: Indices, row: Indices, day_first: bool | None) -> Times:
        if not self.across and not self._time:
            remedy = f"Choose a column for the time{option('time')}."
            raise TwoItemError(f"the columns of units are not named as periods. {remedy}")
        if not self.across:
            times = read_times([self._columns[name] for name in self._time], self._numbers, day_first)
            return replace(times, values=times.values[row])
        # A repeated name was numbered to tell it apart.
        headings = Column("", [name.partition(" #")[0] for name in self._units], column)
        alone = read_times([headings], np.ones(len(row), dtype=np.intp), day_first)
        if alone.dated or not self._time:
            return alone
        years = self._columns[self._time[0]].take(row)
        return read_times([years, replace(headings, name=alone.grain or "month")], self._numbers[row], day_first)

    def _receipt_codes(self) -> Indices:
        """Return a code for each row's receipt. A row without a receipt gets a code of its own."""
        column = self._columns[self._choices.receipt or ""]
        return np.where(column.empty, len(column.values) + np.arange(len(column.codes)), column.codes)

    def layout(self, lines: Lines) -> Layout:
        """Tell the layout from the columns' roles and from how often the lines repeat a time."""
        moments, stacked = lines.times.values - lines.times.values.min(), bool(self._choices.item) and not self.across
        repeats = int((np.diff(np.sort(combined_codes(moments, lines.branch, lines.item))) == 0).sum())
        is_log = not self.across and (repeats > len(moments) / 10 or not self._units or bool(self._choices.receipt))
        has_gaps = not stacked and len(lines.names) > 1 and (np.nan_to_num(lines.units) == 0).mean() > 0.2
        name, receipt = "one row an item" if self.across else "rows of totals", lines.receipt
        if is_log and stacked:
            name = "one row a sale"
        elif is_log and has_gaps and not self._on_the_hour():
            name, receipt = "one row an order", lines.row if receipt is None else receipt
        return Layout(name, is_log, stacked, repeats, receipt)

    def _on_the_hour(self) -> bool:
        """Return whether the rows are totals of hours, not sales at any minute."""
        clocks = self._columns[self._time[0]].clocks
        return len(clocks) > 1 and all(clock.partition(":")[2].startswith("00") for clock in clocks)


def combined_codes(*codes: Indices) -> Indices:
    """Return one code for each combination of the given codes."""
    joined = codes[0]
    for more in codes[1:]:
        joined = joined * (int(more.max()) + 1) + more
    return joined


def written(cell: Any) -> str:
    """Return a cell as text. A workbook holds the code 1001 as a number, which must not become "1001.0"."""
    return cell_text(int(cell) if type(cell) is float and cell.is_integer() else cell)


def totals_among(item_names: Sequence[str], units: Floats) -> list[int]:
    """Return the places of the items that are only the sum of the others. "Colgate Total" is a real item."""
    sums = np.nansum(units, axis=0)

    def is_total(name: str, own: Floats) -> bool:
        return says_total(name) and np.allclose(2 * np.nan_to_num(own), sums, rtol=0.01)

    named = enumerate(item_names) if len(item_names) > 1 else ()
    return [place for place, name in named if name.casefold() in _PLAIN_TOTALS or is_total(name, units[place])]
