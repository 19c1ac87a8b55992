"""Estimate the demand in periods that sold out: its expected value, given that it was at least the sales.

Say that 30 a day are usual, give or take 7, and a day sells out at 28. Of all days with a demand of 28 or more, the
average is about 34, so that is the estimate. What is usual is learnt from the same sales, so this goes week by week:
estimate a week's sold-out days from the weeks before it, and then learn from that week, estimates included.
"""

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.sales.series import by_period, by_phase, known_mean, or_zero, ratio, smallest_sale

# Each older week, or longer period, counts this much of the next: for the level, and for all else.
_LEVEL_DISCOUNT, _DISCOUNT = 0.75, 0.93
# Until it is measured, the scatter is that of a Poisson demand and this share of the level besides.
_FIRST_SCATTER = 0.25
# Older weeks would no longer change the estimates.
_WEEKS_BEFORE = 26


def with_hidden_demand(units: Floats, sold_out: Mask, season: int) -> Floats:
    """Return the sales, as (item, period), with the estimate in place of each period that sold out."""
    demand, sold_out = units.copy(), sold_out & np.isfinite(units)
    if (items := sold_out.any(axis=1)).any():
        demand[items] = _week_by_week(units[items], sold_out[items], 7 if season == 7 else 1)
    return demand


def _week_by_week(units: Floats, sold_out: Mask, week: int) -> Floats:
    """A ``week`` is 7 periods if those are days. Longer periods are taken one at a time."""
    # Each item starts some weeks before its own first sell-out, so that no other item changes its estimates.
    start = np.maximum(sold_out.argmax(axis=1) - _WEEKS_BEFORE * week, 0)
    used = np.where(np.arange(units.shape[1]) >= start[:, None], units, np.nan)
    usual = _UsualDemand(used, week)
    # These are (item, weekday, week).
    demand, hidden = by_phase(used, week), by_phase(sold_out.astype(float), week) == 1
    for now in range(int(start.min()) // week, demand.shape[2]):
        sales, sold_out_now = demand[..., now], hidden[..., now]
        # Whole units of at least n are, on a continuous scale, above n − ½.
        estimate, variance = _normal_above(sales - usual.one_unit / 2, *usual.mean_and_deviation())
        demand[..., now] = np.where(sold_out_now, np.maximum(sales, estimate), sales)
        usual.learn(demand[..., now], sold_out_now, np.where(sold_out_now, variance, 0))
    return np.where(sold_out, by_period(demand, units.shape[1]), units)


def _normal_above(least: Floats, mean: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the variance of a normal variable, given that it is above ``least``."""
    from scipy.special import erfcx  # SciPy is slow to import.

    z = (least - mean) / deviation
    # The normal density at z over the chance of passing z, in a form that holds far out in the tail.
    hazard = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
    return mean + deviation * hazard, deviation**2 * np.clip(1 + hazard * (z - hazard), 0, 1)


class _RunningMean:
    """A mean for each item, in which older weeks count less. The first ``value`` counts as ``weight`` days."""

    def __init__(self, value: Floats, weight: float, discount: float) -> None:
        self.value, self._weight, self._discount = value, np.full(value.shape, weight), discount

    def add(self, amounts: Floats | Mask, weights: Floats | Mask) -> None:
        """Take in one week, as (item, weekday). A week with no weight changes nothing."""
        total, weight = amounts.sum(axis=1, keepdims=True), weights.sum(axis=1, keepdims=True)
        self._weight = np.where(weight > 0, self._discount, 1.0) * self._weight + weight
        self.value = self.value + (total - weight * self.value) / self._weight


class _UsualDemand:
    """A day's demand is normal about the level times its weekday's factor. Its variance is in proportion to that."""

    def __init__(self, units: Floats, week: int) -> None:
        self.one_unit = smallest_sale(units)[:, None]
        # The level starts as the mean of the days up to the item's first week of days with a sale.
        first_level = known_mean(np.where((units > 0).cumsum(axis=1) <= week, units, np.nan))[:, None]
        self._first_level = first_level
        self._level = _RunningMean(first_level, 1.0, _LEVEL_DISCOUNT)
        self._variance_per_unit = _RunningMean(self.one_unit + _FIRST_SCATTER**2 * first_level, 3.0, _DISCOUNT)
        self._share_sold_out = _RunningMean(np.zeros(first_level.shape), 3.0, _DISCOUNT)
        # A weekday's factor is what it has sold over what an average day of the same weeks has.
        self._weekday_sold, self._average_day_sold = np.zeros((2, len(units), week))

    def _weekday_factors(self) -> Floats:
        # One average day is added to both, so that a factor starts at 1.
        return (self._weekday_sold + self._first_level) / (self._average_day_sold + self._first_level)

    def mean_and_deviation(self) -> tuple[Floats, Floats]:
        """Return both for each day of the next week, as (item, weekday)."""
        mean = np.maximum(self._level.value * self._weekday_factors(), 0.01 * self.one_unit)
        # An item that keeps selling out is given at least a Poisson scatter, or its estimate could never rise.
        least = self._share_sold_out.value * self.one_unit + 1e-12
        return mean, np.sqrt(np.maximum(self._variance_per_unit.value, least) * mean)

    def learn(self, demand: Floats, sold_out: Mask, variance_of_estimates: Floats) -> None:
        known, demand = np.isfinite(demand), or_zero(demand)
        mean, factors = self.mean_and_deviation()[0], self._weekday_factors() * known
        # An estimate scatters less than the demand would have. Left at that, each sell-out would lower the next.
        squared_errors = known * ((demand - mean) ** 2 + variance_of_estimates)
        self._variance_per_unit.add(squared_errors / np.maximum(mean, self.one_unit), known)
        self._share_sold_out.add(sold_out, known)
        self._level.add(demand, factors)

        discount = np.where(known.any(axis=1, keepdims=True), _DISCOUNT, 1.0)
        average_day = ratio(demand.sum(axis=1, keepdims=True), factors.sum(axis=1, keepdims=True))
        self._weekday_sold = discount * self._weekday_sold + demand
        self._average_day_sold = discount * self._average_day_sold + known * average_day
