"""The reasons that generated sentences give, each checked by taking the reason away."""

import re

import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import GROCER, OSCILLATION
from twoitem import ScenarioError, evaluate, solve
from twoitem.analysis.binding_constraints import binding_constraint
from twoitem.analysis.explain import limit_note
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching.findings import findings
from twoitem.teaching.theorems import Theorems
from twoitem.teaching.walkthrough import walkthrough

FADING = PRESETS["Fading demand"].scenario


def of_every_kind(seed):
    kinds = ["exponential", "polynomial", "power", "table", "totals"]
    scenario = random_scenario(seed, kinds=kinds, modes=["retroactive"] * 2 + ["incremental"], wild=seed % 2 == 1)
    return scenario.replace([{}, {}, {}, {"period_step": 0.05}, {"common_period": True}][seed % 5])


def moves_of(scenario):
    return walkthrough(solve(scenario), trace_procedure(scenario))


def check_hold(optimum, item, longer):
    """Move the period a little the way that its marginal cost favours, and see what stands in the way."""
    scenario, hold = optimum.scenario, binding_constraint(optimum, item, longer)
    periods = [period * (1 + 1e-9 * over) for period, over in zip(optimum.periods, optimum.just_over, strict=True)]
    moved = list(periods)
    moved[item] *= 1 + (1e-6 if longer else -1e-6)
    if hold == "limit":
        assert moved[item] > oracle.limit(scenario.items[item])
    elif hold == "order":
        assert moved[0] > moved[1]
    elif hold == "common period":
        assert scenario.common_period
    else:
        assert moved[0] <= moved[1]
        change = oracle.cost_rate(scenario, moved) / oracle.cost_rate(scenario, periods) - 1
        assert {"break": change > 1e-5, "whole periods": change < 0, "jump in demand": 0 < change < 1e-5}[hold]
    return hold


def test_what_is_said_to_hold_a_period_does():
    seen = set()
    for seed in range(150):
        try:
            optimum = solve(of_every_kind(seed))
        except ScenarioError:
            continue
        for item in (0, 1):
            share = Theorems(optimum).marginal_at_optimum(item) / optimum.cost_rate - 1
            if abs(share) > 1e-3:
                seen.add(check_hold(optimum, item, longer=share < 0))
    assert seen >= {"limit", "order", "common period", "break", "whole periods"}


@pytest.mark.parametrize(
    "scenario", [PRESETS["On the diagonal"].scenario, PRESETS["Where π misleads"].scenario, GROCER]
)
def test_no_break_is_blamed_for_the_diagonal_or_for_whole_days(scenario):
    optimum = solve(scenario)
    on_a_break = any(
        period in item.holding.breaks for item, period in zip(scenario.items, optimum.periods, strict=True)
    )
    assert on_a_break or "break" not in Theorems(optimum).stationarity().verdict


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


def test_past_the_limit_pi_is_lower_as_the_note_allows():
    optimum = solve(FADING)
    assert "π may be lower beyond" in limit_note(optimum)
    longer = FADING.replace({"items.0.max_period": 1, "items.1.max_period": 1})
    assert evaluate(longer, [1, 1]).cost_rate == pytest.approx(556.95, abs=0.005)
    assert not limit_note(solve(EXAMPLE_1))


@pytest.mark.parametrize("seed", range(30))
def test_an_open_edge_is_given_to_the_cell_that_owns_it(seed):
    scenario = random_scenario(seed) if seed else EXAMPLE_1
    stories = [move.story for move in moves_of(scenario) if move.neighbours and not move.candidates]
    for near, story in zip(trace_procedure(scenario).neighbours, stories, strict=True):
        if found := re.search(r"previous cell, H\((.+), (.+)\)", story):
            rates = [oracle._rate(item, time) for item, time in zip(scenario.items, near.nearest, strict=True)]
            assert [float(rate) for rate in found.groups()] == pytest.approx(rates, rel=1e-3)
    assert seed or "previous cell, H(9, 6)" in moves_of(scenario)[7].story


def test_show_me_lands_on_the_move_with_the_misprint():
    finding = next(each for each in findings() if "misprinted" in each.title)
    story = moves_of(PRESETS[finding.preset].scenario)[finding.move].story
    assert "1319.76" in story
    assert "1247.71" in story


def test_the_procedure_is_not_blamed_for_what_cannot_be_seen():
    last = moves_of(OSCILLATION)[-1]
    assert (last.title, "above the least" in last.story) == ("Check: the exact optimum agrees", False)
