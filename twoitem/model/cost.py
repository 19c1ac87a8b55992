"""The one cost function.

    TC = A + Σᵢ [ ∫₀^Tᵢ fᵢ Kᵢ du + rᵢ ∫₀^T₁ f₁ Kᵢ du ]          π = TC / Σᵢ Tᵢ          (the paper's (9), (10))

Each integral is a *stream*: one item's demand, drawn from one item's stock. With N items there are 2N − 1,
in this order: the lead's demand on each companion's stock, then every item's demand on its own.
So the first N streams end with the lead, and the last N are the items' own.

On a piece that starts at b, with carrying rate w = h + c·θ, the cost behind a unit sold at u is
K(u) = K(b) · e^(θ(u − b)) + w · (e^(θ(u − b)) − 1) / θ. An incremental item starts a piece at each break.
A retroactive item has w = 1 throughout, and its streams are weighted by the rate of the step that it ends in.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.demand import Curve
from twoitem.model.numerics import Array, capped_exp, count_below, mean_decay

# θ = 0 is computed as this, which no digit of any result can tell from 0.
_LEAST_THETA = 1e-150
# A piece's rows, which the curve's own values follow. A stream of a single piece has only θ.
_THETA, _START, _RATE, _UNIT_COST, _SOLD, _COST, _CURVE = range(7)

Pair = tuple[Array, Array]


@dataclass(frozen=True)
class _Family:
    """Streams that share a curve. ``table`` has a column for each (stream, scenario, piece)."""

    curve: Curve
    table: Array
    pieces: int
    streams: list[int]


def _marginal(family: _Family, rows: Array, t: Array) -> Pair:
    theta = rows[_THETA]
    if family.pieces:
        h = t - rows[_START]
        grown, slope = family.curve.grown(rows[_CURVE:], theta, t, h)
        spoilt = -np.expm1(-theta * h)
        unit_cost = rows[_UNIT_COST] + rows[_RATE] * spoilt / theta
        return grown * unit_cost, slope * unit_cost + grown * t * rows[_RATE] * (1 - spoilt)
    grown, slope = family.curve.grown(rows[1:], theta, t, t)
    negative = -theta
    change = np.expm1(negative * t)
    unit_cost = change / negative
    return grown * unit_cost, slope * unit_cost + grown * t * (1 + change)


def piece_cost(unit_cost: Array, rate: Array, theta: Array, sold: Array, stock_time: Array) -> Array:
    """∫ f · K over a piece that has one carrying rate, from K at its start and the curve's two integrals."""
    return unit_cost * sold + weighted(rate + theta * unit_cost, stock_time)


def unit_cost_after(unit_cost: Array | float, rate: Array | float, theta: Array, length: Array) -> Array:
    """K at the end of a piece that has one carrying rate, from K at its start."""
    return np.fmin((unit_cost + rate * length * mean_decay(theta * length)) * capped_exp(theta * length), 1e270)


def unit_costs_at_starts(rates: Array, theta: Array, lengths: Array) -> Array:
    """K at the start of each of a run of pieces, which lie along the first axis."""
    unit_costs = np.zeros(rates.shape)
    for piece in range(len(rates) - 1):
        unit_costs[piece + 1] = unit_cost_after(unit_costs[piece], rates[piece], theta, lengths[piece])
    return unit_costs


def _piece_totals(curve: Curve, rows: Array, h: Array) -> Pair:
    sold, area = curve.integrals(rows[_CURVE:], rows[_THETA], rows[_START], h)
    return sold, piece_cost(rows[_UNIT_COST], rows[_RATE], rows[_THETA], sold, area)


def _totals(family: _Family, rows: Array, t: Array) -> Pair:
    if not family.pieces:
        return family.curve.integrals(rows[1:], rows[_THETA], None, t)
    sold, cost = _piece_totals(family.curve, rows, t - rows[_START])
    return rows[_SOLD] + sold, rows[_COST] + cost


def _demand(family: _Family, rows: Array, t: Array) -> Pair:
    if not family.pieces:
        return family.curve.grown(rows[1:], 0 * t, t, t)
    return family.curve.grown(rows[_CURVE:], 0 * t, t, t - rows[_START])


class Streams:
    """Chosen streams of chosen scenarios. Times and results are arrays of (stream, column), not yet weighted."""

    def __init__(self, parts: list[tuple[_Family, list[int], Array]]) -> None:
        self._parts = parts

    def marginal(self, t: Array) -> Pair:
        """The marginal cost m = f · K at t, and t · m′."""
        return self._apply(_marginal, t)

    def totals(self, t: Array) -> Pair:
        """The units sold up to t, and their cost."""
        return self._apply(_totals, t)

    def demand(self, t: Array) -> Pair:
        """f at t, and t · f′."""
        return self._apply(_demand, t)

    def _apply(self, function: Callable[[_Family, Array, Array], Pair], t: Array) -> Pair:
        def apply(family: _Family, rows: Array, times: Array) -> Pair:
            if family.pieces:
                piece = count_below(family.table[_START], rows + 1, family.pieces - 1, times)
                rows = family.table.take(rows + piece, axis=1, mode="clip")
            return function(family, rows, times)

        if len(self._parts) == 1:
            return apply(self._parts[0][0], self._parts[0][2], t)
        first, second = np.empty(t.shape), np.empty(t.shape)
        for family, places, rows in self._parts:
            first[places], second[places] = apply(family, rows, t[places])
        return first, second


class CostModel:
    """The cost of any policy in any of some scenarios."""

    def __init__(self, arrays: ScenarioArrays) -> None:
        self.arrays = arrays
        count = arrays.item_count
        self.all_streams = tuple(range(2 * count - 1))
        self.own_streams = self.all_streams[count - 1 :]
        # The item whose demand each stream carries, and whose period therefore ends it; and whose stock it draws.
        self.seller = np.array([0] * count + [*range(1, count)])
        self.stock = np.array([*range(1, count), *range(count)])
        self._families = self._build_families()
        self._plans: dict[tuple[int, ...], list[tuple[_Family, list[int], Array]]] = {}

    def streams(self, numbers: tuple[int, ...], columns: Array) -> Streams:
        if numbers not in self._plans:
            self._plans[numbers] = self._plan(numbers)
        parts = []
        for family, places, offsets in self._plans[numbers]:
            index = offsets + columns
            parts.append((family, places, index * family.pieces if family.pieces else family.table.take(index, axis=1)))
        return Streams(parts)

    def weights(self, columns: Array, steps: Array) -> Array:
        """What multiplies each stream when each item ends in the given step."""
        weights = self.step_weights.take(self.arrays.index(columns) + steps * self.arrays.stride)
        return np.concatenate([weights[1:] * self.arrays.attach_rate[1:].take(columns, axis=1), weights])

    @cached_property
    def step_weights(self) -> Array:
        arrays = self.arrays
        return (
            np.where(arrays.retroactive, arrays.carrying_rates, 1) if any(arrays.incremental) else arrays.carrying_rates
        )

    def total_cost(self, columns: Array, steps: Array, periods: Array) -> Array:
        """TC for periods of (item, column), at the rates of ``steps`` whether or not they hold the periods."""
        costs = self.streams(self.all_streams, columns).totals(periods[self.seller])[1]
        return self.arrays.ordering_cost[columns] + weighted(self.weights(columns, steps), costs).sum(axis=0)

    def by_item(self, columns: Array, values: Array) -> Array:
        """Add each companion's attached stream, times r, to its own: (stream, column) to (item, column)."""
        count = self.arrays.item_count
        result = values[count - 1 :].copy()
        result[1:] += weighted(self.arrays.attach_rate[1:].take(columns, axis=1), values[: count - 1])
        return result

    def _plan(self, numbers: Sequence[int]) -> list[tuple[_Family, list[int], Array]]:
        plan = []
        for family in self._families:
            rank = {stream: position * self.arrays.size for position, stream in enumerate(family.streams)}
            if places := [place for place, number in enumerate(numbers) if number in rank]:
                plan.append((family, places, np.array([[rank[numbers[place]]] for place in places])))
        return plan

    def _build_families(self) -> list[_Family]:
        arrays = self.arrays
        theta = np.maximum(arrays.deterioration, _LEAST_THETA)
        members = defaultdict(list)
        for stream, (seller, stock) in enumerate(zip(self.seller.tolist(), self.stock.tolist(), strict=True)):
            demand = arrays.demands[seller]
            if demand.piecewise or arrays.incremental[stock]:
                rows = _pieces(arrays, seller, stock, theta[stock])
            else:
                rows = np.concatenate([theta[stock : stock + 1], demand.values])
            members[demand.curve, len(rows), rows.shape[2:]].append((stream, rows))
        return [
            _Family(
                curve,
                np.concatenate([rows for _, rows in group], axis=1).reshape(height, -1),
                pieces[0] if pieces else 0,
                [stream for stream, _ in group],
            )
            for (curve, height, pieces), group in members.items()
        ]


def weighted(weights: Array, values: Array) -> Array:
    """The product, where a weight of 0 also cancels a value that has overflowed."""
    return weights * np.fmin(values, 1e270)


def _pieces(arrays: ScenarioArrays, seller: int, stock: int, theta: Array) -> Array:
    """One stream cut at its table's times and incremental breaks, as (row, scenario, piece)."""
    demand, incremental = arrays.demands[seller], arrays.incremental[stock]
    cuts = np.concatenate([demand.times[1:-1], arrays.edges[: -1 if incremental else 1, stock]])
    cuts.sort(axis=0)
    starts = np.where(np.isfinite(cuts), cuts, 0)
    lengths = np.maximum(np.diff(starts, axis=0, append=0), 0)
    rows = np.zeros((_CURVE, *starts.shape))
    rows[_THETA], rows[_START], rows[_RATE] = theta, starts, 1
    if incremental:
        columns, breaks = np.arange(arrays.size), arrays.edges[1:-1, stock]
        steps = count_below(breaks.T.ravel(), columns * len(breaks), len(breaks), np.nextafter(starts, np.inf))
        rows[_RATE] = arrays.carrying_rates[steps, stock, columns]
        rows[_UNIT_COST] = unit_costs_at_starts(rows[_RATE], theta, lengths)
    else:
        rows[_UNIT_COST] = unit_cost_after(0, 1, theta, starts)
    rows = np.concatenate([rows, demand.pieces(starts)])
    if len(starts) > 1:
        rows[[_SOLD, _COST], 1:] = np.cumsum(_piece_totals(demand.curve, rows[:, :-1], lengths[:-1]), axis=1)
    rows[_START] = cuts
    return rows.transpose(0, 2, 1)
