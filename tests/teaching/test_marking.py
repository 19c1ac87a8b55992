"""The marks and the feedback that a student's answer gets."""

import math
import random
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.teaching.samples import generated
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching import exercises
from twoitem.teaching.marking.final_answer import mark_answers
from twoitem.teaching.marking.mistakes import Mistake


def about_periods(problem, periods):
    marks = mark_answers(problem, [*periods, "", ""])
    return marks.periods_right, marks.remarks[0].words


def test_periods_that_are_not_allowed_are_refused():
    problem = generated(1, "Rising costs")
    assert about_periods(problem, [0.9, 0.1]) == (False, "T₁ must not be longer than T₂.")
    assert mark_answers(problem, [0.1, 365, 1, 1]).mistakes == (Mistake.NOT_ALLOWED,)


def test_a_point_that_does_not_pay_the_rates_that_gave_it_is_named():
    problem = exercises.Exercise(0, "Rising costs", solve(EXAMPLE_1), trace_procedure(EXAMPLE_1))
    _, message = about_periods(problem, [0.3893, 0.5705])
    assert "if the rates of H(8, 4) always applied. The optimum is on an edge of another cell." in message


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
    right, message = about_periods(problem, [0.5 * factors[0], 2 * factors[1]])
    assert not right
    assert message.endswith(f"The cell is right, but {verdict}.")


def test_a_period_on_a_break_is_read_as_just_over_if_the_optimum_is():
    problem = exercises.Exercise(0, "Falling costs", solve(EXAMPLE_2), trace_procedure(EXAMPLE_2))
    right, message = about_periods(problem, [0.4, 0.5])
    assert right
    assert "read as (just over 0.4, 0.5)" in message
    assert f"they give π = {oracle.cost_rate(EXAMPLE_2, [0.4, 0.5], [True, False]):.2f}" in message


def test_a_wrong_order_is_sent_to_its_own_equation():
    problem = generated(1, "Rising costs")
    marks = mark_answers(problem, [*problem.optimum.periods, 1, 1])
    assert [remark.words for remark in marks.remarks[1:]] == [
        "q₁ is too low for your periods. See equation (6).",
        "q₂ is too low for your periods. See equation (7).",
    ]


def test_an_answer_is_read_however_it_is_typed():
    problem = exercises.Exercise(0, "Falling costs", solve(EXAMPLE_2), trace_procedure(EXAMPLE_2))
    plain = mark_answers(problem, [0.4, 0.5, 120, 280])
    assert plain.periods_right
    for first in ("0,4", " 2/5 ", "just over 0.4", "Just  above 2/5", ">0.4", "0.4+", "0.4 years", np.float64(0.4)):
        assert mark_answers(problem, [first, "6 months", np.int64(120), "280 units"]) == plain, first
    assert mark_answers(problem, ["0,25", "1/2", "114.325", "1 200,5"]).numbers == (0.25, 0.5, 114.325, 1200.5)
    commas = mark_answers(problem, ["0,250", "1,250", "114,325", "1,200"])
    assert (commas.numbers, "could mean 1.2" in commas.feedback) == ((0.25, 1.25, 114.325, None), True)


@pytest.mark.parametrize(
    ("cell", "mistake", "why"),
    [
        *((cell, Mistake.BLANK, "is blank") for cell in ("", " ", "-", None, math.nan, pd.NA)),
        *((cell, Mistake.UNREADABLE, "is not a number") for cell in ("no idea", "just over", True, date(2027, 1, 4))),
        (math.inf, Mistake.UNREADABLE, "is not a number"),
        ("1/0", Mistake.UNREADABLE, "divides by 0"),
        ("25%", Mistake.UNREADABLE, "cannot be a percentage"),
        *((cell, Mistake.NOT_ALLOWED, "Use a number above 0") for cell in (0, "-3")),
    ],
)
def test_an_answer_without_a_number_is_told_why_and_right_periods_keep_their_mark(cell, mistake, why):
    problem = generated(1, "Rising costs")
    for place, symbol in enumerate(("T₁", "T₂", "q₁", "q₂")):
        typed = [*problem.optimum.periods, *problem.optimum.quantities]
        typed[place] = cell
        marks = mark_answers(problem, typed)
        assert (marks.score, marks.quantities_right, marks.mistakes) == (place // 2, False, (mistake,))
        assert any(each.words.startswith(symbol) and why in each.words for each in marks.remarks)


def test_no_text_raises_an_error():
    rng, problem = random.Random(1), generated(1, "Falling costs")
    pieces = [*"0019..,,/ -+%²½٣\n\0(", "0.35", "e-30", "e308", "9" * 400, "just over ", " days", " half-life", "€"]
    for _ in range(300):
        typed = ["0.2", "0.5", "100", "200"]
        typed[rng.randrange(4)] = "".join(rng.choices(pieces, k=rng.randint(1, 4)))
        marks = mark_answers(problem, typed)
        assert bool(marks.mistakes) == (marks.score < 2), typed
