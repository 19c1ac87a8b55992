"""The tables of an exercise and of its answer key."""

import pytest

from tests import oracle
from tests.teaching.samples import generated
from twoitem.views.teaching.exercise_tables import key_rows


def test_the_answer_key_gives_the_least_cost_rate_and_then_the_papers():
    problem = generated(1, "Procedure misses")
    row = dict(zip(*key_rows([problem]), strict=True))
    assert float(row["Lowest π"]) == pytest.approx(oracle.brute_force(problem.scenario, 600, horizon=2), rel=1e-4)
    assert row["Procedure's π"] == f"{oracle.cost_rate(problem.scenario, problem.trace.policy.periods):.2f}"
