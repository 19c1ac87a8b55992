"""*Lines* are added up to each item's total in each period. A line is so many units of one item at one time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.table import says_total
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.sales import cleaning
from twoitem.sales.history import Receipts, Sales
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading.choices import ReaderChoices
from twoitem.sales.reading.odd_lines import huge_lines
from twoitem.sales.reading.orders import is_charge
from twoitem.sales.reading.periods import Grid, grid_of
from twoitem.sales.reading.time_columns import Times

MAX_SALES_CELLS = 20_000_000
MAX_PERIODS = 50_000
PLAIN_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "all", "total:"}


@dataclass(frozen=True)
class Lines:
    """Each array has one value a line. ``row`` counts the rows that were kept, and ``number`` those of the file.

    ``branch`` and ``receipt`` are codes.
    """

    names: list[str]
    item: Indices
    times: Times
    units: Floats
    row: Indices
    number: Indices
    branch: Indices
    receipt: Indices | None

    def take(self, keep: Mask) -> "Lines":
        times, receipt = replace(self.times, values=self.times.values[keep]), self.receipt
        row, number, branch = self.row[keep], self.number[keep], self.branch[keep]
        return Lines(
            self.names,
            self.item[keep],
            times,
            self.units[keep],
            row,
            number,
            branch,
            None if receipt is None else receipt[keep],
        )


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


def missing_means(choices: ReaderChoices, layout: Layout) -> Literal["zero", "unknown"]:
    return choices.missing or ("zero" if layout.is_log or layout.stacked else "unknown")


def sales_of(lines: Lines, layout: Layout, choices: ReaderChoices, notes: list[str]) -> Sales:
    """Add the lines up by item and period, and clean the result."""
    marks_end = any({"end", "ending", "ended"} & names.words(name) for name in choices.time or ())
    grid = grid_of(lines.times, layout.is_log or layout.stacked, marks_end)
    # In a table of totals an empty cell is unknown. Among orders it is an item that was not bought.
    empty_is_zero = choices.missing == "zero" or (layout.is_log and not layout.stacked)
    units = _added_up(lines, grid, missing_means(choices, layout) == "zero", empty_is_zero)

    totals = _totals_among(lines.names, units)
    charges = [place for place, name in enumerate(lines.names) if is_charge(name)]
    if len({*totals, *charges}) == len(lines.names):
        charges = []
    for places, why in ((totals, "a total"), (charges, "shipping, a tip or a fee")):
        if places:
            notes.append(f"{text.listed([repr(lines.names[place]) for place in places[:10]])}: left out, as {why}.")
    kept = np.delete(np.arange(len(lines.names)), totals + charges)
    if not lines.times.dated:
        notes.append("The times name no year or calendar, so the periods are numbered and a plan will have no dates.")
    if layout.repeats and not layout.is_log:
        notes.append(f"Rows for the same item and {grid.periods.unit or 'period'} were added up.")
    if returns := int((lines.units < 0).sum()):
        notes.append(f"{text.count(returns, 'negative amount')} counted as returns, netted against earlier sales.")
    notes += filter(None, [grid.note])
    huge = huge_lines(lines.units, lines.item, units)
    for line in [each for each in np.flatnonzero(huge)[:50] if lines.item[each] in kept][:5]:
        sale = f"{lines.units[line]:,.0f} of {lines.names[lines.item[line]]}"
        notes.append(f"Row {lines.number[line]} has {sale}, far more than usual. If it is a slip, correct it.")

    receipts = _receipts(lines, layout.receipt, kept, huge)
    sales = Sales(grid.periods, tuple(lines.names[place] for place in kept), units[kept], tuple(notes), receipts)
    sales = cleaning.with_returns_netted(sales)
    if not (sales.units > 0).any():
        raise TwoItemError(f"nothing was sold in any row. Check the column of units{option('units')}.")
    return cleaning.without_short_ends(sales if choices.missing == "unknown" else cleaning.with_closed_days(sales))


def _added_up(lines: Lines, grid: Grid, missing_is_zero: bool, empty_is_zero: bool) -> Floats:
    """Return the units sold, with a row for each item and a column for each period."""
    shape = len(lines.names), int(grid.period.max()) + 1
    if shape[1] > MAX_PERIODS or shape[0] * shape[1] > MAX_SALES_CELLS:
        limits = f"{MAX_PERIODS:,} periods or {MAX_SALES_CELLS:,} totals"
        raise TwoItemError(
            f"{shape[0]:,} items over {grid.periods.duration(shape[1])} is past the limit of {limits}. "
            f"Check the column of times{option('time')}, or use a shorter history."
        )
    cell, used = lines.item * shape[1] + grid.period, grid.period >= 0

    def count(marks: Mask) -> Mask:
        found = np.zeros(shape[0] * shape[1], dtype=bool)
        found[cell[used & marks]] = True
        return found.reshape(shape)

    sums = np.bincount(cell[used], np.nan_to_num(lines.units[used], copy=False), shape[0] * shape[1])
    units = sums.astype(float, copy=False).reshape(shape)
    known, empty = count(np.isfinite(lines.units)), count(np.isnan(lines.units))
    if not empty_is_zero:
        units[empty & ~known] = np.nan
    if grid.lengths is not None:
        return np.repeat(units[:, np.unique(grid.period)] / grid.lengths, grid.lengths, axis=1)
    if not missing_is_zero:
        units[~known & ~empty] = np.nan
    return units


def _receipts(lines: Lines, receipt: Indices | None, kept: Indices, huge: Mask) -> Receipts | None:
    if receipt is None:
        return None
    place = np.full(len(lines.names), -1)
    place[kept] = np.arange(len(kept))
    item = place[lines.item]
    sold = (lines.units > 0) & (item >= 0) & ~huge
    # A till may number its receipts afresh each day, and each branch has its own.
    codes = combined_codes(lines.times.values - lines.times.values.min(), lines.branch, receipt)
    return Receipts(codes[sold], item[sold], lines.units[sold])


def combined_codes(*codes: Indices) -> Indices:
    """Return one code for each combination of the given codes."""
    joined = codes[0].astype(np.intp)
    for more in codes[1:]:
        joined *= int(more.max()) + 1
        joined += more
    return joined


def _totals_among(item_names: Sequence[str], units: Floats) -> list[int]:
    """Return the places of the items that are only the sum of the others. "Colgate Total" is a real item."""
    sums = units.sum(axis=0, where=~np.isnan(units))

    def is_total(name: str, own: Floats) -> bool:
        return says_total(name) and np.allclose(2 * np.nan_to_num(own), sums, rtol=0.01)

    named = enumerate(item_names) if len(item_names) > 1 else ()
    return [place for place, name in named if name.casefold() in PLAIN_TOTALS or is_total(name, units[place])]
