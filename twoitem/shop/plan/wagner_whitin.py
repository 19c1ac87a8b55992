"""Wagner and Whitin's method finds the cheapest times at which to deliver.

Number the times at which a delivery could arrive, and put the horizon last. Let cost[a, b] be the cost of one delivery
that arrives at a and lasts exactly until b: the ordering cost A and a lot of every item, or 0 if no item needs
anything. A plan is a *path* from the first time to the last, so the least cost of reaching the time b is

    best[b] = min over a < b of  best[a] + cost[a, b]
"""

from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.scenario import Item
from twoitem.progress import Progress
from twoitem.shop.plan.lot_costs import ItemDemand, SaleCosts, final_holding_rate, just_after, lot_age

# Lots are costed for this many arrival times at once, which bounds the memory.
_BLOCK = 48


class LotCosts:
    """The cost of one item's lot between any two ``times``. Stock on hand lasts until ``covered_until``."""

    def __init__(self, item: Item, demand: ItemDemand, times: Floats, covered_until: float) -> None:
        self.item, self._demand, self._times = item, demand, times
        cuts = demand.cut(np.append(times, covered_until))
        self._pieces = demand.pieces(np.clip(covered_until, cuts[:-1], cuts[1:]), cuts[1:])
        self._pieces_before = np.searchsorted(cuts, times)
        selling_until = np.where(self._pieces.sold > 0, self._pieces.ends, 0)
        # For each of the times, when the last sale up to it was made.
        self.last_sale = np.maximum.accumulate(np.append(0, selling_until))[self._pieces_before]

    def too_long(self, arrival: Floats, last_sale: Floats) -> Mask:
        """Return whether a lot would pass its shelf life before its last sale."""
        return lot_age(arrival, last_sale) > (self.item.max_period or np.inf)

    def costs(self, rows: slice) -> Floats:
        """Return a row for each arrival in ``times[rows]``, and a column for each end from the first of those on."""
        item, holding = self.item, self.item.holding
        arrival, last_sale = self._times[rows, None], self.last_sale[rows.start :]
        spoilage = item.unit_cost * item.deterioration
        if holding.mode == "incremental":
            costs = self._summed(SaleCosts(item.deterioration, holding.breaks, np.add(holding.rates, spoilage)), rows)
        else:
            carrying_rate = final_holding_rate(item, arrival, last_sale) + spoilage
            costs = self._summed(SaleCosts(item.deterioration), rows) * carrying_rate
        return np.where(self.too_long(arrival, last_sale), np.inf, costs)

    def _summed(self, sale_costs: SaleCosts, rows: slice) -> Floats:
        """Cost every piece for each arrival, and add the pieces up to each end."""
        arrival, first = self._times[rows, None], self._pieces_before[rows.start]
        pieces = self._pieces.take(slice(first, None))
        costs = np.where(pieces.ends > arrival, sale_costs.of_pieces(arrival, pieces), 0)
        # Where a lot passes a break inside a piece, the stock-time after it pays the change of carrying rate.
        row, passed = (arrival + sale_costs.breaks < self._times[-1]).nonzero()
        moment = arrival[row, 0] + sale_costs.breaks[passed]
        piece = np.searchsorted(just_after(pieces.starts), moment) - 1
        rest = self._demand.pieces(moment, np.where(piece < 0, 0, pieces.ends[piece])).stock_time
        np.add.at(costs, (row, piece), np.diff(sale_costs.carrying_rates)[passed] * rest)
        summed = np.pad(costs.cumsum(axis=1), ((0, 0), (1, 0)))
        return summed[:, self._pieces_before[rows.start :] - first]


@dataclass(frozen=True)
class DeliveryCosts:
    """Both arrays have a row for each arrival and a column for each end.

    ``cost`` is infinite where one delivery cannot last that long, and ``delivers`` is false where nothing is needed.
    """

    cost: Floats
    delivers: Mask

    def along(self, path: Indices) -> tuple[float, Indices]:
        """Return a path's cost, and those of its times at which something arrives."""
        return float(self.cost[path[:-1], path[1:]].sum()), path[:-1][self.delivers[path[:-1], path[1:]]]


def delivery_costs(
    items: list[LotCosts], times: Floats, ordering_cost: float, progress: Progress | None
) -> DeliveryCosts:
    """Cost one delivery of all items between every two of the times."""
    delivers = np.max([item.last_sale for item in items], axis=0) > times[:, None]
    cost = np.where(delivers, ordering_cost, 0.0)
    for first in range(0, len(times) - 1, _BLOCK):
        rows = slice(first, first + _BLOCK)
        for item in items:
            cost[rows, first:] += item.costs(rows)
        if progress:
            progress(len(times) ** 2 - max(len(times) - rows.stop - 1, 0) ** 2, len(times) ** 2)
    return DeliveryCosts(np.where(np.isnan(cost), np.inf, cost), delivers)


def wagner_whitin(cost: Floats) -> Indices:
    """Return the cheapest path from the first time to the last, as the numbers of its times, both ends included."""
    best, previous = np.zeros(len(cost)), np.zeros(len(cost), dtype=int)
    for end in range(1, len(cost)):
        totals = best[:end] + cost[:end, end]
        previous[end] = totals.argmin()
        best[end] = totals[previous[end]]
    path = [len(cost) - 1]
    while path[-1]:
        path.append(previous[path[-1]])
    return np.array(path[::-1])
