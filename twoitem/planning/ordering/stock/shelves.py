"""Follow the stock of many items through many futures at once. A *future* is one possible demand for each day.

Time is in days and is cut into *pieces*, most of them one day long. The selling itself is ``shelf.sell_oldest_first``,
whose positions count every unit as at time 0. The last axes of each array are the items, and then any futures.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices, mean_decay
from twoitem.planning.ordering.shop import ShopItem
from twoitem.planning.ordering.stock.holding import HoldingCosts
from twoitem.planning.shelf import sell_oldest_first

# After spoiling by a factor of e to this power, nothing is left. Larger powers would overflow.
_ALL_SPOILT = 200.0


class DatedLot(NamedTuple):
    """So many units are on the shelf at the time ``since``, and can be sold until ``expiry``."""

    quantity: float
    since: float
    expiry: float


@dataclass(frozen=True)
class Lots:
    """The fields of ``DatedLot`` as arrays of (lot, item), oldest first. Items with fewer lots get empty ones."""

    quantity: Floats
    since: Floats
    expiry: Floats

    @classmethod
    def of(cls, by_item: Sequence[Sequence[DatedLot]]) -> "Lots":
        table = np.zeros((max(1, *map(len, by_item)), len(by_item), 3))
        for place, lots in enumerate(by_item):
            if lots:
                table[: len(lots), place] = lots
        return cls(*table.transpose(2, 0, 1))


class Timeline:
    """The ``demand`` for some items, as (piece, item, future). The pieces lie between the ``edges``."""

    def __init__(self, items: Sequence[ShopItem], edges: Floats, demand: Floats) -> None:
        self.items, self.edges, self.demand = items, edges, demand
        self.theta = np.array([item.deterioration for item in items])
        # Sales are even within a piece, so each unit counts as the average of ``counts_as`` over it.
        self.weights = self.counts_as(edges[1:, None]) * mean_decay(self.theta * np.diff(edges)[:, None])
        self.positions = np.zeros((len(edges), *demand.shape[1:]))
        for piece, weights in enumerate(self.weights):  # Along the first axis, this is quicker than np.cumsum.
            self.positions[piece + 1] = self.positions[piece] + demand[piece] * weights[:, None]

    def counts_as(self, times: Floats) -> Floats:
        """Return how many units at time 0 are one unit at each time, after spoilage."""
        return np.exp(np.minimum(self.theta * times, _ALL_SPOILT))

    def position(self, times: Floats) -> Floats:
        """Return the demand up to each of some times, in every future."""
        place = np.interp(times, self.edges, np.arange(len(self.edges)))
        piece, item = np.minimum(place.astype(int), len(self.edges) - 2), np.arange(len(self.items))
        before, after = self.positions[piece, item], self.positions[piece + 1, item]
        return before + (place - piece)[..., None] * (after - before)

    @cached_property
    def holding_costs(self) -> HoldingCosts:
        return HoldingCosts(self.items)


class Selling(NamedTuple):
    """The positions at which each lot starts and stops selling, and its size in the same units."""

    starts: Floats
    ends: Floats
    sizes: Floats


class Shelves:
    """Lots on a timeline. None of them sells before the position ``after``, at which older lots are finished."""

    def __init__(self, timeline: Timeline, lots: Lots, after: Floats | float = 0.0) -> None:
        self.timeline, self.lots = timeline, lots
        self._arrives_at = np.maximum(timeline.position(lots.since), after)
        self._expires_at = timeline.position(lots.expiry)
        self._last_time = np.minimum(lots.expiry, timeline.edges[-1])

    def sell(self, quantities: Floats | None = None) -> Selling:
        """Sell the lots, or other ``quantities`` in their place."""
        quantities = self.lots.quantity if quantities is None else quantities
        sizes = (quantities * self.timeline.counts_as(self.lots.since))[..., None]
        return Selling(*sell_oldest_first(sizes, self._arrives_at, self._expires_at), sizes)

    def average_sold(self, selling: Selling) -> Floats:
        """Return the units sold, as (lot, piece, item), averaged over the futures."""
        reached = [self._reached(selling, lot).mean(axis=-1) for lot in range(len(selling.starts))]
        return np.diff(reached, axis=1) / self.timeline.weights

    def unserved(self, selling: Selling) -> Floats:
        """Return the demand that finds no stock, as (piece, item, future)."""
        reached = sum(self._reached(selling, lot) for lot in range(len(selling.starts)))
        return np.maximum(self.timeline.demand - np.diff(reached, axis=0) / self.timeline.weights[..., None], 0)

    def _reached(self, selling: Selling, lot: int) -> Floats:
        """Return how far a lot has sold at each edge."""
        reached = np.maximum(self.timeline.positions, selling.starts[lot])
        return np.minimum(reached, selling.ends[lot], out=reached)

    def left(self, selling: Selling, time: float | Indices) -> Floats:
        """Return the units on the shelf on the morning of a time, as (lot, item), averaged over the futures."""
        now = np.full(len(self.timeline.items), time, dtype=float)
        sold = np.clip(self.timeline.position(now), selling.starts, selling.ends) - selling.starts
        on_shelf = (self.lots.since <= time) & (time < self.lots.expiry)
        return on_shelf * np.maximum(selling.sizes - sold, 0).mean(axis=-1) / self.timeline.counts_as(now)

    def wasted(self, selling: Selling, sold: Floats) -> Floats:
        """Return the average units that spoil or expire, as (lot, item). ``sold`` is from ``average_sold``."""
        quantities = selling.sizes[..., 0] / self.timeline.counts_as(self.lots.since)
        still_good = self._unsold(selling) * (self.lots.expiry > self.timeline.edges[-1])
        return np.maximum(quantities - sold.sum(axis=1) - still_good, 0)

    def holding_cost(self, selling: Selling, sold: Floats) -> Floats:
        """Return the average holding cost, as (lot, item). A unit that is never sold is held to its last day."""
        costs, (of_sold, of_unsold) = self.timeline.holding_costs, self._unit_holding_costs
        factor = costs.first_factor
        for age, jump in zip(costs.breaks, costs.jumps, strict=True):
            time = self.lots.since + age
            outlasts = (self.timeline.position(time) < (selling.starts + selling.sizes) * (1 - 1e-9)).mean(axis=-1)
            factor = factor + jump * outlasts * (time < self._last_time)
        return factor * ((sold * of_sold).sum(axis=1) + self._unsold(selling) * of_unsold)

    def _unsold(self, selling: Selling) -> Floats:
        return (selling.sizes - selling.ends + selling.starts).mean(axis=-1) / self.timeline.counts_as(self._last_time)

    @cached_property
    def _unit_holding_costs(self) -> tuple[Floats, Floats]:
        """Return the cost of a unit that is sold in the middle of each piece, and of one that is never sold."""
        edges, costs = self.timeline.edges, self.timeline.holding_costs
        longest = np.maximum(self._last_time - self.lots.since, 0)
        ages = (edges[:-1, None] + edges[1:, None]) / 2 - self.lots.since[:, None]
        return costs.per_unit(np.clip(ages, 0, longest[:, None])), costs.per_unit(longest)
