"""Estimate the demand in periods that sold out: its expected value, given that it was at least the sales.

Demand is taken to be normal about the recent level times the weekday's factor, with a variance in proportion to that.
Each week's estimates update the level, the factors and the variance for the next. The variance also counts what an
estimate leaves uncertain. Without that it would shrink with each sell-out, and the estimates with it.
"""

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.sales.series import by_phase, known_mean, or_zero, ratio, smallest_sale

# Each older week, or longer period, counts this much of the next.
_LEVEL_DISCOUNT, _DISCOUNT = 0.75, 0.93
# Until it is measured, the scatter is that of a Poisson demand and this share of the level besides.
_FIRST_SCATTER = 0.25
# Older weeks would no longer change the estimates.
_WEEKS_BEFORE = 26


def with_hidden_demand(units: Floats, sold_out: Mask, season: int) -> tuple[Floats, Floats]:
    """Return the demand, and the variance of each period's demand about that estimate."""
    demand, variance = units.copy(), np.zeros(units.shape)
    sold_out = sold_out & np.isfinite(units)
    if (items := sold_out.any(axis=1)).any():
        demand[items], variance[items] = _week_by_week(units[items], sold_out[items], 7 if season == 7 else 1)
    return demand, variance


def _week_by_week(units: Floats, sold_out: Mask, week: int) -> tuple[Floats, Floats]:
    from scipy.special import erfcx  # SciPy is slow to import.

    # Each item starts some weeks before its own first sell-out, so that no other item changes its estimates.
    start = np.maximum(sold_out.argmax(axis=1) - _WEEKS_BEFORE * week, 0)
    used = np.where(np.arange(units.shape[1]) >= start[:, None], units, np.nan)
    smallest = smallest_sale(used)[:, None]
    first_level = known_mean(np.where((used > 0).cumsum(axis=1) <= week, used, np.nan))[:, None]
    table, hidden = (by_phase(each, week).transpose(2, 0, 1).copy() for each in (used, sold_out.astype(float)))
    known, sales, hidden = np.isfinite(table), or_zero(table), hidden == 1
    uncertainty = np.zeros(sales.shape)

    level, dispersion = first_level, smallest + _FIRST_SCATTER**2 * first_level
    level_weight, dispersion_weight, hidden_share = np.ones(level.shape), np.full(level.shape, 3.0), 0 * level
    day_sales, day_levels = np.zeros(sales.shape[1:]), np.zeros(sales.shape[1:])
    for now in range(int(start.min()) // week, len(sales)):
        demand, rows = sales[now], known[now].sum(axis=1, keepdims=True)
        factors = (day_sales + first_level) / (day_levels + first_level)
        expected = np.maximum(level * factors, 0.01 * smallest)
        if hidden[now].any():
            # An item that keeps selling out is given at least a Poisson scatter, or its estimate could never rise.
            deviation = np.sqrt(np.maximum(dispersion, hidden_share * smallest + 1e-12) * expected)
            # Whole units of at least n are, on a continuous scale, above n − ½.
            z = (demand - smallest / 2 - expected) / deviation
            hazard = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
            np.maximum(demand, expected + deviation * hazard, out=demand, where=hidden[now])
            uncertainty[now] = hidden[now] * deviation**2 * np.clip(1 + hazard * (z - hazard), 0, 1)

        # Each running mean moves by its newest weight over its discounted weight. A week with no data changes none.
        discount = np.where(rows > 0, _DISCOUNT, 1.0)
        squares = (known[now] * ((demand - expected) ** 2 + uncertainty[now]) / np.maximum(expected, smallest)).sum(
            axis=1
        )
        dispersion_weight = discount * dispersion_weight + rows
        dispersion = dispersion + (squares[:, None] - rows * dispersion) / dispersion_weight
        hidden_share = hidden_share + (hidden[now].sum(axis=1, keepdims=True) - rows * hidden_share) / dispersion_weight
        weight = (factors * known[now]).sum(axis=1, keepdims=True)
        level_weight = np.where(rows > 0, _LEVEL_DISCOUNT, 1.0) * level_weight + weight
        level = level + (demand.sum(axis=1, keepdims=True) - weight * level) / level_weight
        if week > 1:
            day_sales = discount * day_sales + demand
            day_levels = discount * day_levels + known[now] * ratio(demand.sum(axis=1, keepdims=True), weight)

    estimates, uncertainty = (
        each.transpose(1, 0, 2).reshape(len(units), -1)[:, : units.shape[1]] for each in (sales, uncertainty)
    )
    return np.where(sold_out, estimates, units), uncertainty
