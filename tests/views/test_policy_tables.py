"""The tables of a policy and of its inputs."""

import math

import pytest

from tests import oracle
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1
from twoitem.views.policy import tables


def test_the_two_cost_rates_divide_by_the_sum_and_by_the_longest_period():
    optimum = solve(EXAMPLE_1)
    total = oracle.cost_rate(EXAMPLE_1, optimum.periods) * sum(optimum.periods)
    assert tables.comparison_rows({"Best": optimum})[-2:] == [
        ["Cost rate π (per year)", f"{total / sum(optimum.periods):.2f}"],
        ["Calendar cost (per year)", f"{total / max(optimum.periods):.2f}"],
    ]


@pytest.mark.parametrize(
    "demand",
    [
        {"kind": "exponential", "initial": 300, "decay": 0.3},
        {"kind": "exponential", "initial": 300, "decay": -0.3},
        {"kind": "power", "scale": 40, "shape": 1.5},
        {"kind": "polynomial", "coefficients": [100, -20, 3]},
    ],
)
def test_a_demands_formula_gives_its_demand(demand):
    demand = EXAMPLE_1.replace({"items.0.demand": demand}).items[0].demand
    formula = demand.in_text().translate(str.maketrans({"·": "*", "²": "**2", "^": "**", "−": "-"}))
    assert eval(formula, {"exp": math.exp, "t": 0.7}) == pytest.approx(oracle.demand(demand, 0.7))
