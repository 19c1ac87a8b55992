"""Demand f(t) over arrays of scenarios: where it ends, Theorem 1's bound, and its integrals.

A formula is one piece of demand from ``start`` to ``start + h``. With E(u) = (e^(θu) − 1) / θ it gives

    grown:      g = f(t) · e^(θh), and t · g′
    integrals:  the units sold, ∫ f(start + u) du, and the stock-time behind them, ∫ f(start + u) · E(u) du

both over 0 < u < h. A table is a run of straight polynomial pieces, and totals are a run of level ones.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import (
    Floats,
    capped_exp,
    derivative,
    exp_differences,
    growth_moment,
    mean_decay,
    polynomial_at,
)


class DemandFormula(NamedTuple):
    grown: Callable[[Floats, Floats, Floats, Floats], tuple[Floats, Floats]]
    integrals: Callable[[Floats, Floats, Floats | None, Floats], tuple[Floats, Floats]]


def _exponential_grown(values: Floats, theta: Floats, t: Floats, h: Floats) -> tuple[Floats, Floats]:
    initial, decay = values
    growth = theta - decay
    grown = initial * capped_exp(growth * h)
    return grown, grown * growth * t


def _exponential_integrals(values: Floats, theta: Floats, start: Floats | None, h: Floats) -> tuple[Floats, Floats]:
    initial, decay = values
    first, second = exp_differences(-decay * h, (theta - decay) * h)
    flat = initial * h
    return flat * first, flat * h * second


def _polynomial_grown(values: Floats, theta: Floats, t: Floats, h: Floats) -> tuple[Floats, Floats]:
    rate, growth = polynomial_at(values, h), capped_exp(theta * h)
    return rate * growth, t * (polynomial_at(derivative(values), h) + theta * rate) * growth


def _polynomial_integrals(values: Floats, theta: Floats, start: Floats | None, h: Floats) -> tuple[Floats, Floats]:
    powers = np.arange(1.0, len(values) + 1).reshape(-1, *[1] * h.ndim)
    moments = growth_moment(powers, theta * h)
    # The first moment is taken out so that terms of both signs cannot overflow against each other.
    area = h * h * polynomial_at(values * (moments / moments[0]), h) * moments[0]
    return h * polynomial_at(values / powers, h), area


def _power_grown(values: Floats, theta: Floats, t: Floats, h: Floats) -> tuple[Floats, Floats]:
    scale, shape = values
    grown = scale * t ** (shape - 1) * capped_exp(theta * h)
    return grown, grown * (shape - 1 + theta * t)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def _power_integrals(values: Floats, theta: Floats, start: Floats | None, h: Floats) -> tuple[Floats, Floats]:
    scale, shape = values

    def from_zero(t: Floats) -> tuple[Floats, Floats]:
        size = scale * t**shape
        return size / shape, size * t * growth_moment(shape, theta * t)

    if start is None:
        return from_zero(h)
    (_, area_before), (sold, area) = from_zero(start), from_zero(start + h)
    sold = np.where(start > 0, -sold * np.expm1(-shape * np.log1p(h / start)), sold)
    area = (area - area_before) * np.exp(-theta * start) - start * mean_decay(theta * start) * sold
    area = np.maximum(area, 0)
    # Close to the start that difference cancels, but the integrand is then so smooth that Gauss's rule is exact.
    near = (h * np.maximum(shape, 4) <= start) & (theta * h <= 2)
    if near.any():
        u = h[near, None] * (_NODES + 1) / 2
        x = theta[near, None] * u
        rate = scale[near, None] * (start[near, None] + u) ** (shape[near, None] - 1)
        area[near] = h[near] / 2 * ((rate * u * np.exp(x) * mean_decay(x)) @ _WEIGHTS)
    return sold, area


EXPONENTIAL = DemandFormula(_exponential_grown, _exponential_integrals)
POLYNOMIAL = DemandFormula(_polynomial_grown, _polynomial_integrals)
POWER = DemandFormula(_power_grown, _power_integrals)
