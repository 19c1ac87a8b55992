"""The hand method's closed forms, and the arithmetic that it shows."""

import math
import re

import pytest

from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.teaching.samples import generated
from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching import hand_method
from twoitem.teaching.exercise_kinds import KINDS


@pytest.mark.parametrize("seed", range(10))
def test_the_hand_method_is_exact_without_spoilage_or_fading(seed):
    flat = {f"items.{item}.{path}": 0 for item in (0, 1) for path in ("deterioration", "demand.decay")}
    scenario = generated(seed + 1, list(KINDS)[seed % 5]).scenario.replace(flat)
    for best in hand_method.every_cell(scenario):
        least = oracle.brute_force(scenario, 600, horizon=2, cell=dict(enumerate(best.cell.steps)))
        assert best.cost_rate == pytest.approx(least, rel=1e-4)


def test_the_arithmetic_that_is_shown_adds_up():
    checked = 0
    for best in hand_method.every_cell(EXAMPLE_1):
        for line in (*best.cell.slope_lines, *best.lines, *best.cell.solution_point().lines):
            if found := re.search(r"= ([^=a-zπT]+) = ([\d.]+)$", line):
                sum_ = found[1].translate(str.maketrans({"·": "*", "²": "**2", "−": "-", "√": "sqrt"}))
                assert eval(sum_, {"sqrt": math.sqrt}) == pytest.approx(float(found[2]), rel=5e-4), line
                checked += 1
    assert checked > 25


def test_the_orders_are_exact_without_spoilage_or_fading():
    scenario, periods = scenario_of(constant_item(300), constant_item(450, attach_rate=0.2)), [0.3, 0.5]
    exact = [oracle.integrate_stock(scenario, periods, item, 0)[0] for item in (0, 1)]
    assert hand_method.orders(scenario, periods) == pytest.approx(exact)


@pytest.mark.parametrize(("by_hand", "ending"), [(102, "off by 2%."), (96, "and θ as small.")])
def test_it_is_called_too_rough_only_past_three_percent(by_hand, ending):
    assert hand_method.against_exact([by_hand], [100], "100").endswith(ending)


@pytest.mark.parametrize(("periods", "second"), [((0.2, 0.3), "0.3"), ((0.2, 0.2), "just over 0.2")])
def test_a_companion_that_ends_with_a_just_over_lead_is_just_over_too(periods, second):
    scenario = scenario_of(constant_item(breaks=[0.2], rates=[3, 2]), constant_item())
    point = hand_method.HandPoint(hand_method.HandCell(scenario, (1, 0)), periods)
    assert point.in_its_cell == f"(just over 0.2, {second})"
