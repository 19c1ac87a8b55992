"""The integrals of the cost function, ∫ f · K, for many streams and scenarios at once.

K(u) is the holding and spoilage cost behind one unit sold at time u. On a *piece* that starts at b and has one
carrying rate w = h + c·θ,

    K(u) = K(b) · e^(θ(u − b)) + w · (e^(θ(u − b)) − 1) / θ

A stream is a single piece, unless a demand table or incremental rates cut it into several.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from twoitem.model.demand_arrays import DemandArrays
from twoitem.model.demand_formulas import DemandFormula
from twoitem.model.numerics import Floats, Indices, capped_exp, count_below, mean_decay
from twoitem.model.tolerances import COST_CAP


class Marginal(NamedTuple):
    """A marginal cost m at time t, and t · m′, its slope against log t."""

    cost: Floats
    slope: Floats


class Totals(NamedTuple):
    sold: Floats
    cost: Floats


def weighted(weights: Floats, values: Floats) -> Floats:
    """The product, where a weight of 0 also cancels a value that has overflowed."""
    return weights * np.fmin(values, COST_CAP)


def sale_cost_after(unit_cost: Floats | float, rate: Floats | float, theta: Floats, length: Floats) -> Floats:
    """K at the end of a piece, from K at its start."""
    return np.fmin((unit_cost + rate * length * mean_decay(theta * length)) * capped_exp(theta * length), COST_CAP)


def sale_costs_at_starts(rates: Floats, theta: Floats, lengths: Floats) -> Floats:
    """K at the start of each of a run of pieces, which lie along the first axis."""
    unit_costs = np.zeros(rates.shape)
    for piece in range(len(rates) - 1):
        unit_costs[piece + 1] = sale_cost_after(unit_costs[piece], rates[piece], theta, lengths[piece])
    return unit_costs


def piece_cost(unit_cost: Floats, rate: Floats, theta: Floats, sold: Floats, stock_time: Floats) -> Floats:
    """∫ f · K over a piece, from K at its start and the formula's two integrals."""
    return unit_cost * sold + weighted(rate + theta * unit_cost, stock_time)


@dataclass(frozen=True)
class SmoothStreams:
    """Streams of a single piece, with w = 1."""

    formula: DemandFormula
    theta: Floats  # (stream, column)
    values: Floats  # (the formula's value, stream, column)

    @classmethod
    def of(cls, demands: Sequence[DemandArrays], theta: Floats) -> "SmoothStreams":
        return cls(demands[0].formula, theta, np.stack([demand.values for demand in demands], axis=1))

    def choose(self, streams: slice, columns: Indices) -> "SmoothStreams":
        theta, values = self.theta[streams].take(columns, axis=-1), self.values[:, streams].take(columns, axis=-1)
        return SmoothStreams(self.formula, theta, values)

    def _values_for(self, t: Floats) -> Floats:
        return self.values if t.ndim == 2 else np.expand_dims(self.values, tuple(range(1, t.ndim - 1)))

    def demand(self, t: Floats) -> Marginal:
        return Marginal(*self.formula.grown(self._values_for(t), 0 * t, t, t))

    def marginal(self, t: Floats) -> Marginal:
        # The growth e^(θt) is counted with the demand, so that a fading demand can cancel it before it overflows.
        grown, slope = self.formula.grown(self._values_for(t), self.theta, t, t)
        spoilt = -np.expm1(-self.theta * t)
        unit_cost = spoilt / self.theta
        return Marginal(grown * unit_cost, slope * unit_cost + grown * t * (1 - spoilt))

    def totals(self, t: Floats) -> Totals:
        return Totals(*self.formula.integrals(self._values_for(t), self.theta, None, t))


@dataclass(frozen=True)
class PiecewiseStreams:
    """Streams cut at their demand's times and incremental breaks. A *run* is one stream's pieces in one scenario."""

    formula: DemandFormula
    run: Indices  # (stream, column)
    theta: Floats  # (stream, column)
    cuts: Floats  # (run, piece after the first): where it starts
    # The rest are (run, piece), and hold at the piece's start.
    start: Floats
    rate: Floats
    unit_cost: Floats
    sold_before: Floats
    cost_before: Floats
    values: Floats  # (the formula's value, run, piece)

    @classmethod
    def of(
        cls, demands: Sequence[DemandArrays], theta: Floats, steps: tuple[Floats, Floats] | None = None
    ) -> "PiecewiseStreams":
        """``steps`` has incremental items' starts of steps and carrying rates, both (step, stream, scenario)."""
        demand = DemandArrays(demands[0].kind, np.hstack([each.values for each in demands]))
        runs, thetas = np.arange(theta.size), theta.ravel()
        edges, rates = (each.reshape(-1, theta.size) for each in steps or (0 * thetas, 0 * thetas + 1))
        # Until they are returned, these arrays are (piece, run). Padding starts at infinity and is never used.
        cuts = np.sort(np.concatenate([demand.times[1:-1], edges]), axis=0)
        start = np.where(np.isfinite(cuts), cuts, 0)
        length = np.maximum(np.diff(start, axis=0, append=0), 0)
        rate = rates[count_below(edges[1:].T, runs, np.nextafter(start, np.inf)), runs]
        unit_cost = sale_costs_at_starts(rate, thetas, length) if steps else sale_cost_after(0, 1, thetas, start)
        values = demand.pieces(start)
        sold, stock_time = demand.formula.integrals(values, np.broadcast_to(thetas, start.shape), start, length)

        def before(amounts: Floats) -> Floats:
            return np.vstack([0 * thetas, amounts[:-1].cumsum(axis=0)]).T.copy()

        return cls(
            formula=demand.formula,
            run=runs.reshape(theta.shape),
            theta=theta,
            cuts=cuts[1:].T.copy(),
            start=start.T.copy(),
            rate=rate.T.copy(),
            unit_cost=unit_cost.T.copy(),
            sold_before=before(sold),
            cost_before=before(piece_cost(unit_cost, rate, thetas, sold, stock_time)),
            values=values.swapaxes(1, 2).copy(),
        )

    def choose(self, streams: slice, columns: Indices) -> "PiecewiseStreams":
        return replace(
            self, run=self.run[streams].take(columns, axis=1), theta=self.theta[streams].take(columns, axis=1)
        )

    def _locate(self, t: Floats) -> tuple[Indices, Floats, Floats]:
        """The piece that holds each time, numbered through all runs; its start; and its formula's values."""
        piece = self.run * self.start.shape[1] + count_below(self.cuts, self.run, t)
        return piece, self.start.take(piece), self.values.reshape(len(self.values), -1).take(piece, axis=1)

    def demand(self, t: Floats) -> Marginal:
        _, start, values = self._locate(t)
        return Marginal(*self.formula.grown(values, 0 * t, t, t - start))

    def marginal(self, t: Floats) -> Marginal:
        piece, start, values = self._locate(t)
        elapsed, rate = t - start, self.rate.take(piece)
        grown, slope = self.formula.grown(values, self.theta, t, elapsed)
        spoilt = -np.expm1(-self.theta * elapsed)
        unit_cost = self.unit_cost.take(piece) + rate * spoilt / self.theta
        return Marginal(grown * unit_cost, slope * unit_cost + grown * t * rate * (1 - spoilt))

    def totals(self, t: Floats) -> Totals:
        piece, start, values = self._locate(t)
        sold, stock_time = self.formula.integrals(values, np.broadcast_to(self.theta, t.shape), start, t - start)
        cost = piece_cost(self.unit_cost.take(piece), self.rate.take(piece), self.theta, sold, stock_time)
        return Totals(self.sold_before.take(piece) + sold, self.cost_before.take(piece) + cost)
