"""With an ordering cost, not every possible delivery is worth making. The plan's shortest path chooses among them.

A delivery costs the ordering cost, and the holding and spoilage of all that it brings until the next one. Demand that
no stock can serve, before the first delivery or after a shelf life, costs its margin.
"""

from collections.abc import Sequence

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.shop.forecast.futures import Futures, in_batches
from twoitem.shop.order.holding import HoldingCosts
from twoitem.shop.plan.wagner_whitin import wagner_whitin
from twoitem.shop.sales.series import running_totals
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
    margin, days = np.array([item.price - item.unit_cost for item in items]), np.arange(len(need))
    # These tables are (delivery, day).
    ages = days - times[:, None]
    lost_by_age, charges = _costs_by_age(items, need, margin)
    lost = np.where(ages >= 0, lost_by_age[ages, days], 0)
    total = ordering_costs[:, None] + lost.cumsum(axis=1)
    for first_age, charge in charges:
        total += np.where(ages >= first_age, np.where(ages >= 0, charge[ages, days], 0).cumsum(axis=1), 0)
    # All need is lost while the shop waits. Before the first possible delivery that cannot be helped, so it is free.
    waiting = np.where(days >= times[0], need @ margin, 0)
    lost, total = np.vstack([waiting, lost]), np.vstack([waiting.cumsum(), total])

    stops = np.r_[0, times, len(need)]
    cost = np.full((len(stops), len(stops)), np.inf)
    cost[:-1] = np.pad(total, ((0, 0), (1, 0)))[:, stops]
    # A step may not pass a day that loses too much, unless it goes to the very next stop.
    start, end = np.indices(cost[:-1].shape)
    loses_too_much = running_totals(lost > _MOST_LOST * (demand @ margin) + 1e-9)[:, stops] > 0
    cost[:-1][(end <= start) | (loses_too_much & (end > start + 1))] = np.inf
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
