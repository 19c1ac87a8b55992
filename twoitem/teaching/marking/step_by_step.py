"""The questions that lead a student through an exercise, and the marking of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.scenario import Scenario
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import Cell, SolutionPoint
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.teaching import hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import ByHand, HandCell
from twoitem.teaching.marking.tolerances import COST_TOLERANCE, slip_of

OSCILLATES = "Nowhere: it oscillates"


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
            if (slip := slip_of(mine, values, 0.005))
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
    point = HandCell(scenario, solution.cell).solution_point().periods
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
