"""When to deliver: the cheapest way from time 0 to the horizon, as in Wagner and Whitin's method.

Number the times at which a delivery could arrive, and put the horizon last. A *leg* from a to b is one delivery at a
that lasts exactly until b. It costs A and a lot of every item, or nothing if no item needs anything. A plan is a path
of legs, so the best plan is a shortest path:

    best[b] = min over a < b of  best[a] + leg[a, b]
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.scenario import Item
from twoitem.planning.lot_costs import ItemDemand, Keeping, just_after, rate_of_stay, stay
from twoitem.progress import Progress

# Legs are costed for this many arrival times at once, which bounds the memory.
_BLOCK = 48


class ItemLegs:
    """One item's part in every leg between ``times``. Stock on hand meets its demand until ``covered_until``."""

    def __init__(self, item: Item, demand: ItemDemand, times: Floats, covered_until: float) -> None:
        self.item, self._demand, self._times = item, demand, times
        cuts = demand.cut(np.append(times, covered_until))
        self._slots = demand.slots(np.clip(covered_until, cuts[:-1], cuts[1:]), cuts[1:])
        self._slots_before = np.searchsorted(cuts, times)
        selling_until = np.where(self._slots.sold > 0, self._slots.ends, 0)
        # For each of the times, when the last sale up to it was made.
        self.last_sale = np.maximum.accumulate(np.append(0, selling_until))[self._slots_before]

    def too_long(self, arrival: Floats, last_sale: Floats) -> Mask:
        return stay(arrival, last_sale) > (self.item.max_period or np.inf)

    def costs(self, rows: slice) -> Floats:
        """(arrival, end): the lots that arrive at ``times[rows]`` and last until each time from the first of those."""
        item, holding = self.item, self.item.holding
        arrival, last_sale = self._times[rows, None], self.last_sale[rows.start :]
        spoilage = item.unit_cost * item.deterioration
        if holding.mode == "incremental":
            costs = self._summed(Keeping(item.deterioration, holding.breaks, np.add(holding.rates, spoilage)), rows)
        else:
            costs = self._summed(Keeping(item.deterioration), rows) * (
                rate_of_stay(item, arrival, last_sale) + spoilage
            )
        return np.where(self.too_long(arrival, last_sale), np.inf, costs)

    def _summed(self, keeping: Keeping, rows: slice) -> Floats:
        """Each slot's cost for each arrival, added up to each end."""
        arrival, first = self._times[rows, None], self._slots_before[rows.start]
        slots = self._slots.take(slice(first, None))
        costs = np.where(slots.ends > arrival, keeping.slot_costs(arrival, slots), 0)
        # Where a lot passes a break inside a slot, the stock-time after that moment pays the change of rate.
        row, passed = (arrival + keeping.breaks < self._times[-1]).nonzero()
        moment = arrival[row, 0] + keeping.breaks[passed]
        slot = np.searchsorted(just_after(slots.starts), moment) - 1
        rest = self._demand.slots(moment, np.where(slot < 0, 0, slots.ends[slot])).stock_time
        np.add.at(costs, (row, slot), np.diff(keeping.rates)[passed] * rest)
        summed = np.pad(costs.cumsum(axis=1), ((0, 0), (1, 0)))
        return summed[:, self._slots_before[rows.start :] - first]


@dataclass(frozen=True)
class Legs:
    """Arrays of (from, to). ``cost`` is infinite where a leg is impossible, and ``delivers`` false if it is empty."""

    cost: Floats
    delivers: Mask

    def along(self, path: Indices) -> tuple[float, Indices]:
        """A path's cost, and the stops of it at which something arrives."""
        return float(self.cost[path[:-1], path[1:]].sum()), path[:-1][self.delivers[path[:-1], path[1:]]]


def cost_legs(items: Sequence[ItemLegs], times: Floats, ordering_cost: float, progress: Progress | None = None) -> Legs:
    delivers = np.max([item.last_sale for item in items], axis=0) > times[:, None]
    cost = np.where(delivers, ordering_cost, 0.0)
    for first in range(0, len(times) - 1, _BLOCK):
        rows = slice(first, first + _BLOCK)
        for item in items:
            cost[rows, first:] += item.costs(rows)
        if progress:
            progress(len(times) ** 2 - max(len(times) - rows.stop - 1, 0) ** 2, len(times) ** 2)
    return Legs(np.where(np.isnan(cost), np.inf, cost), delivers)


def shortest_path(cost: Floats) -> Indices:
    """The cheapest stops from the first time to the last, both included."""
    best, previous = np.zeros(len(cost)), np.zeros(len(cost), dtype=int)
    for end in range(1, len(cost)):
        totals = best[:end] + cost[:end, end]
        previous[end] = totals.argmin()
        best[end] = totals[previous[end]]
    path = [len(cost) - 1]
    while path[-1]:
        path.append(previous[path[-1]])
    return np.array(path[::-1])


def best_rhythm(legs: Legs) -> tuple[int, Indices]:
    """The cheapest path that takes every n-th time from when a delivery is first needed, and that n."""
    last = len(legs.cost) - 1
    first = max(int(legs.delivers[0].argmax()) - 1, 0)

    def cost(every: int) -> float:
        final = last - 1 - (last - 1 - first) % every
        return legs.cost.diagonal(every)[first:final:every].sum() + legs.cost[final, last]

    every = min(range(1, last - first + 1), key=cost)
    return every, np.unique([0, *range(first, last, every), last])
