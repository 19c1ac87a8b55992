"""The constraint that is said to bind at an optimal period, checked by moving the period."""

from benchmarks.generated import random_scenario
from tests import oracle
from twoitem import ScenarioError, solve
from twoitem.analysis.binding_constraints import binding_constraint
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
