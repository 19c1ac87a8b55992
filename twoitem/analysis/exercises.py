"""Generated problems with round numbers, each checked to be of its kind, and feedback on an attempt."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

from twoitem import text
from twoitem.analysis.explain import cell_name, excess
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import Progress, evaluate, solve
from twoitem.solvers.paper import Trace, trace_procedure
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
# An answer within this share of the right one counts.
TOLERANCE = 0.005


@dataclass(frozen=True)
class Exercise:
    seed: int
    kind: str
    optimum: Policy
    trace: Trace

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


def _is_kind(kind: str, optimum: Policy, trace: Trace) -> bool:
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


def _close(given: Sequence[float], right: Sequence[float]) -> bool:
    return all(math.isclose(a, b, rel_tol=TOLERANCE) for a, b in zip(given, right, strict=True))


def feedback(exercise: Exercise, periods: Sequence[float], quantities: Sequence[float]) -> list[tuple[bool, str]]:
    """Whether the periods and then each quantity are right, and if not, the likely slip."""
    optimum = exercise.optimum
    try:
        given = evaluate(exercise.scenario, periods)
    except ScenarioError as error:
        return [(False, problem.message) for problem in error.problems]
    # An answer rounded across a break still counts as the optimum.
    right = _close(periods, optimum.periods)
    verdict = f"The periods are right: π = {text.cost(optimum.cost_rate)}." if right else _period_slip(exercise, given)
    return [(right, verdict), *(_quantity_check(given, item, quantity) for item, quantity in enumerate(quantities))]


def _period_slip(exercise: Exercise, given: Policy) -> str:
    optimum, trace, scenario = exercise.optimum, exercise.trace, exercise.scenario
    if _close(given.periods, trace.policy.periods):
        hint = f"It ends {text.percent(excess(trace.policy, optimum))} above it"
        return (
            f"You followed the paper's procedure correctly, but it misses the optimum. {hint}. "
            "Look along the cells' edges."
        )
    cost = (
        f"Your periods give π = {text.cost(given.cost_rate)}, {text.percent(excess(given, optimum))} above the optimum."
    )
    if any(_close(given.periods, candidate.periods) for candidate in trace.candidates):
        return f"{cost} This is one of the candidates, but another has a lower π: cost them all in Step 3."
    solutions = [*trace.iterations, *(near.solution for near in trace.neighbours if near.solution)]
    for solution in solutions:
        if _close(given.periods, solution.point):
            cells = f"{cell_name(scenario, solution.cell)}, but it lies in {cell_name(scenario, solution.lands_in)}"
            return f"{cost} This is the solution point of {cells}, so it is not realizable."
    if given.steps != optimum.steps:
        return f"{cost} They lie in {cell_name(scenario, given.steps)}, and the optimum is in another cell."
    slips = [
        f"{text.subscript('T', number)} is too {'long' if mine > best else 'short'}"
        for number, (mine, best) in enumerate(zip(given.periods, optimum.periods, strict=True), start=1)
        if not _close([mine], [best])
    ]
    return f"{cost} The cell is right, but {' and '.join(slips)}."


def _quantity_check(given: Policy, item: int, quantity: float) -> tuple[bool, str]:
    """Judged for the student's own periods, so that one slip is not counted twice."""
    symbol, right = text.subscript("q", item + 1), given.quantities[item]
    unattached = evaluate(given.scenario.replace({"items.1.attach_rate": 0}), given.periods).quantities[item]
    slips = {
        given.units_sold[item]: "covers the sales but not the units that spoil",
        unattached: "leaves out the demand that the lead brings, r·f₁",
    }
    if _close([quantity], [right]):
        return True, f"{symbol} is right for your periods."
    slip = next((slip for value, slip in slips.items() if _close([quantity], [value])), None)
    return (
        False,
        f"{symbol} {slip or f'is too {_side(quantity, right)} for your periods'}. See the paper's ({6 + item}).",
    )


def _side(value: float, right: float) -> str:
    return "high" if value > right else "low"
