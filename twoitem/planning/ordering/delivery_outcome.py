"""What would come of one delivery, for any quantities: its sales, waste and holding cost over all futures.

A delivery *covers* the days from its arrival until the next delivery arrives.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.planning.ordering.futures import Futures
from twoitem.planning.ordering.stock.shelves import DatedLot, Lots, Shelves, Timeline

# Days are followed one by one for this long, and then by the week.
_SINGLE_DAYS = 28
# A week after the next delivery only leftovers remain, and pieces of these lengths do for them.
_LAST_PIECES = (7, 14, 28, 56, 112, 224)


class Outcome(NamedTuple):
    """What a quantity adds for each item, on average over the futures.

    Units are ``sold_in_time`` on the days covered, or ``sold_later``. ``extra_cost`` is the cost of waste and holding.
    """

    sold_in_time: Floats
    sold_later: Floats
    wasted: Floats
    extra_cost: Floats


class NewDelivery:
    """One delivery of the items at some ``places`` in the shop. ``stock`` has each one's other lots.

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
        self._expiry = arrival + np.array([item.shelf_life or np.inf for item in items])
        self.timeline = _timeline(futures, places, arrival, following, self._expiry.max())
        starts = self.timeline.edges[:-1, None]
        self._early, self._covered = starts < arrival, (starts >= arrival) & (starts < following)

        # Lots that arrive first are sold first, so the new one cannot change what becomes of them.
        pairs = list(zip(stock, arrival.tolist(), strict=True))
        self._older = Shelves(
            self.timeline, Lots.of([[lot for lot in lots if lot.since <= day] for lots, day in pairs])
        )
        self._older_selling = self._older.sell()
        newer = [
            [DatedLot(0, day, expiry), *(lot for lot in lots if lot.since > day)]
            for (lots, day), expiry in zip(pairs, self._expiry.tolist(), strict=True)
        ]
        self._newer = Shelves(self.timeline, Lots.of(newer), self._older_selling.ends[-1])
        self._without = self._totals(self._newer, np.zeros(len(items)))

    def outcome(self, quantity: Floats) -> Outcome:
        return Outcome(*np.subtract(self._totals(self._newer, quantity), self._without))

    def outcome_from_empty(self, quantity: Floats) -> Outcome:
        """Return the outcome if there were no other stock."""
        return self._totals(
            Shelves(self.timeline, Lots(*np.array([[quantity], [self._arrival], [self._expiry]]))), quantity
        )

    def _totals(self, shelves: Shelves, quantity: Floats) -> Outcome:
        selling = shelves.sell(np.vstack([quantity, shelves.lots.quantity[1:]]))
        sold = shelves.average_sold(selling)
        wasted, in_time = shelves.wasted(selling, sold).sum(axis=0), (sold * self._covered).sum(axis=(0, 1))
        extra_cost = self.unit_cost * wasted + shelves.holding_cost(selling, sold).sum(axis=0)
        return Outcome(in_time, sold.sum(axis=(0, 1)) - in_time, wasted, extra_cost)

    @cached_property
    def _unserved_by_older(self) -> Floats:
        return self._older.unserved(self._older_selling)

    def _unserved(self, quantity: Floats) -> Floats:
        selling = self._newer.sell(np.vstack([quantity, self._newer.lots.quantity[1:]]))
        return self._unserved_by_older - (self.timeline.demand - self._newer.unserved(selling))

    @cached_property
    def _bought_per_sale(self) -> Floats:
        """The units that must arrive for one to be sold in each piece. It is more than 1 if stock spoils."""
        return self.timeline.weights / self.timeline.counts_as(self._arrival.astype(float))

    @cached_property
    def _worth_serving(self) -> Mask:
        """The pieces covered, up to the shelf life or the last in which a sale pays for its spoilage and holding."""
        starts, costs = self.timeline.edges[:-1, None], self.timeline.holding_costs
        ages = np.maximum(starts - self._arrival, 0)
        extra_cost = self.unit_cost * (self._bought_per_sale - 1) + costs.per_unit(ages) * costs.factor(ages + 0.5)
        pays = self._covered & (starts < self._expiry) & (extra_cost <= self.margin)
        return self._covered & np.maximum.accumulate(pays[::-1])[::-1]

    @property
    def days_worth_serving(self) -> Floats:
        return np.diff(self.timeline.edges) @ self._worth_serving

    @cached_property
    def need(self) -> Floats:
        """The units that must arrive to serve all demand on the days worth serving, as (item, future)."""
        unserved = self._unserved(np.zeros(len(self.items)))
        return np.maximum(np.einsum("pif,pi->if", unserved, self._worth_serving * self._bought_per_sale), 0)

    def demand_covered(self) -> Floats:
        """Return the demand on the days covered, as (item, future)."""
        return np.einsum("pif,pi->if", self.timeline.demand, self._covered)

    def shortage(self, quantity: Floats) -> Floats:
        """Return the demand that is lost on the days covered, as (item, future)."""
        return np.einsum("pif,pi->if", self._unserved(quantity), self._covered)

    def shortage_before_arrival(self) -> Floats:
        return np.einsum("pif,pi->if", self._unserved_by_older, self._early)


def _timeline(futures: Futures, places: Indices, arrival: Indices, following: Indices, last_expiry: float) -> Timeline:
    days = int(max(following.max(), min(following.max() + 7, last_expiry)))
    edges = np.unique(np.r_[: min(days, _SINGLE_DAYS), :days:7, arrival, following, days])
    demand = np.add.reduceat(futures.demand(places, days), edges[:-1])
    ends = days + np.cumsum(_LAST_PIECES)
    ends = ends[ends - _LAST_PIECES < last_expiry]
    last = np.diff(ends, prepend=days)[:, None, None] * futures.usual_day[places, None] * np.ones(demand.shape[2])
    items = [futures.items[place] for place in places]
    return Timeline(items, np.r_[edges, ends].astype(float), np.concatenate([demand, last]))
