"""From table and choices to lines. A *line* is so many units of one item at one time, whatever the file's layout."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Literal

import numpy as np
from dateutil.relativedelta import relativedelta

from twoitem import text
from twoitem.errors import AmbiguousError, TwoItemError, option
from twoitem.files.dates import split_timestamp
from twoitem.files.numbers import decimal_marks, is_number, parse_number, table_decimal_mark
from twoitem.files.table import says_total
from twoitem.model.fields import LARGEST
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.sales.reading import evidence, items, prices, repeats, statuses, time_columns
from twoitem.shop.sales.reading.choices import ROLES, ReaderChoices, Reason, Report
from twoitem.shop.sales.reading.columns import SalesColumn, combined_codes, distinct, names_utc, side_by_side
from twoitem.shop.sales.reading.evidence import words
from twoitem.shop.sales.reading.periods import time_readings
from twoitem.shop.sales.reading.sales_table import SalesTable, written
from twoitem.shop.sales.reading.time_columns import Times

PLAIN_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "all", "total:"}
# Sales may be split by these, but they come off the same shelf.
_NO_BRANCH = (evidence.OTHER | evidence.NUMBERED | evidence.RECEIPT | {"payment", "paid"}) - {"size", "weight"}
_BLANKS = {"", "-", "--", "–", "—"}


@dataclass(frozen=True)
class Lines:
    """Each array has one value a line. ``layout`` says in words what the file's rows stand for."""

    names: list[str]
    item: Indices  # a place in ``names``
    times: Times
    units: Floats
    is_blank: Mask  # The cell of units is empty, or holds a dash.
    row: Indices  # a place among the rows that were kept
    number: Indices  # of the row in the file
    receipt: Indices | None
    prices: dict[str, float]
    layout: str
    is_log: bool  # A row is one sale or order, and not a period's total.
    stacked: bool  # One column names the item, and another the time.
    repeats: int  # So many lines share their time, branch and item with an earlier one.

    @property
    def usual_missing(self) -> Literal["zero", "unknown"]:
        """What a missing row means, unless the user says."""
        return "zero" if self.is_log or self.stacked else "unknown"


def lines_of(table: SalesTable, choices: ReaderChoices, report: Report) -> Lines:
    """Leave out the rows that are no sales, and make a line of each number of units in the others."""
    rows = _Rows(table, choices, report)
    rows.fill_orders()
    rows.keep_chosen()
    rows.drop_charges()
    rows.drop_totals_and_footers()
    rows.fill_or_drop_unlabelled()
    rows.drop_copies()
    lines = rows.lines(rows.without_cancelled(rows.less_refunds(rows.amounts())))
    rows.ask_of_branches(lines)
    rows.note_columns(lines)
    return lines


class _Rows:
    """The rows that are left, in the columns that have a role or that hold a branch, status, price or time of day."""

    def __init__(self, table: SalesTable, choices: ReaderChoices, report: Report) -> None:
        self._table, self._choices, self._report = table, choices, report
        self._time, self._units, self._numbers = choices.columns("time"), choices.columns("units"), table.numbers
        only_years = all(evidence.grain_named(each) == "year" for each in self._time)
        # The periods may run across the top, with a column for each.
        self._across = len(self._units) > 1 and all(map(time_readings, self._units)) and only_years
        taken = {*choices.columns(*ROLES), *table.personal, table.sheet}
        self._prints = table.fingerprints
        self._read_times = partial(time_columns.read_times, table=table, day_first=choices.day_first)
        free = [each for each in table.columns if each.name not in taken]
        self._branches = [each.name for each in free if words(each.name) & evidence.BRANCH]
        self._sheet = "" if table.sheet in choices.columns(*ROLES) else table.sheet
        self._refunds = [each.name for each in free if statuses.counts_refunds(each.name)][:1]
        self._statuses = [each.name for each in free if statuses.tells_status(each)]
        self._price_columns = prices.price_columns([each.name for each in free], table.export)
        clocks = [each.name for each in free if evidence.holds_clocks(each)]
        self._clock = min(clocks, key=lambda name: "time" not in words(name), default="")
        zones = [each.name for each in free if _says_utc(each)]
        self._clock_is_utc = "time" in words(self._clock) and any([*zones, *map(names_utc, [*self._time, self._clock])])
        self._order = choices.receipt or (table.export.receipt if table.export else "")
        self._unnamed = "" if table.export or choices.format_1 else self._unnamed_branch(free)
        self._branches += filter(None, [self._unnamed])
        helping = [*self._branches, *self._statuses, *self._refunds, *zones]
        helping += [*self._price_columns, self._clock, self._order, self._sheet]
        self._columns = {name: table.by_name[name] for name in [*choices.named, *helping] if name in table.by_name}
        report.needed += helping
        self._used = {*choices.named, table.sheet, *([self._clock, *zones] if self._clock_is_utc else [])}

    def _unnamed_branch(self, free: Sequence[SalesColumn]) -> str:
        """Return a column of an unknown name that may tell branches or sizes apart."""
        by_name, choices = self._table.by_name, self._choices
        keys = [by_name[name] for name in (*choices.columns("time", "item", "variant"), *self._branches)]
        price, is_total = next(iter(self._price_columns.items()), ("", False))
        priced = choices.columns("item", "variant") + (self._units if is_total else ())
        paid = [by_name[name] for name in (*priced, price)] if price and choices.item else []
        if not keys or self._table.has_customers:
            return ""
        unknown = [each for each in free if each.name not in self._statuses and not words(each.name) & _NO_BRANCH]
        unknown = [
            each for each in unknown if not (evidence.is_about_variants(each.name) or evidence.holds_sizes(each))
        ]
        return next((each.name for each in unknown if evidence.splits_sales(each, keys, paid)), "")

    def _keep(self, keep: Mask, why: str = "", remedy: str = "", reason: Reason | None = None) -> None:
        if keep.all():
            return
        if why:
            self._report.note(f"{_rows_named(self._numbers[~keep])}: left out, {why}. {remedy}".strip(), reason)
        if not keep.any():
            raise TwoItemError(f"no row of sales is left to read. {remedy or 'Check the choices of columns.'}")
        self._columns = {name: column.take(keep) for name, column in self._columns.items()}
        self._numbers, self._prints = self._numbers[keep], self._prints[keep]

    def fill_orders(self) -> None:
        """What stands on an order's first line only holds for all its lines."""
        shared = [*self._time[:1], self._order, *self._statuses, *self._branches, *self._choices.where]
        if self._order and (gapped := [name for name in shared if self._columns[name].empty.any()]):
            time = self._columns[self._time[0]] if self._time else None
            first = statuses.first_lines(self._columns[self._order], time)
            later = first != np.arange(len(first))
            gapped = [name for name in gapped if self._columns[name].empty[later].all()]
            self._columns |= {name: self._columns[name].take(first) for name in gapped}

    def keep_chosen(self) -> None:
        for name, wanted in self._choices.where.items():
            column, kept = self._columns[name], {each.casefold() for each in wanted}
            if not (keep := column.marks(lambda value, kept=kept: written(value).casefold() in kept)).any():
                some = ", ".join(repr(written(value)) for value in column.values[:5])
                remedy = f"Choose a value such as {some}" if self._table.is_about_goods(name) else "Check its spelling"
                raise TwoItemError(f"no row has {text.listed(wanted)!r} in {name!r}. {remedy}{option('where')}.")
            self._keep(keep)
            self._report.note(f"Only the rows with {text.listed(wanted)} in {name!r} were read.")

    def drop_charges(self) -> None:
        for name in filter(statuses.is_kind, self._statuses):
            self._keep(~statuses.charge_lines(self._columns[name]), "as shipping, a tip or a fee")
            if len(self._units) == 1 and (has_units := self._columns[self._units[0]].marks(is_number)).any():
                no_goods = statuses.without_goods(self._columns[name], has_units)
                self._keep(~no_goods, "as a payout or other kind of line that sells nothing")

    def drop_totals_and_footers(self) -> None:
        labels = [self._columns[name] for name in (*self._time, *self._branches) if name not in self._choices.where]
        self._keep(~np.any([self._total_marks(each) for each in labels], axis=0), "as a total")
        if self._units:
            has_units = ~np.all([self._columns[name].empty for name in self._units], axis=0)
            if self._time and not has_units.all():
                # A footer has no numbers. Nor has a last row that is still to be filled in.
                last = len(has_units) - has_units[::-1].argmax()
                timed = self._columns[self._time[0]].take(~has_units).marks(time_readings)
                has_units[~has_units] = timed & (np.flatnonzero(~has_units) < last)
            self._keep(has_units)
            # A row of dashes, such as one that gives each column's unit.
            dashes = np.all([self._columns[name].holds("-") for name in self._units], axis=0)
            if self._time and dashes.any():
                self._keep(~dashes | self._columns[self._time[0]].marks(time_readings))

    def fill_or_drop_unlabelled(self) -> None:
        """A row with no time or no item takes that of the row above, or is left out."""
        for name in self._choices.columns("time", "item"):
            self._keep(~self._columns[name].marks(evidence.is_error), f"with a spreadsheet's error in {name!r}")
            self._keep(~self._columns[name].marks({"-", "--"}.__contains__), f"with a dash in {name!r}")
            column = self._columns[name]
            if (empty := column.empty).any():
                filled = column.take(np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty)))))
                if self._is_given_once(column, filled):
                    self._columns[name] = filled
                    self._report.note(f"An empty {name!r} was taken to be the one above.")
                else:
                    self._keep(~empty, f"with nothing in {name!r}")

    def drop_copies(self) -> None:
        """Count once the rows that were pasted twice. Without receipts or times of day to prove that, ask."""
        if not self._time or self._across or self._choices.repeated == "all":
            return
        times = [self._columns[name] for name in self._time]
        day = times[0].codes if len(times) == 1 else side_by_side(times).codes
        proof = [self._columns[name].codes for name in (self._order, self._clock) if name]
        proof += [each.exact_codes for each in times if each.has_times_of_day]
        # Two branches may well have the same totals.
        sheet = [self._columns[self._sheet].codes] if self._sheet and self._mostly_shared(day) else []
        compared = [self._prints, *([] if proof else sheet)]
        if self._order and len(proof) > 1:
            # The same receipt at the same time is the same sale, even if a later export has another status for it.
            sold = (*self._choices.columns("item", "variant", "units"), *self._branches)
            compared = [*proof, *(self._columns[name].codes for name in sold)]
        prints = repeats.fingerprints([*compared, day])
        equal, copies, is_sure = repeats.equal_rows(prints), self._respelt_copies(), False
        if len(equal) and (len(equal) < len(prints) or proof or self._units_vary()):
            same = repeats.copied_stretches(prints, equal, [day, *proof])
            if not (is_stretch := same.any() and (self._order or repeats.in_order(day))):
                same = repeats.doubled_days(prints, equal, day)
            copies |= same
            is_sure = bool(is_stretch and proof and not sheet)
            is_sure = is_sure and bool(np.isin(self._prints[copies], self._prints[~copies]).all())
        if is_sure or self._choices.repeated:
            remedy = f"You can count them all{option('repeated')}."
            self._keep(~copies, "as a copy of earlier rows", remedy, Reason.REPEATED)
        elif copies.any():
            self._report.questions["repeated"] = (
                f"{_rows_named(self._numbers[copies])} repeat earlier rows, as if pasted twice. "
                f"Choose whether they count once or all count{option('repeated')}."
            )

    def _respelt_copies(self) -> Mask:
        """Mark the sales that stand again under another spelling of their date, as when a second export overlaps."""
        none, time = np.zeros(len(self._numbers), dtype=bool), self._columns[self._time[0]]
        # Excel's serial dates of one day differ in the time of day, and not in their spelling.
        if len(self._time) > 1 or evidence.holds_numbers(time):
            return none
        try:
            day = self._times_down().values
        except TwoItemError:
            return none  # It is raised again when the lines are made.
        spelt = time.changed([split_timestamp(str(each)).day for each in time.values])
        if len(spelt.values) <= len(distinct(day)):
            return none
        clock = [self._clock_minutes()] if self._clock else []
        sold = (*self._choices.columns("item", "variant", "units", "receipt"), *self._branches)
        prints = repeats.fingerprints([day, *clock, *(self._columns[name].codes for name in sold)])
        return repeats.again_in_another_spelling(prints, day, spelt.codes)

    def _units_vary(self) -> bool:
        units, item = [self._columns[name] for name in self._units], self._columns.get(self._choices.item or "")
        return any(evidence.varies_within(each, item) if item else len(each.values) > 1 for each in units)

    def _mostly_shared(self, cell: Indices, rows: Indices | slice = slice(None)) -> bool:
        """Return whether some sheet has most of its cells, such as days, in common with others."""
        sheets = self._columns[self._sheet]
        cells, sheet = np.divmod(np.unique(cell * len(sheets.values) + sheets.codes[rows]), len(sheets.values))
        _, places, counts = np.unique(cells, return_inverse=True, return_counts=True)
        return bool((2 * np.bincount(sheet, counts[places] > 1) > np.bincount(sheet)).any())

    def ask_of_branches(self, lines: Lines) -> None:
        """Each branch needs its own order, unless the user says. Sheets for the same days and items are branches."""
        choices, sold = self._choices, np.flatnonzero(np.isfinite(lines.units))
        shops = [name for name in self._branches if evidence.is_about_shops(name) or name == self._unnamed]
        shops = [name for name in shops if len({*self._columns[name].values} - {""}) > 1 and not choices.format_1]
        is_doubtful = False
        if self._sheet and not shops:
            rows, cell = lines.row[sold], combined_codes(lines.times.values[sold], lines.item[sold])
            if self._mostly_shared(cell, rows):
                shops, sums = [self._sheet], np.bincount(self._columns[self._sheet].codes[rows], lines.units[sold])
                # A sheet may be a copy, or the sum of the others. Without dates or items, it may be a month or an item.
                is_copy = any(name.endswith(" (2)") for name in self._columns[self._sheet].values)
                is_sum = len(sums) > 2 and np.isclose(2 * sums.max(), sums.sum())
                is_doubtful = is_copy or is_sum or not lines.times.dated or (len(lines.names) == 1 and not choices.item)
        if not shops or choices.all_branches or any(name in choices.where for name in shops):
            return
        self._report.branch, values = shops[0], self._columns[shops[0]].values
        detail = f", such as {text.listed([repr(written(each)[:40]) for each in values if each != ''][:5])}"
        if shops[0] == self._unnamed:  # Its values could be personal.
            detail = f". If that is a size, choose it as the variant{option('variant')}"
        if shops[0] == self._sheet and not lines.times.dated:
            detail += ". If each is another month or week, write whole dates in it"
        (self._report.questions if is_doubtful else self._report.before_ordering)["all_branches"] = (
            f"There are sales of more than one {shops[0]!r}{detail}. "
            f"Choose which to use{option('where')}, or all together{option('all_branches')}."
        )

    def _is_given_once(self, column: SalesColumn, filled: SalesColumn) -> bool:
        """Return whether a label stands once for several rows, as in a pivot table or where cells were merged."""
        item, empty = self._choices.item, column.empty
        if empty[0] or self._order or not (item or len(self._time) > 1):
            return False
        if empty.mean() > 0.3:
            return True
        if not item or item == column.name or empty.sum() < 2:
            return False
        return not evidence.has_equal_rows([filled, self._columns[item]])

    def _total_marks(self, column: SalesColumn) -> Mask:
        if column.name in self._time:
            return column.marks(lambda value: type(value) is str and not value[-1:].isdigit() and says_total(value))
        return column.marks(lambda value: str(value).casefold() in PLAIN_TOTALS)

    def amounts(self) -> Floats:
        """Return the numbers in each column of units, with NaN where one is unknown."""
        columns = [self._columns[name] for name in self._units]
        marks = decimal_marks(value for each in columns for value in each.values)
        decimal = self._choices.decimal or table_decimal_mark(marks, self._table.delimiter)
        faulty: set[str] = set()

        def amount(column: SalesColumn, code: int, cell: object) -> float:
            if (said := str(cell).casefold()) == "closed":
                return 0.0
            if said in evidence.UNKNOWN:
                # Among totals side by side a gap is usual. On a line that names an item it is not.
                if evidence.is_error(cell) or (self._choices.item and len(columns) == 1):
                    rows = _rows_named(self._numbers[column.codes == code])
                    reason = None if evidence.is_error(cell) else Reason.BLANK_UNITS
                    self._report.note(f"{rows}: no number in {column.name!r}, so the units are unknown.", reason)
                return np.nan
            try:
                if not abs(value := parse_number(cell, decimal)) < LARGEST**0.5:
                    raise TwoItemError(f"{value:g} units is too many. Correct it.")
                return value
            except TwoItemError as error:
                fault = f"row {self._numbers[(column.codes == code).argmax()]}, column {column.name}: {error}"
                if isinstance(error, AmbiguousError):
                    self._report.questions.setdefault("decimal", f"In {fault}")
                # Where each item has a column, one item's bad cell must not hold up the others.
                elif len(columns) == 1 or self._choices.item or is_number(cell):
                    raise TwoItemError(fault) from None
                elif column.name not in faulty:
                    faulty.add(column.name)
                    self._report.note(f"In {fault} Until you correct them, such cells count as unknown.")
                return np.nan

        by_column = [np.array([amount(each, *pair) for pair in enumerate(each.values)])[each.codes] for each in columns]
        return np.array(by_column) if columns else np.ones((1, len(self._numbers)))

    def less_refunds(self, amounts: Floats) -> Floats:
        """Take off the units that a column gives as refunded, whatever their sign, unless the units are net of them."""
        is_gross = len(self._units) == 1 and not words(self._units[0]) & {"net", "refund"}
        if not (self._refunds and is_gross) or self._choices.keep_cancelled:
            return amounts
        back = np.abs(prices.money_in(self._columns[self._refunds[0]], self._choices.decimal, self._table.delimiter))
        if (back > 0).any():
            self._used.update(self._refunds)
            self._report.note(f"The units in {self._refunds[0]!r} were taken off.", Reason.CANCELLED)
        return np.where(amounts > 0, amounts - np.nan_to_num(back), amounts)

    def without_cancelled(self, amounts: Floats) -> Floats:
        """Leave out the orders that came to nothing. Return the amounts that stay."""
        told = [name for name in self._statuses if name not in self._choices.where]
        columns = [self._columns[name] for name in told]
        amounts = statuses.with_refunds_negative(amounts, columns)
        if columns and not self._across:
            item = self._columns[self._choices.item].codes if self._choices.item else np.zeros_like(self._prints)
            gone = statuses.undone(columns, np.nansum(amounts, axis=0), item, self._receipt_codes(self._order))
            self._used.update(self._statuses if gone.any() else ())
            if not self._choices.keep_cancelled:
                remedy = f"You can keep them{option('keep_cancelled')}."
                self._keep(~gone, "as cancelled, voided or wholly refunded", remedy, Reason.CANCELLED)
                amounts = amounts[:, ~gone]
        for name in told:
            if unknown := statuses.unknown_statuses(self._columns[name]):
                self._used.add(name)
                rows = f"Rows with {text.listed([repr(each[:40]) for each in unknown[:5]])} in {name!r}"
                remedy = f"You can keep only some{option('where')}."
                self._report.note(f"{rows} were counted as sold. {remedy}", Reason.UNKNOWN_STATUS)
        return amounts

    def lines(self, amounts: Floats) -> Lines:
        """Make a line of each amount. Those of one row and item are added up first."""
        stacked = bool(self._choices.item) and not self._across
        if stacked and len(amounts) > 1:
            amounts = np.where(np.isnan(amounts).all(axis=0), np.nan, np.nansum(amounts, axis=0))[None]
        column, row = (each.ravel() for each in np.indices(amounts.shape))
        item_names, item = self._items(column, row)
        units = amounts.ravel()
        is_blank = np.isnan(units)
        if is_blank.any() and len(amounts) == len(self._units):
            is_blank &= np.ravel([self._columns[name].marks(_BLANKS.__contains__) for name in self._units])
        times = self._times(column, row)
        branch = self._branch_codes(row, times)
        values = time_columns.with_years_counted(times, item, branch)
        if times.dated and not self._across and not self._choices.keep_odd_dates:
            count = len(self._numbers)
            if (off := time_columns.years_off(values[:count], item[:count])).any():
                days, stays = self._right_years(values[:count], off, times.grain)
                keep, units = stays[row], np.where(off[row], np.nan, units)
                item, branch, units, row = item[keep], branch[keep], units[keep], row[keep]
                values, is_blank = days[row], is_blank[keep]

        branch_day = combined_codes(values - values.min(), branch)
        repeated = int(np.count_nonzero(np.diff(np.sort(combined_codes(branch_day, item))) == 0))
        receipts = self._receipt_codes(self._choices.receipt)
        # A till may number its receipts afresh each day, and each branch has its own.
        receipt = None if receipts is None else combined_codes(branch_day, receipts[row])
        is_log = not self._across and (repeated > len(row) / 10 or not self._units or receipt is not None)
        layout = "one row an item" if self._across else "one row a sale" if is_log and stacked else "rows of totals"
        has_gaps = not stacked and len(item_names) > 1 and (np.nan_to_num(units) == 0).mean() > 0.2
        if is_log and has_gaps and not self._on_the_hour():
            layout, receipt = "one row an order", row if receipt is None else receipt
        return Lines(
            names=item_names,
            item=item,
            times=replace(times, values=values),
            units=units,
            is_blank=is_blank,
            row=row,
            number=self._numbers[row],
            receipt=receipt,
            prices=self._prices(item_names, row, item, values, units),
            layout=self._table.export.name if self._table.export else layout,
            is_log=is_log,
            stacked=stacked,
            repeats=repeated,
        )

    def note_columns(self, lines: Lines) -> None:
        if not self._table.export and (unused := [name for name in self._table.header if name not in self._used]):
            self._report.note(f"These columns were not used: {', '.join(map(repr, unused[:20]))}.")
        if self._report.branch or any(len(self._columns[name].values) > 1 for name in self._branches):
            branches = text.listed([repr(name) for name in self._branches or [self._sheet]])
            self._report.note(f"Rows of every {branches} were added up. You can keep only some{option('where')}.")

    def _items(self, column: Indices, row: Indices) -> tuple[list[str], Indices]:
        """Return the items' names, and each line's place among them."""
        if self._choices.item:
            names = items.spelt_one_way(self._columns[self._choices.item], self._report)
            if variants := [self._columns[name] for name in self._choices.columns("variant")]:
                names = items.with_variants(names, variants, self._choices, self._report)
            spellings, item = names.values, names.codes[row]
        elif self._across or not self._units:
            spellings, item = ["Sales"], 0 * row
        else:
            spellings, item = list(self._units), column
        return [unicodedata.normalize("NFC", name) for name in spellings], item

    def _branch_codes(self, row: Indices, times: Times) -> Indices:
        # Sheets without a year follow each other, as December and January do, unless they have the same days.
        follow = self._sheet and not times.dated and not self._mostly_shared(times.values, row)
        columns = [self._columns[name] for name in (*self._branches, "" if follow else self._sheet) if name]
        return side_by_side(columns).codes[row] if columns else np.zeros_like(row)

    def _receipt_codes(self, name: str | None) -> Indices | None:
        """Return a code for each row's receipt. A row without a receipt gets a code of its own."""
        if not name:
            return None
        column = self._columns[name]
        return np.where(column.empty, len(column.values) + np.arange(len(column.codes)), column.codes)

    def _times(self, column: Indices, row: Indices) -> Times:
        """Return each line's time."""
        try:
            times = self._times_across(column, row) if self._across else self._times_down()
        except AmbiguousError as error:
            self._report.questions["day_first"] = f"In {error}"
            raise
        self._report.note(times.note)
        return times if self._across else replace(times, values=self._in_shops_zone(times)[row])

    def _times_down(self) -> Times:
        if self._time:
            return self._read_times([self._columns[name] for name in self._time], self._numbers)
        if self._choices.item or not self._units:
            remedy = f"Choose a column for the time{option('time')}."
            raise TwoItemError(f"the columns of units are not named as periods. {remedy}")
        return Times(np.arange(1, len(self._numbers) + 1), None, dated=False)

    def _times_across(self, column: Indices, row: Indices) -> Times:
        # A repeated name was numbered to tell it apart.
        headings = SalesColumn("", [name.partition(" #")[0] for name in self._units], column)
        alone = self._read_times([headings], np.ones_like(row))
        if alone.dated or not self._time:
            return alone
        years, periods = self._columns[self._time[0]].take(row), replace(headings, name=alone.grain or "month")
        return self._read_times([years, periods], self._numbers[row])

    def _clock_minutes(self) -> Indices:
        """Return each row's minute of the day, or −1 if it has none."""
        clock = self._columns[self._clock]
        minutes = [split_timestamp(str(value)).minute for value in clock.values]
        return np.array([-1 if each is None else each for each in minutes])[clock.codes]

    def _in_shops_zone(self, times: Times) -> Indices:
        minutes = self._clock_minutes() if self._clock_is_utc and times.utc_minutes is None else times.utc_minutes
        if minutes is None or not times.dated:
            return times.values
        if not self._choices.time_zone:
            remedy = f"Choose the shop's time zone{option('time_zone')}."
            self._report.note(f"The times are in UTC, so some sales may be on the wrong day. {remedy}", Reason.IN_UTC)
            return times.values
        shop = time_columns.time_zone_named(self._choices.time_zone)
        self._report.note(f"The times are in UTC, and were moved to the days of {shop.key}.", Reason.MOVED_FROM_UTC)
        return time_columns.local_days(times.values, minutes, shop)

    def _right_years(self, days: Indices, off: Indices, grain: str | None) -> tuple[Indices, Mask]:
        """Return the day that each row meant, if some are so many years ``off``, and whether the row stays.

        In daily sales the row stays, with unknown units, so that the day that was meant does not count as a day of 0.
        """
        odd, meant = off != 0, days.copy()
        for row in np.flatnonzero(odd):
            meant[row] = (date.fromordinal(days[row]) - relativedelta(years=off[row])).toordinal()
        example = text.day(date.fromordinal(days[odd][0]), year=True)
        left_out = f"{_rows_named(self._numbers[odd])}: left out, as {example} seems to be in the wrong year."
        self._report.note(f"{left_out} Correct the date, or keep it{option('keep_odd_dates')}.", Reason.WRONG_YEAR)
        return meant, ~odd | ((grain == "day") & (days[~odd].min() < meant) & (meant < days[~odd].max()))

    def _prices(self, names: list[str], row: Indices, item: Indices, time: Indices, units: Floats) -> dict[str, float]:
        one_item_a_row, sold = self._choices.item or len(names) == 1, units > 0
        lowest: dict[int, tuple[float, str]] = {}
        for name, is_total in self._price_columns.items():
            if name not in self._columns or not one_item_a_row or (is_total and self._across):
                continue
            money = prices.money_in(self._columns[name], self._choices.decimal, self._table.delimiter)[row[sold]]
            for place, price in prices.usual_prices(money, is_total, item[sold], time[sold], units[sold]).items():
                if place not in lowest or price < lowest[place][0]:
                    lowest[place] = price, name
        for name in dict.fromkeys(name for _, name in lowest.values()):
            self._used.add(name)
            self._report.note(f"Selling prices were worked out from {name!r}.")
        return {names[place]: price for place, (price, _) in lowest.items()}

    def _on_the_hour(self) -> bool:
        """Return whether the rows are totals of hours, not sales at any minute."""
        clocks = self._columns[self._time[0]].clocks if self._time else frozenset()
        return len(clocks) > 1 and all(clock.partition(":")[2].startswith("00") for clock in clocks)


def _rows_named(numbers: Indices) -> str:
    more = len(np.unique(numbers)) - 1
    return f"Row {numbers[0]} and {more:,} more" if more else f"Row {numbers[0]}"


def _says_utc(zones: SalesColumn) -> bool:
    return bool(words(zones.name) & {"zone", "timezone"}) and all(names_utc(str(each)) for each in zones.sample or [""])
