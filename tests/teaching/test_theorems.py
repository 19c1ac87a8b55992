"""The paper's theorems, checked on a scenario."""

import math
import re

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import GROCER, constant_item, scenario_of
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.teaching.theorems import Theorems


def test_theorems_on_example_1():
    optimum = solve(EXAMPLE_1)
    checks = Theorems(optimum)
    assert [curve.bound for curve in checks.convexity().curves] == pytest.approx([1000 / 3, 500])
    lead, companion = map(checks.marginal_at_optimum, (0, 1))
    assert lead == pytest.approx(optimum.cost_rate)
    assert companion == pytest.approx(5.05 / 0.01 * math.expm1(0.004) * 450 * math.exp(-0.0008))
    root = checks.lead_balance().curves[0].mark[0]
    assert (9.1 + 0.2 * 5.05) / 0.01 * math.expm1(0.01 * root) * 300 * math.exp(-0.003 * root) == pytest.approx(
        companion
    )
    assert checks.small_theta().curves[1].mark[1] == pytest.approx(100 * (1 - 0.004 / math.expm1(0.004)))


def test_verdicts_follow_the_scenario():
    assert Theorems(solve(EXAMPLE_1)).stationarity().confirmed
    fading = Theorems(solve(PRESETS["Fading demand"].scenario)).stationarity()
    assert not fading.confirmed
    assert "on its limit, Theorem 1's bound. So Theorem 4 is not confirmed" in fading.verdict
    assert not Theorems(solve(EXAMPLE_1.replace({"items.0.deterioration": 3}))).small_theta().confirmed
    assert "stays below 0" in Theorems(solve(PRESETS["On the diagonal"].scenario)).lead_balance().verdict


@pytest.mark.parametrize(
    ("scenario", "reasons"),
    [
        # Both periods lie on a break here, but it is the diagonal that binds.
        (PRESETS["On the diagonal"].scenario, ["it cannot be longer than T₂", "it cannot be shorter than T₁"]),
        # Both lie on a break here too, but the lead's marginal cost favours the side away from its break.
        (
            PRESETS["Where π misleads"].scenario,
            ["it must be a whole multiple of 1", "a longer period would pay a higher holding rate"],
        ),
        (GROCER, ["all items must run out together"] * 2),
    ],
)
def test_no_break_is_blamed_for_the_diagonal_or_for_whole_days(scenario, reasons):
    assert re.findall(r"because ([^;.]+)", Theorems(solve(scenario)).marginal_costs_in_words()) == reasons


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


def total_cost(scenario, periods):
    return oracle.cost_rate(scenario, periods) * sum(periods)


def check_theorem_4(optimum):
    """The point has the π that is claimed, and gets a tick only if the oracle's marginal costs equal π there."""
    check, scenario = Theorems(optimum).stationarity(), optimum.scenario
    retroactive = [item for item, each in enumerate(scenario.items) if each.holding.mode == "retroactive"]
    fixed = scenario.replace(
        {f"items.{item}.holding": {"rates": [optimum.holding_rates[item]]} for item in retroactive}
    )
    periods = np.array(solve(fixed).periods)
    cost_rate = oracle.cost_rate(fixed, periods)
    *point, claimed = re.search(r"at \((.+?), (.+?)\), with ([\d.,]+\d)", check.verdict).groups()
    assert list(map(float, point)) == pytest.approx(periods[:2], rel=1e-3)
    assert float(claimed.replace(",", "")) == pytest.approx(cost_rate, rel=1e-3)
    assert cost_rate <= oracle.brute_force(fixed, 60) * (1 + 1e-9)
    equal = []
    for item in (0, 1):
        step = 1e-7 * periods * (np.arange(len(periods)) == item)
        marginal = (total_cost(fixed, periods) - total_cost(fixed, periods - step)) / step[item]
        equal.append(marginal == pytest.approx(cost_rate, rel=1e-4))
        if said := re.search(rf"of T{'₁₂'[item]} is \S+, (below|above|equal)", check.verdict):
            assert said[1] == ("equal" if equal[-1] else "below" if marginal < cost_rate else "above"), check.verdict
    assert ("each marginal cost equals π" in check.verdict) == all(equal), check.verdict
    assert check.confirmed == ("as Theorem 4 says" in check.verdict)


def check_convexity(optimum):
    """If convexity is claimed, it is within the cell, and the oracle's total cost is convex along each period there."""
    check, scenario = Theorems(optimum).convexity(), optimum.scenario
    assert check.confirmed == ("convex in the cell of the" in check.verdict)
    for curve in check.curves if check.confirmed else ():
        item = scenario.items[curve.item]
        retroactive = item.holding.mode == "retroactive"
        low, high = item.holding.step_ends(optimum.steps[curve.item]) if retroactive else (0, math.inf)
        high = min(high, curve.bound, oracle.limit(item), 3 * optimum.periods[curve.item])
        periods, costs = np.array(optimum.periods), []
        for periods[curve.item] in np.linspace(low, high, 9)[1:-1]:
            costs.append(total_cost(scenario, periods))
        assert np.diff(costs, 2).min() >= -1e-9 * max(costs), check.verdict


def of_any_kind(seed):
    kinds = ["exponential", "polynomial", "power", "table"]
    return random_scenario(seed, kinds=kinds, modes=["retroactive"] * 2 + ["incremental"], wild=seed % 2 == 1)


@pytest.mark.parametrize("name", [*PRESETS, *range(20)])
def test_the_verdicts_on_convexity_and_on_theorem_4_are_true(name):
    optimum = solve(PRESETS[name].scenario if name in PRESETS else of_any_kind(name))
    check_convexity(optimum)
    check_theorem_4(optimum)


def test_a_shelf_life_is_not_taken_for_the_bound():
    verdict = Theorems(solve(EXAMPLE_1.replace({"items.0.max_period": 0.3}))).stationarity().verdict
    assert "because it is on its limit, the shelf life" in verdict


def test_theorem_4_when_the_optimums_holding_rate_is_zero():
    check = Theorems(solve(scenario_of(constant_item(breaks=[1], rates=[0, 50])))).stationarity()
    assert (check.confirmed, check.verdict[:11]) == (False, "No lowest π")
