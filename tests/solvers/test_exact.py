"""The exact solver against reference optima, published answers, closed forms and brute force."""

import math

import numpy as np
import pytest

from benchmarks.generated import extreme_scenario, random_scenario
from tests import oracle
from tests.samples import cases, constant_item, scenario_of
from tests.solvers.checks import assert_unbeaten
from twoitem import Policy, Scenario, ScenarioError, TwoItemError, evaluate, solve, solve_many, sweep
from twoitem.analysis import explain
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.solvers.cell_optima import cell_optima, cell_optima_of_each

BOTH_MODES = ("retroactive", "incremental")


@pytest.fixture(params=["as chosen", "always search"])
def either_strategy(request, monkeypatch):
    if request.param == "always search":
        monkeypatch.setattr("twoitem.solvers.exact.solver.can_list_cells", lambda arrays: False)


def varied_scenario(seed, items, **more):
    scenario = random_scenario(seed, items=items, modes=BOTH_MODES[: 1 + seed % 2], wild=seed % 3 > 0, **more)
    return scenario.replace({"period_step": 0.05 if seed % 5 == 0 else None, "common_period": seed % 7 == 0})


@pytest.mark.parametrize(
    "case",
    cases("optima.json") + cases("more-optima.json") + cases("stock-effect.json") + cases("dips.json"),
    ids=lambda case: case["scenario"]["name"],
)
def test_reference_optima(case, either_strategy):
    policy, expected = solve(Scenario.from_dict(case["scenario"])), case["expected"]
    assert policy.cost_rate == pytest.approx(expected["cost_rate"], rel=1e-7)
    assert policy.periods == pytest.approx(expected["periods"], rel=1e-4)
    assert policy.quantities == pytest.approx(expected["quantities"], rel=1e-4)
    for flag in expected.keys() & {"just_over", "at_limit"}:
        assert list(getattr(policy, flag)) == expected[flag]


@pytest.mark.parametrize("case", cases("textbook.json"), ids=lambda case: case["scenario"]["name"])
def test_published_answers(case):
    policy = solve(Scenario.from_dict(case["scenario"]))
    for name, printed in case["printed"].items():
        assert getattr(policy, name) == pytest.approx(printed, rel=case["relative_tolerance"])


@pytest.mark.parametrize(("items", "points"), [(1, 2000), (2, 500), (3, 50), (7, 120)])
@pytest.mark.parametrize("seed", range(14))
def test_brute_force_finds_nothing_cheaper(seed, items, points):
    scenario = varied_scenario(seed, items)
    policy = solve(scenario)
    assert_unbeaten(policy, points)
    for item, period in zip(scenario.items, policy.periods, strict=True):
        assert policy.periods[0] <= period <= oracle.limit(item) * (1 + 1e-9)


@pytest.mark.parametrize(("items", "points"), [(1, 1000), (2, 300), (5, 100)])
@pytest.mark.parametrize("seed", range(14))
def test_brute_force_finds_nothing_cheaper_with_totals(seed, items, points):
    scenario = varied_scenario(seed, items, kinds=["totals", "totals", "exponential"])
    policy = solve(scenario)
    assert_unbeaten(policy, points)


def test_fifty_items_against_brute_force():
    scenario = random_scenario(1, items=50, steps=5, modes=BOTH_MODES)
    policy = solve(scenario)
    assert policy.cost_rate <= oracle.brute_force(scenario, 150) * (1 + 1e-9)
    assert policy.cost_rate == pytest.approx(oracle.cost_rate(scenario, policy.periods, policy.just_over), rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_point_of_every_cell(seed):
    scenario = varied_scenario(seed, 2)
    cells = cell_optima(solve(scenario))
    found = dict(zip(map(tuple, cells.steps.T.tolist()), cells.cost_rate, strict=True))
    for cell in np.ndindex(*(len(item.holding.rates) for item in scenario.items)):
        best = oracle.brute_force(scenario, 100, horizon=5, cell=dict(enumerate(cell)))
        assert (cell in found) == math.isfinite(best)
        assert found.get(cell, math.inf) <= best * (1 + 1e-9)
    for periods, flags, rate in zip(cells.periods.T, cells.just_over.T.tolist(), cells.cost_rate, strict=True):
        assert rate == pytest.approx(oracle.cost_rate(scenario, periods, flags), rel=1e-9)


def test_a_whole_period_on_a_break_cannot_tie_into_the_next_cell(either_strategy):
    scenario = EXAMPLE_1.replace({"period_step": 0.2})
    cells = cell_optima(solve(scenario))
    assert sorted(map(tuple, cells.steps.T.tolist())) == [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)]


def test_a_cell_whose_best_point_is_its_open_corner_says_just_over(either_strategy):
    cells = cell_optima(solve(scenario_of(constant_item(breaks=[5], rates=[2, 2.5]))))
    assert (cells.periods[0, 1], cells.just_over[0, 1]) == (5, True)


def test_a_cell_that_only_touches_the_diagonal_is_empty():
    assert [2, 1] not in cell_optima(solve(EXAMPLE_1)).steps.T.tolist()


def test_a_tie_goes_to_the_policy_that_is_reached(either_strategy):
    # At the rate 2 the optimum is T = 1 with π = 200. Just over 2, the rate 1.5 gives 50 + 150 = 200 too.
    policy = solve(scenario_of(constant_item(breaks=[2], rates=[2, 1.5])))
    assert (policy.periods, policy.just_over) == (pytest.approx([1]), (False,))
    cheaper = solve(scenario_of(constant_item(breaks=[2], rates=[2, 1.4999])))
    assert (cheaper.periods, cheaper.just_over, cheaper.holding_rates) == ((2,), (True,), (1.4999,))


def test_a_tie_goes_to_the_policy_that_is_reached_even_if_it_is_found_last(either_strategy):
    policy = solve(scenario_of(constant_item(breaks=[0.5, 2], rates=[50, 2, 1.5])))
    assert (policy.periods, policy.just_over) == (pytest.approx([1]), (False,))


def test_a_companions_tie_goes_to_the_period_that_is_reached_even_if_that_is_longer():
    # The lead is free and lasts 1. π is (500 + 2 · 200) / 3 just over 2, and (500 + 4.16 · 312.5) / 6 at 5.
    demand = {"kind": "totals", "interval": 2.5, "units": [250, 0]}
    companion = constant_item(breaks=[2, 2.1], rates=[50, 2, 4.16]) | {"demand": demand}
    scenario = scenario_of(constant_item(rates=[0], max_period=1), companion, ordering_cost=500)
    assert evaluate(scenario, [1, 2], just_over=[False, True]).cost_rate == pytest.approx(300)
    policy = solve(scenario)
    assert (policy.periods, policy.just_over, policy.cost_rate) == ((1, 5), (False, False), pytest.approx(300))


def test_equal_rates_across_a_break_are_never_just_over(either_strategy):
    assert solve(scenario_of(constant_item(breaks=[1], rates=[2, 2]))).just_over == (False,)


def test_whole_periods_are_the_best_not_the_rounded():
    # The free optimum is 1.44 steps, which rounds to 1, but 2 is cheaper.
    policy = solve(scenario_of(constant_item(), ordering_cost=207.36, period_step=1))
    assert policy.periods == (2,)


def test_a_very_fine_step_is_still_never_just_over():
    policy = solve(EXAMPLE_2.replace({"period_step": 1e-9}))
    assert policy.periods[0] == 0.400000001
    assert policy.just_over == (False, False)


@pytest.mark.parametrize(
    ("demand", "max_period", "limit"),
    [
        ({"kind": "exponential", "initial": 100, "decay": 4}, None, 0.25),
        ({"kind": "exponential", "initial": 100, "decay": 4}, 3, 3),
        ({"kind": "polynomial", "coefficients": [100, -200]}, None, 0.25),
        ({"kind": "polynomial", "coefficients": [100, -200]}, 3, 0.5),
        ({"kind": "polynomial", "coefficients": [100, -400, 400]}, 3, 0.5),
        ({"kind": "polynomial", "coefficients": [100, -300, 0, 400]}, 3, 0.5),
        ({"kind": "polynomial", "coefficients": [100, 0, 0, 0, 0, 0, -6400]}, 3, 0.5),
        ({"kind": "table", "times": [0, 0.1, 0.6], "rates": [100, 0, 50]}, 3, 0.6),
    ],
)
def test_limits(demand, max_period, limit):
    policy = solve(scenario_of(constant_item() | {"demand": demand, "max_period": max_period}, ordering_cost=1e4))
    assert policy.periods == pytest.approx([limit], rel=1e-9)
    assert policy.at_limit == (True,)


@pytest.mark.parametrize(
    "items",
    [
        [constant_item(rates=[0])],
        [constant_item(), constant_item(breaks=[1], rates=[2, 0])],
        # After the break every unit costs 0.1, so π falls toward 10 and never gets there.
        [constant_item(breaks=[0.05], rates=[2, 0], mode="incremental")],
    ],
)
def test_no_finite_optimum(items, either_strategy):
    with pytest.raises(ScenarioError, match=rf"items.{len(items) - 1}.holding.rates: There is no finite optimum"):
        solve(scenario_of(*items))


def test_free_storage_that_something_else_stops(either_strategy):
    assert solve(scenario_of(constant_item(breaks=[5], rates=[2, 0], mode="incremental"))).periods == pytest.approx([1])
    # The free lead ends with its companion: π = (100 + 100 T²) / 2T.
    assert solve(scenario_of(constant_item(rates=[0]), constant_item())).periods == pytest.approx([1, 1])
    together = scenario_of(constant_item(), constant_item(rates=[0]), common_period=True)
    assert solve(together).periods == pytest.approx([1, 1])


def test_no_whole_period_fits():
    with pytest.raises(ScenarioError, match="period_step: No whole period of 2 fits"):
        solve(scenario_of(constant_item(max_period=1), period_step=2))


# Every other seed of the test below must get an answer.
REFUSED = {
    7: "no finite optimum",
    **dict.fromkeys([0, 2, 11, 15, 18, 21, 23], "No whole period"),
    **dict.fromkeys([4, 10, 19, 1589], "too large or too small"),
}


@pytest.mark.parametrize("seed", [*range(30), 211, 218, 749, 1024, 1060, 1092, 1168, 1420, 1589, 1792, 2595])
def test_extreme_values_give_an_unbeaten_answer_or_a_message(seed):
    scenario = extreme_scenario(seed, items=1 + (seed % 4 > 0), steps=1 + seed % 3)
    if seed in REFUSED:
        with pytest.raises(ScenarioError, match=REFUSED[seed]):
            solve(scenario)
        return
    result = solve(scenario)
    assert evaluate(scenario, result.periods, just_over=result.just_over).cost_rate == pytest.approx(result.cost_rate)
    assert 0 < result.cost_rate < math.inf
    assert all(0 <= quantity < math.inf for quantity in result.quantities)
    for factor in (1e-12, 1e-6, 1e-3, 0.1, 0.9, 0.999, 1.001, 1.1, 10, 1e3):
        for periods in ([t * factor for t in result.periods], [*result.periods[:-1], result.periods[-1] * factor]):
            try:
                other = evaluate(scenario, periods)
            except ScenarioError:
                continue
            assert other.cost_rate >= result.cost_rate * (1 - 1e-8)


@pytest.mark.parametrize("seed", [5502, 5921, 6075])
def test_an_optimum_that_overflows_is_refused_not_replaced_by_a_worse_policy(seed):
    with pytest.raises(ScenarioError, match="too large or too small"):
        solve(extreme_scenario(seed, steps=1 + seed % 3))


def test_solve_many_agrees_with_solve_and_keeps_order():
    scenarios = [varied_scenario(seed, 1 + seed % 3) for seed in range(40)]
    scenarios += [
        random_scenario(seed, kinds=[kind], wild=True) for kind in ("table", "polynomial") for seed in range(15)
    ]
    scenarios.insert(7, scenario_of(constant_item(rates=[0])))
    calls = []
    results = solve_many(scenarios, progress=lambda *counts: calls.append(counts))
    assert isinstance(results.pop(7), ScenarioError)
    assert calls[-1] == (71, 71)
    for result in results:
        assert isinstance(result, Policy)
        assert result.cost_rate == pytest.approx(solve(result.scenario).cost_rate, rel=1e-9)
    assert [result.scenario for result in results] == scenarios[:7] + scenarios[8:]


def test_an_unknown_method_is_refused():
    with pytest.raises(TwoItemError, match="Use 'exact' or 'paper'"):
        solve(EXAMPLE_1, "fastest")


@pytest.mark.parametrize("mode", BOTH_MODES)
@pytest.mark.parametrize("case", cases("more-optima.json")[:2], ids=["free", "common"])
def test_a_companion_that_ends_with_a_lead_just_over_is_just_over_in_every_view(case, mode, either_strategy):
    scenario = Scenario.from_dict(case["scenario"]).replace({"items.1.holding.mode": mode})
    policy = solve(scenario)
    assert policy.just_over == (True, True)
    for flags in ([True, True], [True, False]):
        again = evaluate(scenario, policy.periods, just_over=flags)
        assert (again.just_over, again.cost_rate) == ((True, True), pytest.approx(policy.cost_rate))
    assert explain.answer_parts(policy)[0].count("just over 0.45") == 2
    assert "Item 2 cannot run out before Item 1" in explain.flag_notes(policy)[1]
    assert explain.nearby_policy(policy).periods == (0.46, 0.46)
    assert sweep(scenario, {"ordering_cost": [500]})["just_over_2"][0]


def test_with_a_common_period_the_lead_follows_a_companion_that_is_just_over(either_strategy):
    items = constant_item(), constant_item(breaks=[1], rates=[9, 1])
    assert solve(scenario_of(*items, common_period=True)).just_over == (True, True)
    # With free periods the lead may stay on the break.
    assert evaluate(scenario_of(*items), [1, 1], just_over=[False, True]).just_over == (False, True)


def test_an_item_that_ends_with_the_lead_cannot_be_just_over_its_limit():
    scenario = scenario_of(constant_item(breaks=[1], rates=[9, 1]), constant_item(max_period=1))
    with pytest.raises(ScenarioError, match="Item 2 cannot sell for just over 1"):
        evaluate(scenario, [1, 1], just_over=[True, False])


@pytest.mark.parametrize("time", [0.7 - 0.4, 0.1 + 0.2, 100.3 - 100, 0.3])
@pytest.mark.parametrize("what", ["limit", "break", "end of table", "companion's limit"])
def test_a_computed_time_keeps_the_whole_period_that_lands_on_it(time, what, either_strategy):
    items = {
        "limit": [constant_item(max_period=time)],
        "break": [constant_item(breaks=[time], rates=[2, 1e4])],
        "end of table": [constant_item() | {"demand": {"kind": "table", "times": [0, 0.2, time], "rates": [100] * 3}}],
        "companion's limit": [constant_item(), constant_item(breaks=[0.2], rates=[2, 2], max_period=time)],
    }[what]
    scenario = scenario_of(*items, period_step=0.1)
    policy, rate = solve(scenario), (100 + len(items) * 9) / (0.3 * len(items))
    assert (policy.periods, policy.cost_rate) == (pytest.approx([0.3] * len(items)), pytest.approx(rate))
    assert evaluate(scenario, [0.3] * len(items)).cost_rate == pytest.approx(rate)


@pytest.mark.parametrize(
    ("cap", "kind"),
    [("exact.dinkelbach.DINKELBACH_ROUNDS", "exponential"), ("exact.branch_and_bound.SEARCH_ROUNDS", "table")],
)
def test_running_out_of_rounds_is_an_error(cap, kind, monkeypatch):
    scenario = random_scenario(0, kinds=[kind])
    optimum = solve(scenario)
    monkeypatch.setattr(f"twoitem.solvers.{cap}", 1)
    for attempt in (solve, lambda _: cell_optima(optimum), lambda _: solve(scenario, "paper")):
        with pytest.raises(ScenarioError, match="did not settle"):
            attempt(scenario)
    assert "did not settle" in sweep(scenario, {"ordering_cost": [scenario.ordering_cost]})["error"][0]


@pytest.mark.parametrize("items", [1, 2, 3])
def test_cells_solved_together_are_those_solved_alone(items):
    scenario = random_scenario(items, items=items, steps=4, wild=True)
    optima = [solve(scenario.replace({"items.0.deterioration": theta})) for theta in (0, 0.3, 2)]
    for optimum, together in zip(optima, cell_optima_of_each(optima, 1), strict=True):
        alone = cell_optima(optimum)
        assert (together.window, together.steps.tolist()) == (alone.window, alone.steps.tolist())
        assert together.cost_rate == pytest.approx(alone.cost_rate, rel=1e-9)
        assert together.cost_rate.min() == pytest.approx(optimum.cost_rate, rel=1e-9)


def test_rounding_the_lead_up_counts_the_cost_to_the_companion_that_must_go_with_it():
    # Both end together, and π = 50 / T + 5.5 · T is 33.17 at 3 and 34.5 at 4.
    assert solve(scenario_of(constant_item(1), constant_item(10), period_step=1)).periods == (3, 3)


def test_items_that_all_end_free_have_no_optimum_if_their_mean_marginal_cost_is_lower():
    # Each marginal cost stays at 2 after the break, so π falls toward 2 and never gets there.
    item = constant_item(10, breaks=[0.1], rates=[2, 0], mode="incremental")
    with pytest.raises(ScenarioError, match="no finite optimum"):
        solve(scenario_of(item, item, common_period=True))


def test_a_minimum_under_a_peak_of_the_marginal_cost_is_not_ruled_out():
    demand = {"kind": "table", "times": [0, 0.5, 2], "rates": [100, 50, 20]}
    scenario = scenario_of(constant_item(rates=[10]) | {"demand": demand}, ordering_cost=189)
    assert solve(scenario).cost_rate == pytest.approx(oracle.brute_force(scenario, 2000), rel=1e-6)
