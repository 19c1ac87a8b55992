"""The marks and the feedback that a student's answer gets."""

import pytest

from tests import oracle
from twoitem.teaching import exercises, marking
from twoitem.teaching.exercise_kinds import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_each_part_takes_the_exact_answer_and_refuses_a_slip(kind):
    problem = exercises.generate(2, kind)
    _, point, *_, cheapest = marking.steps(problem)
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
