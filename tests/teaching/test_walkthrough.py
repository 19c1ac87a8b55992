"""What the walk-through says at each move."""

import re

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import OSCILLATION
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.solvers.paper import obstacles, trace_procedure
from twoitem.teaching.findings import findings
from twoitem.teaching.walkthrough import walkthrough


def moves_of(scenario):
    return walkthrough(solve(scenario), trace_procedure(scenario))


POINT, CELL = r"\(([\d.e+-]+), ([\d.e+-]+)\)", r"H\(([\d.]+), ([\d.]+)\)"
SCENARIOS = [
    *(preset.scenario for preset in PRESETS.values() if not obstacles(preset.scenario)),
    *(random_scenario(seed, wild=seed % 2 == 1) for seed in range(40)),
    # A stationary point lies inside Theorem 1's bound, but π is lower at the end of a long shelf life.
    EXAMPLE_1.replace({"name": "Long shelf life", "items.1.demand.decay": 0.5, "items.1.max_period": 20}),
]


def numbers(pattern, words):
    return [float(each) for each in re.search(pattern, words).groups()]


def rates_at(scenario, point):
    """In a cell's name, a computed rate has three digits."""
    return pytest.approx([oracle._rate(item, time) for item, time in zip(scenario.items, point, strict=True)], 5e-3)


def points_of(scenario, cell):
    """A grid over the allowed points of a cell, with its open edges nearly reached."""
    times = oracle.grid(scenario, 300, 30)
    first, second = (
        times[(np.searchsorted(item.holding.breaks, times) == step) & (times <= oracle.limit(item))]
        for item, step in zip(scenario.items, cell, strict=True)
    )
    x, y = np.meshgrid(first, second)
    return np.array([x[x <= y], y[x <= y]]).T


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.name)
def test_each_move_says_what_is_true(scenario):
    trace = trace_procedure(scenario)
    moves = walkthrough(solve(scenario), trace)
    step_1 = [move.narration for move in moves if move.question and move.stage == 1]
    step_2 = [move.narration for move in moves if move.question and move.stage == 2]

    solutions = [*trace.iterations, *(near.solution for near in trace.neighbours)]
    for solution, words in zip(solutions, step_1 + step_2, strict=True):
        if solution:
            rates = [item.holding.rates[step] for item, step in zip(scenario.items, solution.cell, strict=True)]
            assert numbers(r"rates of (\S+) and (\S+),", words) == pytest.approx(rates, 5e-3)
            flat = scenario.replace({f"items.{item}.holding": {"rates": [rate]} for item, rate in enumerate(rates)})
            point = numbers(POINT, words)
            is_best = oracle.cost_rate(flat, solution.point) <= oracle.brute_force(flat, 100) * (1 + 1e-6)
            assert point == pytest.approx(solution.point, 1e-3)
            assert ("the best periods are" in words, "longer periods cost less" in words) == (is_best, not is_best)
            assert "are equal" not in words or point[0] == point[1]
            on_limit = np.isclose(solution.point, [oracle.limit(item) for item in scenario.items]).any()
            assert ("at the limit" in words) == on_limit

    for number, (solution, words) in enumerate(zip(trace.iterations, step_1, strict=True), start=1):
        assert numbers(CELL, words) == rates_at(scenario, solution.point)
        assert ("realizable" in words) == (numbers(r"rates of (\S+) and (\S+),", words) == numbers(CELL, words))
        assert ("try its rates next" in words) == (number < len(step_1))

    for near, words in zip(trace.neighbours, step_2, strict=True):
        allowed = points_of(scenario, near.cell)
        assert ("all its points" in words) == (not len(allowed))
        if "nearest point" in words:
            distance = np.hypot(*np.subtract(near.nearest, near.solution.point))
            assert distance <= np.hypot(*(allowed - near.solution.point).T).min() + 1e-9
        if "belongs to" in words:
            assert numbers(f"belongs to {CELL}", words) == rates_at(scenario, near.nearest) != numbers(CELL, words)
        elif near.nearest:
            assert numbers(CELL, words) == rates_at(scenario, near.nearest)

    costs = [oracle.cost_rate(scenario, candidate.periods) for candidate in trace.candidates]
    said = [numbers(r"π = ([\d.]+)", move.narration.replace(",", ""))[0] for move in moves if move.stage == 3]
    assert said[:-1] == pytest.approx([*costs, min(costs)], abs=0.051)


def test_a_local_minimum_is_not_called_the_best_periods():
    assert "a local minimum of π" in moves_of(SCENARIOS[-1])[1].narration


def test_show_me_lands_on_the_move_with_the_misprint():
    finding = next(each for each in findings() if "misprinted" in each.title)
    narration = moves_of(PRESETS[finding.preset].scenario)[finding.move].narration
    assert "1319.76" in narration
    assert "1247.71" in narration


def test_the_procedure_is_not_blamed_for_what_cannot_be_seen():
    last = moves_of(OSCILLATION)[-1]
    assert (last.title, "higher" in last.narration) == ("Check: the exact optimum agrees", False)
