"""Marks a student's answer to an exercise: the final answer, or each part on the way to it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

from twoitem import text
from twoitem.analysis.explain import cell_name, share_above
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import Cell
from twoitem.solvers.policy import Policy
from twoitem.teaching import hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import HandCell

# Periods are judged by their π, which is flat near the optimum. Keep this below the gap of "Procedure misses".
COST_TOLERANCE = 0.004
# Any other number may be this far off, which allows for the hand method and for rounding.
TOLERANCE = hand_method.ROUGH
MARKING = (
    f"Periods count if their π is within {text.percent(COST_TOLERANCE)} of the least, and orders if they are within "
    f"{text.percent(TOLERANCE)} for your periods. The hand method, to two decimals, is enough."
)
OSCILLATES = "Nowhere: it oscillates"


def _close(given: Sequence[float], right: Sequence[float]) -> bool:
    return all(math.isclose(a, b, rel_tol=TOLERANCE) for a, b in zip(given, right, strict=True))


def _cheapest_meaning(scenario: Scenario, periods: Sequence[float]) -> Policy:
    """A period on a break may mean the break itself or just over it. Return the policy that costs least."""
    policies = [evaluate(scenario, periods)]
    on_break = [period in item.holding.breaks for item, period in zip(scenario.items, periods, strict=True)]
    for flags in product(*([False, True] if each else [False] for each in on_break)):
        with suppress(ScenarioError):
            policies.append(evaluate(scenario, periods, just_over=flags))
    return min(policies, key=lambda policy: policy.cost_rate)


def feedback(exercise: Exercise, periods: Sequence[float], quantities: Sequence[float]) -> list[tuple[bool, str]]:
    """Mark the periods and then each quantity. Each mark says whether it is right, and gives a sentence on why."""
    optimum = exercise.optimum
    try:
        given = _cheapest_meaning(exercise.scenario, periods)
    except ScenarioError as error:
        return [(False, problem.message) for problem in error.problems]
    if right := share_above(given, optimum) <= COST_TOLERANCE:
        best = f"{text.point(optimum.periods, optimum.just_over)} with {text.cost(optimum.cost_rate)}"
        verdict = f"The periods are right: they give π = {text.cost(given.cost_rate)}, and the exact optimum is {best}."
    else:
        verdict = _period_slip(exercise, given)
    return [(right, verdict), *(_quantity_check(given, item, quantity) for item, quantity in enumerate(quantities))]


def _period_slip(exercise: Exercise, given: Policy) -> str:
    """Name the most likely mistake behind periods that cost too much."""
    optimum, trace, scenario = exercise.optimum, exercise.trace, exercise.scenario
    share = text.percent(share_above(given, optimum))
    cost = f"Your periods give π = {text.cost(given.cost_rate)}, {share} above the optimum."

    def is_at(policy: Policy) -> bool:
        return policy.steps == given.steps and _close(given.periods, policy.periods)

    if is_at(trace.policy) and share_above(trace.policy, optimum) > COST_TOLERANCE:
        return (
            f"{cost} You followed the paper's procedure correctly, but it misses the optimum. Try every cell's edges."
        )
    for solution in [*trace.iterations, *(near.solution for near in trace.neighbours if near.solution)]:
        if solution.cell != given.steps and _close(given.periods, solution.point):
            cells = f"{cell_name(scenario, solution.cell)}, but it lies in {cell_name(scenario, given.steps)}"
            return f"{cost} This is the solution point of {cells}, so it is not realizable."
    if given.steps == optimum.steps:
        errors = [mine / best - 1 for mine, best in zip(given.periods, optimum.periods, strict=True)]
        slips = [
            f"{text.subscript('T', number)} is too {'long' if error > 0 else 'short'}"
            for number, error in enumerate(errors, start=1)
            if abs(error) > max(map(abs, errors)) / 3
        ]
        return f"{cost} The cell is right, but {' and '.join(slips)}."
    if any(map(is_at, trace.candidates)):
        return f"{cost} This is one of the candidates, but another has a lower π: cost them all in Step 3."
    return f"{cost} They lie in {cell_name(scenario, given.steps)}, and the optimum is in another cell."


def _quantity_check(given: Policy, item: int, quantity: float) -> tuple[bool, str]:
    """A quantity is judged for the student's own periods, so that one mistake is not counted twice."""
    symbol, right = text.subscript("q", item + 1), given.quantities[item]
    if _close([quantity], [right]):
        return True, f"{symbol} is right for your periods."
    unattached = evaluate(given.scenario.replace({"items.1.attach_rate": 0}), given.periods).quantities[item]
    slip = f"is too {'high' if quantity > right else 'low'} for your periods"
    if _close([quantity], [unattached]):
        slip = "leaves out the demand that the lead brings, r·f₁"
    return False, f"{symbol} {slip}. See ({6 + item})."


@dataclass(frozen=True)
class Part:
    """One part of an exercise that is worked in parts.

    It asks either for ``numbers``, which maps each label to its value, or for one of the ``options``, of which those
    in ``right`` count. ``working`` is the arithmetic that is shown afterwards.
    """

    question: str
    hint: str
    working: tuple[str, ...]
    numbers: dict[str, float] = field(default_factory=dict)
    options: tuple[str, ...] = ()
    right: tuple[str, ...] = ()

    def slips(self, given: Sequence[float]) -> list[str]:
        """A sentence for each number that is wrong. Rounding to two decimals is allowed."""
        return [
            f"{label} is too {'high' if mine > value else 'low'}."
            for (label, value), mine in zip(self.numbers.items(), given, strict=True)
            if abs(mine - value) > TOLERANCE * value + 0.005
        ]


def parts(exercise: Exercise) -> list[Part]:
    """The questions that lead from the first cell to the best one.

    Where the hand method and the exact value lie in different cells, either cell counts as right.
    """
    scenario, trace = exercise.scenario, exercise.trace
    first, cells = HandCell(scenario, (0, 0)), hand_method.every_cell(scenario)
    point, names = first.solution_point(), tuple(cell.name for cell, _ in cells)
    path = _path_by_hand(scenario)
    exact_end = OSCILLATES if trace.cycle else cell_name(scenario, trace.iterations[-1].cell)
    hand_end = cell_name(scenario, path[-1]) if path[-1] == path[-2] else OSCILLATES
    exact = cell_optima(exercise.optimum)
    nearly_best = exact.steps[:, exact.cost_rate <= exercise.optimum.cost_rate * (1 + COST_TOLERANCE)].T.tolist()
    visits = (HandCell(scenario, cell) for cell in path[:-1])
    return [
        Part(
            f"Start in {first.name}. Its marginal costs are about a·T₁ and b·T₂. What are a and b?",
            hand_method.RULES[0],
            first.slope_lines,
            {"a": first.a, "b": first.b},
        ),
        Part(
            "Where is that cell's solution point?",
            " ".join(hand_method.RULES[2:4]),
            point.lines,
            dict(zip(("T₁", "T₂"), point.periods, strict=True)),
        ),
        Part(
            "Which cell does that point lie in?",
            "Find the step of the table that holds each period. A break belongs to the step before it.",
            (f"{text.point(point.periods)} lies in {cell_name(scenario, path[1])}.",),
            options=names,
            right=(cell_name(scenario, path[1]), cell_name(scenario, trace.iterations[0].lands_in)),
        ),
        Part(
            "Solve again at that cell's rates, and go on. Where does Step 1 end?",
            "Stop when a point lies in the cell that gave it, or when a cell comes round again.",
            tuple(
                f"{cell.name} gives {text.point(cell.solution_point().periods)}, in {cell_name(scenario, lands)}."
                for cell, lands in zip(visits, path[1:], strict=True)
            ),
            options=(*names, OSCILLATES),
            right=(hand_end, exact_end),
        ),
        Part(
            "Find the best point of each other cell, on its edges. Which cell has the least π?",
            f"{hand_method.RULES[4]} {hand_method.RULES[1]} "
            "An open edge counts too: the period is then just over its break.",
            tuple(
                f"{cell.name}: {text.point(best.periods, cell.just_over(best.periods))}, "
                f"π = {text.cost(best.cost_rate)}"
                for cell, best in cells
            ),
            options=names,
            right=tuple(cell_name(scenario, cell) for cell in nearly_best),
        ),
    ]


def _path_by_hand(scenario: Scenario) -> list[Cell]:
    """The cells that Step 1 visits by the hand method, up to and including the first that is visited twice."""
    path: list[Cell] = [(0, 0)]
    while path[-1] not in path[:-1]:
        path.append(hand_method.cell_at(scenario, HandCell(scenario, path[-1]).solution_point().periods))
    return path
