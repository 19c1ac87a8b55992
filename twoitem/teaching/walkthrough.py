"""The paper's procedure as a list of moves with a few sentences each, and as a table.

A move is what one press of Next shows on the Method page: one solution point, one neighbour or one candidate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from twoitem import text
from twoitem.analysis.explain import calendar_note, cell_name, limit_note, looks_the_same, per_time, why_paper_differs
from twoitem.model.scenario import Scenario
from twoitem.solvers.paper import Cell, Neighbour, ProcedureTrace, SolutionPoint
from twoitem.solvers.policy import Policy
from twoitem.teaching.hand_method import HandCell, against_exact, cell_at
from twoitem.teaching.hand_method import orders as orders_by_hand
from twoitem.teaching.printed_figures import misprint_note

_HOW_FOUND = {
    "stationary": "(19) and (20) give",
    "diagonal": "T₁ would pass T₂, so the solution is taken on the diagonal:",
    "limit": "no stationary point lies inside the limits, so the best point on them is taken:",
    "endless": "keeping stock is free and there is no finite solution, so a point past every break stands in:",
}
_NO_CLOSED_FORM = "The shortcut needs a cost of keeping each item, so it gives no point here."
_EXCLUSIONS = {"empty": "it holds no point with T₁ ≤ T₂", "past limit": "it lies past an item's limit"}


@dataclass(frozen=True)
class Question:
    """Asks the student to predict a move. The answer is the ``cell`` that comes next, or else ``gives_candidate``."""

    words: str
    cell: Cell | None = None
    gives_candidate: bool = False


@dataclass(frozen=True)
class Move:
    """One move: its words, and everything that is shown once it has been made.

    Attributes
    ----------
    focus
        The cells that the move is about.
    iterations, neighbours, candidates
        How many entries of the trace's lists of the same names are shown so far.
    cycle, shaded, winner, optimum
        Whether these are shown yet: the oscillation, the shading of Step 2's cells, the paper's answer and the
        exact optimum.
    by_hand
        The same move by the hand method, as lines of arithmetic.
    """

    title: str
    narration: str
    focus: tuple[Cell, ...] = ()
    iterations: int = 0
    cycle: bool = False
    shaded: bool = False
    neighbours: int = 0
    candidates: int = 0
    winner: bool = False
    optimum: bool = False
    by_hand: tuple[str, ...] = ()
    question: Question | None = None

    @property
    def stage(self) -> int:
        """Which of the paper's Steps 1 to 3 the move belongs to."""
        return 3 if self.candidates else 2 if self.shaded else 1


def candidate_name(policy: Policy) -> str:
    """A candidate in the paper's notation, such as π(0.3757, 0.4 | H(9, 5))."""
    return f"π({', '.join(map(text.period, policy.periods))} | {text.cell(policy.holding_rates)})"


def point_names(trace: ProcedureTrace, move: Move) -> list[tuple[Sequence[float], str]]:
    """The points shown after a move, with their names: P from Step 1, Q from Step 2, and C for the candidates."""
    examined = trace.neighbours[: move.neighbours]
    groups: dict[str, list[Any]] = {
        "P": [solution.point for solution in trace.iterations[: move.iterations]],
        "Q": [near.solution.point for near in examined if near.solution],
        "C": [candidate.periods for candidate in trace.candidates[: move.candidates]],
    }
    return [
        (point, text.subscript(letter, n)) for letter, points in groups.items() for n, point in enumerate(points, 1)
    ]


def walkthrough(optimum: Policy, trace: ProcedureTrace) -> list[Move]:
    """Every move of Steps 1 to 3, and a last one that compares the paper's answer with the exact optimum."""
    scenario, unit = optimum.scenario, per_time(optimum.scenario)
    narration = (
        f"Each cell has its own pair of holding rates. Start in {cell_name(scenario, (0, 0))}, and find the best "
        "periods as if its rates held everywhere. A point is realizable if it lies in the cell whose rates gave it."
    )
    moves = [Move("Step 1: find the realizable solution point", narration, focus=((0, 0),))]

    def add(narration: str, *focus: Cell, **changes: Any) -> None:
        """A new move keeps the last one's title and what it showed, but not its arithmetic or its question."""
        changes = {"by_hand": (), "question": None} | changes
        moves.append(replace(moves[-1], narration=narration.strip(), focus=focus, **changes))

    for number, solution in enumerate(trace.iterations, start=1):
        found = _describe_solution(scenario, solution, text.subscript("P", number))
        verdict = "That is the same cell, so it is realizable." if solution.realizable else "It is not realizable."
        narration = f"{found}, which lies in {cell_name(scenario, solution.lands_in)}. {verdict}"
        question = Question(f"{found}. Which cell does it lie in, and so comes next?", cell=solution.lands_in)
        add(narration, solution.cell, iterations=number, by_hand=_point_by_hand(scenario, solution), question=question)
    if trace.cycle:
        cells = " → ".join(cell_name(scenario, cell) for cell in (*trace.cycle, trace.cycle[0]))
        narration = f"A cell has come round again: {cells}. This is an oscillation, and no point on it is realizable."
        add(narration, *trace.cycle, cycle=True)

    centre = trace.cycle or (trace.iterations[-1].cell,)
    around = "the oscillation, and its own cells," if trace.cycle else cell_name(scenario, centre[0])
    narration = f"A lower π may lie on the edge of another cell. The cells that touch {around} are shaded."
    if not trace.neighbours:
        narration = "There is only one cell, so there are no neighbours to examine."
    add(narration, *centre, title="Step 2: find the other candidates", shaded=True)
    for number, near in enumerate(trace.neighbours, start=1):
        name = text.subscript("Q", sum(bool(each.solution) for each in trace.neighbours[:number]))
        found = f"{_describe_solution(scenario, near.solution, name)}. " if near.solution else ""
        asked = f"{found}Does {cell_name(scenario, near.cell)} give a candidate?"
        question = Question(asked, gives_candidate=not near.excluded)
        by_hand = _point_by_hand(scenario, near.solution) if near.solution else ()
        narration = found + _neighbour_verdict(scenario, near)
        add(narration, near.cell, neighbours=number, by_hand=by_hand, question=question)

    fallback_note = "Step 2 kept nothing, on which the paper is silent, so Step 1's points are costed where they lie. "
    title = "Step 3: cost the candidates"
    for number, candidate in enumerate(trace.candidates, start=1):
        narration = (
            f"{fallback_note if trace.fallback else ''}By (10), {text.subscript('C', number)} costs "
            f"{candidate_name(candidate)} = {text.cost(candidate.cost_rate)} {unit}. {misprint_note(candidate)}"
        )
        add(narration, _cell_of(candidate), title=title, candidates=number, by_hand=_cost_by_hand(candidate))
    winner = trace.policy
    orders = " and ".join(f"{text.subscript('q', n)} = {text.quantity(q)}" for n, q in enumerate(winner.quantities, 1))
    narration = (
        f"The least π is at {text.point(winner.periods)}: π = {text.cost(winner.cost_rate)} {unit}. "
        f"Order {orders} units. {limit_note(winner)}"
    )
    add(narration, _cell_of(winner), title="Step 3: the paper's answer", winner=True, by_hand=_orders_by_hand(winner))

    agrees = looks_the_same(winner, optimum)
    title = "Check: the exact optimum agrees" if agrees else "Beyond the paper: the exact optimum"
    best = f"{text.point(optimum.periods, optimum.just_over)}, with π = {text.cost(optimum.cost_rate)} {unit}"
    why = f"{why_paper_differs(optimum, trace)} {calendar_note(winner, optimum)}".strip()
    narration = f"Searching every cell gives {best}. {why} {limit_note(optimum)}"
    add(narration, _cell_of(optimum), title=title, optimum=True, by_hand=_best_by_hand(optimum))
    return moves


def _cell_of(policy: Policy) -> Cell:
    return policy.steps[0], policy.steps[1]


def _point_by_hand(scenario: Scenario, solution: SolutionPoint) -> tuple[str, ...]:
    cell = HandCell(scenario, solution.cell)
    if not cell.has_closed_form:
        return (*cell.slope_lines, _NO_CLOSED_FORM)
    worked = cell.solution_point()
    other_cell = cell_at(scenario, worked.periods) != solution.lands_in
    verdict = against_exact(worked.periods, solution.point, text.point(solution.point), other_cell)
    return (*cell.slope_lines, *worked.lines, verdict)


def _cost_by_hand(candidate: Policy) -> tuple[str, ...]:
    worked = HandCell(candidate.scenario, _cell_of(candidate)).cost(candidate.periods)
    return (*worked.lines, against_exact([worked.cost_rate], [candidate.cost_rate], text.cost(candidate.cost_rate)))


def _orders_by_hand(policy: Policy) -> tuple[str, ...]:
    quantities, lines = orders_by_hand(policy.scenario, policy.periods)
    exact = text.listed([text.quantity(quantity) for quantity in policy.quantities])
    return (*lines, against_exact(quantities, policy.quantities, exact))


def _best_by_hand(optimum: Policy) -> tuple[str, ...]:
    cell = HandCell(optimum.scenario, _cell_of(optimum))
    if not cell.has_closed_form or not (worked := cell.best()):
        return (_NO_CLOSED_FORM,)
    exact = text.point(optimum.periods, optimum.just_over)
    return (*worked.lines, against_exact(worked.periods, optimum.periods, exact))


def _describe_solution(scenario: Scenario, solution: SolutionPoint, label: str) -> str:
    name = cell_name(scenario, solution.cell)
    return f"At the rates of {name}, {_HOW_FOUND[solution.kind]} {label} = {text.point(solution.point)}"


def _neighbour_verdict(scenario: Scenario, neighbour: Neighbour) -> str:
    """Say whether a cell of Step 2 gives a candidate, and why."""
    if neighbour.solution is None or neighbour.nearest is None:
        return f"{cell_name(scenario, neighbour.cell)} is excluded: {_EXCLUSIONS[neighbour.excluded]}."
    nearest = text.point(neighbour.nearest)
    if neighbour.excluded:
        return (
            f"The cell is excluded: its nearest point, {nearest}, lies on an open edge, "
            f"which belongs to the previous cell, {cell_name(scenario, cell_at(scenario, neighbour.nearest))}."
        )
    if neighbour.solution.realizable:
        return "That lies in the cell itself, so it is a candidate."
    return f"The cell's nearest point to it, {nearest}, is a candidate."


def trace_rows(optimum: Policy, trace: ProcedureTrace) -> list[list[Any]]:
    """The rows of the trace file: a header, each solution point, neighbour and candidate, then the exact optimum."""
    scenario = optimum.scenario
    solution_columns = ["solution_t1", "solution_t2", "solution_kind"]
    rows: list[list[Any]] = [["step", "h1", "h2", *solution_columns, "t1", "t2", "just_over", "cost_rate", "outcome"]]

    def add(
        stage: str, cell: Cell, solution: SolutionPoint | None, point: Any, outcome: str, policy: Policy | None = None
    ) -> None:
        holding_rates = [item.holding.rates[step] for item, step in zip(scenario.items, cell, strict=True)]
        solved = [*solution.point, solution.kind] if solution else ["", "", ""]
        costed = [any(policy.just_over), policy.cost_rate] if policy else ["", ""]
        rows.append([stage, *holding_rates, *solved, *(point or ("", "")), *costed, outcome])

    for solution in trace.iterations:
        outcome = "realizable" if solution.realizable else f"lands in {cell_name(scenario, solution.lands_in)}"
        add("1", solution.cell, solution, None, outcome + (": oscillation" if solution.cell in trace.cycle else ""))
    for near in trace.neighbours:
        add("2", near.cell, near.solution, near.nearest, f"excluded: {near.excluded}" if near.excluded else "candidate")
    for candidate in trace.candidates:
        outcome = "chosen" if candidate is trace.policy else "costed"
        add("3", _cell_of(candidate), None, candidate.periods, outcome, candidate)
    add("exact", _cell_of(optimum), None, optimum.periods, "exact optimum", optimum)
    return rows
