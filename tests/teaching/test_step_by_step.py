"""The questions of Step by step, and what a wrong answer to one is told."""

import math
import re

import pytest

from tests.samples import OSCILLATION
from tests.teaching.samples import generated
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching import exercises
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.teaching.marking.final_answer import mark_answers
from twoitem.teaching.marking.mistakes import Mistake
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
    assert Part("", "", (), {"T₁": right}).slips([str(given)]) == slips


def test_each_wrong_number_of_a_part_is_named():
    part = Part("", "", (), {"a": (100,), "b": (200,)})
    assert part.slips(["100", "210"]) == ["b is too high."]
    assert part.slips(["200", "100"]) == ["a is too high.", "b is too low."]


def by_hand(scenario, rows=(0, 0), spoilage=(1, 1), r=1, two=2):
    """a and b, and then T₁ and T₂, from the printed rules. An argument that differs from its default is a mistake."""
    lead, other = scenario.items
    one = lead.holding.rates[rows[0]] + spoilage[0] * lead.unit_cost * lead.deterioration
    second = other.holding.rates[rows[1]] + spoilage[1] * other.unit_cost * other.deterioration
    a, b = (one + r * other.attach_rate * second) * lead.demand.initial, second * other.demand.initial
    if a < b:
        return (a, b), (math.sqrt(two * scenario.ordering_cost / (a + b)),) * 2
    cost_rate = math.sqrt(two * scenario.ordering_cost / (1 / a + 1 / b))
    return (a, b), (cost_rate / a, cost_rate / b)


def written(numbers, form=".10g"):
    return [format(number, form) for number in numbers]


MISTAKES = [
    *(("cθ is left out", {"spoilage": kept}) for kept in ((0, 0), (0, 1), (1, 0))),
    *(("wrong row", {"rows": rows}) for rows in ((1, 0), (0, 1), (1, 1), (2, 2))),
    ("r is left out", {"r": 0}),
    ("in place of 2A", {"two": 1}),
]


@pytest.mark.parametrize("kind", KINDS)
def test_a_mistake_is_named_and_never_passes(kind):
    for problem in (generated(seed, kind) for seed in range(1, 26)):
        slopes, point, *_ = parts(problem)
        right_slopes, right_point = by_hand(problem.scenario)
        for decimals in (2, 3, 4):
            assert point.slips(written(right_point, f".{decimals}f")) == []
        assert slopes.slips(written(right_slopes)) == slopes.slips(written(right_slopes, ".4g")) == []
        for words, mistake in MISTAKES:
            wrong_slopes, wrong_point = by_hand(problem.scenario, **mistake)
            if "two" not in mistake:
                assert words in " ".join(slopes.slips(written(wrong_slopes))), (problem.seed, mistake)
            # One item's cθ can change the periods by less than rounding on the way does.
            if mistake.get("spoilage") not in ((0, 1), (1, 0)):
                said = " ".join(point.slips(written(wrong_point, ".4f")))
                assert words in said, (problem.seed, mistake)


def test_a_mistake_does_not_pass_for_being_equal_to_the_exact_point():
    problem = generated(130, "Diagonal")
    typed = written(by_hand(problem.scenario, spoilage=(0, 1))[1], ".4f")
    assert typed == written(problem.trace.iterations[0].point, ".4f")
    said = " ".join(parts(problem)[1].slips(typed))
    assert ("right for the exact equations" in said, "cθ is left out" in said) == (True, True)


def test_the_last_question_names_a_forgotten_2_too():
    problem = generated(1, "Rising costs")
    _, periods = by_hand(problem.scenario, problem.optimum.steps, two=1)
    assert mark_answers(problem, [round(periods[0], 4), round(periods[1], 4), "", ""]).mistakes[0] is Mistake.NO_TWO


def test_a_mistake_is_named_only_where_the_number_fits_it():
    problem = generated(1, "Rising costs")
    slopes, ((a, b), _) = parts(problem)[0], by_hand(problem.scenario)
    every_row = [("wrong row", {"rows": (one, two)}) for one in range(3) for two in range(3) if one or two]
    gives = [(words, by_hand(problem.scenario, **mistake)[0][0]) for words, mistake in MISTAKES[:-1] + every_row]
    for typed in range(int(0.7 * a), int(1.4 * a)):
        said = " ".join(slopes.slips(written([typed, b])))
        assert {words for words, _ in MISTAKES if words in said} == {
            words for words, value in gives if abs(value - typed) <= 0.5
        }, typed


@pytest.mark.parametrize("kind", KINDS)
def test_a_wrong_cell_is_told_why(kind):
    for problem in (generated(seed, kind) for seed in range(1, 11)):
        scenario, (_, _, lands, ends, best) = problem.scenario, parts(problem)
        breaks, point = scenario.items[0].holding.breaks, by_hand(scenario)[1]

        def rows_of(periods, breaks=breaks):
            return tuple(sum(period > time for time in breaks) for period in periods)

        for name in lands.options:
            rates = map(float, re.findall(r"\d+", name))
            rows = tuple(item.holding.rates.index(rate) for item, rate in zip(scenario.items, rates, strict=True))
            if name not in lands.right:
                blamed = [f"T{number}" in lands.options[name] for number in "₁₂"]
                assert blamed == [row != true for row, true in zip(rows, rows_of(point), strict=True)]
                for number, side, end in re.findall(r"T(.) (over|≤) ([\d.]+\d)", lands.options[name]):
                    assert (point["₁₂".index(number)] > float(end)) == (side == "≤")
            if name not in ends.right:
                assert ("that same cell" in ends.options[name]) == (rows_of(by_hand(scenario, rows)[1]) == rows)
            if name not in best.right:
                assert float(re.search(r"π = ([\d.]+\d)", best.options[name])[1]) > 0.98 * problem.optimum.cost_rate
                assert "Another cell costs less" in best.options[name]
