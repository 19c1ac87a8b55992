"""The tables of an exercise and of its answer key."""

import pytest

from tests import oracle
from tests.teaching.samples import generated
from twoitem import cells
from twoitem.views.documents import exercise_sheet
from twoitem.views.teaching.exercise_tables import hand_rows, key_rows


def test_the_answer_key_gives_the_least_cost_rate_and_then_the_papers():
    problem = generated(1, "Procedure misses")
    row = dict(zip(*key_rows([problem]), strict=True))
    assert float(row["Lowest π"]) == pytest.approx(oracle.brute_force(problem.scenario, 600, horizon=2), rel=1e-4)
    assert row["Procedure's π"] == f"{oracle.cost_rate(problem.scenario, problem.trace.policy.periods):.2f}"


def test_the_worked_solution_has_every_cell_by_hand_and_exactly():
    problem = generated(1, "Procedure misses")
    sheet, exact = exercise_sheet([problem], key=True).decode(), cells(problem.scenario)
    by_hand = {name: float(cost_rate) for name, *_, cost_rate in hand_rows(problem)[1:]}
    assert by_hand == pytest.approx(dict(zip(exact["cell"], exact["cost_rate"], strict=True)), rel=0.03)
    assert all(f">{cost_rate:.2f}</td>" in sheet for cost_rate in exact["cost_rate"])
