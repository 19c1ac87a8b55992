"""The integrals ∫ f · K that make up the cost function, for many terms and scenarios at once.

f is a demand rate. K(u), the *sale cost*, is the holding and spoilage cost behind one unit sold at time u. A *piece*
is a stretch of time with one formula for f and one carrying rate w = h + c·θ. On a piece that starts at b,

    K(u) = K(b) · e^(θ(u − b)) + w · (e^(θ(u − b)) − 1) / θ

A term is a single piece, unless a demand table, totals or incremental holding rates cut it into several.

With a stock effect βˢ, stock shrinks at θ + βˢ. That sum is then the ``theta`` here, while w keeps c·θ.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from twoitem.model.demand import Demand, DemandArrays
from twoitem.model.numerics import Floats, Indices, capped_exp, count_below, mean_decay
from twoitem.model.tolerances import COST_CAP, LEAST_RATE_GAP, SAME_COST, SAME_TIME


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
class SmoothTerms:
    """Terms of a single piece, with w = 1."""

    formula: type[Demand]
    theta: Floats  # (term, column)
    values: Floats  # (the formula's parameter, term, column)

    @classmethod
    def of(cls, demands: Sequence[DemandArrays], theta: Floats) -> "SmoothTerms":
        return cls(demands[0].formula, theta, np.stack([demand.values for demand in demands], axis=1))

    def choose(self, terms: slice, scenario: Indices) -> "SmoothTerms":
        theta, values = self.theta[terms].take(scenario, axis=-1), self.values[:, terms].take(scenario, axis=-1)
        return SmoothTerms(self.formula, theta, values)

    def _values_for(self, t: Floats) -> Floats:
        return self.values if t.ndim == 2 else self.values[:, None]

    def marginal(self, t: Floats) -> Marginal:
        # The factor e^(θt) of K is counted with the demand, so that a fading demand can cancel it before it overflows.
        grown, log_slope = self.formula.grown(self._values_for(t), self.theta, t, t)
        spoilt = -np.expm1(-self.theta * t)
        rest_of_k = spoilt / self.theta
        return Marginal(grown * rest_of_k, log_slope * rest_of_k + grown * t * (1 - spoilt))

    def integrals(self, t: Floats) -> Integrals:
        return Integrals(*self.formula.integrals(self._values_for(t), self.theta, None, t))


@dataclass(frozen=True)
class PiecewiseTerms:
    """Terms cut at their demand's times and incremental breaks. A *run* is one term's pieces in one scenario."""

    formula: type[Demand]
    run: Indices  # (term, column)
    theta: Floats  # (term, column)
    cuts: Floats  # (run, piece after the first): where it starts
    # The rest are (run, piece), and are values at the piece's start.
    start: Floats
    carrying_rate: Floats
    sale_cost: Floats
    sold_before: Floats
    cost_before: Floats
    values: Floats  # (the formula's parameter, run, piece)

    @classmethod
    def of(
        cls, demands: Sequence[DemandArrays], theta: Floats, steps: tuple[Floats, Floats] | None = None
    ) -> "PiecewiseTerms":
        """``steps`` has incremental items' starts of steps and carrying rates, both (step, term, scenario)."""
        demand = DemandArrays(demands[0].formula, np.hstack([each.values for each in demands]))
        runs, thetas = np.arange(theta.size), theta.ravel()
        edges, w_of_step = (each.reshape(-1, theta.size) for each in steps or (0 * thetas, 0 * thetas + 1))
        # Until they are returned, these arrays are (piece, run). Padding starts at infinity and is never used.
        cuts = np.sort(np.concatenate([demand.times[1:-1], edges]), axis=0)
        start = np.where(np.isfinite(cuts), cuts, 0)
        length = np.maximum(np.diff(start, axis=0, append=0), 0)
        w = w_of_step[count_below(edges[1:].T, runs, np.nextafter(start, np.inf)), runs]
        sale_cost = sale_costs_at_starts(w, thetas, length) if steps else sale_cost_after(0, 1, thetas, start)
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
            carrying_rate=w.T.copy(),
            sale_cost=sale_cost.T.copy(),
            sold_before=before(sold),
            cost_before=before(piece_cost(sale_cost, w, thetas, sold, stock_time)),
            values=values.swapaxes(1, 2).copy(),
        )

    def choose(self, terms: slice, scenario: Indices) -> "PiecewiseTerms":
        return replace(self, run=self.run[terms].take(scenario, axis=1), theta=self.theta[terms].take(scenario, axis=1))

    def _locate(self, t: Floats) -> tuple[Indices, Floats, Floats]:
        """The piece that each time is in, numbered through all runs; its start; and its formula's parameters."""
        piece = self.run * self.start.shape[1] + count_below(self.cuts, self.run, t * (1 - SAME_TIME))
        return piece, self.start.take(piece), self.values.reshape(len(self.values), -1).take(piece, axis=1)

    def marginal(self, t: Floats) -> Marginal:
        piece, start, values = self._locate(t)
        elapsed, w = t - start, self.carrying_rate.take(piece)
        grown, log_slope = self.formula.grown(values, self.theta, t, elapsed)
        spoilt = -np.expm1(-self.theta * elapsed)
        rest_of_k = self.sale_cost.take(piece) + w * spoilt / self.theta
        return Marginal(grown * rest_of_k, log_slope * rest_of_k + grown * t * w * (1 - spoilt))

    def integrals(self, t: Floats) -> Integrals:
        piece, start, values = self._locate(t)
        sold, stock_time = self.formula.integrals(values, np.broadcast_to(self.theta, t.shape), start, t - start)
        cost = piece_cost(self.sale_cost.take(piece), self.carrying_rate.take(piece), self.theta, sold, stock_time)
        return Integrals(self.sold_before.take(piece) + sold, self.cost_before.take(piece) + cost)


Pair = TypeVar("Pair", Marginal, Integrals)


@dataclass(frozen=True)
class StockEffectTerms:
    """Attached terms when the lead's stock draws sales of its own, which pull the companion's too.

    Write K[x] for the companion's K if its stock shrank at the rate x. Let the lead's stock shrink at a, and
    the companion's at b. One unit of f₁ then costs the companion (``docs/model.md`` derives it)

        K[b] + βˢ₁ · (K[b] − K[a]) / (b − a)

    That is a point on the straight line through two ordinary terms: ``slower`` and ``faster``, at the two rates.
    The point is at the rate b + βˢ₁, which may lie beyond both.
    """

    slower: SmoothTerms | PiecewiseTerms
    faster: SmoothTerms | PiecewiseTerms
    position: Floats  # (term, column): on that line, where ``slower`` is at 0 and ``faster`` at 1

    @classmethod
    def of(
        cls, at_rate: Callable[[Floats], SmoothTerms | PiecewiseTerms], a: Floats, b: Floats, stock_effect: Floats
    ) -> "StockEffectTerms":
        low, high = np.minimum(a, b), np.maximum(a, b)
        widening = np.maximum(LEAST_RATE_GAP * stock_effect + SAME_COST * high - (high - low), 0) / 2
        low, high = low - widening, high + widening
        return cls(at_rate(low), at_rate(high), (b - low + stock_effect) / (high - low))

    def choose(self, terms: slice, scenario: Indices) -> "StockEffectTerms":
        position = self.position[terms].take(scenario, axis=1)
        return StockEffectTerms(self.slower.choose(terms, scenario), self.faster.choose(terms, scenario), position)

    def marginal(self, t: Floats) -> Marginal:
        return Marginal(*map(self._on_line, self.slower.marginal(t), self.faster.marginal(t)))

    def integrals(self, t: Floats) -> Integrals:
        slower, faster = self.slower.integrals(t), self.faster.integrals(t)
        return Integrals(slower.sold, self._on_line(slower.cost, faster.cost))

    def _on_line(self, slower: Floats, faster: Floats) -> Floats:
        return slower + weighted(self.position, faster - slower)


TermGroup = SmoothTerms | PiecewiseTerms | StockEffectTerms


@dataclass(frozen=True)
class Terms:
    """Groups of terms, each with its rows on the axis of terms. Times and results are (…, term, column)."""

    groups: list[tuple[list[int], TermGroup]]

    def marginal(self, t: Floats) -> Marginal:
        """f · K at t."""
        return self._gather(Marginal, lambda group, times: group.marginal(times), t)

    def integrals(self, t: Floats) -> Integrals:
        """From 0 to t."""
        return self._gather(Integrals, lambda group, times: group.integrals(times), t)

    def _gather(self, kind: type[Pair], compute: Callable[[TermGroup, Floats], Pair], t: Floats) -> Pair:
        if len(self.groups) == 1:
            return compute(self.groups[0][1], t)
        first, second = np.empty(t.shape), np.empty(t.shape)
        for rows, group in self.groups:
            first[..., rows, :], second[..., rows, :] = compute(group, t[..., rows, :])
        return kind(first, second)
