"""The stock effect against the stock equations, exact arithmetic and brute force."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

from benchmarks.generated import CURVES, extreme_scenario, random_scenario, with_stock_effects
from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.solvers.checks import assert_unbeaten
from twoitem import ScenarioError, TwoItemError, evaluate, solve, solve_many, sweep
from twoitem.analysis.stock_over_time import stock_levels
from twoitem.model.presets import EXAMPLE_1


def varied(seed, items):
    modes = ("retroactive", "incremental")[: 1 + seed % 2]
    scenario = random_scenario(seed, items=items, modes=modes, kinds=[*CURVES, "totals"], wild=seed % 3 > 0)
    changes = {"period_step": 0.03 if seed % 5 == 0 else None, "common_period": seed % 7 == 0}
    return with_stock_effects(scenario.replace(changes), seed)


@pytest.mark.parametrize("seed", range(8))
def test_against_integration_of_the_stock_equations(seed):
    scenario = varied(seed, 2 + seed % 2)
    policy, total = solve(scenario), scenario.ordering_cost
    times, stock = stock_levels([policy], samples=5)
    for index, item in enumerate(scenario.items):
        arguments = scenario, policy.periods, index, policy.holding_rates[index]
        quantity, stock_time, holding = oracle.integrate_stock(*arguments)
        assert [policy.quantities[index], stock[index, 0, 0]] == pytest.approx([quantity] * 2, rel=1e-5)
        assert policy.units_deteriorated[index] == pytest.approx(item.deterioration * stock_time, rel=1e-7)
        later = oracle.integrate_stock(*arguments, until=times[index, 0, 1])[0]
        assert stock[index, 0, 1] == pytest.approx(later, rel=1e-6)
        total += holding + item.unit_cost * item.deterioration * stock_time
    assert policy.total_cost == pytest.approx(total, rel=1e-7)


@pytest.mark.parametrize(("items", "points"), [(1, 1000), (2, 300), (5, 80)])
@pytest.mark.parametrize("seed", range(15))
def test_brute_force_finds_nothing_cheaper(seed, items, points):
    scenario = varied(seed, items)
    policy = solve(scenario)
    assert_unbeaten(policy, points)


@pytest.mark.parametrize("gap", [0, 1e-13, -1e-9, 2e-5, -1e-4, 0.5])
@pytest.mark.parametrize("effect", [1e-12, 1e-3, 2])
def test_stocks_that_shrink_equally_fast_keep_their_precision(effect, gap):
    own_effect = effect * (1 + gap)
    lead = constant_item(rates=[0], stock_effect=effect)
    scenario = scenario_of(lead, constant_item(1e-30, rates=[1], attach_rate=1, stock_effect=own_effect))
    with localcontext(prec=150):
        a, b = Decimal(effect), Decimal(own_effect) + Decimal("1e-50")
        at_a, at_b = ((x.exp() - 1 - x) / x**2 for x in (a, b))
        expected = 100 * (at_b + a * (at_b - at_a) / (b - a))
    assert evaluate(scenario, [1, 1]).holding_costs[1] == pytest.approx(float(expected), rel=2e-10)


def test_a_sweep_from_no_stock_effect_agrees_with_single_solves():
    found = sweep(EXAMPLE_1, {"items.0.stock_effect": [0, 0.5, 3]})["cost_rate"]
    alone = [solve(EXAMPLE_1.replace({"items.0.stock_effect": value})).cost_rate for value in (0, 0.5, 3)]
    assert found.tolist() == pytest.approx(alone, rel=1e-12)
    assert alone == sorted(set(alone))


def test_a_free_last_step_has_an_end_once_the_stock_draws_buyers():
    item = constant_item(breaks=[0.1], rates=[2, 0], mode="incremental")
    with pytest.raises(ScenarioError, match="no finite optimum"):
        solve(scenario_of(item))
    scenario = scenario_of(item | {"stock_effect": 1})
    assert solve(scenario).cost_rate == pytest.approx(oracle.brute_force(scenario, 2000), rel=1e-5)


def test_extreme_scenarios_get_an_answer_or_a_message():
    effects = 10 ** np.random.default_rng(0).uniform(-9, 9, (60, 2))
    changes = ({f"items.{k}.stock_effect": float(pair[k]) for k in (0, 1)} for pair in effects)
    answers = solve_many(extreme_scenario(seed).replace(each) for seed, each in enumerate(changes))
    found = [each for each in answers if not isinstance(each, ScenarioError)]
    assert len(found) > 30
    for policy in found:
        again = evaluate(policy.scenario, policy.periods, just_over=policy.just_over)
        assert again.cost_rate == pytest.approx(policy.cost_rate, rel=1e-6)


def test_the_papers_procedure_says_that_it_has_none():
    with pytest.raises(ScenarioError, match="has no stock effect"):
        solve(EXAMPLE_1.replace({"items.1.stock_effect": 0.1}), "paper")


def test_a_price_cannot_be_swept_to_no_effect():
    with pytest.raises(TwoItemError, match=r"only twoitem\.price uses this"):
        sweep(EXAMPLE_1.replace({"items.0.price": 20}), {"items.0.price": [10, 20]})
