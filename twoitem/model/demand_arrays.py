"""One item's demand in many scenarios: where it ends, Theorem 1's bound, and its pieces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from twoitem.model.demand_formulas import EXPONENTIAL, POLYNOMIAL, POWER, DemandFormula
from twoitem.model.numerics import Floats, capped_exp, count_below, positive_roots, round_15_digits
from twoitem.model.tolerances import SAME_TIME

_KEYS = {"exponential": ("initial", "decay"), "power": ("scale", "shape")}


@dataclass(frozen=True)
class DemandArrays:
    """One item's demand in many scenarios, one in each column.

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
    def formula(self) -> DemandFormula:
        return EXPONENTIAL if self.kind == "exponential" else POWER if self.kind == "power" else POLYNOMIAL

    @property
    def piecewise(self) -> bool:
        return self.kind in ("table", "totals")

    @cached_property
    def times(self) -> Floats:
        """Where the pieces of a table or of totals start and end; no rows for the other kinds."""
        if self.kind == "totals":
            return round_15_digits(np.arange(len(self.values))[:, None] * self.row("interval"))
        return self.values[: len(self.values) // 2 if self.kind == "table" else 0]

    @property
    def typical_rate(self) -> Floats:
        """The size of f, roughly: its value at the start, a power's scale, or the mean of totals."""
        if self.kind == "totals":
            return self._demand_rates_of_totals().mean(axis=0)
        return self.values[len(self.times)]

    def _demand_rates_of_totals(self) -> Floats:
        return self.values[1:] / self.row("interval")

    def _slopes(self) -> Floats:
        lengths = np.diff(self.times, axis=0)
        return np.where(lengths > 0, np.diff(self.values[len(self.times) :], axis=0) / lengths, 0)

    def end(self) -> Floats:
        """The time past which demand is not defined: a polynomial's first zero, or the end of a table or totals."""
        if self.kind == "polynomial":
            return _first_root(self.values)
        return self.times[-1] if self.piecewise else np.full(self.values.shape[1], np.inf)

    def limit(self, max_period: Floats) -> Floats:
        """The longest period allowed. ``max_period`` is infinity where the scenario gives none."""
        limit = max_period if self.piecewise else np.where(max_period < np.inf, max_period, self.theorem_1_bound)
        return np.minimum(limit, self.end())

    @cached_property
    def theorem_1_bound(self) -> Floats:
        """The first t with f + t · f′ <= 0, or infinity. Before it, a retroactive marginal cost is sure to rise."""
        return self.bound(1.0)

    def bound(self, growth: Floats | float) -> Floats:
        """The first t with growth · f + t · f′ <= 0, or infinity."""
        if self.kind == "exponential":
            decay = self.row("decay")
            return np.where(decay > 0, growth / decay, np.inf)
        if self.kind == "power":
            return np.where(self.row("shape") >= 1 - growth, np.inf, 0.0)
        if self.kind == "polynomial":
            weights = np.arange(len(self.values))[:, None] + np.maximum(growth, SAME_TIME)
            return _first_root(self.values * weights)
        if self.kind == "totals":
            # Where the totals drop, f′ is minus infinity.
            f = self._demand_rates_of_totals()
            drops = (f == 0) | (np.diff(f, axis=0, prepend=0) < 0)
            return np.where(drops, self.times[:-1], np.inf).min(axis=0)
        starts, f, slopes = self.times[:-1], self.values[len(self.times) : -1], self._slopes()
        crossing = growth * (starts - f / slopes) / (1 + growth)
        found = (slopes < 0) & (crossing <= self.times[1:])
        return np.where(found, np.maximum(crossing, starts), np.inf).min(axis=0)

    def final_rate(self) -> Floats:
        """What f tends to, for demand that goes on without a bound."""
        trend = {"exponential": -self.values[-1], "power": self.values[-1] - 1}.get(self.kind)
        if trend is None:
            trend = np.abs(self.values[1:]).sum(axis=0)
        return np.where(trend > 0, np.inf, np.where(trend < 0, 0, self.values[0]))

    def pieces(self, starts: Floats) -> Floats:
        """The formula's parameters for the pieces that begin at ``starts``: (parameter, piece, scenario)."""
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

    def rate_at(self, times: Floats) -> tuple[Floats, Floats]:
        """f(t) and t · f′(t), for times of (time, scenario). At a kink they are those just before it."""
        return self.formula.grown(self.pieces(np.nextafter(times, 0)), 0 * times, times, 0 * times)

    def _straight_pieces(self, starts: Floats) -> Floats:
        columns = np.arange(starts.shape[1])
        line = count_below(self.times[1:-1].T, columns, np.nextafter(starts, np.inf))
        if self.kind == "totals":
            return self._demand_rates_of_totals()[line, columns][None]
        f, slope = self.values[len(self.times) :], self._slopes()[line, columns]
        return np.array([f[line, columns] + slope * (starts - self.times[line, columns]), slope])


def pad(values: tuple[float, ...], width: int) -> tuple[float, ...]:
    return values + values[-1:] * (width - len(values))


def _first_root(coefficients: Floats) -> Floats:
    if (coefficients >= 0).all():
        return np.full(coefficients.shape[1], np.inf)
    if (coefficients == coefficients[:, :1]).all():
        return np.full(coefficients.shape[1], positive_roots(coefficients[:, :1])[0, 0])
    return positive_roots(coefficients)[0]
