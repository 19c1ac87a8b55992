"""The questions of Step by step, and what a wrong answer to one is told."""

import pytest

from tests.samples import OSCILLATION
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching import exercises
from twoitem.teaching.marking.step_by_step import OSCILLATES, Part, parts


@pytest.mark.parametrize(("scenario", "end"), [(EXAMPLE_1, "H(9, 6)"), (OSCILLATION, OSCILLATES)])
def test_only_the_true_end_of_step_1_is_right(scenario, end):
    problem = exercises.Exercise(0, "Oscillation", solve(scenario), trace_procedure(scenario))
    assert set(parts(problem)[3].right) == {end}


@pytest.mark.parametrize(
    ("right", "given", "slips"),
    [
        # Rounding to two decimals moves a number by up to 0.005, and 0.5% of 0.1 is 0.0005 more.
        ((0.1, 0.1), 0.1054, []),
        ((0.1, 0.1), 0.1056, ["T₁ is too high."]),
        ((0.1, 0.1), 0.0946, []),
        ((0.1, 0.1), 0.0944, ["T₁ is too low."]),
        # Anything from the value by hand to the exact one counts, whichever is the larger.
        *((pair, given, []) for pair in ((0.3, 0.4), (0.4, 0.3)) for given in (0.3, 0.35, 0.4)),
        ((0.4, 0.3), 0.41, ["T₁ is too high."]),
        ((0.4, 0.3), 0.29, ["T₁ is too low."]),
    ],
)
def test_a_number_in_a_part_may_be_off_by_its_rounding_and_no_more(right, given, slips):
    assert Part("", "", (), {"T₁": right}).slips([given]) == slips


def test_each_wrong_number_of_a_part_is_named():
    part = Part("", "", (), {"a": (100,), "b": (200,)})
    assert part.slips([100, 210]) == ["b is too high."]
    assert part.slips([200, 100]) == ["a is too high.", "b is too low."]
