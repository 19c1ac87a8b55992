"""Generates practice problems with round numbers. The kinds of problem are in ``exercise_kinds.py``."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.api import solve_many
from twoitem.solvers.paper import ProcedureTrace, try_procedure_on_each
from twoitem.solvers.policy import Policy
from twoitem.teaching.exercise_kinds import KINDS, ExerciseKind
from twoitem.teaching.hand_method import HandPoint, every_cell

TYPE_THE_BREAK = "If a period must just pass a break to get a cheaper rate, type the break."
TASK = f"Find the selling periods T₁ ≤ T₂ with the lowest π, and the order quantities q₁ and q₂. {TYPE_THE_BREAK}"


@dataclass(frozen=True)
class Exercise:
    """One generated problem, with its exact optimum and the trace of the paper's procedure."""

    seed: int
    kind: str
    optimum: Policy
    trace: ProcedureTrace

    @property
    def scenario(self) -> Scenario:
        return self.optimum.scenario

    @cached_property
    def by_hand(self) -> list[HandPoint]:
        """The best point of each cell by the hand method."""
        return every_cell(self.scenario)


def _random_scenario(rng: random.Random, kind: ExerciseKind, name: str) -> Scenario:
    """Two items with round numbers and the same two breaks.

    A seed must keep its problem, so the order of the calls to ``rng`` must not change. Only ``rng.random`` is used,
    because no other method is promised to give the same sequence in every version of Python.
    """

    def pick(low: int, high: int) -> int:
        return low + int(rng.random() * (high - low + 1))

    falling = rng.random() < kind.falling_chance if 0 < kind.falling_chance < 1 else kind.falling_chance == 1
    first = pick(2, 7)
    breaks = [first / 20, (first + pick(3, 6)) / 20]

    def random_item(item: int) -> dict[str, object]:
        lowest, rise = pick(6, 12) if item == kind.costlier_item else pick(2, 6), pick(1, 2)
        return {
            "name": f"Item {item + 1}",
            "unit_cost": 5 * pick(1, 4),
            "deterioration": pick(1, 5) / 100,
            "attach_rate": pick(1, 5) / 10 * item,
            "demand": {"kind": "exponential", "initial": 50 * pick(4, 12), "decay": pick(1, 5) / 100},
            "holding": {"breaks": breaks, "rates": sorted([lowest, lowest + rise, lowest + 2 * rise], reverse=falling)},
        }

    items = [random_item(0), random_item(1)]
    return Scenario.from_dict({"name": name, "time_unit": "year", "ordering_cost": 50 * pick(4, 16), "items": items})


def generate(seed: int, kind: str) -> Exercise:
    """The same seed and kind always give the same problem."""
    return generate_each([seed], kind, f"Generated exercise {seed} ({kind.lower()})")[0]


def generate_each(seeds: Sequence[int], kind: str, name: str) -> list[Exercise]:
    """For each seed, make random problems until one is of the kind. Each round is solved at once, which is quicker."""
    # The 5 is not len(KINDS), because adding a kind must not change the problems of the others.
    waiting = {seed: random.Random(5 * seed + list(KINDS).index(kind)) for seed in seeds}
    found = {}
    while waiting:
        scenarios = [_random_scenario(rng, KINDS[kind], name) for rng in waiting.values()]
        solved = zip(list(waiting), solve_many(scenarios), try_procedure_on_each(scenarios), strict=True)
        for seed, optimum, (trace, _) in solved:
            assert isinstance(optimum, Policy) and trace, "Every random problem has an answer."
            if not trace.fallback and KINDS[kind].accepts(optimum, trace):
                found[seed] = Exercise(seed, kind, optimum, trace)
                del waiting[seed]
    return [found[seed] for seed in seeds]


def generate_set(seed: int, kind: str, count: int, progress: Progress | None = None) -> list[Exercise]:
    """Generate ``count`` problems from consecutive seeds, leaving out any that repeats an earlier one."""
    found: dict[object, Exercise] = {}
    while len(found) < count:
        exercise = generate(seed, kind)
        found.setdefault((exercise.scenario.ordering_cost, exercise.scenario.items), exercise)
        seed += 1
        if progress:
            progress(len(found), count)
    return list(found.values())
