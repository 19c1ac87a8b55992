"""The paper's procedure against its printed figures, and what is said about it."""

import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import OSCILLATION, constant_item, scenario_of
from twoitem import ScenarioError, evaluate, solve
from twoitem.analysis import explain
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching.printed_figures import comparisons
from twoitem.teaching.walkthrough import walkthrough


def test_every_printed_figure_but_the_misprint_is_reproduced():
    rows = [*comparisons("Example 1"), *comparisons("Example 2")]
    assert len(rows) == 32
    assert [(row.printed, row.recomputed) for row in rows if row.printed != row.recomputed] == [("1247.71", "1319.76")]
    assert oracle.cost_rate(EXAMPLE_2, [0.2, 0.4]) == pytest.approx(1319.76, abs=0.005)


@pytest.mark.parametrize("scenario", [EXAMPLE_1, EXAMPLE_2])
def test_the_examples_take_the_printed_route(scenario):
    trace = trace_procedure(scenario)
    assert [(move.cell, move.lands_in) for move in trace.iterations] == [((0, 0), (1, 2)), ((1, 2), (1, 2))]
    assert [candidate.steps for candidate in trace.candidates] == [(1, 2), (0, 2), (0, 1), (1, 1)]
    assert {near.cell: near.excluded for near in trace.neighbours if near.excluded} == {
        (2, 2): "open edge",
        (2, 1): "empty",
    }


def test_oscillation_examines_its_own_cells_and_their_neighbours():
    trace = trace_procedure(OSCILLATION)
    assert trace.cycle == ((1, 2), (1, 1))
    assert len(trace.neighbours) == 9
    assert trace.policy.periods == pytest.approx((0.3757, 0.47), abs=5e-5)
    assert any("oscillation" in move.narration for move in walkthrough(solve(OSCILLATION), trace))


@pytest.mark.parametrize(("preset", "kind"), [("On the diagonal", "diagonal"), ("Fading demand", "limit")])
def test_solution_points_that_are_not_stationary_say_so(preset, kind):
    assert trace_procedure(PRESETS[preset].scenario).iterations[-1].kind == kind


def test_free_first_steps_have_no_solution_point_but_the_procedure_goes_on():
    item = constant_item(breaks=[0.1], rates=[0, 2])
    trace = trace_procedure(scenario_of(item, item))
    assert [move.kind for move in trace.iterations] == ["endless", "diagonal"]
    assert trace.policy.periods == pytest.approx([0.5**0.5] * 2)


def test_a_stationary_point_is_taken_even_where_a_limit_is_cheaper():
    item = constant_item(rates=[40], max_period=500) | {"demand": {"kind": "exponential", "initial": 100, "decay": 0.5}}
    scenario = scenario_of(item, item)
    optimum, trace = solve(scenario), trace_procedure(scenario)
    assert max(trace.policy.periods) < 1 < max(optimum.periods)
    assert explain.gap_kind(optimum, trace) == "stationary point"


@pytest.mark.parametrize("seed", range(80))
def test_it_never_beats_the_exact_solver(seed):
    scenario = random_scenario(seed, wild=seed % 2 == 0)
    paper = solve(scenario, method="paper")
    assert paper.cost_rate >= solve(scenario).cost_rate * (1 - 1e-9)
    assert paper.cost_rate == pytest.approx(evaluate(scenario, paper.periods).cost_rate, rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"period_step": 0.1}, "whole periods"),
        ({"common_period": True}, "common period"),
        ({"items.1.holding.mode": "incremental"}, "retroactive"),
        ({"items": [constant_item()]}, "two items, not 1"),
    ],
)
def test_it_says_where_it_does_not_apply(changes, words):
    with pytest.raises(ScenarioError, match=words):
        solve(EXAMPLE_1.replace(changes), method="paper")


@pytest.mark.parametrize(
    ("scenario", "kind"),
    [
        (EXAMPLE_1, "nearest point"),
        (EXAMPLE_2, "open edge"),
        (PRESETS["Fading demand"].scenario, "none"),
        (
            EXAMPLE_1.replace({"items.1.holding": {"breaks": [0.2, 0.8, 0.9], "rates": [5, 5, 5, 0.5]}}),
            "never examined",
        ),
    ],
)
def test_the_reason_for_a_difference(scenario, kind):
    assert explain.gap_kind(solve(scenario), trace_procedure(scenario)) == kind


def test_a_nearby_policy_can_be_carried_out():
    nearby = explain.nearby_policy(solve(EXAMPLE_2))
    assert (nearby.periods[0], nearby.holding_rates, nearby.just_over) == (0.41, (9, 5), (False, False))
    assert nearby.cost_rate == pytest.approx(oracle.cost_rate(EXAMPLE_2, nearby.periods))
    assert explain.nearby_policy(solve(EXAMPLE_1)) is None
