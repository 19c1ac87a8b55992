"""With an ordering cost, not every possible delivery is worth making. The plan's shortest path chooses among them.

A delivery costs the ordering cost, and the holding and spoilage of all that it brings until the next one. Demand that
no stock can serve, before the first delivery or after a shelf life, costs its margin.
"""

from collections.abc import Sequence

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.planning.ordering.futures import Futures
from twoitem.planning.ordering.shop import ShopItem
from twoitem.planning.ordering.stock.holding import HoldingCosts
from twoitem.planning.ordering.stock.shelves import DatedLot, Lots, Shelves, Timeline
from twoitem.planning.wagner_whitin import wagner_whitin

# The days ahead that are tried in turn, until they hold enough deliveries to show the best interval.
_HORIZONS = (56, 182, 728)
_ENOUGH_DELIVERIES = 4
# No day may lose more than this share of the supplier's margin if an earlier delivery would prevent it. So the plan's
# rule of no shortages holds, except that one minor item cannot force a delivery.
_MOST_LOST = 0.1
# The choice rests on averages, for which so few futures are enough.
FUTURES_USED = 20
_ITEMS_AT_ONCE = 100


def next_two_deliveries(
    futures: Futures, places: Indices, stock: Sequence[Sequence[DatedLot]], possible: Indices
) -> tuple[int, int]:
    """Choose the next delivery of one supplier's items, and the one after it, from the ``possible`` days."""
    items = [futures.items[place] for place in places]
    already_coming = [lot.since for lots in stock for lot in lots if lot.since > 0]
    for horizon in _HORIZONS:
        days = int(min(possible[0] + horizon, possible[-1]))
        times = possible[possible < days]
        demand, need = _demand_and_need(futures, places, stock, days)
        if not demand.any():
            break
        ordering_costs = np.where(np.isin(times, already_coming), 0, items[0].supplier.ordering_cost)
        chosen = _cheapest_times(_costs(items, demand, need, times, ordering_costs), times, days)
        if len(chosen) >= _ENOUGH_DELIVERIES or (len(chosen) and horizon == _HORIZONS[-1]):
            return int(chosen[0]), int(chosen[1]) if len(chosen) > 1 else days
    return int(possible[0]), int(possible[1])


def _demand_and_need(
    futures: Futures, places: Indices, stock: Sequence[Sequence[DatedLot]], days: int
) -> tuple[Floats, Floats]:
    """Return the average demand, and the part of it that today's stock will not serve, each as (day, item)."""
    demand, need = [], []
    for first in range(0, len(places), _ITEMS_AT_ONCE):
        some = slice(first, first + _ITEMS_AT_ONCE)
        items = [futures.items[place] for place in places[some]]
        timeline = Timeline(items, np.arange(days + 1.0), futures.demand(places[some], days))
        shelves = Shelves(timeline, Lots.of(stock[some]))
        demand.append(timeline.demand.mean(axis=-1))
        need.append(shelves.unserved(shelves.sell()).mean(axis=-1))
    return np.hstack(demand), np.hstack(need)


def _costs(items: list[ShopItem], demand: Floats, need: Floats, times: Indices, ordering_costs: Floats) -> Floats:
    """Return the cost between every two of: today, the ``times``, and the end. Nothing is delivered today."""
    days, holding = len(need), HoldingCosts(items)
    margin = np.array([item.price - item.unit_cost for item in items])
    life = np.array([item.shelf_life or np.inf for item in items])
    # A day's sales are made, on average, in the middle of it.
    ages = np.repeat(np.arange(days)[:, None] + 0.5, len(items), axis=1)
    keeps = ages < life
    held = holding.per_unit(ages) * keeps
    spoilt = holding.stock_time(ages) * keeps * [item.unit_cost * item.deterioration for item in items]

    # These arrays are (delivery, age). A day past the end is never part of a path.
    day = np.minimum(times[:, None] + np.arange(days), days - 1)

    def by_age(unit_costs: Floats) -> Floats:
        return (unit_costs @ need.T)[np.arange(days), day]

    lost, allowed_loss = by_age(~keeps * margin), _MOST_LOST * (demand @ margin) + 1e-9
    cost = ordering_costs[:, None] + (by_age(held * holding.first_factor + spoilt) + lost).cumsum(axis=1)
    # A lot that outlasts a retroactive break pays the change of rate for its whole stay.
    for whole_days in np.unique(np.floor(holding.breaks[holding.jumps != 0])):
        jump = (holding.jumps * (np.floor(holding.breaks) == whole_days) * (holding.breaks < life)).sum(axis=0)
        cost += by_age(held * jump).cumsum(axis=1) * (np.arange(days) >= whole_days)

    # Waiting for the first delivery is one more row, in which all need is lost. It starts at the first possible day.
    waiting = (need @ margin)[day[0]]
    starts, ends = np.append(times[0], times), np.append(times, days)
    cost, too_much = (
        np.vstack([waiting.cumsum(), cost]),
        np.vstack([waiting, lost]) > allowed_loss[np.vstack([day[0], day])],
    )
    row, length = np.arange(len(starts))[:, None], np.maximum(ends - starts[:, None], 0)
    between = np.pad(cost, ((0, 0), (1, 0)))[row, length]
    # The very next delivery is always allowed, since none could come sooner.
    barred = np.pad(too_much.cumsum(axis=1), ((0, 0), (1, 0)))[row, length] > 0
    np.fill_diagonal(barred, False)
    return np.pad(np.where(barred, np.inf, between), ((0, 1), (1, 0)), constant_values=np.inf)


def _cheapest_times(cost: Floats, times: Indices, days: int) -> Indices:
    """Return the times on the shortest path. The shop does not close at the end, so the path need not fit it."""
    path = wagner_whitin(cost)
    if len(path) - 2 >= _ENOUGH_DELIVERIES:
        daily_cost = cost[path[1:-1], path[2:]].sum() / (days - times[path[1] - 1])
        late = np.flatnonzero(times >= times[path[-2] - 1] - (days - times[path[1] - 1]) / 3)
        cost[late + 1, -1] = daily_cost * (days - times[late])
        path = wagner_whitin(cost)
    return times[path[1:-1] - 1]
