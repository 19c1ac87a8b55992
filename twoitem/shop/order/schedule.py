"""With an ordering cost, not every possible delivery is worth making. The plan's shortest path chooses among them.

A delivery costs the ordering cost, and the holding and spoilage of all that it brings until the next one. Demand that
no stock can serve, before the first delivery or after a shelf life, costs its margin.
"""

from collections.abc import Sequence

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.forecast.futures import Futures, in_batches
from twoitem.shop.order.holding import HoldingCosts
from twoitem.shop.plan.wagner_whitin import wagner_whitin
from twoitem.shop.stock.shelf import DatedLot, Shelves, Timeline, lot_table
from twoitem.shop.tables.shop import ShopItem

# The days ahead that are tried in turn, until they hold enough deliveries to show the best interval.
_HORIZONS = (56, 182, 728)
_ENOUGH_DELIVERIES = 4
# No day may lose more than this share of the supplier's margin if an earlier delivery would prevent it. So the plan's
# rule of no shortages holds, except that one minor item cannot force a delivery.
_MOST_LOST = 0.1
# The choice rests on averages, for which so few futures are enough.
FUTURES_USED = 20


def deliveries_worth_making(
    futures: Futures, places: Indices, stock: Sequence[Sequence[DatedLot]], possible: Indices, paid: set[int]
) -> list[int]:
    """Choose two or more of the ``possible`` days for one supplier's items. Those already ``paid`` cost no more."""
    items = [futures.items[place] for place in places]
    for horizon in _HORIZONS:
        days = int(min(possible[0] + horizon, possible[-1]))
        times = possible[possible < days]
        demand, need = _demand_and_need(futures, places, stock, days)
        if not demand.any():
            break
        ordering_costs = np.where(np.isin(times, [*paid]), 0, items[0].supplier.ordering_cost)
        chosen = _cheapest_times(_costs(items, demand, need, times, ordering_costs), times, days)
        if len(chosen) >= _ENOUGH_DELIVERIES or (len(chosen) and horizon == _HORIZONS[-1]):
            return [*chosen.tolist(), days]
    return possible.tolist()


def _demand_and_need(
    futures: Futures, places: Indices, stock: Sequence[Sequence[DatedLot]], days: int
) -> tuple[Floats, Floats]:
    """Return the average demand, and the part of it that today's stock will not serve, each as (day, item)."""
    demand, need = [], []
    for some in in_batches(places):
        timeline = Timeline([futures.items[place] for place in some], futures.demand(some, days))
        served = Shelves(timeline, lot_table([stock[place] for place in some])).served
        demand.append(timeline.demand.mean(axis=-1))
        need.append(np.maximum(timeline.demand - served, 0).mean(axis=-1))
    return np.hstack(demand), np.hstack(need)


def _costs(items: list[ShopItem], demand: Floats, need: Floats, times: Indices, ordering_costs: Floats) -> Floats:
    """Return the cost of each step that a path can take. Its stops are today, each of the ``times``, and the end.

    A step from today is the wait for the first delivery. Any other is one delivery that serves until the next stop.
    """
    stops = np.append(times, len(need))
    margin = np.array([item.price - item.unit_cost for item in items])
    allowed_loss = _MOST_LOST * (demand @ margin) + 1e-9
    cost = np.full((len(stops) + 1, len(stops) + 1), np.inf)

    # All need is lost while the shop waits. Before the first possible delivery that cannot be helped, so it is free.
    lost = need[times[0] :] @ margin
    cost[0, 1:] = _to_each_stop(lost.cumsum(), lost > allowed_loss[times[0] :], stops - times[0])

    lost_by_age, charges = _costs_by_age(items, need, margin)
    for row, day in enumerate(times.tolist(), start=1):
        # A delivery is a day older on each later day, so its costs lie on a diagonal of a table by (age, day).
        lost = lost_by_age.diagonal(day)
        total = ordering_costs[row - 1] + lost.cumsum()
        for first_age, charge in charges:
            total[first_age:] += charge.diagonal(day).cumsum()[first_age:]
        cost[row, row + 1 :] = _to_each_stop(total, lost > allowed_loss[day:], stops[row:] - day)
    return cost


def _costs_by_age(items: list[ShopItem], need: Floats, margin: Floats) -> tuple[Floats, list[tuple[int, Floats]]]:
    """Cost each day's need as if a delivery of each age had to serve it, in tables by (age, day).

    Return the margin lost on items that are out of date by then, and the charges for spoilage and holding. Each charge
    comes with the age that a delivery must reach to pay it, which is above 0 only for a retroactive change of rate.
    """
    holding, life = HoldingCosts(items), np.array([item.life for item in items])
    # A day's sales are made, on average, in the middle of it.
    ages = np.arange(0.5, len(need), dtype=np.float64)[:, None]
    keeps = ages < life
    per_unit = {0: holding.stock_time(ages) * [item.unit_cost * item.deterioration for item in items]}
    for starts_at_age, cost in holding.charges(ages):
        # Items differ in the age from which they pay a charge. Those with the same whole age share one table.
        first_ages = starts_at_age.astype(int)
        for age in np.unique(first_ages).tolist():
            pays = (first_ages == age) & (starts_at_age < life)
            per_unit[age] = per_unit.get(age, 0) + cost * pays
    # Multiplying (age, item) by (item, day) adds up the items.
    return (~keeps * margin) @ need.T, [(age, (keeps * cost) @ need.T) for age, cost in per_unit.items()]


def _to_each_stop(total: Floats, loses_too_much: Mask, days_to_stop: Indices) -> Floats:
    """Look up the running ``total`` at each stop. A step that passes a day which loses too much is barred."""
    barred = np.append(0, loses_too_much.cumsum())[days_to_stop] > 0
    # The very next stop is always allowed, since no delivery could come sooner.
    barred[0] = False
    return np.where(barred, np.inf, np.append(0, total)[days_to_stop])


def _cheapest_times(cost: Floats, times: Indices, days: int) -> Indices:
    """Return the times of the deliveries on the shortest path.

    A path that must end on the last day stretches or squeezes its intervals to fit, but the shop does not close then.
    So a second path may stop at any late delivery, and pays the first path's average daily cost for the days left.
    """
    path = wagner_whitin(cost)
    chosen = times[path[1:-1] - 1]
    if len(chosen) < _ENOUGH_DELIVERIES:
        return chosen
    days_served = days - chosen[0]
    daily_cost = cost[path[1:-1], path[2:]].sum() / days_served
    late = np.flatnonzero(times >= chosen[-1] - days_served / 3)
    # Row k + 1 of the costs is the delivery at times[k], and their last column is the end.
    cost[late + 1, -1] = daily_cost * (days - times[late])
    return times[wagner_whitin(cost)[1:-1] - 1]
