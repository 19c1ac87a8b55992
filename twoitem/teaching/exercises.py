"""Generated problems with round numbers, each checked to be of its kind."""

import random
from dataclasses import dataclass

from twoitem.analysis.explain import excess
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.api import solve
from twoitem.solvers.paper import ProcedureTrace, trace_procedure
from twoitem.solvers.policy import Policy

KINDS = {
    "Rising costs": "Both holding rates rise with storage time, and the paper's procedure finds the optimum.",
    "Falling costs": "Both holding rates fall with storage time, and the paper's procedure finds the optimum.",
    "Oscillation": "Step 1 never reaches a realizable point.",
    "Diagonal": "At the optimum both items run out together.",
    "Procedure misses": "The paper's procedure ends at least 0.5% above the optimum.",
}
TASK = (
    "Find the selling periods T₁ ≤ T₂ with the least cost rate π, and the order quantities q₁ and q₂. "
    "If a period must be just over a break, give the break."
)


@dataclass(frozen=True)
class Exercise:
    seed: int
    kind: str
    optimum: Policy
    trace: ProcedureTrace

    @property
    def scenario(self) -> Scenario:
        return self.optimum.scenario


def _draw(rng: random.Random, kind: str, name: str) -> Scenario:
    # Only random() is promised to give the same sequence in every Python, and a seed must keep its problem.
    def pick(low: int, high: int) -> int:
        return low + int(rng.random() * (high - low + 1))

    falling = kind == "Falling costs" or (kind == "Procedure misses" and rng.random() < 0.6)
    first = pick(2, 7)
    breaks = [first / 20, (first + pick(3, 6)) / 20]
    items = []
    for number, dear in enumerate((False, True) if kind == "Diagonal" else (True, False), start=1):
        lowest, rise = pick(6, 12) if dear else pick(2, 6), pick(1, 2)
        items.append(
            {
                "name": f"Item {number}",
                "unit_cost": 5 * pick(1, 4),
                "deterioration": pick(1, 5) / 100,
                "attach_rate": pick(1, 5) / 10 * (number - 1),
                "demand": {"kind": "exponential", "initial": 50 * pick(4, 12), "decay": pick(1, 5) / 100},
                "holding": {
                    "breaks": breaks,
                    "rates": [lowest + rise * step for step in range(3)][:: -1 if falling else 1],
                },
            }
        )
    return Scenario.from_dict({"name": name, "time_unit": "year", "ordering_cost": 50 * pick(4, 16), "items": items})


def _is_kind(kind: str, optimum: Policy, trace: ProcedureTrace) -> bool:
    missed, together = excess(trace.policy, optimum), optimum.periods[0] == optimum.periods[1]
    if trace.fallback:
        return False
    if kind == "Oscillation":
        return bool(trace.cycle)
    if kind == "Procedure misses":
        return missed >= 0.005
    return not missed and not trace.cycle and together == (kind == "Diagonal") and len(trace.iterations) > 1


def generate(seed: int, kind: str) -> Exercise:
    """The same problem for the same seed and kind."""
    rng = random.Random(seed * len(KINDS) + list(KINDS).index(kind))
    while True:
        scenario = _draw(rng, kind, f"Generated exercise {seed} ({kind.lower()})")
        optimum, trace = solve(scenario), trace_procedure(scenario)
        if _is_kind(kind, optimum, trace):
            return Exercise(seed, kind, optimum, trace)


def generate_set(seed: int, kind: str, count: int, progress: Progress | None = None) -> list[Exercise]:
    """Different problems, from consecutive seeds."""
    found: dict[object, Exercise] = {}
    while len(found) < count:
        exercise = generate(seed, kind)
        found.setdefault((exercise.scenario.ordering_cost, exercise.scenario.items), exercise)
        seed += 1
        if progress:
            progress(len(found), count)
    return list(found.values())
