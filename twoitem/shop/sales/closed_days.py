"""Find the weekdays, or the times of year, at which a shop or an item does not sell.

The *surprise* of some zeros is −ln of the chance that an item on sale would have them. For a Poisson demand, that is
the number of units that should have sold.
"""

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.sales.series import by_phase, or_zero, ratio

# Zeros on one weekday with more surprise than this are not taken to be chance.
_SURPRISING = 9
_RECENT_CYCLES = 26


def closed_days(units: Floats) -> tuple[int, ...]:
    """Return those of the first seven days on whose weekday nothing ever sold, unless chance explains that."""
    total = or_zero(units).sum(axis=0)[None]
    never = ~(by_phase(total, 7) > 0).any(axis=2)
    return tuple(np.flatnonzero(never & closed_phases(total, 7)).tolist())


def lately_closed_days(units: Floats) -> list[int]:
    """Return those of the first seven days on whose weekday the sales of all items have stopped."""
    total = np.where(np.isfinite(units).any(axis=0), units.sum(axis=0, where=units > 0), np.nan)
    return np.flatnonzero(closed_phases(total[None], 7)).tolist()


def closed_phases(units: Floats, season: int) -> Mask:
    """Mark in (item, phase) where sales have stopped or never started. A single sale there does not reopen it."""
    units = units[:, max(units.shape[1] // season - _RECENT_CYCLES, 0) * season :]
    table = by_phase(np.where(in_a_cycle_without_sales(units, season), np.nan, units), season)
    sold, zero = table > 0, table == 0
    later_sales = sold[..., ::-1].cumsum(axis=2)[..., ::-1]
    since_last, since_last_but_one = ((zero & (later_sales <= sales)).sum(axis=2) for sales in (0, 1))
    times_sold = later_sales[..., 0]
    quiet = (since_last >= 3) | (since_last_but_one >= np.where(times_sold <= 1, 2, 4))

    # The other phases show how likely a zero is.
    sales, zeros, total = ((each.sum(axis=2) * ~quiet).sum(axis=1) for each in (sold, zero, or_zero(table)))
    surprise = np.minimum(ratio(total, sales + zeros), np.log(np.maximum(ratio(sales + zeros, zeros, np.inf), 1)))
    return quiet & (since_last_but_one * surprise[:, None] > _SURPRISING)


def in_a_cycle_without_sales(units: Floats, season: int) -> Mask:
    """Mark the zeros of a stop that lasts a whole cycle or more, since they say nothing about one phase."""
    count, periods = units.shape[1], np.arange(units.shape[1])
    last_sale = np.maximum.accumulate(np.where(units > 0, periods, -1), axis=1)
    next_sale = np.minimum.accumulate(np.where(units > 0, periods, count)[:, ::-1], axis=1)[:, ::-1]
    return next_sale - last_sale > season
