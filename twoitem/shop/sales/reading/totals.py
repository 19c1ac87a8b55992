"""From lines to totals: the lines' times become a run of equal periods, and each item's units are added up in them."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.table import says_total
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.sales import cleaning
from twoitem.shop.sales.history import Periods, Receipts, Sales, in_days, in_months
from twoitem.shop.sales.reading.choices import ReaderChoices, Reason, Report
from twoitem.shop.sales.reading.columns import distinct
from twoitem.shop.sales.reading.evidence import words
from twoitem.shop.sales.reading.items import spelling_key
from twoitem.shop.sales.reading.lines import PLAIN_TOTALS, Lines
from twoitem.shop.sales.reading.statuses import is_charge
from twoitem.shop.sales.reading.time_columns import Times
from twoitem.shop.sales.series import or_zero

MAX_SALES_CELLS = 20_000_000
MAX_PERIODS = 50_000
# A line is huge if it is this many times what its item sold in its third-best period.
_HUGE = 8
_MANY_BLANKS = 0.2
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Grid:
    """A run of equal periods. ``period`` has each line's, or −1 if the line is left out.

    If there are ``lengths``, one for each different date, a line's units are spread over that many days.
    """

    periods: Periods
    period: Indices
    note: str = ""
    lengths: Indices | None = None


def totals_of(lines: Lines, choices: ReaderChoices, report: Report) -> tuple[Sales, bool]:
    """Add the lines up by item and period, and clean the result. Also return whether blanks were found to be zeros."""
    marks_end = any({"end", "ending", "ended"} & words(name) for name in choices.columns("time"))
    grid = _grid_of(lines.times, lines.is_log or lines.stacked, marks_end)
    # In a table of totals an empty cell is unknown. Among orders it is an item that was not bought.
    empty_is_zero = choices.missing == "zero" or (lines.is_log and not lines.stacked)
    units = _added_up(lines, grid, (choices.missing or lines.usual_missing) == "zero", empty_is_zero)
    tallied = not choices.missing and not empty_is_zero and _fill_tallies(units, lines, grid, report)
    kept = _real_items(lines, units, choices, report)

    if not lines.times.dated:
        report.note("The times name no year or calendar, so the periods are numbered and a plan will have no dates.")
    if lines.repeats and not lines.is_log:
        report.note(f"Rows for the same item and {grid.periods.unit or 'period'} were added up.")
    if returns := int((lines.units < 0).sum()):
        report.note(f"{text.count(returns, 'negative amount')} counted as returns, netted against earlier sales.")
    report.note(grid.note)
    huge = _huge_lines(lines.units, lines.item, units)
    for line in [each for each in np.flatnonzero(huge)[:50] if lines.item[each] in kept][:5]:
        sale = f"Row {lines.number[line]} has {lines.units[line]:,.0f} of {lines.names[lines.item[line]]}"
        report.note(f"{sale}, far more than usual. If it is a slip, correct it.", Reason.HUGE_LINE)

    items = tuple(lines.names[place] for place in kept)
    prices = {name: lines.prices[name] for name in items if name in lines.prices}
    sales = Sales(grid.periods, items, units[kept], tuple(report.notes), _receipts(lines, kept, huge), prices)
    sales = cleaning.with_returns_netted(sales)
    if not (sales.units > 0).any():
        raise TwoItemError(f"nothing was sold in any row. Check the column of units{option('units')}.")
    sales = cleaning.without_short_ends(sales if choices.missing == "unknown" else cleaning.with_closed_days(sales))
    sales = cleaning.summed_by(sales, choices.by) if choices.by else sales
    return replace(sales, notes=(_summary(sales, lines, grid), *sales.notes)), tallied


def _fill_tallies(units: Floats, lines: Lines, grid: Grid, report: Report) -> bool:
    """Make the blanks of a tally 0, and return whether there is one. It has blanks time and again, but never a 0."""
    if not lines.is_blank.any() or grid.lengths is not None:
        return False
    blank, cells = np.zeros(units.shape, dtype=bool), lines.is_blank & (grid.period >= 0)
    blank[lines.item[cells], grid.period[cells]] = True
    blank &= np.isnan(units)
    blank[lines.item[lines.units == 0]] = False
    sold = units > 0
    # Blanks before a launch, after the last sale or on a closed weekday show nothing.
    telling = blank & (sold.cumsum(axis=1) > 0) & (sold[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    if grid.periods.season_length == 7:
        weekday = np.arange(units.shape[1]) % 7
        telling &= (np.bincount(weekday, sold.any(axis=0)) > 0)[weekday]

    def are_many(marks: Mask) -> Mask:
        gaps = (marks[:, 1:] & ~marks[:, :-1]).sum(axis=1)
        share = marks.sum(axis=1) / (marks | sold).sum(axis=1).clip(1)
        # Where 1 is sold on some days, none is on others.
        return np.asarray((gaps >= 3) & ((share >= _MANY_BLANKS) | (units == 1).any(axis=1)))

    is_open = sold.any(axis=0) | (len(units) == 1)
    is_tally = are_many(telling & is_open)
    if not is_tally.any():
        if are_many(telling).any():
            question = "Many rows are blank, and none has a 0. Choose whether a blank means zero or unknown"
            report.questions["missing"] = f"{question}{option('missing')}."
        return False
    # If an item that always sells is blank too, the shop was closed or wrote nothing down.
    has_daily_seller = (sold[~is_tally].sum(axis=1) > 0.9 * is_open.sum()).any()
    if not has_daily_seller or is_open.mean() < 0.5:
        is_open = np.ones_like(is_open)
    units[blank & is_tally[:, None] & is_open] = 0
    for note in report.about(Reason.BLANK_UNITS):
        del report.notes[note]
    names = text.listed([repr(lines.names[place]) for place in np.flatnonzero(is_tally)[:5]])
    report.note(f"Items with many blanks and never a 0, such as {names}, sold nothing then{option('missing')}.")
    return True


def _summary(sales: Sales, lines: Lines, grid: Grid) -> str:
    periods = sales.periods
    summary = f"{periods.duration(sales.count)} from {periods.name(0)}, {text.count(len(sales.names), 'item')}"
    added_up = periods.unit and (lines.is_log or lines.repeats or periods.unit != grid.periods.unit)
    return f"{summary}, {lines.layout}" + (f", added up by {periods.unit}." if added_up else ".")


def _grid_of(times: Times, is_log: bool, marks_end: bool) -> Grid:
    """Find the periods. A log's dates are days of sale; others start a period or, with ``marks_end``, end one."""
    values, seen = times.values, distinct(times.values)
    if not times.dated:
        length = int(np.gcd.reduce(seen - seen[0])) if len(seen) > 2 and times.grain == "day" else 1
        return Grid(Periods(times.grain, int(seen[0]), length), (values - seen[0]) // length)
    days, next_days = ((seen - _EPOCH + later).astype("datetime64[D]") for later in (0, 1))
    day_of_month, last_of_month = days - days.astype("datetime64[M]"), next_days.astype("datetime64[M]") == next_days
    gaps = np.diff(seen)
    # A log can fall on such days by chance, so it needs one date more. Gaps of 28 days are four weeks, not a month.
    monthly = len(seen) > 1 + is_log and ((day_of_month == day_of_month[0]).all() or last_of_month.all())
    if times.grain in _MONTHS or (monthly and times.grain == "day" and not times.timed and (gaps % 28).any()):
        return _by_months(times, ends=bool(last_of_month.all()))
    if times.grain == "week" or times.timed or len(seen) < 2 + is_log:
        return _by_days(values, 7 if times.grain == "week" else 1)
    usual = int(np.median(gaps))
    if not (gaps % 7).any():
        return _by_days(values, int(np.gcd.reduce(gaps)) if len(gaps) > 2 or not is_log else 7, marks_end)
    if len(gaps) > 3 and usual > 1 and not (gaps[1:-1] % usual).any() and max(gaps[[0, -1]]) <= usual:
        return _without_part_periods(values, seen, usual, marks_end)
    if is_log or usual <= 2 or (gaps == 1).mean() > 0.3:
        return _by_days(values, 1)
    if not (gaps % usual).any():
        return _by_days(values, usual, marks_end)
    which = "since the one before" if marks_end else "until the next"
    note = f"The dates are unevenly spaced, so each row's units were spread over the days {which}."
    starts = np.append(seen[0] - usual, seen[:-1]) + 1 if marks_end else seen
    lengths = np.diff(starts, append=seen[-1] + (1 if marks_end else usual))
    period = starts[np.searchsorted(seen, values)] - starts[0]
    return Grid(Periods("day", date.fromordinal(starts[0])), period, note, lengths)


def _by_days(values: Indices, length: int, marks_end: bool = False) -> Grid:
    first = int(values.min())
    return Grid(in_days(date.fromordinal(first - (length - 1 if marks_end else 0)), length), (values - first) // length)


def _by_months(times: Times, ends: bool) -> Grid:
    months = (times.values - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(int)
    months -= months.min()
    length = _MONTHS.get(times.grain or "") or int(np.gcd.reduce(np.unique(months)))
    first = date.fromordinal(times.values.min())
    if ends:
        # The last day of a quarter is in its third month.
        first = Periods("month", first.replace(day=1)).start(1 - length)
    return Grid(in_months(first if first.day <= 28 else first.replace(day=1), length), months // length)


def _without_part_periods(values: Indices, seen: Indices, length: int, marks_end: bool) -> Grid:
    """Leave out a first or last period that is shorter than the others."""
    gaps, left_out = np.diff(seen), []
    if gaps[0] < length:
        left_out += seen[: 2 if marks_end else 1].tolist()
    if gaps[-1] < length:
        left_out += seen[-1 if marks_end else -2 :].tolist()
    whole = ~np.isin(values, left_out)
    grid, period = _by_days(values[whole], length, marks_end), np.full(len(values), -1)
    period[whole] = grid.period
    days = text.listed([str(date.fromordinal(day)) for day in left_out])
    note = f"Rows of only part of a period, or out of step, were left out: {days}." if left_out else ""
    return Grid(grid.periods, period, note)


def _added_up(lines: Lines, grid: Grid, missing_is_zero: bool, empty_is_zero: bool) -> Floats:
    """Return the units sold, with a row for each item and a column for each period."""
    shape = len(lines.names), int(grid.period.max()) + 1
    if shape[1] > MAX_PERIODS or shape[0] * shape[1] > MAX_SALES_CELLS:
        limits = f"{MAX_PERIODS:,} periods or {MAX_SALES_CELLS:,} totals"
        raise TwoItemError(
            f"{shape[0]:,} items over {grid.periods.duration(shape[1])} is past the limit of {limits}. "
            f"Check the column of times{option('time')}, or use a shorter history."
        )
    # A first column takes the lines that are left out.
    cell, size = lines.item * (shape[1] + 1) + (grid.period + 1), shape[0] * (shape[1] + 1)
    empty, unknown = np.isnan(lines.units), np.full(size, not missing_is_zero and grid.lengths is None)
    unknown[cell[empty]] = not empty_is_zero
    unknown[cell[~empty]] = False
    sums = np.bincount(cell, np.where(empty, 0, lines.units), size).astype(float, copy=False)
    sums[unknown] = np.nan
    units = sums.reshape(shape[0], -1)[:, 1:]
    if grid.lengths is not None:
        return np.repeat(units[:, np.unique(grid.period)] / grid.lengths, grid.lengths, axis=1)
    return units


def _receipts(lines: Lines, kept: Indices, huge: Mask) -> Receipts | None:
    if lines.receipt is None:
        return None
    place = np.full(len(lines.names), -1)
    place[kept] = np.arange(len(kept))
    item = np.where((lines.units > 0) & ~huge, place[lines.item], -1)
    return Receipts(lines.receipt, item, lines.units)


def _real_items(lines: Lines, units: Floats, choices: ReaderChoices, report: Report) -> Indices:
    """Return the places of the items that are neither a charge nor the sum of the others, as "Colgate Total" is not."""
    items, sums = lines.names, units.sum(axis=0, where=~np.isnan(units))

    def is_total(name: str, own: Floats) -> bool:
        adds_up = says_total(name) and np.allclose(2 * np.nan_to_num(own), sums, rtol=0.01)
        if name.casefold() not in PLAIN_TOTALS:
            return len(items) > 1 and adds_up
        # The shop's item table may have a row called Total too. A real total is never less than one of its parts.
        may_be_the_sum = says_total(name) and np.nansum(own) >= np.nansum(units, axis=1).max()
        return len(items) > 1 and (may_be_the_sum or spelling_key(name) not in choices.listed)

    def is_goods(place: int) -> bool:
        # Porto is a wine, and the German for postage, which is charged once an order.
        name = spelling_key(items[place])
        return name in choices.listed or (name == "porto" and (lines.units[lines.item == place] > 1).any())

    totals = [place for place, name in enumerate(items) if is_total(name, units[place])]
    charges = [place for place, name in enumerate(items) if is_charge(name) and not is_goods(place)]
    if len({*totals, *charges}) == len(items):
        charges = []
    for places, why in ((totals, "a total"), (charges, "shipping, a tip or a fee")):
        if places:
            report.note(f"{text.listed([repr(items[place]) for place in places[:10]])}: left out, as {why}.")
    return np.delete(np.arange(len(items)), totals + charges)


def _huge_lines(units: Floats, item: Indices, totals: Floats) -> Mask:
    """Mark the lines that dwarf what their item sells in a whole period. ``totals`` are by item and period."""
    if totals.shape[1] < 3:
        return np.zeros(len(units), dtype=bool)
    sold = or_zero(totals)
    sold.partition(-3, axis=1)
    third_best = sold[:, -3]
    # An item that seldom sells is judged by the best sellers, since a dozen at once is no slip.
    usual = np.where((sold > 0).sum(axis=1) >= 7, np.maximum(third_best, 3), 100 * max(third_best.max(), 3))
    return units > _HUGE * usual[item]
