"""Optima that a search by samples would miss, and times that differ only by rounding."""

import pytest

from tests import oracle
from tests.samples import constant_item, in_other_units, scenario_of
from tests.solvers.hard_cases import FAMILIES, ROLES, hard_scenario
from twoitem import ScenarioError, evaluate, solve, solve_many


def polynomial_item(coefficients, max_period, **holding):
    demand = {"kind": "polynomial", "coefficients": coefficients}
    return constant_item(max_period=max_period, **holding) | {"demand": demand}


def totals_item(interval, count, **holding):
    return constant_item(**holding) | {"demand": {"kind": "totals", "interval": interval, "units": [100] * count}}


def test_a_narrow_dip():
    coefficients = [1166400.01, -4492800, 6486400, -4160000, 1000000]
    item = polynomial_item(coefficients, 1.1, mode="incremental", breaks=[1], rates=[0, 10])
    policy = solve(scenario_of(item, ordering_cost=0.94))
    assert (*policy.periods, policy.cost_rate) == pytest.approx((1.09092, 0.904820), rel=5e-6)


def test_two_minima_that_nearly_tie():
    policy = solve(scenario_of(polynomial_item([2998.4, -3000, 1000], 2, rates=[1]), ordering_cost=249.22))
    assert policy.periods == pytest.approx([1.045], abs=5e-4)
    assert policy.cost_rate == pytest.approx(998.41857, abs=1e-5)


def test_a_whole_period_on_a_break_pays_the_earlier_rate():
    policy = solve(scenario_of(totals_item(1 / 24, 3, breaks=[1 / 24], rates=[144, 72]), period_step=1 / 24))
    assert (*policy.periods, policy.cost_rate) == pytest.approx((2 / 24, 8400))


@pytest.mark.parametrize("parts", [7, 12, 24, 52, 365])
@pytest.mark.parametrize("count", [1, 3, 5])
def test_a_break_on_the_end_of_a_total_is_reported_exactly(parts, count):
    at = count / parts
    # The first is dear before the break, and the second after it. Either way the break is best.
    over = scenario_of(totals_item(1 / parts, 8, breaks=[at], rates=[900 * parts, 3 * parts]))
    on = scenario_of(totals_item(1 / parts, 8, breaks=[at], rates=[0, 900 * parts]))
    assert [(policy.periods, policy.just_over) for policy in map(solve, (over, on))] == [
        ((at,), (True,)),
        ((at,), (False,)),
    ]


def test_a_given_period_within_rounding_of_a_break_is_on_it():
    scenario = scenario_of(constant_item(breaks=[0.3], rates=[2, 5]))
    assert [evaluate(scenario, [t]).holding_rates for t in (0.1 + 0.2, 0.3 + 1e-9)] == [(2,), (5,)]
    assert evaluate(scenario, [0.7 - 0.4], just_over=[True]).holding_rates == (5,)


def test_items_whose_breaks_differ_by_rounding_run_out_together():
    items = (constant_item(breaks=[at], rates=[900, 90]) for at in (0.3, 0.1 + 0.2))
    policy = solve(scenario_of(*items))
    assert (policy.periods[0], policy.just_over, policy.holding_rates) == (policy.periods[1], (True, True), (90, 90))


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_hard_cases(family, role):
    scenarios = [hard_scenario(family, role, seed) for seed in range(8)]
    factor = 365 / 7
    converted = solve_many([in_other_units(scenario, factor) for scenario in scenarios])
    for scenario, policy, other in zip(scenarios, solve_many(scenarios), converted, strict=True):
        assert policy.cost_rate <= oracle.brute_force(scenario, 500, horizon=3) * (1 + 1e-8)
        assert policy.cost_rate == pytest.approx(oracle.cost_rate(scenario, policy.periods, policy.just_over), rel=1e-7)
        again = evaluate(scenario, policy.periods, just_over=policy.just_over)
        assert (again.cost_rate, again.steps) == (pytest.approx(policy.cost_rate, rel=1e-10), policy.steps)
        assert (other.steps, other.just_over, other.at_limit) == (policy.steps, policy.just_over, policy.at_limit)
        assert other.quantities == pytest.approx(policy.quantities, rel=1e-5)


@pytest.mark.parametrize("limit", [50, 1e4, 1e8])
def test_demand_that_fades_as_fast_as_stock_spoils(limit):
    # The marginal cost is 100 · (1 − e^−t), so TC = 100 · T + 100 · e^−T − 90, and π is least where 0.9 = (1 + T) e^−T.
    fading = {"deterioration": 1, "demand": {"kind": "exponential", "initial": 100, "decay": 1}}
    item = constant_item(rates=[1], max_period=limit) | fading
    assert solve(scenario_of(item, ordering_cost=10)).periods == pytest.approx([0.5318116], rel=1e-6)
    # With more to pay for an order, π falls all the way to the limit.
    assert solve(scenario_of(item, ordering_cost=150)).periods == (limit,)


def test_a_search_that_needs_too_many_intervals_is_refused(monkeypatch):
    for module, role in (("cut_points", "companion"), ("branch_and_bound", "alone")):
        with monkeypatch.context() as patch:
            patch.setattr(f"twoitem.solvers.exact.{module}.MOST_INTERVALS", 1)
            with pytest.raises(ScenarioError, match="did not settle"):
                solve(hard_scenario(FAMILIES[1], role, 0))
