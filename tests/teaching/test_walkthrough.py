"""What the walk-through says at each move."""

import re

import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import OSCILLATION
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching.findings import findings
from twoitem.teaching.walkthrough import walkthrough


def moves_of(scenario):
    return walkthrough(solve(scenario), trace_procedure(scenario))


@pytest.mark.parametrize("seed", range(30))
def test_an_open_edge_is_given_to_the_cell_that_owns_it(seed):
    scenario = random_scenario(seed) if seed else EXAMPLE_1
    narrations = [move.narration for move in moves_of(scenario) if move.neighbours and not move.candidates]
    for near, narration in zip(trace_procedure(scenario).neighbours, narrations, strict=True):
        if found := re.search(r"previous cell, H\((.+), (.+)\)", narration):
            holding_rates = [oracle._rate(item, time) for item, time in zip(scenario.items, near.nearest, strict=True)]
            assert list(map(float, found.groups())) == pytest.approx(holding_rates, rel=1e-3)
    assert seed or "previous cell, H(9, 6)" in moves_of(scenario)[7].narration


def test_show_me_lands_on_the_move_with_the_misprint():
    finding = next(each for each in findings() if "misprinted" in each.title)
    narration = moves_of(PRESETS[finding.preset].scenario)[finding.move].narration
    assert "1319.76" in narration
    assert "1247.71" in narration


def test_the_procedure_is_not_blamed_for_what_cannot_be_seen():
    last = moves_of(OSCILLATION)[-1]
    assert (last.title, "above the least" in last.narration) == ("Check: the exact optimum agrees", False)
