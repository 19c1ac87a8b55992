"""The constraint that is said to bind at an optimal period, checked by moving the period."""

import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import constant_item, scenario_of
from twoitem import ScenarioError, solve
from twoitem.analysis.binding_constraints import binding_constraint, why_there
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.teaching.theorems import Theorems


def of_every_kind(seed):
    kinds = ["exponential", "polynomial", "power", "table", "totals"]
    scenario = random_scenario(seed, kinds=kinds, modes=["retroactive"] * 2 + ["incremental"], wild=seed % 2 == 1)
    return scenario.replace([{}, {}, {}, {"period_step": 0.05}, {"common_period": True}][seed % 5])


def check_constraint(optimum, item, longer):
    """Move the period a little the way that its marginal cost favours, and see what stands in the way."""
    scenario, constraint = optimum.scenario, binding_constraint(optimum, item, longer)
    periods = [period * (1 + 1e-9 * over) for period, over in zip(optimum.periods, optimum.just_over, strict=True)]
    moved = list(periods)
    moved[item] *= 1 + (1e-6 if longer else -1e-6)
    if constraint == "limit":
        assert moved[item] > oracle.limit(scenario.items[item])
    elif constraint == "lead ends first":
        assert moved[0] > moved[1]
    elif constraint == "common period":
        assert scenario.common_period
    elif (
        constraint == "break"
        and scenario.period_step
        and optimum.periods[item] not in scenario.items[item].holding.breaks
    ):
        # The next whole period is past the break, and would be cheaper if the rate stayed as it is.
        moved[item] = periods[item] + scenario.period_step * (1 if longer else -1)
        same_rate = scenario.replace({f"items.{item}.holding": {"rates": [optimum.holding_rates[item]]}})
        assert oracle.cost_rate(same_rate, moved) < optimum.cost_rate < oracle.cost_rate(scenario, moved)
    else:
        assert moved[0] <= moved[1]
        change = oracle.cost_rate(scenario, moved) / oracle.cost_rate(scenario, periods) - 1
        assert {"break": change > 1e-5, "whole periods": change < 0, "jump in demand": 0 < change < 1e-5}[constraint]
    return constraint


def test_the_constraint_that_is_named_really_binds():
    seen = set()
    for seed in range(150):
        try:
            optimum = solve(of_every_kind(seed))
        except ScenarioError:
            continue
        for item in (0, 1):
            share = Theorems(optimum).marginal_at_optimum(item) / optimum.cost_rate - 1
            if abs(share) > 1e-3:
                seen.add(check_constraint(optimum, item, longer=share < 0))
    assert seen >= {"limit", "lead ends first", "common period", "break", "whole periods"}


LONGER, SHORTER = (f"because a {way} period would pay a higher holding rate" for way in ("longer", "shorter"))
# Alone, this item would last 1, and with the rate 50 only 0.2.
STEEP = constant_item(breaks=[0.55], rates=[2, 50])


@pytest.mark.parametrize(
    ("scenario", "sentence"),
    [
        (EXAMPLE_1, f"T₂ is on the break at 0.4 {LONGER}."),
        (EXAMPLE_2, f"T₁ is just over the break at 0.4 {SHORTER}."),
        (scenario_of(constant_item()), "π is level there, so no limit or change of holding rate decides it."),
        (scenario_of(constant_item(max_period=0.5)), "T₁ stops at 0.5 because it is on its limit, the shelf life."),
        (scenario_of(STEEP, period_step=0.1), f"T₁ is just under the break at 0.55 {LONGER}."),
        (scenario_of(constant_item(), period_step=0.3), "T₁ stops at 0.9 because it must be a whole multiple of 0.3."),
        (
            scenario_of(constant_item(demand={"kind": "power", "scale": 1e12, "shape": 0.01}), constant_item()),
            "T₁ is almost 0 because a longer period would not lower π.",
        ),
        (scenario_of(constant_item(), constant_item(rate=900)), "T₂ equals T₁ because it cannot be shorter than T₁."),
        (
            scenario_of(constant_item(), STEEP, common_period=True),
            f"T₂ is on the break at 0.55 {LONGER}; T₂ equals T₁ because all items must run out together.",
        ),
    ],
)
def test_the_sentence_on_what_keeps_the_optimum_where_it_is(scenario, sentence):
    assert why_there(solve(scenario), range(len(scenario.items))) == sentence


def test_the_first_whole_period_after_a_break_is_held_by_the_break():
    sentence = why_there(solve(EXAMPLE_2.replace({"period_step": 0.01})), [0, 1])
    assert sentence.startswith(f"T₁ is just over the break at 0.4 {SHORTER}; T₂ stops at 0.5")
