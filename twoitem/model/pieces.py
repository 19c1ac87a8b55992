"""The cost ∫ f · K on one piece of time.

f is a demand rate. K(u), the *sale cost*, is the holding and spoilage cost behind one unit sold at time u. A *piece*
is a stretch of time with one formula for f and one carrying rate w = h + c·θ. On a piece that starts at b,

    K(u) = K(b) · e^(θ(u − b)) + w · (e^(θ(u − b)) − 1) / θ          so          K′ = θ · K + w

With a stock effect βˢ, stock shrinks at θ + βˢ. That sum is then the ``theta`` here, while w keeps c·θ.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from twoitem.model.demand import Demand
from twoitem.model.numerics import Floats, Range, capped_exp, mean_decay
from twoitem.model.tolerances import COST_CAP


class Marginal(NamedTuple):
    """A marginal cost m at time t, and its slope against log t, which is t · m′."""

    cost: Floats
    log_slope: Floats


class Integrals(NamedTuple):
    """The units sold up to a time, ∫ f, and their cost, ∫ f · K."""

    sold: Floats
    cost: Floats


def weighted(weights: Floats, values: Floats) -> Floats:
    """The product, where a weight of 0 also cancels a value that has overflowed."""
    return weights * np.fmin(values, COST_CAP)


def sale_cost_after(sale_cost: Floats | float, carrying_rate: Floats | float, theta: Floats, length: Floats) -> Floats:
    """K at the end of a piece, from K at its start."""
    growth = theta * length
    return np.fmin((sale_cost + carrying_rate * length * mean_decay(growth)) * capped_exp(growth), COST_CAP)


def sale_costs_at_starts(carrying_rates: Floats, theta: Floats, lengths: Floats) -> Floats:
    """K at the start of each of several pieces, which follow one another along the first axis."""
    sale_costs = np.zeros(carrying_rates.shape)
    for piece in range(len(sale_costs) - 1):
        sale_costs[piece + 1] = sale_cost_after(sale_costs[piece], carrying_rates[piece], theta, lengths[piece])
    return sale_costs


def piece_cost(sale_cost: Floats, carrying_rate: Floats, theta: Floats, sold: Floats, stock_time: Floats) -> Floats:
    """∫ f · K over a piece, from K at its start, the units sold in it and their stock-time within it."""
    return sale_cost * sold + weighted(carrying_rate + theta * sale_cost, stock_time)


@dataclass(frozen=True)
class Piece:
    """One piece of each of some terms. ``origin`` is the time at which it starts, and the rest are values there."""

    formula: type[Demand]
    values: Floats  # The formula's parameters.
    theta: Floats
    origin: Floats
    carrying_rate: Floats
    sale_cost: Floats
    sold_before: Floats
    cost_before: Floats

    def piece_at(self, t: Floats) -> Self:
        return self

    def marginal(self, t: Floats) -> Marginal:
        elapsed, w = t - self.origin, self.carrying_rate
        grown, log_slope = self.formula.grown(self.values, self.theta, t, elapsed)
        spoilt = -np.expm1(-self.theta * elapsed)
        rest_of_k = self.sale_cost + w * spoilt / self.theta
        return Marginal(grown * rest_of_k, log_slope * rest_of_k + grown * t * w * (1 - spoilt))

    def integrals(self, t: Floats) -> Integrals:
        sold, stock_time = self.formula.integrals(self.values, self.theta, self.origin, t - self.origin)
        cost = piece_cost(self.sale_cost, self.carrying_rate, self.theta, sold, stock_time)
        return Integrals(self.sold_before + sold, self.cost_before + cost)

    def sale_cost_at(self, t: Floats) -> Floats:
        return sale_cost_after(self.sale_cost, self.carrying_rate, self.theta, np.maximum(t - self.origin, 0))

    def slope_range(self, start: Floats, end: Floats) -> Range:
        """Bounds on m′ / m = f′ / f + K′ / K, where m = f · K. K′ / K = θ + w / K falls as K rises."""
        first, last = (self.sale_cost_at(t) for t in (start, end))
        # While K is 0 so is m, and any bound is true. Infinity asks for no further cuts.
        of_k = Range(*(np.where(k > 0, self.theta + self.carrying_rate / k, np.inf) for k in (last, first)))
        return self.formula.slope_range(self.values, self.origin, start, end, of_k)
