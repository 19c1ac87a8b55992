"""A *fixed schedule* uses every n-th possible delivery time. In whole packs, one can beat the optimum's times."""

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.model.scenario import Item, Scenario
from twoitem.model.tolerances import LARGEST_RESULT, TIE
from twoitem.progress import Progress
from twoitem.shop.plan.stock_simulation import PlannedOrders, place_orders
from twoitem.shop.plan.wagner_whitin import DeliveryCosts

# The search stops after following this many lots, which takes a few seconds. Each item counts as 30 lots more.
_MOST_LOTS, _LOTS_PER_ITEM = 60_000, 30


class FixedSchedules:
    """All fixed schedules of a scenario. Each starts when stock is first needed."""

    def __init__(self, scenario: Scenario, times: Floats, deliveries: DeliveryCosts) -> None:
        last, first = len(times) - 1, max(int(deliveries.delivers[0].argmax()) - 1, 0)

        def exact_cost(every: int) -> float:
            final = last - 1 - (last - 1 - first) % every
            return deliveries.cost.diagonal(every)[first:final:every].sum() + deliveries.cost[final, last]

        self._scenario, self._times, self._horizon = scenario, times[first:last], float(times[last])
        self._exact_costs = {every: exact_cost(every) for every in range(1, last - first + 1)}

    def cheapest(self, progress: Progress | None = None) -> PlannedOrders | None:
        """Return the one that costs least in whole packs and with the margin, or None if none can be computed.

        They are tried in the order of their costs in exact amounts.
        """
        scenario, best, best_every, lots = self._scenario, None, 0, 0
        possible = [every for every, cost in self._exact_costs.items() if cost < LARGEST_RESULT]
        rounded = scenario.plan.margin or any(item.pack_size for item in scenario.items)
        for every in sorted(possible, key=self._exact_costs.__getitem__)[: None if rounded else 1]:
            if best and (lots > _MOST_LOTS or self._lower_bound(every) > best.cost * (1 + TIE)):
                continue
            orders = place_orders(scenario, self._times[::every], self._horizon)
            # A short interval that skips deliveries can give the same orders as a longer one, which is plainer.
            to_beat = best.cost * (1 + TIE if every > best_every else 1 - TIE) if best else LARGEST_RESULT
            if orders.cost < to_beat:
                best, best_every = orders, every
            lots += len(scenario.items) * (len(orders.arrivals) + _LOTS_PER_ITEM)
            if progress:
                progress(min(lots, _MOST_LOTS), _MOST_LOTS)
        return best

    def _lower_bound(self, every: int) -> float:
        """Rounding up can save every order but one, and can lower a holding rate. It never lowers the stock."""
        ordering_cost = self._scenario.ordering_cost
        carrying_cost = self._exact_costs[every] - ordering_cost * len(self._times[::every])
        return ordering_cost + carrying_cost * min(map(_lowest_over_highest_rate, self._scenario.items))


def _lowest_over_highest_rate(item: Item) -> float:
    rates = np.add(item.holding.rates, item.unit_cost * item.deterioration)
    return float(rates.min() / rates.max()) if rates.max() else 1.0
