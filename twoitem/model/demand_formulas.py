"""Demand f(t) over arrays of scenarios: where it ends, Theorem 1's bound, and its integrals.

A curve is one piece of demand from ``start`` to ``start + h``. With E(u) = (e^(θu) − 1) / θ it gives

    grown:      g = f(t) · e^(θh), and t · g′
    integrals:  the units sold, ∫ f(start + u) du, and the stock-time behind them, ∫ f(start + u) · E(u) du

both over 0 < u < h. A table is a run of straight polynomial pieces, and totals are a run of level ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from twoitem.model.numerics import (
    Floats,
    capped_exp,
    count_below,
    derivative,
    exp_differences,
    growth_moment,
    mean_decay,
    polynomial_at,
    positive_roots,
    tidy,
)
from twoitem.model.tolerances import SAME_TIME


class Curve(NamedTuple):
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


EXPONENTIAL = Curve(_exponential_grown, _exponential_integrals)
POLYNOMIAL = Curve(_polynomial_grown, _polynomial_integrals)
POWER = Curve(_power_grown, _power_integrals)

_KEYS = {"exponential": ("initial", "decay"), "power": ("scale", "shape")}


@dataclass(frozen=True)
class DemandArrays:
    """One item's demand in many scenarios, one a column.

    The rows of ``values`` are the kind's two fields, the coefficients, a table's times and then its rates,
    or the interval of totals and then their units.
    """

    kind: str
    values: Floats

    @classmethod
    def stack(cls, demands: Sequence[Any]) -> "DemandArrays":
        """From demands of one kind. Short lists are padded with entries that change nothing."""
        kind = demands[0].kind
        if kind == "polynomial":
            width = max(len(demand.coefficients) for demand in demands)
            rows = [demand.coefficients + (0.0,) * (width - len(demand.coefficients)) for demand in demands]
        elif kind == "table":
            width = max(len(demand.times) for demand in demands)
            rows = [pad(demand.times, width) + pad(demand.rates, width) for demand in demands]
        elif kind == "totals":
            rows = [(demand.interval, *demand.units) for demand in demands]
        else:
            first, second = _KEYS[kind]
            rows = [(getattr(demand, first), getattr(demand, second)) for demand in demands]
        return cls(kind, np.array(rows).T)

    def row(self, key: str, index: int = 0) -> Floats:
        """The row that holds a scenario file's key, or entry ``index`` of its list."""
        if self.kind in _KEYS:
            return self.values[_KEYS[self.kind].index(key)]
        return self.values[index + {"rates": len(self.values) // 2, "units": 1}.get(key, 0)]

    @property
    def curve(self) -> Curve:
        return EXPONENTIAL if self.kind == "exponential" else POWER if self.kind == "power" else POLYNOMIAL

    @property
    def piecewise(self) -> bool:
        return self.kind in ("table", "totals")

    @cached_property
    def times(self) -> Floats:
        """Where the pieces of a table or of totals start and end; no rows for the other kinds."""
        if self.kind == "totals":
            return tidy(np.arange(len(self.values))[:, None] * self.row("interval"))
        return self.values[: len(self.values) // 2 if self.kind == "table" else 0]

    @property
    def typical_rate(self) -> Floats:
        if self.kind == "totals":
            return self._total_rates().mean(axis=0)
        return self.values[len(self.times)]

    def _total_rates(self) -> Floats:
        return self.values[1:] / self.row("interval")

    def _slopes(self) -> Floats:
        lengths = np.diff(self.times, axis=0)
        return np.where(lengths > 0, np.diff(self.values[len(self.times) :], axis=0) / lengths, 0)

    def end(self) -> Floats:
        """The time past which demand is not defined: a polynomial's first zero, or the end of a table or totals."""
        if self.kind == "polynomial":
            return _first_root(self.values)
        return self.times[-1] if self.piecewise else np.full(self.values.shape[1], np.inf)

    def bound(self, share: Floats | float = 1.0) -> Floats:
        """The first t with share · f + t · f′ <= 0, or infinity. With a share of 1 it is Theorem 1's bound."""
        if self.kind == "exponential":
            decay = self.row("decay")
            return np.where(decay > 0, share / decay, np.inf)
        if self.kind == "power":
            return np.where(self.row("shape") >= 1 - share, np.inf, 0.0)
        if self.kind == "polynomial":
            weights = np.arange(len(self.values))[:, None] + np.maximum(share, SAME_TIME)
            return _first_root(self.values * weights)
        if self.kind == "totals":
            # Where the totals drop, f′ is minus infinity.
            rates = self._total_rates()
            drops = (rates == 0) | (np.diff(rates, axis=0, prepend=0) < 0)
            return np.where(drops, self.times[:-1], np.inf).min(axis=0)
        starts, rates, slopes = self.times[:-1], self.values[len(self.times) : -1], self._slopes()
        crossing = share * (starts - rates / slopes) / (1 + share)
        found = (slopes < 0) & (crossing <= self.times[1:])
        return np.where(found, np.maximum(crossing, starts), np.inf).min(axis=0)

    def final_rate(self) -> Floats:
        """What f tends to, for demand that goes on without a bound."""
        trend = {"exponential": -self.values[-1], "power": self.values[-1] - 1}.get(self.kind)
        if trend is None:
            trend = np.abs(self.values[1:]).sum(axis=0)
        return np.where(trend > 0, np.inf, np.where(trend < 0, 0, self.values[0]))

    def pieces(self, starts: Floats) -> Floats:
        """The curve's values for the pieces that begin at ``starts``: (value, piece, scenario)."""
        if self.piecewise:
            return self._straight_pieces(starts)
        if self.kind == "exponential":
            initial, decay = self.values
            return np.array([initial * capped_exp(-decay * starts), np.broadcast_to(decay, starts.shape)])
        values = np.repeat(self.values[:, None], len(starts), axis=1)
        if self.kind == "polynomial":
            # Horner's rule, repeated, moves the polynomial's origin to the start.
            for done in range(len(values) - 1):
                for power in range(len(values) - 2, done - 1, -1):
                    values[power] += starts * values[power + 1]
        return values

    def _straight_pieces(self, starts: Floats) -> Floats:
        columns = np.arange(starts.shape[1])
        line = count_below(self.times[1:-1].T, columns, np.nextafter(starts, np.inf))
        if self.kind == "totals":
            return self._total_rates()[line, columns][None]
        rates, slope = self.values[len(self.times) :], self._slopes()[line, columns]
        return np.array([rates[line, columns] + slope * (starts - self.times[line, columns]), slope])


def pad(values: tuple[float, ...], width: int) -> tuple[float, ...]:
    return values + values[-1:] * (width - len(values))


def _first_root(coefficients: Floats) -> Floats:
    if (coefficients >= 0).all():
        return np.full(coefficients.shape[1], np.inf)
    if (coefficients == coefficients[:, :1]).all():
        return np.full(coefficients.shape[1], positive_roots(coefficients[:, :1])[0, 0])
    return positive_roots(coefficients)[0]
