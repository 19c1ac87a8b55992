"""The sentences that explain a policy."""

from itertools import takewhile
from math import inf

import pytest

from tests.samples import constant_item, scenario_of
from twoitem import evaluate, solve
from twoitem.analysis import explain
from twoitem.analysis.batch_warnings import BatchWarnings
from twoitem.analysis.explain import limit_note
from twoitem.analysis.stockouts import check
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.paper import trace_procedure
from twoitem.views.terminal import policy_lines

FADING = PRESETS["Fading demand"].scenario


def test_past_the_limit_pi_is_lower_as_the_note_allows():
    optimum = solve(FADING)
    assert "Enter a shelf life to search further" in limit_note(optimum)
    longer = FADING.replace({"items.0.max_period": 1, "items.1.max_period": 1})
    assert evaluate(longer, [1, 1]).cost_rate == pytest.approx(556.95, abs=0.005)
    assert not limit_note(solve(EXAMPLE_1))


def fading(**more):
    """Theorem 1's bound is 10."""
    return constant_item(demand={"kind": "exponential", "initial": 1, "decay": 0.1}, **more)


def stepped(at, **more):
    return constant_item(breaks=[at], rates=[2, 0.01], **more)


@pytest.mark.parametrize(
    ("items", "rules", "expected"),
    [
        ([fading(breaks=[14], rates=[2, 1])], {}, (10,)),
        ([fading(breaks=[10], rates=[2, 3], mode="incremental")], {}, (10,)),
        ([fading(breaks=[9], rates=[2, 1])], {}, (inf,)),
        ([fading(breaks=[9], rates=[2, 1])], {"period_step": 3}, (10,)),
        ([fading(breaks=[14], rates=[2, 1], max_period=12)], {}, (inf,)),
        ([stepped(14), fading()], {}, (inf, 10)),
        # No shelf life of the companion would let the lead reach its step.
        ([stepped(14, max_period=14), fading()], {}, (inf, inf)),
        ([stepped(14, max_period=14.5), fading()], {"period_step": 1}, (inf, inf)),
        # A companion may outlast the lead, unless they run out together.
        ([fading(), stepped(14)], {}, (inf, inf)),
        ([fading(), stepped(14)], {"common_period": True}, (10, inf)),
    ],
)
def test_a_bound_that_hides_a_step_is_named_wherever_the_answer_is_given(items, rules, expected):
    optimum = solve(scenario_of(*items, time_unit="day", **rules))
    assert optimum.searched_up_to == expected
    hidden, warnings = 10 in expected, BatchWarnings()
    list(warnings.check([optimum]))
    header, *lines = takewhile(bool, policy_lines(check(optimum)))
    for claim in (explain.answer_parts(optimum)[2], header):
        assert ("with periods up to 10 days" in claim) == hidden
    for notes in (lines, [limit_note(optimum)], warnings.notes()):
        assert any("not tried" in note and "Enter a shelf life" in note for note in notes) == hidden
    assert (optimum.label == "Exact optimum") != hidden


def test_the_shelf_life_that_is_asked_for_finds_the_hidden_step():
    scenario = scenario_of(stepped(14), fading(), common_period=True)
    before, after = solve(scenario), solve(scenario.replace({"items.1.max_period": 20}))
    assert "for Item 2" in limit_note(before)
    assert (after.steps[0], limit_note(after)) == (1, "")
    assert after.cost_rate < before.cost_rate


def test_a_whole_period_is_on_its_limit_if_the_next_one_would_pass_it():
    # The EOQ period is 1, which is longer than the first shelf life and shorter than the second.
    short, long = (solve(scenario_of(constant_item(max_period=end), period_step=0.2)) for end in (0.7, 1.3))
    assert (*short.periods, *long.periods) == pytest.approx((0.6, 1))
    assert limit_note(short).startswith("Item 1: the order lasts as long as its limit allows")
    assert not limit_note(long)


def test_just_over_names_the_holding_rate_on_each_side_of_the_break():
    (note,) = explain.flag_notes(solve(EXAMPLE_2))
    assert "rate is 9 only if the order lasts longer than 0.4 years; at exactly that it is 10." in note


def test_the_papers_miss_is_given_with_its_size_and_its_cause():
    # The paper prints 1162.88, and H(9, 5) allows 1141.24.
    words = explain.why_paper_differs(solve(EXAMPLE_2), trace_procedure(EXAMPLE_2))
    assert "a π that is 1.9% higher. It drops the cell H(9, 5)" in words
