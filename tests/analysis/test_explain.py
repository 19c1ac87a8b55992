"""The sentences that explain a policy."""

import pytest

from tests.samples import constant_item, scenario_of
from twoitem import evaluate, solve
from twoitem.analysis import explain
from twoitem.analysis.explain import limit_note
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.paper import trace_procedure

FADING = PRESETS["Fading demand"].scenario


def test_past_the_limit_pi_is_lower_as_the_note_allows():
    optimum = solve(FADING)
    assert "π may be lower beyond" in limit_note(optimum)
    longer = FADING.replace({"items.0.max_period": 1, "items.1.max_period": 1})
    assert evaluate(longer, [1, 1]).cost_rate == pytest.approx(556.95, abs=0.005)
    assert not limit_note(solve(EXAMPLE_1))


def test_a_whole_period_is_on_its_limit_if_the_next_one_would_pass_it():
    # The EOQ period is 1, which is longer than the first shelf life and shorter than the second.
    short, long = (solve(scenario_of(constant_item(max_period=end), period_step=0.2)) for end in (0.7, 1.3))
    assert (*short.periods, *long.periods) == pytest.approx((0.6, 1))
    assert limit_note(short).startswith("Item 1 lasts as long as its limit allows")
    assert not limit_note(long)


def test_just_over_names_the_holding_rate_on_each_side_of_the_break():
    (note,) = explain.flag_notes(solve(EXAMPLE_2))
    assert "pays the holding rate 9 only if it lasts longer than 0.4 years; at exactly that it pays 10." in note


def test_the_papers_miss_is_given_with_its_size_and_its_cause():
    # The paper prints 1162.88, and H(9, 5) allows 1141.24.
    words = explain.why_paper_differs(solve(EXAMPLE_2), trace_procedure(EXAMPLE_2))
    assert "a π that is 1.9% higher. It drops the cell H(9, 5)" in words
