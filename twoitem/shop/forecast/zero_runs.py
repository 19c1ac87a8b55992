"""Find runs of zeros that chance does not explain. ``closed_days.py`` defines their surprise."""

from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.sales.series import average_pattern, known_mean, or_zero, ratio, running_totals

# A run with more surprise than this is not taken to be chance. A long history has many runs, so the bar is high.
_SURPRISING = 12
# Only one run can reach the end of the history, and it moves the forecast most, so its bar is lower.
_SURPRISING_AT_THE_END = 9
# With a larger share of zeros than this near a run, zeros are ordinary for the item.
_MANY_ZEROS = 0.2
# The open days of a short week.
_WEEK = 5


class Run(NamedTuple):
    """Zeros from ``first`` to ``last`` inclusive, where ``usual`` units a period were to be expected."""

    item: int
    first: int
    last: int
    usual: float


def surprising_runs(units: Floats, season: int) -> list[Run]:
    """Return the runs of zeros after a sale that are too long for the sales near them. A run may span a gap."""
    with_zeros = np.flatnonzero((units == 0).any(axis=1))
    units = units[with_zeros]
    count, reach, zero = units.shape[1], 28 if season == 7 else 8, units == 0
    item, first, end = _gaps_between_sales(units > 0)
    if not len(item):
        return []
    before, after = np.maximum(first - reach, 0), np.minimum(end + reach, count)

    def inside_and_near(values: Floats | Mask) -> tuple[Floats, Floats]:
        totals = running_totals(values)
        inside = totals[item, end] - totals[item, first]
        return inside, totals[item, after] - totals[item, before] - inside

    known, sales = np.isfinite(units), or_zero(units)
    pattern = average_pattern(units, 7) if season == 7 else np.ones(units.shape)
    pattern[known.sum(axis=1) < 7] = 1  # A day that is the only one of its weekday would explain itself.
    (zeros, rows), (weight, near_weight) = inside_and_near(known), inside_and_near(pattern * known)
    level = ratio(inside_and_near(sales)[1], near_weight)
    # The variance over the mean is 1 for a Poisson demand. Above that, the chance of a zero is the negative binomial's.
    variance = ratio(inside_and_near(sales**2 / pattern)[1] - level**2 * near_weight, rows - 1)
    dispersion = np.maximum(ratio(variance, level), 1.001)
    surprise = weight * level * np.log(dispersion) / (dispersion - 1)
    share = ratio(inside_and_near(zero)[1], rows)
    by_share, sales_near = -zeros * np.log(np.maximum(share, 1e-9)), np.maximum(rows * (1 - share), 1)
    # A share from a few sales may be far too low, so a gap between two sales is less surprising than it suggests.
    by_share = np.where(end < count, sales_near * np.log1p(by_share / sales_near), by_share)
    surprise = np.where(share > _MANY_ZEROS, np.minimum(surprise, by_share), surprise)
    # An item that has never missed a day is no slow seller, even if it sells only one a day.
    stopped = (end == count) & (share == 0) & (rows >= 2 * _WEEK) & (zeros >= _WEEK)

    surprising = np.flatnonzero(stopped | (surprise > np.where(end == count, _SURPRISING_AT_THE_END, _SURPRISING)))
    ordinary, runs = units.copy(), []
    for run in surprising:
        ordinary[item[run], first[run] : end[run]] = np.nan
    for run in surprising:
        at = first[run] + np.flatnonzero(zero[item[run], first[run] : end[run]])
        near = np.arange(before[run], after[run])
        alike = near[np.isin(near % 7, at % 7)] if season == 7 else near
        usual = known_mean(ordinary[item[run], alike], otherwise=level[run])
        runs.append(Run(int(with_zeros[item[run]]), int(at[0]), int(at[-1]), float(usual)))
    return runs


def is_off_season(units: Floats, first: int, end: int, year: int) -> bool:
    """Say whether one item also sold almost nothing a year before or after these periods."""
    at = np.r_[first - year : end - year, first + year : end + year]
    then = units[at[(at >= 0) & (at < len(units))]]
    mostly_known = 2 * np.isfinite(then).sum() >= end - first
    return bool(end - first < year and mostly_known and known_mean(then) < 0.2 * known_mean(units))


def _gaps_between_sales(sold: Mask) -> tuple[Indices, Indices, Indices]:
    """Return the item, the first period and the end of each stretch without sales that follows a sale."""
    changes = np.diff(sold.astype(np.int8), axis=1, append=1)
    item, last_sale = np.nonzero(changes < 0)
    ends = np.flatnonzero(changes > 0)
    return item, last_sale + 1, ends[np.searchsorted(ends, item * sold.shape[1] + last_sale)] % sold.shape[1] + 1
