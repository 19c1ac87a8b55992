"""Theorem checks and exercises."""

import math

import pytest

from tests import oracle
from twoitem import solve
from twoitem.analysis import exercises
from twoitem.analysis.theory import Theorems
from twoitem.model.presets import EXAMPLE_1, PRESETS


def test_theorems_on_example_1():
    optimum = solve(EXAMPLE_1)
    checks = Theorems(optimum)
    assert [curve.mark[0] for curve in checks.convexity().curves] == pytest.approx([1000 / 3, 500])
    lead, companion = checks.stationarity().curves
    assert lead.mark[1] == pytest.approx(optimum.cost_rate)
    assert companion.mark[1] == pytest.approx(5.05 / 0.01 * math.expm1(0.004) * 450 * math.exp(-0.0008))
    root = checks.lead_balance().curves[0].mark[0]
    assert (9.1 + 0.2 * 5.05) / 0.01 * math.expm1(0.01 * root) * 300 * math.exp(-0.003 * root) == pytest.approx(
        companion.mark[1]
    )
    assert checks.small_theta().curves[1].mark[1] == pytest.approx(100 * (1 - 0.004 / math.expm1(0.004)))


def test_verdicts_follow_the_scenario():
    assert Theorems(solve(EXAMPLE_1)).stationarity().holds
    fading = Theorems(solve(PRESETS["Fading demand"].scenario)).stationarity()
    assert not fading.holds
    assert "Theorem 4 does not hold" in fading.verdict
    assert not Theorems(solve(EXAMPLE_1.replace({"items.0.deterioration": 3}))).small_theta().holds
    assert "stays below 0" in Theorems(solve(PRESETS["On the diagonal"].scenario)).lead_balance().verdict


@pytest.mark.parametrize("kind", exercises.KINDS)
def test_problems_are_round_different_and_of_their_kind(kind):
    problems = exercises.generate_set(1, kind, 8)
    assert len({problem.scenario.items for problem in problems}) == 8
    assert exercises.generate(3, kind) == problems[2]
    for problem in problems:
        scenario, paper = problem.scenario, solve(problem.scenario, "paper")
        best = oracle.brute_force(scenario, 300, horizon=2)
        assert all(value == round(value, 2) for value in scenario.numbers().values())
        rates = [list(item.holding.rates) for item in scenario.items]
        assert {
            "Rising costs": all(values == sorted(values) for values in rates) and paper.cost_rate <= best * (1 + 1e-9),
            "Falling costs": all(values == sorted(values)[::-1] for values in rates)
            and paper.cost_rate <= best * (1 + 1e-9),
            "Oscillation": not any(move.cell == move.lands_in for move in problem.trace.iterations),
            "Diagonal": len(set(problem.optimum.periods)) == 1,
            "Procedure misses": paper.cost_rate > best * 1.004,
        }[kind]


def test_a_seed_keeps_its_problem():
    scenario = exercises.generate(1, "Rising costs").scenario
    assert (scenario.ordering_cost, scenario.items[0].holding.rates) == (800, (12, 14, 16))


def test_feedback_names_the_slip():
    problem = exercises.generate(1, "Procedure misses")
    optimum, trace = problem.optimum, problem.trace

    def said(periods, quantities=optimum.quantities):
        return " ".join(message for right, message in exercises.feedback(problem, periods, quantities) if not right)

    assert said([round(period, 3) for period in optimum.periods]) == ""
    assert "followed the paper's procedure correctly" in said(trace.policy.periods)
    rising = exercises.generate(1, "Rising costs")
    assert "not realizable" in exercises.feedback(rising, rising.trace.iterations[0].point, [1, 1])[0][1]
    assert "another has a lower π" in said(max(trace.candidates, key=lambda policy: policy.cost_rate).periods)
    assert "at least as long as the lead" in said([0.9, 0.1])
    assert "another cell" in said([0.01, 0.01])
    own_only = oracle.integrate_stock(problem.scenario.replace({"items.1.attach_rate": 0}), optimum.periods, 1, 0)[0]
    assert "q₂ leaves out the demand that the lead brings" in said(optimum.periods, [optimum.quantities[0], own_only])
    assert "q₁ is too high" in said(optimum.periods, [1e4, optimum.quantities[1]])
