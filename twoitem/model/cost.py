"""The one cost function.

    TC = A + Σᵢ [ ∫₀^Tᵢ fᵢ Kᵢ du + rᵢ ∫₀^T₁ f₁ Kᵢ du ]          π = TC / Σᵢ Tᵢ          (the paper's (9), (10))

Each integral is a *stream*: one item's demand, drawn from one item's stock. With N items there are 2N − 1. The lead's
demand on each companion's stock is an *attached* stream, and every item's demand on its own stock is an *own* one.

A retroactive item's streams are computed at a carrying rate of 1, and then *weighted* by h + c·θ of the step that it
ends in. An incremental item's streams carry their rates inside, and have the weight 1.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TypeVar

import numpy as np

from twoitem.model.arrays import ALL, COMPANIONS, ScenarioArrays
from twoitem.model.cost_terms import Marginal, PiecewiseStreams, SmoothStreams, Totals, weighted
from twoitem.model.numerics import Floats, Indices
from twoitem.model.tolerances import LEAST_THETA

Family = SmoothStreams | PiecewiseStreams
Pair = TypeVar("Pair", Marginal, Totals)


class Streams:
    """Chosen streams of chosen scenarios. Times and results are (…, stream, column), and not yet weighted."""

    def __init__(self, families: list[tuple[list[int], Family]]) -> None:
        self._families = families

    def marginal(self, t: Floats) -> Marginal:
        """f · K at t: the paper's (11) and (12)."""
        return self._gather(Marginal, lambda family, times: family.marginal(times), t)

    def totals(self, t: Floats) -> Totals:
        """The units sold up to t, and their cost."""
        return self._gather(Totals, lambda family, times: family.totals(times), t)

    def demand(self, t: Floats) -> Marginal:
        """f at t, and t · f′."""
        return self._gather(Marginal, lambda family, times: family.demand(times), t)

    def _gather(self, kind: type[Pair], compute: Callable[[Family, Floats], Pair], t: Floats) -> Pair:
        if len(self._families) == 1:
            return compute(self._families[0][1], t)
        first, second = np.empty(t.shape), np.empty(t.shape)
        for places, family in self._families:
            first[..., places, :], second[..., places, :] = compute(family, t[..., places, :])
        return kind(first, second)


class CostModel:
    """The cost of any policy in any of some scenarios. A *column* is one policy, and ``columns`` their scenarios."""

    def __init__(self, arrays: ScenarioArrays) -> None:
        self.arrays = arrays
        count = arrays.item_count
        # The stream axis holds the attached streams, then the lead's own, then the companions' own.
        self.attached, self.lead, self.companions = slice(0, count - 1), count - 1, slice(count, 2 * count - 1)
        self.ends_with_lead, self.own = slice(0, count), slice(count - 1, 2 * count - 1)
        # The item whose demand each stream carries, and whose period therefore ends it; and whose stock it draws.
        self.seller = np.array([0] * count + [*range(1, count)])
        self.stock = np.array([*range(1, count), *range(count)])
        self._families = self._group_streams()

    def own_of(self, item: int) -> slice:
        return slice(self.lead + item, self.lead + item + 1)

    def streams(self, columns: Indices, which: slice = ALL) -> Streams:
        first, last, _ = which.indices(len(self.seller))
        chosen = []
        for numbers, family in self._families:
            members = slice(bisect_left(numbers, first), bisect_left(numbers, last))
            if places := [number - first for number in numbers[members]]:
                chosen.append((places, family.choose(members, columns)))
        return Streams(chosen)

    @cached_property
    def step_weights(self) -> Floats:
        """(step, item, scenario): the weight of an item's own stream if it ends in that step."""
        arrays = self.arrays
        return (
            np.where(arrays.retroactive, arrays.carrying_rates, 1) if any(arrays.incremental) else arrays.carrying_rates
        )

    def weights(self, columns: Indices, steps: Indices) -> Floats:
        """(stream, column): what multiplies each stream when each item ends in the given step."""
        own = self.arrays.in_steps(self.step_weights, steps, columns)
        return np.concatenate([own[COMPANIONS] * self.arrays.attach_rate[COMPANIONS].take(columns, axis=1), own])

    def total_cost(self, columns: Indices, steps: Indices, periods: Floats) -> Floats:
        """TC for periods of (item, column), at the rates of ``steps`` whether or not they hold the periods."""
        costs = self.streams(columns).totals(periods[self.seller]).cost
        return self.arrays.ordering_cost[columns] + weighted(self.weights(columns, steps), costs).sum(axis=0)

    def by_item(self, columns: Indices, values: Floats) -> Floats:
        """Add each companion's attached stream, times r, to its own: (stream, column) to (item, column)."""
        result = values[self.own].copy()
        result[COMPANIONS] += weighted(self.arrays.attach_rate[COMPANIONS].take(columns, axis=1), values[self.attached])
        return result

    def _group_streams(self) -> list[tuple[list[int], Family]]:
        """Streams of one shape form a *family*, which is computed in one pass. Each comes with its streams' numbers."""
        arrays = self.arrays
        theta = np.maximum(arrays.deterioration, LEAST_THETA)
        alike: dict[Hashable, list[int]] = defaultdict(list)
        for stream, (seller, stock) in enumerate(zip(self.seller.tolist(), self.stock.tolist(), strict=True)):
            demand = arrays.demands[seller]
            alike[demand.kind, len(demand.values), arrays.incremental[stock]].append(stream)
        families: list[tuple[list[int], Family]] = []
        for numbers in alike.values():
            demands, stocks = [arrays.demands[seller] for seller in self.seller[numbers]], self.stock[numbers]
            if arrays.incremental[stocks[0]]:
                steps = arrays.edges[:-1, stocks], arrays.carrying_rates[:, stocks]
                families.append((numbers, PiecewiseStreams.of(demands, theta[stocks], steps)))
            else:
                kind = PiecewiseStreams if demands[0].piecewise else SmoothStreams
                families.append((numbers, kind.of(demands, theta[stocks])))
        return families
