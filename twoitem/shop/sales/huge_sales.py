"""Find sales so far above an item's others that they must be a single large order or a typing error."""

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.sales.series import by_phase, known_mean, or_zero, ratio, smallest_sale

# A quantity this many times the usual one is a typing error, however many there are.
_MISTYPED = 1000
# The shortest barcode has eight digits.
_BARCODE = 1e7
# A huge sale passes its limit by this many of the item's smallest sales, so a slow item may sell a dozen at once.
_MARGIN = 10
# An item that has large sales at least this many times, and in this share of its periods, is simply sold that way.
_OFTEN, _OFTEN_SHARE = 4, 0.025
# Two huge sales hide each other, and a few sales show little. A sale must then be this many times the others.
_BESIDE_ANOTHER, _AMONG_FEW = 5, 10
# A weekday's usual sales are told apart from the others' once they reach this many of the item's smallest sales.
_BRISK = 5
# Another peak is similar if it reaches this share of a sale.
_SIMILAR = 0.4


def huge_sales(units: Floats, season: int) -> Mask:
    """Mark the huge sales in (item, period).

    A sale is huge if, allowing for its weekday, it is over twice the 90th percentile of the sales near it, and far
    outside their spread. So a rise that lasts stops being huge. A peak that also comes on that weekday, or at that time
    in another year, is not huge.
    """
    huge, reach = np.zeros(units.shape, dtype=bool), 28 if season == 7 else 8
    smallest, sold = smallest_sale(units), units
    margin = _MARGIN * smallest
    if season == 7:
        units = units / _weekday_factors(units, smallest)
    item, period = np.nonzero(_worth_checking(units, margin, reach))
    if not len(item):
        return huge
    beside = np.r_[-reach:0, 1 : reach + 1]
    amount, near = units[item, period], _around(units, item, period, beside)
    middle, high = _quantiles_of_sales(near, 0.5, 0.9)
    # An item that rarely sells is compared with all its other sales.
    if (rare := (near > 0).sum(axis=1) < 3).any():
        others = np.where(np.arange(units.shape[1]) == period[rare, None], np.nan, units[item[rare]])
        middle[rare], high[rare] = _quantiles_of_sales(others, 0.5, 0.9)
    mistyped = np.where(np.isnan(middle), amount >= _BARCODE, amount > _MISTYPED * np.maximum(middle, 1))
    enough = (np.isfinite(near).sum(axis=1) >= 4) & ((units > 0).sum(axis=1)[item] > 3)
    large = enough & (amount > high + np.maximum(high, 4 * (high - middle)) + margin[item])

    second = np.sort(or_zero(near), axis=1)[:, -2]
    large |= enough & ((near > 0).sum(axis=1) >= 4) & (amount > _BESIDE_ANOTHER * second + margin[item])
    large |= (np.isfinite(near).sum(axis=1) >= 3) & (amount > _AMONG_FEW * high + margin[item])
    if season == 7:
        # A step in the level upsets the weekdays' medians, so a sale must also stand out without them.
        large &= ~(sold[item, period] < 1.5 * _quantiles_of_sales(_around(sold, item, period, beside), 0.75)[0])

    item, period, mistyped = (each[large | mistyped] for each in (item, period, mistyped))
    odd = ~_recurs(sold, item, period, season)
    times = np.bincount(item[odd & ~mistyped], minlength=len(units))
    often = times >= np.maximum(_OFTEN, _OFTEN_SHARE * np.isfinite(units).sum(axis=1))
    odd &= mistyped | ~often[item]
    huge[item[odd], period[odd]] = True
    return huge


def without_mistyped_lines(item: Indices, units: Floats) -> Floats:
    """Give each line of a receipt whose quantity is a typing error the median quantity of its item."""
    order, lines = np.lexsort((units, item)), np.bincount(item)
    median = units[order[(lines.cumsum() - lines + (lines - 1) // 2)[item]]]
    median = np.where(median >= _BARCODE, 1.0, median)
    return np.where(np.abs(units) > _MISTYPED * np.maximum(median, 1), median, units)


def _weekday_factors(units: Floats, smallest: Floats) -> Floats:
    """Return for each day its weekday's median over the mean of those medians, or 1 where that weekday sells little."""
    table = np.sort(by_phase(units, 7), axis=2)
    known = np.isfinite(table).sum(axis=2, keepdims=True)
    medians = np.take_along_axis(table, np.maximum(known - 1, 0) // 2, axis=2)[..., 0]
    medians[(known[..., 0] < 2) | (medians < _BRISK * smallest[:, None])] = np.nan
    factors = ratio(medians, known_mean(medians)[:, None], 1.0)
    return np.nan_to_num(factors, nan=1.0)[:, np.arange(units.shape[1]) % 7]


def _worth_checking(units: Floats, margin: Floats, reach: int) -> Mask:
    """Quickly rule out sales under twice the geometric mean of those in their stretch of periods."""
    sold, starts = units > 0, np.arange(0, max(units.shape[1] - reach, 0) + 1, reach)
    counts = np.add.reduceat(sold, starts, axis=1, dtype=int)
    typical = np.exp(ratio(np.add.reduceat(np.log(np.where(sold, units, 1.0)), starts, axis=1), counts))
    limits = np.where(counts > 4, 1.8 * typical, 0) + margin[:, None]
    return units > np.repeat(limits, np.diff(starts, append=units.shape[1]), axis=1)


def _around(units: Floats, item: Indices, period: Indices, offsets: Indices) -> Floats:
    """Return the units at some offsets from each period, with NaN beyond the history."""
    at = period[:, None] + offsets
    return np.where((at >= 0) & (at < units.shape[1]), units[item[:, None], at % units.shape[1]], np.nan)


def _quantiles_of_sales(values: Floats, *shares: float) -> list[Floats]:
    """Return quantiles of each row's positive values, or NaN if it has none. Medians round down, and others up."""
    ordered, last = np.sort(np.where(values > 0, values, np.nan), axis=1), (values > 0).sum(axis=1) - 1
    ranks = (np.floor(share * last) if share == 0.5 else np.ceil(share * last) for share in shares)
    return [ordered[np.arange(len(values)), rank.astype(int)] for rank in ranks]


def _recurs(units: Floats, item: Indices, period: Indices, season: int) -> Mask:
    """Say whether a similar amount is usual on that weekday, or was sold at that time in another year."""
    similar, recurs = _SIMILAR * units[item, period], np.zeros(len(item), dtype=bool)
    if season == 7:
        weeks = _around(units, item, period, 7 * np.r_[-4:0, 1:5])
        recurs = 2 * (weeks > similar[:, None]).sum(axis=1) >= np.maximum(np.isfinite(weeks).sum(axis=1), 1)
    if season > 1:
        # Holidays move by some days from year to year.
        year, slack = {7: (365, 7), 52: (52, 1)}.get(season, (season, 0))
        offsets = (year * np.array([-2, -1, 1, 2])[:, None] + np.arange(-slack, slack + 1)).ravel()
        recurs |= or_zero(_around(units, item, period, offsets)).max(axis=1) > similar
    return recurs
