"""Generated exercises are of their kind, and a seed keeps its problem."""

import hashlib

import pytest

from tests import oracle
from tests.teaching.samples import generated
from twoitem import solve
from twoitem.teaching import exercises, hand_method
from twoitem.teaching.exercise_kinds import KINDS, ExerciseKind
from twoitem.teaching.marking.final_answer import mark_answers


@pytest.mark.parametrize("kind", KINDS)
def test_problems_are_round_different_and_of_their_kind(kind):
    problems = exercises.generate_set(1, kind, 8)
    assert len({problem.scenario.items for problem in problems}) == 8
    assert generated(3, kind) == problems[2]
    for problem in problems:
        scenario, paper = problem.scenario, solve(problem.scenario, "paper")
        best = oracle.brute_force(scenario, 300, horizon=2)
        assert all(value == round(value, 2) for value in scenario.numbers().values())
        holding_rates = [list(item.holding.rates) for item in scenario.items]
        assert {
            "Rising costs": all(values == sorted(values) for values in holding_rates)
            and paper.cost_rate <= best * (1 + 1e-9),
            "Falling costs": all(values == sorted(values)[::-1] for values in holding_rates)
            and paper.cost_rate <= best * (1 + 1e-9),
            "Oscillation": not any(move.cell == move.lands_in for move in problem.trace.iterations),
            "Diagonal": len(set(problem.optimum.periods)) == 1,
            "Procedure misses": paper.cost_rate > best * 1.004,
        }[kind]


# Of the numbers of the problems with seeds 1 to 25, as release 95ca715 generates them.
RELEASED = dict(zip(KINDS, ("016edefb", "e5485acd", "8b84b2cb", "3cc75397", "dd418b3b"), strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_seeds_keep_their_problems_and_the_hand_method_passes_them(kind):
    digest = hashlib.sha1()
    for seed in range(1, 26):
        problem = generated(seed, kind)
        digest.update(repr(problem.scenario.numbers()).encode())
        least = min(problem.by_hand, key=lambda each: each.cost_rate)
        periods = [round(period, 2) for period in least.periods]
        orders = [round(quantity, 2) for quantity in hand_method.orders(problem.scenario, least.periods)]
        assert mark_answers(problem, [*periods, *orders]).score == 2, seed
    assert digest.hexdigest()[:8] == RELEASED[kind]


def test_a_new_kind_leaves_the_others_their_problems(monkeypatch):
    before = exercises.generate(7, "Diagonal")
    monkeypatch.setitem(KINDS, "Any", ExerciseKind("Any problem.", lambda *_: True))
    assert exercises.generate(7, "Any").kind == "Any"
    assert exercises.generate(7, "Diagonal") == before
