"""The terms ∫ f · K that make up the cost function, for many terms and scenarios at once.

A term is a single piece (``pieces.py``), unless a demand table, totals or incremental holding rates cut it up.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from twoitem.model.demand import Demand, DemandArrays
from twoitem.model.numerics import Floats, Indices, Range, count_below
from twoitem.model.pieces import Integrals, Marginal, Piece, piece_cost, sale_cost_after, sale_costs_at_starts, weighted
from twoitem.model.tolerances import COST_CAP, LEAST_RATE_GAP, SAME_COST, SAME_TIME


def _of_one_length(demands: Sequence[DemandArrays]) -> list[Floats]:
    rows = max(len(demand.values) for demand in demands)
    return [each.values if len(each.values) == rows else each.formula.lengthened(each, rows) for each in demands]


@dataclass(frozen=True)
class SmoothTerms:
    """Terms of a single piece, with w = 1."""

    formula: type[Demand]
    theta: Floats  # (term, column)
    values: Floats  # (the formula's parameter, term, column)

    @classmethod
    def of(cls, demands: Sequence[DemandArrays], theta: Floats) -> "SmoothTerms":
        return cls(demands[0].formula, theta, np.stack(_of_one_length(demands), axis=1))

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

    def piece_at(self, t: Floats) -> Piece:
        zero = np.zeros(t.shape)
        return Piece(self.formula, self._values_for(t), self.theta, zero, zero + 1, zero, zero, zero)


@dataclass(frozen=True)
class PiecewiseTerms:
    """Terms cut at their demand's times and incremental breaks. A *run* is one term's pieces in one scenario."""

    formula: type[Demand]
    run: Indices  # (term, column)
    cuts: Floats  # (run, piece after the first): where it starts
    # In these two, the pieces of all runs follow one another along the last axis.
    values: Floats  # (the formula's parameter, piece)
    at_origin: Floats  # (the other fields of ``Piece``, in its order, piece)

    @classmethod
    def of(
        cls, demands: Sequence[DemandArrays], theta: Floats, steps: tuple[Floats, Floats] | None = None
    ) -> "PiecewiseTerms":
        """``steps`` has incremental items' starts of steps and carrying rates, both (step, term, scenario)."""
        demand = DemandArrays(demands[0].formula, np.hstack(_of_one_length(demands)))
        runs = np.arange(theta.size)
        # Until they are returned, these arrays are (piece, run). Padding starts at infinity and is never used.
        cuts = origin = demand.times[:-1]
        w = np.ones(origin.shape)
        if steps:
            edges, w_of_step = (each.reshape(-1, theta.size) for each in steps)
            cuts = np.sort(np.concatenate([demand.times[1:-1], edges]), axis=0)
            origin = np.where(np.isfinite(cuts), cuts, 0)
            w = w_of_step[count_below(edges[1:].T, runs, np.nextafter(origin, np.inf)), runs]
        values, thetas = demand.pieces(origin), theta.reshape(1, -1).repeat(len(origin), axis=0)
        length = np.zeros(origin.shape)  # The last piece needs none, since no other follows it.
        length[:-1] = np.maximum(origin[1:] - origin[:-1], 0)
        sale_cost = sale_costs_at_starts(w, thetas[0], length) if steps else sale_cost_after(0, 1, thetas, origin)
        sold, stock_time = demand.formula.integrals(values, thetas, origin, length)

        sold_before, cost_before = np.zeros((2, *origin.shape))
        sold_before[1:] = sold[:-1].cumsum(axis=0)
        cost_before[1:] = piece_cost(sale_cost, w, thetas, sold, stock_time)[:-1].cumsum(axis=0)
        at_origin = np.array([thetas, origin, w, sale_cost, sold_before, cost_before])
        values, at_origin = (each.swapaxes(1, 2).reshape(len(each), -1) for each in (values, at_origin))
        return cls(demand.formula, runs.reshape(theta.shape), cuts[1:].T.copy(), values, at_origin)

    def choose(self, terms: slice, scenario: Indices) -> "PiecewiseTerms":
        return replace(self, run=self.run[terms].take(scenario, axis=1))

    def piece_at(self, t: Floats) -> Piece:
        """A time at the end of a piece, or within a rounding error of it, is in that piece."""
        piece = self.run * (self.cuts.shape[1] + 1) + count_below(self.cuts, self.run, t * (1 - SAME_TIME))
        return Piece(self.formula, self.values.take(piece, axis=1), *self.at_origin.take(piece, axis=1))

    def marginal(self, t: Floats) -> Marginal:
        return self.piece_at(t).marginal(t)

    def integrals(self, t: Floats) -> Integrals:
        return self.piece_at(t).integrals(t)


Pair = TypeVar("Pair", Marginal, Integrals, Range)


@dataclass(frozen=True)
class StockEffectTerms:
    """Attached terms when the lead's stock draws sales of its own, which pull the companion's too.

    Write K[x] for the companion's K if its stock shrank at the rate x. Let the lead's stock shrink at a, and
    the companion's at b. One unit of f₁ then costs the companion (``docs/model.md`` derives it)

        K[b] + βˢ₁ · (K[b] − K[a]) / (b − a)

    That is a point on the straight line through two ordinary terms: ``slower`` and ``faster``, at the two rates.
    The point is at the rate b + βˢ₁, which may lie beyond both.
    """

    slower: SmoothTerms | PiecewiseTerms | Piece
    faster: SmoothTerms | PiecewiseTerms | Piece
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
        assert not isinstance(self.slower, Piece) and not isinstance(self.faster, Piece)
        position = self.position[terms].take(scenario, axis=1)
        return StockEffectTerms(self.slower.choose(terms, scenario), self.faster.choose(terms, scenario), position)

    def marginal(self, t: Floats) -> Marginal:
        return Marginal(*map(self._on_line, self.slower.marginal(t), self.faster.marginal(t)))

    def integrals(self, t: Floats) -> Integrals:
        slower, faster = self.slower.integrals(t), self.faster.integrals(t)
        return Integrals(slower.sold, self._on_line(slower.cost, faster.cost))

    def piece_at(self, t: Floats) -> "StockEffectTerms":
        return StockEffectTerms(self.slower.piece_at(t), self.faster.piece_at(t), self.position)

    def slope_range(self, start: Floats, end: Floats) -> Range:
        """This sale cost S is no K, but S and S′ both rise. So S′ / S is between S′(a) / S(b) and S′(b) / S(a)."""
        slower, faster = self.slower.piece_at(end), self.faster.piece_at(end)

        def sale_cost_and_slope(t: Floats) -> tuple[Floats, Floats]:
            if_slower, if_faster = slower.sale_cost_at(t), faster.sale_cost_at(t)
            growth = self._on_line(slower.theta * if_slower, faster.theta * if_faster)
            return self._on_line(if_slower, if_faster), growth + slower.carrying_rate

        (first, first_slope), (last, last_slope) = sale_cost_and_slope(start), sale_cost_and_slope(end)
        known, zero = (last > 0) & (faster.sale_cost_at(end) < COST_CAP), np.zeros(end.shape)
        low, high = slower.formula.slope_range(slower.values, slower.origin, start, end, Range(zero, zero))
        return Range(low + np.where(known, first_slope / last, 0), high + np.where(known, last_slope / first, np.inf))

    def _on_line(self, slower: Floats, faster: Floats) -> Floats:
        return slower + weighted(self.position, faster - slower)


TermGroup = SmoothTerms | PiecewiseTerms | StockEffectTerms


@dataclass(frozen=True)
class Terms:
    """Groups of terms, each with its rows on the axis of terms. Times and results are (…, term, column)."""

    groups: Sequence[tuple[list[int], TermGroup | Piece]]

    def marginal(self, t: Floats) -> Marginal:
        """f · K at t."""
        return self._gather(Marginal, lambda group, times: group.marginal(times), t)

    def integrals(self, t: Floats) -> Integrals:
        """From 0 to t."""
        return self._gather(Integrals, lambda group, times: group.integrals(times), t)

    def within(self, t: Floats) -> "Terms":
        """The same terms for times in the pieces that hold t, which are then not looked up again."""
        return Terms([(rows, group.piece_at(t[..., rows, :])) for rows, group in self.groups])

    def slope_range(self, start: Floats, end: Floats) -> Range:
        """Bounds on m′ / m, where m is the marginal cost, from a start to an end with no break or kink between."""
        return self._gather(Range, lambda group, a, b: group.piece_at(b).slope_range(a, b), start, end)

    def _gather(self, kind: type[Pair], compute: Callable[..., Pair], *times: Floats) -> Pair:
        if len(self.groups) == 1:
            return compute(self.groups[0][1], *times)
        first, second = np.empty(times[0].shape), np.empty(times[0].shape)
        for rows, group in self.groups:
            first[..., rows, :], second[..., rows, :] = compute(group, *(t[..., rows, :] for t in times))
        return kind(first, second)
