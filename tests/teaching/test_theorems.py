"""The paper's theorems, checked on a scenario."""

import math
import re

import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import GROCER
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.teaching.theorems import Theorems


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
    assert Theorems(solve(EXAMPLE_1)).stationarity().confirmed
    fading = Theorems(solve(PRESETS["Fading demand"].scenario)).stationarity()
    assert not fading.confirmed
    assert "Theorem 4 does not hold" in fading.verdict
    assert not Theorems(solve(EXAMPLE_1.replace({"items.0.deterioration": 3}))).small_theta().confirmed
    assert "stays below 0" in Theorems(solve(PRESETS["On the diagonal"].scenario)).lead_balance().verdict


@pytest.mark.parametrize(
    ("scenario", "reasons"),
    [
        # Both periods lie on a break here, but it is the diagonal that binds.
        (PRESETS["On the diagonal"].scenario, ["the lead cannot outlast a companion", "it cannot end before the lead"]),
        # Both lie on a break here too, but the lead's marginal cost favours the side away from its break.
        (
            PRESETS["Where π misleads"].scenario,
            ["periods must be whole", "any longer it would cross a break to a higher rate"],
        ),
        (GROCER, ["all items share one period"] * 2),
    ],
)
def test_no_break_is_blamed_for_the_diagonal_or_for_whole_days(scenario, reasons):
    assert re.findall(r"because ([^;.]+)", Theorems(solve(scenario)).stationarity().verdict) == reasons


def test_theorem_3_gets_no_tick_on_example_1():
    check = Theorems(solve(EXAMPLE_1)).lead_balance()
    crossing = check.curves[0].mark[0]
    assert (check.confirmed, round(crossing, 4)) == (False, 0.2999)
    assert f"π is {oracle.cost_rate(EXAMPLE_1, [crossing, 0.4]):.2f} there, and the best T₁ is 0.3806" in check.verdict


@pytest.mark.parametrize("seed", range(30))
def test_theorem_3_is_ticked_only_where_its_period_is_the_best(seed):
    scenario = random_scenario(seed)
    optimum = solve(scenario)
    check, (_, second) = Theorems(optimum).lead_balance(), optimum.periods
    curve = check.curves[0]
    first = curve.mark[0] if curve.mark else curve.times[-1]
    there = oracle.cost_rate(scenario, [first, second], [False, optimum.just_over[1]])
    is_best = there < optimum.cost_rate * (1 + 1e-9)
    assert ("That is the best T₁" in check.verdict) == is_best
    assert check.confirmed == (is_best and curve.values.tolist() == sorted(curve.values))
