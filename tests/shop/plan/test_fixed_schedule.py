"""The cheapest fixed schedule in whole packs, against trying every one."""

import numpy as np
import pytest

from tests.samples import scenario_of
from tests.shop.plan.samples import generated, totals
from twoitem import plan
from twoitem.shop.plan.stock_simulation import place_orders

# In exact amounts, a delivery every two days costs least. But a pack lasts three.
PACKS_OF_THREE_DAYS = scenario_of(
    totals(*[10] * 12, pack_size=30, max_period=3, unit_cost=5, rates=[1]),
    ordering_cost=15,
    time_unit="day",
    plan={"horizon": 12, "step": 1},
)


@pytest.mark.parametrize("seed", range(6))
def test_no_fixed_schedule_costs_less_than_the_one_found(seed):
    scenario = generated(seed, horizon=1.2, step=0.1, margin=seed % 2 / 5).replace({"items.0.pack_size": 150})
    life = min(item.max_period or 2 for item in scenario.items)
    times = np.arange(12) / 10
    costs = [place_orders(scenario, times[::every], 1.2).cost for every in range(1, 13) if every / 10 <= life]
    assert plan(scenario).cheapest_fixed_schedule().cost == pytest.approx(min(costs))


def test_a_fixed_interval_is_chosen_after_rounding():
    assert plan(PACKS_OF_THREE_DAYS).orders.arrivals.tolist() == [0, 2, 4, 6, 8, 10]
    found = plan(PACKS_OF_THREE_DAYS.replace({"plan.fixed_interval": True}))
    assert found.deliveries["time"].tolist() == [0, 3, 6, 9]
    # Four orders, and 15 units in stock on average.
    assert found.total_cost == 4 * 15 + 15 * 12 < found.unfixed_cost
