"""The paper's procedure as a narrated list of moves, and as a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from twoitem import text
from twoitem.analysis.explain import calendar_note, cell_name, limit_note, looks_the_same, per_time, why_paper_differs
from twoitem.solvers.paper import Cell, Neighbour, ProcedureTrace, SolutionPoint
from twoitem.solvers.policy import Policy
from twoitem.teaching.hand_method import HandCell, against_exact
from twoitem.teaching.hand_method import orders as orders_by_hand
from twoitem.teaching.printed_figures import misprint_note

_KINDS = {
    "stationary": "(19) and (20) give",
    "diagonal": "T₁ would pass T₂, so the solution is taken on the diagonal:",
    "limit": "no stationary point lies inside the limits, so the best point on them is taken:",
    "endless": "keeping stock is free and there is no finite solution, so a point past every break stands in:",
}
_NO_SHORTCUT = "The shortcut needs a cost of keeping each item, so it gives no point here."
_EXCLUSIONS = {"empty": "it holds no point with T₁ ≤ T₂", "past limit": "it lies past an item's limit"}


@dataclass(frozen=True)
class Question:
    """To predict a move before it is shown: the ``cell`` that comes next, or else whether a candidate ``stays``."""

    words: str
    cell: Cell | None = None
    stays: bool = False


@dataclass(frozen=True)
class Move:
    """What has happened once a move is made: how many points, neighbours and candidates are on show."""

    title: str
    story: str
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


def candidate_name(policy: Policy) -> str:
    """In the paper's notation: π(0.3757, 0.4 | H(9, 5))."""
    return f"π({', '.join(map(text.period, policy.periods))} | {text.cell(policy.holding_rates)})"


def point_names(trace: ProcedureTrace, move: Move) -> list[tuple[Sequence[float], str]]:
    """The points on show after a move: P from Step 1, Q from Step 2, and the candidates C."""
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
    scenario, unit = optimum.scenario, per_time(optimum.scenario)
    moves = [
        Move(
            "Step 1: find the realizable solution point",
            f"Each cell has its own pair of holding rates. Start in {cell_name(scenario, (0, 0))}, and find the best "
            "periods as if its rates held everywhere. "
            "A point is realizable if it lies in the cell whose rates gave it.",
            focus=((0, 0),),
        )
    ]

    def add(story: str, *focus: Cell, **changes: Any) -> None:
        moves.append(
            replace(moves[-1], story=story.strip(), focus=focus, **{"by_hand": (), "question": None, **changes})
        )

    for number, solution in enumerate(trace.iterations, start=1):
        landing = cell_name(scenario, solution.lands_in)
        verdict = "That is the same cell, so it is realizable." if solution.realizable else "It is not realizable."
        found = _solved(optimum, solution, text.subscript("P", number))
        question = Question(f"{found}. Which cell does it lie in, and so comes next?", cell=solution.lands_in)
        hand = _point_by_hand(optimum, solution)
        add(
            f"{found}, which lies in {landing}. {verdict}",
            solution.cell,
            iterations=number,
            by_hand=hand,
            question=question,
        )
    if trace.cycle:
        cells = " → ".join(cell_name(scenario, cell) for cell in (*trace.cycle, trace.cycle[0]))
        story = f"A cell has come round again: {cells}. This is an oscillation, and no point on it is realizable."
        add(story, *trace.cycle, cycle=True)

    centre = trace.cycle or (trace.iterations[-1].cell,)
    around = "the oscillation, and its own cells," if trace.cycle else cell_name(scenario, centre[0])
    story = f"A lower π may lie on the edge of another cell. The cells that touch {around} are shaded."
    if not trace.neighbours:
        story = "There is only one cell, so there are no neighbours to examine."
    add(story, *centre, title="Step 2: find the other candidates", shaded=True)
    for number, neighbour in enumerate(trace.neighbours, start=1):
        name = text.subscript("Q", sum(bool(near.solution) for near in trace.neighbours[:number]))
        hand = _point_by_hand(optimum, neighbour.solution) if neighbour.solution else ()
        known = f"{_solved(optimum, neighbour.solution, name)}. " if neighbour.solution else ""
        question = Question(
            f"{known}Does {cell_name(scenario, neighbour.cell)} give a candidate?", stays=not neighbour.excluded
        )
        add(_examined(optimum, neighbour, name), neighbour.cell, neighbours=number, by_hand=hand, question=question)

    for number, candidate in enumerate(trace.candidates, start=1):
        story = (
            f"By (10), {text.subscript('C', number)} costs {candidate_name(candidate)} = "
            f"{text.cost(candidate.cost_rate)} {unit}. {misprint_note(candidate)}"
        )
        if trace.fallback:
            story = (
                "Step 2 kept nothing, on which the paper is silent, "
                f"so Step 1's points are costed where they lie. {story}"
            )
        add(
            story,
            _cell(candidate),
            title="Step 3: cost the candidates",
            candidates=number,
            by_hand=_cost_by_hand(candidate),
        )
    winner = trace.policy
    orders = " and ".join(f"{text.subscript('q', n)} = {text.quantity(q)}" for n, q in enumerate(winner.quantities, 1))
    story = (
        f"The least π is at {text.point(winner.periods)}: π = {text.cost(winner.cost_rate)} {unit}. "
        f"Order {orders} units. {limit_note(winner)}"
    )
    add(story, _cell(winner), title="Step 3: the paper's answer", winner=True, by_hand=_orders_by_hand(winner))

    best = f"{text.point(optimum.periods, optimum.just_over)}, with π = {text.cost(optimum.cost_rate)} {unit}"
    title = (
        "Check: the exact optimum agrees" if looks_the_same(winner, optimum) else "Beyond the paper: the exact optimum"
    )
    why = f"{why_paper_differs(optimum, trace)} {calendar_note(winner, optimum)}".strip() + f" {limit_note(optimum)}"
    add(
        f"Searching every cell gives {best}. {why}",
        _cell(optimum),
        title=title,
        optimum=True,
        by_hand=_best_by_hand(optimum),
    )
    return moves


def _cell(policy: Policy) -> Cell:
    return policy.steps[0], policy.steps[1]


def _cell_of(optimum: Policy, point: Sequence[float]) -> Cell:
    lead, other = (item.holding for item in optimum.scenario.items)
    return lead.step_at(point[0]), other.step_at(point[1])


def _point_by_hand(optimum: Policy, solution: SolutionPoint) -> tuple[str, ...]:
    cell = HandCell(optimum.scenario, solution.cell)
    if not cell.has_closed_form:
        return (*cell.slopes, _NO_SHORTCUT)
    worked = cell.solution_point()
    elsewhere = _cell_of(optimum, worked.periods) != solution.lands_in
    return (
        *cell.slopes,
        *worked.lines,
        against_exact(worked.periods, solution.point, text.point(solution.point), elsewhere),
    )


def _cost_by_hand(candidate: Policy) -> tuple[str, ...]:
    worked = HandCell(candidate.scenario, _cell(candidate)).cost(candidate.periods)
    return (*worked.lines, against_exact([worked.cost_rate], [candidate.cost_rate], text.cost(candidate.cost_rate)))


def _orders_by_hand(policy: Policy) -> tuple[str, ...]:
    quantities, lines = orders_by_hand(policy.scenario, policy.periods)
    return (
        *lines,
        against_exact(quantities, policy.quantities, text.listed(list(map(text.quantity, policy.quantities)))),
    )


def _best_by_hand(optimum: Policy) -> tuple[str, ...]:
    cell = HandCell(optimum.scenario, _cell(optimum))
    if not cell.has_closed_form or not (worked := cell.best()):
        return (_NO_SHORTCUT,)
    return (
        *worked.lines,
        against_exact(worked.periods, optimum.periods, text.point(optimum.periods, optimum.just_over)),
    )


def _solved(optimum: Policy, solution: SolutionPoint, label: str) -> str:
    name = cell_name(optimum.scenario, solution.cell)
    return f"At the rates of {name}, {_KINDS[solution.kind]} {label} = {text.point(solution.point)}"


def _examined(optimum: Policy, neighbour: Neighbour, name: str) -> str:
    if neighbour.solution is None or neighbour.nearest is None:
        return f"{cell_name(optimum.scenario, neighbour.cell)} is excluded: {_EXCLUSIONS[neighbour.excluded]}."
    found, nearest = _solved(optimum, neighbour.solution, name), text.point(neighbour.nearest)
    if neighbour.excluded:
        owner = cell_name(optimum.scenario, _cell_of(optimum, neighbour.nearest))
        return (
            f"{found}. The cell is excluded: its nearest point, {nearest}, lies on an open "
            f"edge, which belongs to the previous cell, {owner}."
        )
    if neighbour.solution.realizable:
        return f"{found}. That lies in the cell itself, so it is a candidate."
    return f"{found}. The cell's nearest point to it, {nearest}, is a candidate."


def trace_rows(optimum: Policy, trace: ProcedureTrace) -> list[list[Any]]:
    """A header, and a row for each solution point, neighbour and candidate, then the exact optimum."""
    scenario = optimum.scenario
    rows: list[list[Any]] = [
        [
            "step",
            "h1",
            "h2",
            "solution_t1",
            "solution_t2",
            "solution_kind",
            "t1",
            "t2",
            "just_over",
            "cost_rate",
            "outcome",
        ]
    ]

    def add(
        step: str, cell: Cell, solution: SolutionPoint | None, point: Any, outcome: str, of: Policy | None = None
    ) -> None:
        rates = [item.holding.rates[index] for item, index in zip(scenario.items, cell, strict=True)]
        solved = [*solution.point, solution.kind] if solution else ["", "", ""]
        costed = [any(of.just_over), of.cost_rate] if of else ["", ""]
        rows.append([step, *rates, *solved, *(point or ("", "")), *costed, outcome])

    for solution in trace.iterations:
        outcome = "realizable" if solution.realizable else f"lands in {cell_name(scenario, solution.lands_in)}"
        add("1", solution.cell, solution, None, outcome + (": oscillation" if solution.cell in trace.cycle else ""))
    for near in trace.neighbours:
        add("2", near.cell, near.solution, near.nearest, f"excluded: {near.excluded}" if near.excluded else "candidate")
    for candidate in trace.candidates:
        add(
            "3",
            _cell(candidate),
            None,
            candidate.periods,
            "chosen" if candidate is trace.policy else "costed",
            candidate,
        )
    add("exact", _cell(optimum), None, optimum.periods, "exact optimum", optimum)
    return rows
