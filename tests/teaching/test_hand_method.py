"""The hand method's closed forms, and the arithmetic that it shows."""

import math
import re

import pytest

from tests import oracle
from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching import exercises, hand_method
from twoitem.teaching.exercise_kinds import KINDS


@pytest.mark.parametrize("seed", range(10))
def test_the_hand_method_is_exact_without_spoilage_or_fading(seed):
    flat = {f"items.{item}.{path}": 0 for item in (0, 1) for path in ("deterioration", "demand.decay")}
    scenario = exercises.generate(seed + 1, list(KINDS)[seed % 5]).scenario.replace(flat)
    for cell, best in hand_method.every_cell(scenario):
        least = oracle.brute_force(scenario, 600, horizon=2, cell=dict(enumerate(cell.cell)))
        assert best.cost_rate == pytest.approx(least, rel=1e-4)


def test_the_arithmetic_that_is_shown_adds_up():
    checked = 0
    for cell, best in hand_method.every_cell(EXAMPLE_1):
        for line in (*cell.slope_lines, *best.lines, *cell.solution_point().lines):
            if found := re.search(r"= ([^=a-zπT]+) = ([\d.]+)$", line):
                sum_ = found[1].translate(str.maketrans({"·": "*", "²": "**2", "−": "-", "√": "sqrt"}))
                assert eval(sum_, {"sqrt": math.sqrt}) == pytest.approx(float(found[2]), rel=5e-4), line
                checked += 1
    assert checked > 25
