"""Lines that look mistyped: a date in the wrong year, or a quantity far above all others."""

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.sales.reading.periods import distinct
from twoitem.sales.series import or_zero

_YEAR = 365.25
# Slips are rare: one row, or this share of them at most.
_RARE = 0.05
# A line is huge if it is this many times what its item sold in its third-best period.
_HUGE = 8


def years_off(days: Indices, item: Indices) -> Indices:
    """Return for each row how many years too late its date seems to be: 0 for most, and negative if too early."""
    off = _out_of_order(days, item)
    right = off == 0
    off[right] = _far_from_the_rest(days[right])
    return off


def _out_of_order(days: Indices, item: Indices) -> Indices:
    """In a file that runs in order of time, find the rows that would fit their place in another year."""
    starts = np.flatnonzero(np.append(True, days[1:] != days[:-1]))
    runs, none = days[starts], np.zeros(len(days), dtype=np.intp)
    if len(runs) < 6 or (usual := np.median(np.abs(np.diff(runs)))) > 31:
        return none
    before, after = np.append(runs[1], runs[:-1]), np.append(runs[1:], runs[-2])
    years, slack = np.round((runs - before) / _YEAR), max(7, 2 * usual)
    moved = runs - years * _YEAR
    odd = (years != 0) & (np.abs(moved - before) <= slack) & (np.abs(moved - after) <= slack)
    # The first or last row has one neighbour, which may be the odd one.
    odd[[0, -1]] &= ~odd[[1, -2]]
    lengths = np.diff(starts, append=len(days))
    if not odd.any() or lengths[odd].sum() > max(1, _RARE * len(days)):
        return none
    steps = np.diff(runs[~odd])
    if turns := min((steps < 0).mean(), (steps > 0).mean()):
        # The file as a whole is not in order, but each item's rows may be.
        ends = np.minimum(starts + lengths, len(days) - 1)
        inside = (item[np.maximum(starts - 1, 0)] == item[starts]) & (item[ends] == item[starts])
        inside[[0, -1]] = False
        odd &= (inside & (turns < 0.2)) | (np.abs(steps).max() <= slack)
    return np.repeat(np.where(odd, years, 0).astype(np.intp), lengths)


def _far_from_the_rest(days: Indices) -> Indices:
    """Find a few rows that a long gap parts from all others, and that lie a year or more from where they would fit."""
    off, seen = np.zeros(len(days), dtype=np.intp), distinct(days)
    gaps = np.diff(seen)
    if len(seen) < 6 or gaps.max() <= 60:
        return off
    few = max(1, int(_RARE * len(days)))
    low, high = np.searchsorted(seen, np.partition(days, [few, -few - 1])[[few, -few - 1]])
    breaks = np.flatnonzero(gaps > max(60, 3 * gaps[low:high].max(initial=0)))
    first, last = breaks[breaks < low].max(initial=-1) + 1, breaks[breaks >= high].min(initial=len(seen) - 1)
    for side, edge in ((seen[:first], seen[first]), (seen[last + 1 :], seen[last])):
        for day in side.tolist():
            years = int(np.sign(day - edge)) * max(1, int(np.ceil((abs(day - edge) - 31) / _YEAR)))
            fits = seen[first] - 31 <= day - years * _YEAR <= seen[last] + 31
            # Several days in a row are more likely the end or the start of another season.
            if (fits and len(side) <= 3) or abs(day - edge) > max(366, 2 * len(seen)):
                off[days == day] = years
    return off


def huge_lines(units: Floats, item: Indices, totals: Floats) -> Mask:
    """Mark the lines that dwarf what their item sells in a whole period. ``totals`` are by item and period."""
    if totals.shape[1] < 3:
        return np.zeros(len(units), dtype=bool)
    sold = or_zero(totals)
    sold.partition(-3, axis=1)
    third_best = sold[:, -3]
    # An item that seldom sells is judged by the best sellers, since a dozen at once is no slip.
    usual = np.where((sold > 0).sum(axis=1) >= 7, np.maximum(third_best, 3), 100 * max(third_best.max(), 3))
    return units > _HUGE * usual[item]
