"""When the exact solver lists every cell, as docs/solver.md tells it, and why it must not in other cases."""

import ast

import numpy as np
import pytest

from tests import oracle
from tests.samples import ROOT, constant_item, scenario_of
from twoitem import solve
from twoitem.model.arrays import ScenarioArrays
from twoitem.solvers.exact.strategy import can_list_cells

FADING = {"demand": {"kind": "exponential", "initial": 100, "decay": 2}}
TWO_STEPS = constant_item(breaks=[1], rates=[1, 2])


def with_table(*rates):
    return constant_item() | {"demand": {"kind": "table", "times": [0, 1, 2], "rates": rates}}


@pytest.mark.parametrize(
    ("scenario", "listed"),
    [
        (scenario_of(with_table(1, 2, 5)), True),
        (scenario_of(with_table(5, 5, 1)), False),
        (scenario_of(constant_item() | FADING), True),
        (scenario_of(constant_item(max_period=0.6) | FADING), False),
        (scenario_of(constant_item() | {"demand": {"kind": "totals", "interval": 1, "units": [1, 2]}}), False),
        (scenario_of(*[TWO_STEPS] * 8), True),
        (scenario_of(*[TWO_STEPS] * 9), False),
        (scenario_of(*[TWO_STEPS] * 9, common_period=True), True),
    ],
)
def test_cells_are_listed_if_they_are_few_and_the_cost_is_convex(scenario, listed):
    with np.errstate(all="ignore"):
        assert can_list_cells(ScenarioArrays.stack([scenario])) == listed


def test_a_companions_falling_incremental_rate_makes_the_leads_marginal_cost_fall():
    # After 0.2 the attached demand fades and costs no more to keep, so π has a second minimum on the limit.
    companion = constant_item(1, breaks=[0.2], rates=[20, 0.1], mode="incremental", attach_rate=5)
    scenario = scenario_of(constant_item(rates=[0.1]) | FADING, companion, common_period=True)
    policy = solve(scenario)
    assert (policy.periods, policy.cost_rate) == ((0.5, 0.5), pytest.approx(oracle.brute_force(scenario)))


def test_no_tolerance_hides_in_the_solvers():
    paths = [*(ROOT / "twoitem" / "solvers").rglob("*.py"), *(ROOT / "twoitem" / "model").glob("cost*.py")]
    nodes = [(path.name, node) for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    floats = [(name, node.value) for name, node in nodes if isinstance(getattr(node, "value", None), float)]
    assert [(name, value) for name, value in floats if value and not 0.01 < value < 100] == []
