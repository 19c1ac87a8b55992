"""The cost function against the stock equations, high-precision arithmetic and changes of unit."""

from decimal import Decimal, localcontext

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import constant_item, in_other_units, scenario_of
from twoitem import ScenarioError, evaluate, solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2

BOTH_MODES = ("retroactive", "incremental")


@pytest.mark.parametrize("seed", range(16))
def test_against_integration_of_the_stock_equations(seed):
    scenario = random_scenario(seed, items=1 + seed % 4, modes=BOTH_MODES, wild=True)
    policy, total = solve(scenario), scenario.ordering_cost
    for index, item in enumerate(scenario.items):
        quantity, stock_time, holding = oracle.integrate_stock(
            scenario, policy.periods, index, policy.holding_rates[index]
        )
        assert policy.quantities[index] == pytest.approx(quantity, rel=1e-5)
        assert policy.units_deteriorated[index] == pytest.approx(item.deterioration * stock_time, rel=1e-7)
        assert policy.units_sold[index] + policy.units_deteriorated[index] == pytest.approx(policy.quantities[index])
        assert policy.holding_costs[index] == pytest.approx(holding, rel=1e-7)
        total += holding + item.unit_cost * item.deterioration * stock_time
    assert policy.cost_rate == pytest.approx(total / sum(policy.periods), rel=1e-7)
    assert policy.calendar_cost_rate == pytest.approx(total / max(policy.periods), rel=1e-7)


@pytest.mark.parametrize("theta", [0, 1e-12, 1e-6, 0.2, 0.3, 0.3 + 1e-13, 5, 80])
@pytest.mark.parametrize("decay", [0, 1e-12, 0.3, -0.3, 5, 70])
def test_full_precision(theta, decay):
    demand = {"kind": "exponential", "initial": 1, "decay": decay}
    scenario = scenario_of(constant_item(rates=[1]) | {"demand": demand, "deterioration": theta, "max_period": 1})
    with localcontext(prec=150):
        growth, fading = Decimal(theta) + Decimal("1e-40"), Decimal(decay) + Decimal("1e-50")
        expected = (((growth - fading).exp() - 1) / (growth - fading) - (1 - (-fading).exp()) / fading) / growth
    assert evaluate(scenario, [1]).holding_costs[0] == pytest.approx(float(expected), rel=1e-13)


@pytest.mark.parametrize("theta", [0, 1e-12, 0.5, 3, 40])
@pytest.mark.parametrize("mode", BOTH_MODES)
def test_constant_demand_is_the_same_in_every_kind(theta, mode):
    kinds = [
        {"kind": "exponential", "initial": 7, "decay": 0},
        {"kind": "polynomial", "coefficients": [7, 0, 0]},
        {"kind": "power", "scale": 7, "shape": 1},
        {"kind": "table", "times": [0, 0.3, 0.5, 2], "rates": [7, 7, 7, 7]},
    ]
    item = constant_item(breaks=[0.5, 0.99999], rates=[0, 0, 1e12], mode=mode, deterioration=theta)
    costs = [evaluate(scenario_of(item | {"demand": kind}), [1]).holding_costs[0] for kind in kinds]
    assert costs == pytest.approx([costs[0]] * 4, rel=1e-11)


def test_a_break_pays_the_earlier_rate_unless_just_over():
    assert evaluate(EXAMPLE_2, [0.4, 0.5]).holding_rates == (10, 5)
    over = evaluate(EXAMPLE_2, [0.4, 0.5], just_over=[True, False])
    assert (over.holding_rates, over.just_over) == ((9, 5), (True, False))


def test_three_steps_of_a_tenth_lie_on_the_break():
    scenario = scenario_of(constant_item(breaks=[0.3], rates=[1, 9]), period_step=0.1)
    assert evaluate(scenario, [3 * 0.1]).holding_rates == (1,)


@pytest.mark.parametrize(
    ("changes", "periods", "words"),
    [
        ({}, [0.3], "Give 2 periods"),
        ({}, ["a", 1], "list of numbers"),
        ({}, [0, 0.3], "above 0"),
        ({}, [float("nan"), 0.3], "above 0"),
        ({}, [0.5, 0.3], "at least as long as the lead"),
        ({"items.1.max_period": 0.5}, [0.3, 0.6], "Its limit is 0.5"),
        ({"period_step": 0.1}, [0.3, 0.3001], "whole multiple of 0.1"),
        ({"common_period": True}, [0.3, 0.4], "common period"),
    ],
)
def test_periods_that_are_not_allowed(changes, periods, words):
    with pytest.raises(ScenarioError, match=words):
        evaluate(EXAMPLE_1.replace(changes), periods)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(0, 9999), st.integers(1, 4), st.floats(-4, 6), st.floats(-9, 9))
def test_changing_units_changes_nothing_else(seed, items, time_power, money_power):
    time, money = 10**time_power, 10**money_power
    scenario = random_scenario(seed, items=items, modes=BOTH_MODES, wild=seed % 2 == 0)
    scenario = scenario.replace({"period_step": 0.01 if seed % 5 == 0 else None})
    before, after = solve(scenario), solve(in_other_units(scenario, time, money))
    assert after.cost_rate == pytest.approx(before.cost_rate * money / time, rel=1e-8, abs=0)
    assert after.periods == pytest.approx([period * time for period in before.periods], rel=1e-4, abs=0)
    assert after.quantities == pytest.approx(before.quantities, rel=1e-4)
    assert (after.steps, after.just_over, after.at_limit) == (before.steps, before.just_over, before.at_limit)
