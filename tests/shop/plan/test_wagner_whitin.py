"""The delivery times, against reference plans and every possible schedule."""

import numpy as np
import pytest

from tests import oracle
from tests.samples import cases, constant_item, scenario_of
from tests.shop.plan.samples import generated
from twoitem import Scenario, plan, solve
from twoitem.model.presets import EXAMPLE_1


@pytest.mark.parametrize(
    "case", cases("plans.json") + cases("wagner-whitin.json"), ids=lambda case: case["scenario"]["name"]
)
def test_reference_plans(case):
    found, expected = plan(Scenario.from_dict(case["scenario"])), case["expected"]
    assert [found.total_cost, found.optimal_cost] == pytest.approx([expected["total_cost"]] * 2, rel=1e-7)
    assert found.deliveries["time"].unique().tolist() == expected["times"]
    assert found.deliveries["quantity"].tolist() == pytest.approx(np.ravel(expected["quantities"]), rel=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_no_schedule_of_a_short_horizon_is_cheaper(seed):
    step = (0.1, 0.15, 0.13, 1 / 7)[seed % 4]
    scenario = generated(seed, horizon=8.5 * step, step=step)
    best = oracle.cheapest_schedule(scenario, [*(round(k * step, 15) for k in range(9)), 8.5 * step])
    found = plan(scenario)
    assert [found.optimal_cost, found.total_cost] == pytest.approx([best] * 2, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("mode", ["retroactive", "incremental"])
def test_steady_demand_settles_on_the_common_period(mode):
    changes = {
        f"items.{i}.{key}": value for i in (0, 1) for key, value in (("demand.decay", 0), ("holding.mode", mode))
    }
    scenario = EXAMPLE_1.replace({**changes, "common_period": True, "period_step": 0.01})
    single = solve(scenario)
    found = plan(scenario.replace({"plan.horizon": 12 * single.periods[0]}))
    assert found.deliveries["lasts"].tolist() == pytest.approx([single.periods[0]] * 24)
    assert found.total_cost == pytest.approx(12 * single.total_cost)


def test_three_steps_of_a_tenth_end_on_the_break_and_within_the_shelf_life():
    item = constant_item(breaks=[0.3], rates=[1, 50], max_period=0.3)
    table = plan(scenario_of(item, plan={"horizon": 3, "step": 0.1})).deliveries
    assert (table["lasts"].tolist(), set(table["holding_rate"])) == ([0.3] * 10, {1})
