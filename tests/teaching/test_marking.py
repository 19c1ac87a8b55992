"""The marks and the feedback that a student's answer gets."""

import pytest

from tests import oracle
from tests.samples import OSCILLATION, constant_item, scenario_of
from tests.teaching.samples import generated
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching import exercises, marking


def test_periods_that_are_not_allowed_are_refused():
    problem = generated(1, "Rising costs")
    assert marking.feedback(problem, [0.9, 0.1], [1, 1]) == [(False, "T₁ must not be longer than T₂.")]
    assert marking.feedback(problem, [0, 0.1], [1, 1]) == [(False, "Item 1 cannot sell for 0. Use a number above 0.")]


def test_a_point_that_does_not_pay_the_rates_that_gave_it_is_named():
    problem = exercises.Exercise(0, "Rising costs", solve(EXAMPLE_1), trace_procedure(EXAMPLE_1))
    ((_, message),) = marking.feedback(problem, [0.3893, 0.5705], [])
    assert "if the rates of H(8, 4) always applied. The optimum is on an edge of another cell." in message
    assert marking.parts(problem)[1].slips([0.47, 0.57]) == ["T₁ is too high."]


@pytest.mark.parametrize(
    ("factors", "verdict"),
    [
        ((0.8, 1), "T₁ is too short"),
        ((1.5, 1), "T₁ is too long"),
        ((1, 0.8), "T₂ is too short"),
        ((0.8, 1.2), "T₁ is too short and T₂ is too long"),
    ],
)
def test_in_the_right_cell_a_period_is_called_too_long_or_too_short(factors, verdict):
    # With constant demand, a = 400 and b = 100, so π = √(2·250 / (1/a + 1/b)) = 200, T₁ = π/a and T₂ = π/b.
    scenario = scenario_of(constant_item(rates=[4]), constant_item(rates=[1]), ordering_cost=250)
    problem = exercises.Exercise(0, "Rising costs", solve(scenario), trace_procedure(scenario))
    ((right, message),) = marking.feedback(problem, [0.5 * factors[0], 2 * factors[1]], [])
    assert not right
    assert message.endswith(f"The cell is right, but {verdict}.")


def test_a_period_on_a_break_is_read_as_just_over_if_the_optimum_is():
    problem = exercises.Exercise(0, "Falling costs", solve(EXAMPLE_2), trace_procedure(EXAMPLE_2))
    ((right, message),) = marking.feedback(problem, [0.4, 0.5], [])
    assert right
    assert "read as (just over 0.4, 0.5)" in message
    assert f"they give π = {oracle.cost_rate(EXAMPLE_2, [0.4, 0.5], [True, False]):.2f}" in message


def test_a_wrong_order_is_sent_to_its_own_equation():
    problem = generated(1, "Rising costs")
    marks = marking.feedback(problem, problem.optimum.periods, [1, 1])[1:]
    assert [message for _, message in marks] == [
        "q₁ is too low for your periods. See equation (6).",
        "q₂ is too low for your periods. See equation (7).",
    ]


@pytest.mark.parametrize(("scenario", "end"), [(EXAMPLE_1, "H(9, 6)"), (OSCILLATION, marking.OSCILLATES)])
def test_only_the_true_end_of_step_1_is_right(scenario, end):
    problem = exercises.Exercise(0, "Oscillation", solve(scenario), trace_procedure(scenario))
    assert set(marking.parts(problem)[3].right) == {end}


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
    assert marking.Part("", "", (), {"T₁": right}).slips([given]) == slips


def test_each_wrong_number_of_a_part_is_named():
    part = marking.Part("", "", (), {"a": (100,), "b": (200,)})
    assert part.slips([100, 210]) == ["b is too high."]
    assert part.slips([200, 100]) == ["a is too high.", "b is too low."]
