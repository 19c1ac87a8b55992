"""Every layout of sales file is turned into one list of ``Lines``."""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
from dateutil.relativedelta import relativedelta

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.columns import Column, names_utc
from twoitem.files.dates import split_timestamp, time_readings
from twoitem.files.numbers import decimal_marks, is_number, parse_number, table_decimal_mark
from twoitem.files.table import ReadOptions, says_total
from twoitem.model.fields import LARGEST
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading import evidence, odd_lines, orders, prices
from twoitem.sales.reading.choices import ReaderChoices
from twoitem.sales.reading.sales_table import SalesTable, written
from twoitem.sales.reading.time_columns import DateStyle, Times, in_time_zone, read_times, with_years_counted
from twoitem.sales.reading.totals import PLAIN_TOTALS, Layout, Lines, combined_codes


class SalesRows:
    """The rows of a sales file whose columns have their roles. What is left out is told in ``notes``.

    ``across`` says that the periods run across the top, with a column for each. ``in_use`` names the columns that
    are read, and ``helped`` those without a role that changed the result. ``offers`` names the further choices that
    would change it, such as "time_zone".
    """

    def __init__(self, table: SalesTable, choices: ReaderChoices, options: ReadOptions, notes: list[str]) -> None:
        self._table, self._choices, self._options, self._notes = table, choices, options, notes
        self._time, self._units, self._numbers = choices.columns("time"), choices.columns("units"), table.numbers
        only_years = all(names.grain_named(each) == "year" for each in self._time)
        self.across = len(self._units) > 1 and all(map(time_readings, self._units)) and only_years
        roles = replace(choices, where={}).named
        free = [each for each in table.columns if each.name not in roles and each.name not in table.personal]
        self.branches = [each.name for each in free if names.words(each.name) & names.BRANCH]
        self._statuses = [each.name for each in free if orders.tells_status(each)]
        self._price = prices.price_column([each.name for each in free], table.export)
        self._clock = _utc_clock(free, self._time)
        self._order = choices.receipt or (table.export.receipt if table.export else "")
        helping = [*self.branches, *self._statuses, *(self._price or ())[:1], *self._clock, self._order]
        self._columns = {name: table.by_name[name] for name in [*choices.named, *helping] if name in table.by_name}
        self.in_use = list(self._columns)
        self.offers: set[str] = set()
        self.helped = list(self._clock)

    def _keep(self, keep: Mask, why: str = "", remedy: str = "") -> None:
        if not keep.any():
            raise TwoItemError(f"no row of sales is left to read. {remedy or 'Check the choices of columns.'}")
        if not keep.all():
            if why:
                self._notes.append(f"{_rows_named(self._numbers[~keep])}: left out, {why}. {remedy}".strip())
            self._columns = {name: column.take(keep) for name, column in self._columns.items()}
            self._numbers = self._numbers[keep]

    def _fill_orders(self) -> None:
        """What stands on an order's first line only holds for all its lines."""
        shared = [*self._time[:1], self._order, *self._statuses, *self.branches, *self._choices.where]
        if self._order and (gapped := [name for name in shared if self._columns[name].empty.any()]):
            first = orders.first_lines(self._columns[self._order], self._columns[self._time[0]] if self._time else None)
            self._columns |= {name: orders.for_whole_orders(self._columns[name], first) for name in gapped}

    def _filter(self) -> None:
        for name, wanted in self._choices.where.items():
            column, kept = self._columns[name], {each.casefold() for each in wanted}
            if not (keep := column.marks(lambda value, kept=kept: written(value).casefold() in kept)).any():
                some = ", ".join(repr(written(value)) for value in column.values[:5])
                remedy = f"Choose a value such as {some}" if self._table.is_about_goods(name) else "Check its spelling"
                raise TwoItemError(f"no row has {text.listed(wanted)!r} in {name!r}. {remedy}{option('where')}.")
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
            # A row of dashes, such as one that gives each column's unit.
            dashes = np.all([self._columns[name].marks(lambda value: value == "-") for name in self._units], axis=0)
            if self._time and dashes.any():
                self._keep(~dashes | self._columns[self._time[0]].marks(time_readings))
        for name in filter(None, (*self._time, self._choices.item)):
            self._keep(~self._columns[name].marks(evidence.is_error), f"with a spreadsheet's error in {name!r}")
            column = self._columns[name]
            if (empty := column.empty).any():
                filled = column.take(np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty)))))
                if self._is_given_once(column, filled):
                    self._columns[name] = filled
                    self._notes.append(f"An empty {name!r} was taken to be the one above.")
                else:
                    self._keep(~empty, f"with nothing in {name!r}")

    def _is_given_once(self, column: Column, filled: Column) -> bool:
        """Return whether a label stands once for several rows, as in a pivot table or where cells were merged."""
        item, empty = self._choices.item, column.empty
        if empty[0] or self._order or not (item or len(self._time) > 1):
            return False
        if empty.mean() > 0.3:
            return True
        return bool(
            item and item != column.name and empty.sum() > 1 and not evidence.repeat([filled, self._columns[item]])
        )

    def _total_marks(self, column: Column) -> Mask:
        if column.name in self._time:
            return column.marks(lambda value: type(value) is str and not value[-1:].isdigit() and says_total(value))
        return column.marks(lambda value: str(value).casefold() in PLAIN_TOTALS)

    def _amounts(self) -> Floats:
        """Return the numbers in each column of units, with NaN where one is unknown."""
        columns = [self._columns[name] for name in self._units]
        marks = decimal_marks(value for each in columns for value in each.values)
        decimal = self._options.decimal or table_decimal_mark(marks, self._table.delimiter)
        one_of_many = len(columns) > 1 and not self._choices.item

        def amount(column: Column, code: int, cell: object) -> float:
            if (said := str(cell).casefold()) == "closed":
                return 0.0
            if said in evidence.UNKNOWN:
                # Among totals side by side a gap is usual. On a line that names an item it is not.
                if evidence.is_error(cell) or (self._choices.item and len(columns) == 1):
                    rows = _rows_named(self._numbers[column.codes == code])
                    self._notes.append(f"{rows}: no number in {column.name!r}, so the units are unknown.")
                return np.nan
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

    def _sold(self, amounts: Floats) -> Floats:
        """Leave out the orders that came to nothing. Return the amounts that stay."""
        statuses = [self._columns[name] for name in self._statuses if name not in self._choices.where]
        amounts = orders.with_refunds_negative(amounts, statuses)
        item = self._columns[self._choices.item].codes if self._choices.item else 0 * self._numbers
        order = self._receipt_codes(self._order) if self._order else None
        if (
            statuses
            and not self.across
            and (gone := orders.undone(statuses, np.nansum(amounts, axis=0), item, order)).any()
        ):
            self.offers.add("keep_cancelled")
            self.helped += self._statuses
            if not self._choices.keep_cancelled:
                self._keep(
                    ~gone, "as cancelled, voided or wholly refunded", f"You can keep them{option('keep_cancelled')}."
                )
                amounts = amounts[:, ~gone]
        for name in self._statuses:
            if name not in self._choices.where and (unknown := orders.unknown_statuses(self._columns[name])):
                self.helped.append(name)
                self._notes.append(
                    f"Rows with {text.listed([repr(each[:40]) for each in unknown[:5]])} in {name!r} were counted as "
                    f"sold. You can keep only some{option('where')}."
                )
        return amounts

    def _drop_charge_lines(self) -> None:
        if marks := orders.charge_lines([self._columns[name] for name in self._statuses]):
            self._keep(~np.any(marks, axis=0), "as shipping, a tip or a fee")

    def doubts(self) -> list[str]:
        """Return what the cells leave open: the decimal mark, and the order of day and month."""
        found = []
        with suppress(TwoItemError):
            self._drop_other_rows()
        for step, choice in ((self._amounts, "decimal"), (self._row_times, "day_first")):
            try:
                step()
            except TwoItemError as error:
                found += [str(error)] if option(choice) in str(error) else []
        return found

    def lines(self) -> Lines:
        self._fill_orders()
        self._filter()
        self._drop_charge_lines()
        self._drop_other_rows()
        amounts = self._sold(self._amounts())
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
        item_names = [unicodedata.normalize("NFC", name) for name in item_names]
        branch = np.zeros(len(self._numbers), dtype=np.intp)
        for name in self.branches:
            branch = np.unique(combined_codes(branch, self._columns[name].codes), return_inverse=True)[1]
        times = self._times_across(column, row) if self.across else self._row_times()
        self._notes.extend(filter(None, [times.note]))
        values = times.values if self.across else times.values[row]
        times = replace(
            times, values=with_years_counted(replace(times, values=values), combined_codes(item, branch[row]))
        )
        receipt = self._receipt_codes(self._choices.receipt)[row] if self._choices.receipt else None
        lines = Lines(item_names, item, times, amounts.ravel(), row, self._numbers[row], branch[row], receipt)
        return lines if self.across else self._without_wrong_years(lines)

    def _without_wrong_years(self, lines: Lines) -> Lines:
        rows = len(self._numbers)
        days = lines.times.values[:rows]
        if not lines.times.dated or not (off := odd_lines.years_off(days, lines.item[:rows])).any():
            return lines
        self.offers.add("keep_odd_dates")
        if self._choices.keep_odd_dates:
            return lines
        odd = np.flatnonzero(off)
        example = text.day(date.fromordinal(days[odd[0]]), year=True)
        self._notes.append(
            f"{_rows_named(self._numbers[odd])}: left out, as {example} seems to be in the wrong year. "
            f"Correct the date, or keep it{option('keep_odd_dates')}."
        )
        # The day that was meant is not known to have sold nothing, so the line stays there with unknown units.
        meant = days.copy()
        meant[odd] = [(date.fromordinal(days[row]) - relativedelta(years=off[row])).toordinal() for row in odd]
        right = days[off == 0]
        stays = (off == 0) | ((lines.times.grain == "day") & (right.min() < meant) & (meant < right.max()))
        units = np.where(off[lines.row] == 0, lines.units, np.nan)
        return replace(lines, times=replace(lines.times, values=meant[lines.row]), units=units).take(stays[lines.row])

    def prices(self, lines: Lines) -> dict[str, float]:
        if not self._price or self._price[0] not in self._columns or not (self._choices.item or len(lines.names) == 1):
            return {}
        name, is_total = self._price
        if is_total and self.across:
            return {}
        sold = lines.take(lines.units > 0)
        column = self._columns[name].take(sold.row)
        found = prices.usual_prices(
            column, is_total, sold.item, sold.times.values, sold.units, self._options.decimal, self._table.delimiter
        )
        if found:
            self.helped.append(name)
            self._notes.append(f"Selling prices were worked out from {name!r}.")
        return {lines.names[item]: price for item, price in sorted(found.items())}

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

    def _style(self) -> DateStyle:
        export = self._table.export
        return DateStyle(self._options.day_first, export.day_first if export else None, self._table.counts_from_1904)

    def _row_times(self) -> Times:
        if not self._time:
            if self._choices.item or not self._units:
                raise TwoItemError(
                    f"the columns of units are not named as periods. Choose a column for the time{option('time')}."
                )
            return Times(np.arange(1, len(self._numbers) + 1), None, dated=False)
        times = read_times([self._columns[name] for name in self._time], self._numbers, self._style())
        if self._clock and times.utc_minutes is None:
            clock = self._columns[self._clock[0]]
            minutes = [split_timestamp(str(value)).minute for value in clock.values]
            times = replace(
                times, utc_minutes=np.array([-1 if each is None else each for each in minutes])[clock.codes]
            )
        self.offers |= set() if times.utc_minutes is None else {"time_zone"}
        return in_time_zone(times, self._choices.time_zone)

    def _times_across(self, column: Indices, row: Indices) -> Times:
        # A repeated name was numbered to tell it apart.
        headings = Column("", [name.partition(" #")[0] for name in self._units], column)
        alone = read_times([headings], np.ones(len(row), dtype=np.intp), self._style())
        if alone.dated or not self._time:
            return alone
        years = self._columns[self._time[0]].take(row)
        return read_times([years, replace(headings, name=alone.grain or "month")], self._numbers[row], self._style())

    def _receipt_codes(self, name: str) -> Indices:
        """Return a code for each row's receipt. A row without a receipt gets a code of its own."""
        column = self._columns[name]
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
        clocks = self._columns[self._time[0]].clocks if self._time else frozenset()
        return len(clocks) > 1 and all(clock.partition(":")[2].startswith("00") for clock in clocks)


def _rows_named(numbers: Indices) -> str:
    more = len(np.unique(numbers)) - 1
    return f"Row {numbers[0]} and {more:,} more" if more else f"Row {numbers[0]}"


def _utc_clock(free: Sequence[Column], time: Sequence[str]) -> list[str]:
    """Return the column of times of day, and any of time zones, if the file has them apart and in UTC."""
    zones = [
        each
        for each in free
        if names.words(each.name) & {"zone", "timezone"}
        and evidence.mostly(each, lambda value: names_utc(str(value)), 1)
    ]
    clocks = [each.name for each in free if "time" in names.words(each.name) and evidence.holds_clocks(each)]
    in_utc = clocks and (zones or any(map(names_utc, [*time, clocks[0]])))
    return [clocks[0], *(each.name for each in zones)] if in_utc else []
