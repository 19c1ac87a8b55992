"""Marks a student's answer to an exercise: the final answer, or each part on the way to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from twoitem import text
from twoitem.analysis.explain import cell_name, share_above
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import Cell, SolutionPoint
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.solvers.policy import Policy
from twoitem.teaching import hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import HandCell, Worked

# Periods are judged by their π, which is flat near the optimum. Keep this below the gap of "Procedure misses".
COST_TOLERANCE = 0.004
# Any other number may be this far from its exact value or its value by hand, besides being rounded.
TOLERANCE = 0.005
MARKING = (
    f"Periods count if their π is within {text.percent(COST_TOLERANCE)} of the lowest, and orders if they fit your "
    "periods. The hand method, to two decimals, is enough."
)
OSCILLATES = "Nowhere: it oscillates"

# Each cell that is not empty, with its best point by hand.
ByHand = list[tuple[HandCell, Worked]]


def _slip(given: float, right: Sequence[float], rounding: float) -> str:
    """Say whether a number is too low or too high. The result is empty within the range of the ``right`` values."""
    if given < min(right) * (1 - TOLERANCE) - rounding:
        return "too low"
    return "too high" if given > max(right) * (1 + TOLERANCE) + rounding else ""


def _rounds_to(point: Sequence[float], typed: Sequence[float]) -> bool:
    """Whether the typed periods are this point, to two decimals or more."""
    return all(
        any(round(value, decimals) == round(period, 6) for decimals in range(2, 7))
        for value, period in zip(point, typed, strict=True)
    )


def feedback(exercise: Exercise, periods: Sequence[float], quantities: Sequence[float]) -> list[tuple[bool, str]]:
    """Mark the periods and then each quantity. Each mark says whether it is right, and gives the reason."""
    if periods[0] > periods[1]:
        return [(False, "T₁ must not be longer than T₂.")]
    optimum, by_hand = exercise.optimum, hand_method.every_cell(exercise.scenario)
    try:
        given = _as_meant(optimum, by_hand, periods)
    except ScenarioError as error:
        return [(False, problem.message) for problem in error.problems]
    read = f", read as {policy_point(given)}," if any(given.just_over) else ""
    cost, share = f"π = {text.cost(given.cost_rate)}", share_above(given, optimum)
    if right := share <= COST_TOLERANCE:
        best = f"{policy_point(optimum)} with {text.cost(optimum.cost_rate)}"
        verdict = f"The periods{read} are right: they give {cost}, and the exact optimum is {best}."
    else:
        verdict = (
            f"The periods{read} lie in {cell_name(given.scenario, given.steps)} and give {cost}, "
            f"{text.percent(share)} above the lowest. {_what_they_are(exercise, given)} {_hint(optimum, given)}"
        )
    known = [each.periods for each in (optimum, *exercise.trace.candidates)] + [each.periods for _, each in by_hand]
    unrounded = {given.periods, *(point for point in known if _rounds_to(point, periods))}
    return [(right, " ".join(verdict.split())), *_mark_orders(exercise.scenario, list(unrounded), quantities)]


def _as_meant(optimum: Policy, by_hand: ByHand, periods: Sequence[float]) -> Policy:
    """The policy that typed periods stand for.

    A period on a break is the break itself, unless the optimum is just over it. Rounding can also put a right answer
    on a break. So where a cell's best period rounds down to one, "just over" is tried, and kept if it is right.
    """
    scenario = optimum.scenario

    def just_over(best: Sequence[float], steps: Sequence[int]) -> tuple[bool, ...]:
        return tuple(
            typed == round(value, 2) == item.holding.step_ends(step)[0]
            for item, typed, value, step in zip(scenario.items, periods, best, steps, strict=True)
        )

    by_rule = tuple(over and periods[item] == optimum.periods[item] for item, over in enumerate(optimum.just_over))
    rounded = [
        just_over(optimum.periods, optimum.steps),
        *(just_over(best.periods, cell.cell) for cell, best in by_hand),
    ]
    readings = [evaluate(scenario, periods, just_over=flags) for flags in dict.fromkeys([by_rule, *rounded])]
    return next((each for each in readings if share_above(each, optimum) <= COST_TOLERANCE), readings[0])


def _what_they_are(exercise: Exercise, given: Policy) -> str:
    """Name the point of the procedure that wrong periods are, if they are one."""
    trace, scenario = exercise.trace, exercise.scenario
    if trace.policy.steps == given.steps and _rounds_to(trace.policy.periods, given.periods):
        return "The procedure on the Method page ends here too."
    matching = [
        solution.cell
        for solution in (*trace.iterations, *(near.solution for near in trace.neighbours if near.solution))
        if solution.lands_in == given.steps
        and any(_rounds_to(point, given.periods) for point in (solution.point, _by_hand(scenario, solution)))
    ]
    if given.steps in matching:
        return "They are the best in that cell."
    if matching:
        return f"They would be the best if the rates of {cell_name(scenario, matching[0])} always applied."
    return ""


def _by_hand(scenario: Scenario, solution: SolutionPoint) -> Sequence[float]:
    return HandCell(scenario, solution.cell).solution_point().periods


def _hint(optimum: Policy, given: Policy) -> str:
    """Say where the optimum is, as seen from wrong periods."""
    if given.steps != optimum.steps:
        breaks = (item.holding.breaks for item in optimum.scenario.items)
        on_edge = any(period in own for period, own in zip(optimum.periods, breaks, strict=True))
        return f"The optimum is {'on an edge of' if on_edge else 'in'} another cell."
    errors = [mine / best - 1 for mine, best in zip(given.periods, optimum.periods, strict=True)]
    slips = [
        f"{text.subscript('T', number)} is too {'long' if error > 0 else 'short'}"
        for number, error in enumerate(errors, start=1)
        if abs(error) > max(map(abs, errors)) / 3
    ]
    return f"The cell is right, but {' and '.join(slips)}."


def _orders(scenario: Scenario, points: Sequence[Sequence[float]]) -> list[Sequence[float]]:
    """The order quantities at each point, exactly and by hand."""
    return [
        orders
        for point in points
        for orders in (evaluate(scenario, point).quantities, hand_method.orders(scenario, point)[0])
    ]


def _mark_orders(
    scenario: Scenario, points: Sequence[Sequence[float]], quantities: Sequence[float]
) -> list[tuple[bool, str]]:
    """Judge quantities for the student's own periods, so that one mistake is not counted twice.

    ``points`` are those periods, and what they may have been before rounding. The term r·f₁ can be smaller than the
    hand method's error, so no tolerance tells whether it was left out. The nearest of all the values does.
    """
    if not quantities:
        return []
    right, without_r = _orders(scenario, points), _orders(scenario.replace({"items.1.attach_rate": 0}), points)
    marks = []
    for item, quantity in enumerate(quantities):
        symbol, values = text.subscript("q", item + 1), [orders[item] for orders in right]
        nearest = min([*values, *(orders[item] for orders in without_r)], key=lambda value: abs(value - quantity))
        if nearest not in values and not _slip(quantity, [nearest], 0.5):
            marks.append((False, f"{symbol} leaves out r·f₁, the extra Item 2 sold with Item 1. See equation (7)."))
        elif slip := _slip(quantity, values, 0.5):
            marks.append((False, f"{symbol} is {slip} for your periods. See equation ({6 + item})."))
        else:
            marks.append((True, f"{symbol} is right for your periods."))
    return marks


@dataclass(frozen=True)
class Part:
    """One part of an exercise that is worked in parts.

    It asks either for ``numbers``, which maps each label to its values by hand and exactly, or for one of the
    ``options``. Then ``right`` maps those that count to their verdicts. ``working`` is shown afterwards.
    """

    question: str
    hint: str
    working: tuple[str, ...]
    numbers: dict[str, tuple[float, ...]] = field(default_factory=dict)
    options: tuple[str, ...] = ()
    right: dict[str, str] = field(default_factory=dict)

    def slips(self, given: Sequence[float]) -> list[str]:
        """A sentence for each number that is wrong. Rounding to two decimals is allowed."""
        return [
            f"{label} is {slip}."
            for (label, values), mine in zip(self.numbers.items(), given, strict=True)
            if (slip := _slip(mine, values, 0.005))
        ]


def parts(exercise: Exercise) -> list[Part]:
    """The questions that lead from the first cell to the best one. The working follows the exact values."""
    scenario, trace = exercise.scenario, exercise.trace
    first, by_hand = HandCell(scenario, (0, 0)), hand_method.every_cell(scenario)
    point, names = first.solution_point(), tuple(cell.name for cell, _ in by_hand)
    path, moves = _path_by_hand(scenario), [_move(scenario, solution) for solution in trace.iterations]
    exact_end = OSCILLATES if trace.cycle else cell_name(scenario, trace.iterations[-1].cell)
    hand_end = cell_name(scenario, path[-1]) if path[-1] == path[-2] else OSCILLATES
    other_side = "Right by the hand method, but an exact period is on the other side of a break."
    return [
        Part(
            f"Start in {first.name}, the cell of the shortest periods. What are the hand method's a and b?",
            hand_method.RULES[0],
            first.slope_lines,
            {"a": (first.a,), "b": (first.b,)},
        ),
        Part(
            "Which periods would be best if those rates always applied? They are the cell's solution point.",
            " ".join(hand_method.RULES[2:4]),
            point.lines,
            dict(zip(("T₁", "T₂"), zip(point.periods, trace.iterations[0].point, strict=True), strict=True)),
        ),
        Part(
            "Which cell does that point lie in?",
            "Find each period's row of the table. A period on a break pays the earlier rate.",
            (moves[0],),
            options=names,
            right={cell_name(scenario, path[1]): other_side}
            | {cell_name(scenario, trace.iterations[0].lands_in): "Right."},
        ),
        Part(
            "Solve again at that cell's rates, and repeat. In which cell does this end?",
            "It ends when a point lies in the cell that gave it. It oscillates if it returns to an earlier cell.",
            tuple(moves),
            options=(*names, OSCILLATES),
            right={hand_end: other_side} | {exact_end: "Right."},
        ),
        _best_cell(exercise.optimum, by_hand),
    ]


def _move(scenario: Scenario, solution: SolutionPoint) -> str:
    """One move of Step 1 by hand, and also exactly if that ends in another cell."""
    point = _by_hand(scenario, solution)
    same = hand_method.cell_at(scenario, point) == solution.lands_in
    exact = "" if same else f" by hand, but exactly {PeriodText(scenario).point(solution.point)}"
    name, lands_in = (cell_name(scenario, cell) for cell in (solution.cell, solution.lands_in))
    return f"{name} gives {PeriodText(scenario).point(point)}{exact}, which lies in {lands_in}."


def _best_cell(optimum: Policy, by_hand: ByHand) -> Part:
    exact, best = cell_optima(optimum), cell_name(optimum.scenario, optimum.steps)
    nearly_best = exact.steps[:, exact.cost_rate <= optimum.cost_rate * (1 + COST_TOLERANCE)].T.tolist()
    close = f"Close enough: its π is within {text.percent(COST_TOLERANCE)} of the lowest."
    write = PeriodText(optimum.scenario)
    lines = [
        f"{cell.name}: {write.point(point.periods, cell.just_over(point.periods))}, π = {text.cost(point.cost_rate)}"
        for cell, point in by_hand
    ]
    best_by_hand = min(by_hand, key=lambda each: each[1].cost_rate)[0].name
    return Part(
        "Find the best point of every cell. Which cell has the lowest π?",
        "A solution point that lies in its own cell is the best there. Otherwise try T₁ = T₂ and the cell's edges. "
        f"{hand_method.RULES[4]} {hand_method.RULES[1]}",
        (*lines, f"π is lowest in {best}{'' if best_by_hand == best else ' when it is computed exactly'}."),
        options=tuple(cell.name for cell, _ in by_hand),
        right={best_by_hand: "Right by the hand method."}
        | {cell_name(optimum.scenario, cell): close for cell in nearly_best}
        | {best: "Right."},
    )


def _path_by_hand(scenario: Scenario) -> list[Cell]:
    """The cells that Step 1 visits by the hand method, up to and including the first that is visited twice."""
    path: list[Cell] = [(0, 0)]
    while path[-1] not in path[:-1]:
        path.append(hand_method.cell_at(scenario, HandCell(scenario, path[-1]).solution_point().periods))
    return path
