"""The tables of an exercise and of its answer key."""

import pytest

from tests import oracle
from tests.teaching.samples import generated
from twoitem import cells
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.teaching.marking.final_answer import mark_answers
from twoitem.views.documents import exercise_sheet
from twoitem.views.teaching.exercise_tables import hand_rows, key_rows


def test_the_answer_key_gives_the_least_cost_rate_and_then_the_papers():
    problem = generated(1, "Procedure misses")
    row = dict(zip(*key_rows([problem]), strict=True))
    assert float(row["Lowest π"].split()[0]) == pytest.approx(
        oracle.brute_force(problem.scenario, 600, horizon=2), rel=1e-4
    )
    assert row["Procedure's π"] == f"{oracle.cost_rate(problem.scenario, problem.trace.policy.periods):.2f}"


def test_the_worked_solution_has_every_cell_by_hand_and_exactly():
    problem = generated(1, "Procedure misses")
    sheet, exact = exercise_sheet([problem], key=True).decode(), cells(problem.scenario)
    by_hand = {name: float(cost_rate) for name, *_, cost_rate in hand_rows(problem)[1:]}
    assert by_hand == pytest.approx(dict(zip(exact["cell"], exact["cost_rate"], strict=True)), rel=0.03)
    assert all(f">{cost_rate:.2f}</td>" in sheet for cost_rate in exact["cost_rate"])


def check_ranges(problem, key, places, printed):
    """Put values inside and just outside each printed range in these ``places`` of the key's answers."""
    step = 0.001 if places[0] < 2 else 0.01
    for ends in printed.split(" or "):
        low, high = (float(ends.split(" to ")[end]) for end in (0, -1))
        for value in (low - step, low, (low + high) / 2, high, high + step):
            marks = mark_answers(problem, [f"{value:.5f}" if at in places else each for at, each in enumerate(key)])
            counts = marks.periods_right if places[0] < 2 else marks.quantities_right
            assert counts == (low <= value <= high), (problem.seed, places, value)


@pytest.mark.parametrize("kind", KINDS)
def test_the_key_earns_both_marks_and_what_it_calls_accepted_is_just_that(kind):
    for problem in (generated(seed, kind) for seed in range(5, 9)):
        both_lines = [cell.split("\n", 1) for cell in key_rows([problem])[1][2:6]]
        key, accepted = map(list, zip(*both_lines, strict=True))
        assert mark_answers(problem, key).score == 2
        accepted = [each.replace("\n", " ") for each in accepted]
        accepted[1], _, both = accepted[1].partition("; if T₁ = T₂, ")
        assert bool(both) == (key[0].split()[-1] == key[1].split()[-1])
        for places, printed in zip(([0], [1], [2], [3], [0, 1]), [*accepted, both], strict=True):
            if printed:
                check_ranges(problem, key, places, printed)
