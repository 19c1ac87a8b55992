"""The marks and the feedback that a student's answer gets."""

import pytest

from tests import oracle
from tests.samples import OSCILLATION, constant_item, scenario_of
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching import exercises, marking
from twoitem.teaching.exercise_kinds import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_each_part_takes_the_exact_answer_and_refuses_a_slip(kind):
    problem = exercises.generate(2, kind)
    _, point, *_, cheapest = marking.parts(problem)
    exact = problem.trace.iterations[0].point
    assert point.slips([round(period, 2) for period in exact]) == []
    assert point.slips([exact[0] * 1.2, exact[1]]) == ["T₁ is too high."]
    assert f"H({problem.optimum.holding_rates[0]:g}, {problem.optimum.holding_rates[1]:g})" in cheapest.right
    assert len(cheapest.right) < len(cheapest.options)


def test_feedback_names_the_slip():
    problem = exercises.generate(1, "Procedure misses")
    optimum, trace = problem.optimum, problem.trace

    def said(periods, quantities=optimum.quantities):
        return " ".join(message for right, message in marking.feedback(problem, periods, quantities) if not right)

    assert said([round(period, 3) for period in optimum.periods]) == ""
    assert "followed the paper's procedure correctly" in said(trace.policy.periods)
    rising = exercises.generate(1, "Rising costs")
    assert "not realizable" in marking.feedback(rising, rising.trace.iterations[0].point, [1, 1])[0][1]
    assert "another has a lower π" in said(max(trace.candidates, key=lambda policy: policy.cost_rate).periods)
    assert "at least as long as the lead" in said([0.9, 0.1])
    assert "another cell" in said([0.01, 0.01])
    own_only = oracle.integrate_stock(problem.scenario.replace({"items.1.attach_rate": 0}), optimum.periods, 1, 0)[0]
    assert "q₂ leaves out the demand that the lead brings" in said(optimum.periods, [optimum.quantities[0], own_only])
    assert "q₁ is too high" in said(optimum.periods, [1e4, optimum.quantities[1]])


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


def test_a_period_on_a_break_counts_as_the_cheaper_side():
    problem = exercises.Exercise(0, "Falling costs", solve(EXAMPLE_2), trace_procedure(EXAMPLE_2))
    ((right, message),) = marking.feedback(problem, [0.4, 0.5], [])
    assert right
    assert f"they give π = {oracle.cost_rate(EXAMPLE_2, [0.4, 0.5], [True, False]):.2f}" in message


def test_a_wrong_order_is_sent_to_its_own_equation():
    problem = exercises.generate(1, "Rising costs")
    marks = marking.feedback(problem, problem.optimum.periods, [1, 1])[1:]
    assert [message for _, message in marks] == [
        "q₁ is too low for your periods. See (6).",
        "q₂ is too low for your periods. See (7).",
    ]


@pytest.mark.parametrize(("scenario", "end"), [(EXAMPLE_1, "H(9, 6)"), (OSCILLATION, marking.OSCILLATES)])
def test_only_the_true_end_of_step_1_is_right(scenario, end):
    problem = exercises.Exercise(0, "Oscillation", solve(scenario), trace_procedure(scenario))
    assert set(marking.parts(problem)[3].right) == {end}
