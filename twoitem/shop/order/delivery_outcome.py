"""What would come of one delivery, for any quantities: its sales, waste and holding cost over all futures.

A delivery *covers* the days from its arrival until the next delivery arrives.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.forecast.futures import Futures
from twoitem.shop.order.holding import HoldingCosts
from twoitem.shop.stock.shelf import DatedLot, Shelves, Timeline, lot_table

# Days are followed one by one for this long, and then by the week.
_SINGLE_DAYS = 28
# A week after the next delivery only leftovers remain, and pieces of these lengths do for them.
_LAST_PIECES = (7, 14, 28, 56, 112, 224)


class DeliveryOutcome(NamedTuple):
    """What a quantity adds for each item, on average over the futures.

    Units are ``sold_in_time`` on the days covered, or ``sold_later``. ``extra_cost`` is the cost of waste and holding.
    """

    sold_in_time: Floats
    sold_later: Floats
    wasted: Floats
    extra_cost: Floats


class NewDelivery:
    """One delivery of the items at some ``places`` in the shop. ``stock`` has the lots of the whole shop.

    ``arrival`` and ``following`` are each item's days from today to this delivery and to the next.
    """

    def __init__(
        self,
        futures: Futures,
        places: Indices,
        stock: Sequence[Sequence[DatedLot]],
        arrival: Indices,
        following: Indices,
    ) -> None:
        self.items = items = [futures.items[place] for place in places]
        self.unit_cost = np.array([item.unit_cost for item in items])
        self.margin = np.array([item.price for item in items]) - self.unit_cost
        self._arrival = arrival
        self._expiry = arrival + np.array([item.life for item in items])
        self._holding = HoldingCosts(items)
        self.timeline = _timeline(futures, places, arrival, following, self._expiry.max())
        starts = self.timeline.edges[:-1, None]
        self._early, self._covered = starts < arrival, (starts >= arrival) & (starts < following)

        # Lots that arrive first are sold first, so the new one cannot change what becomes of them.
        older, newer = [], []
        for place, day, expiry in zip(places, arrival.tolist(), self._expiry.tolist(), strict=True):
            older.append([lot for lot in stock[place] if lot.since <= day])
            newer.append([DatedLot(0, day, expiry), *(lot for lot in stock[place] if lot.since > day)])
        self._older, self._newer = Shelves(self.timeline, lot_table(older)), lot_table(newer)
        self._on_sale = self.timeline.on_sale(self._newer, after=self._older.ends[-1])

    def _shelves(self, quantity: Floats) -> Shelves:
        """Sell this delivery, with some quantities, and the lots that arrive after it."""
        lots = self._newer.copy()
        lots[0, 0] = quantity
        return Shelves(self.timeline, lots, self._on_sale)

    @cached_property
    def _without(self) -> Shelves:
        return self._shelves(np.zeros(len(self.items)))

    @cached_property
    def _outcome_without(self) -> DeliveryOutcome:
        return self._totals(self._without)

    def outcome(self, quantity: Floats) -> DeliveryOutcome:
        return DeliveryOutcome(*np.subtract(self._totals(self._shelves(quantity)), self._outcome_without))

    def outcome_from_empty(self, quantity: Floats) -> DeliveryOutcome:
        """Return the outcome if there were no other stock."""
        return self._totals(Shelves(self.timeline, np.array([[quantity], [self._arrival], [self._expiry]])))

    def _totals(self, shelves: Shelves) -> DeliveryOutcome:
        wasted, in_time = shelves.wasted.sum(axis=0), (shelves.sold * self._covered).sum(axis=(0, 1))
        extra_cost = self.unit_cost * wasted + self._holding.of_lots(shelves).sum(axis=0)
        return DeliveryOutcome(in_time, shelves.sold.sum(axis=(0, 1)) - in_time, wasted, extra_cost)

    @cached_property
    def _unserved_by_older(self) -> Floats:
        return self.timeline.demand - self._older.served

    @cached_property
    def _bought_per_sale(self) -> Floats:
        """The units that must arrive for one to be sold in each piece. It is more than 1 if stock spoils."""
        return self.timeline.weights / self.timeline.counts_as(self._arrival.astype(float))

    @cached_property
    def _worth_serving(self) -> Mask:
        """The pieces covered, up to the shelf life or the last in which a sale pays for its spoilage and holding."""
        starts = self.timeline.edges[:-1, None]
        ages = starts - self._arrival
        holding = sum(cost * (ages + 0.5 > outlasted) for outlasted, cost in self._holding.charges(ages))
        extra_cost = self.unit_cost * (self._bought_per_sale - 1) + holding
        pays = self._covered & (starts < self._expiry) & (extra_cost <= self.margin)
        return self._covered & np.maximum.accumulate(pays[::-1])[::-1]

    @property
    def days_worth_serving(self) -> Floats:
        return np.diff(self.timeline.edges) @ self._worth_serving

    @cached_property
    def need(self) -> Floats:
        """The units that must arrive to serve all demand on the days worth serving, as (item, future)."""
        unserved = self._unserved_by_older - self._without.served
        return np.maximum(np.einsum("pif,pi->if", unserved, self._worth_serving * self._bought_per_sale), 0)

    def demand_covered(self) -> Floats:
        """Return the demand on the days covered, as (item, future)."""
        return np.einsum("pif,pi->if", self.timeline.demand, self._covered)

    def shortage(self, quantity: Floats) -> Floats:
        """Return the demand that is lost on the days covered, as (item, future)."""
        return np.einsum("pif,pi->if", self._unserved_by_older - self._shelves(quantity).served, self._covered)

    def shortage_before_arrival(self) -> Floats:
        return np.einsum("pif,pi->if", self._unserved_by_older, self._early)


def _timeline(futures: Futures, places: Indices, arrival: Indices, following: Indices, last_expiry: float) -> Timeline:
    days = int(max(following.max(), min(following.max() + 7, last_expiry)))
    edges = np.unique(np.r_[: min(days, _SINGLE_DAYS), :days:7, arrival, following, days])
    demand = [piece.sum(axis=0) for piece in np.split(futures.demand(places, days), edges[1:-1])]
    ends = days + np.cumsum(_LAST_PIECES)
    ends = ends[ends - _LAST_PIECES < last_expiry]
    last = np.diff(ends, prepend=days)[:, None, None] * futures.usual_day[places, None] * np.ones(futures.count)
    items = [futures.items[place] for place in places]
    return Timeline(items, np.stack([*demand, *last]), np.r_[edges, ends].astype(float))
