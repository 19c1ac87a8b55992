"""The formulas behind each kind of demand f(t). A table is a run of straight polynomials, and totals of level ones.

A formula describes one piece of time, from ``start`` to ``start + dt``. It has two functions:

    grown:      g = f(t) · e^(θ · dt) at the piece's end t, and t · g′
    integrals:  the units sold, ∫ f(start + u) du, and their stock-time, ∫ f(start + u) · (e^(θu) − 1) / θ du

Both integrals run over 0 < u < dt. ``values`` are the formula's parameters, and a ``start`` of None is 0.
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


def _exponential_grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
    initial, decay = values
    growth = theta - decay
    grown = initial * capped_exp(growth * dt)
    return grown, grown * growth * t


def _exponential_integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
    initial, decay = values
    first, second = exp_differences(-decay * dt, (theta - decay) * dt)
    flat = initial * dt
    return flat * first, flat * dt * second


def _polynomial_grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
    f, growth = polynomial_at(values, dt), capped_exp(theta * dt)
    return f * growth, t * (polynomial_at(derivative(values), dt) + theta * f) * growth


def _polynomial_integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
    powers = np.arange(1.0, len(values) + 1).reshape(-1, *[1] * dt.ndim)
    moments = growth_moment(powers, theta * dt)
    # The first moment is taken out so that terms of both signs cannot overflow against each other.
    stock_time = dt * dt * polynomial_at(values * (moments / moments[0]), dt) * moments[0]
    return dt * polynomial_at(values / powers, dt), stock_time


def _power_grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
    scale, shape = values
    grown = scale * t ** (shape - 1) * capped_exp(theta * dt)
    return grown, grown * (shape - 1 + theta * t)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def _power_integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
    scale, shape = values

    def from_zero(t: Floats) -> tuple[Floats, Floats]:
        size = scale * t**shape
        return size / shape, size * t * growth_moment(shape, theta * t)

    if start is None:
        return from_zero(dt)
    (_, earlier), (sold, stock_time) = from_zero(start), from_zero(start + dt)
    sold = np.where(start > 0, -sold * np.expm1(-shape * np.log1p(dt / start)), sold)
    stock_time = (stock_time - earlier) * np.exp(-theta * start) - start * mean_decay(theta * start) * sold
    stock_time = np.maximum(stock_time, 0)
    # Close to the start that difference cancels, but the integrand is then so smooth that Gauss's rule is exact.
    near = (dt * np.maximum(shape, 4) <= start) & (theta * dt <= 2)
    if near.any():
        u = dt[near, None] * (_NODES + 1) / 2
        x = theta[near, None] * u
        f = scale[near, None] * (start[near, None] + u) ** (shape[near, None] - 1)
        stock_time[near] = dt[near] / 2 * ((f * u * np.exp(x) * mean_decay(x)) @ _WEIGHTS)
    return sold, stock_time


EXPONENTIAL = DemandFormula(_exponential_grown, _exponential_integrals)
POLYNOMIAL = DemandFormula(_polynomial_grown, _polynomial_integrals)
POWER = DemandFormula(_power_grown, _power_integrals)
