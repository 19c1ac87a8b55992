"""The plan in words."""

from tests import oracle
from tests.samples import GROCER
from twoitem import plan
from twoitem.planning import plan_sentences


def test_the_saving_is_over_the_best_fixed_schedule():
    scenario = GROCER.replace({"plan": {"horizon": 28}, "items.0.pack_size": None, "items.1.pack_size": None})
    costs = {
        every: sum(oracle.delivery_cost(scenario, day, min(day + every, 28)) for day in range(0, 28, every))
        for every in range(1, 8)
    }
    every, found = min(costs, key=costs.get), plan(scenario)
    assert f"saves {costs[every] - found.total_cost:.2f} €" in plan_sentences.saving(found)
    assert f"every {every} days" in plan_sentences.saving(found)
