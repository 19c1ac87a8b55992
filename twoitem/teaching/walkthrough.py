"""The paper's procedure as a list of moves with a few sentences each.

A move is what one press of Next shows on the Method page: one solution point, one neighbour or one candidate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from twoitem import text
from twoitem.analysis import stockouts
from twoitem.analysis.cost_surface import with_constant_rates, with_rates
from twoitem.analysis.explain import (
    as_far_as_searched,
    cell_name,
    limit_note,
    looks_the_same,
    pair_notes,
    per_time,
    why_paper_differs,
)
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve_many
from twoitem.solvers.paper import Cell, Neighbour, ProcedureTrace, SolutionPoint
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.solvers.policy import Policy
from twoitem.teaching.hand_method import HandCell, HandPoint, against_exact, cell_at, order_lines, orders
from twoitem.teaching.printed_figures import misprint_note

NamedPoint = tuple[Sequence[float], str]
_HOW_FOUND = {
    "stationary": "the best periods are {}",
    "diagonal": "the best periods are equal: {}",
    "limit": "the best periods are {}, at the limit on how long an item may last",
    "endless": "π falls for ever as T₂ grows, so {} is used in place of the best periods",
}
_ONLY_LOCAL = "the method takes {}, a local minimum of π, although longer periods cost less"
_NO_CLOSED_FORM = "The hand method needs a cost of keeping each item, so it gives no point here."
_EXCLUSIONS = {
    "empty": "all its points have T₁ longer than T₂, which is not allowed",
    "past limit": "all its points are past the limit on how long an item may last",
}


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
    also
        Any other cells that its words name.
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
    also: tuple[Cell, ...] = ()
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
    """A candidate's periods and cell, such as (0.3757, 0.4) in H(9, 5)."""
    return f"{policy_point(policy)} in {cell_name(policy.scenario, policy.steps)}"


def point_names(trace: ProcedureTrace, move: Move | None = None) -> list[NamedPoint]:
    """All points, or those shown after a move, with their names: P from Step 1, Q from Step 2, C for candidates."""
    iterations, neighbours, candidates = (move.iterations, move.neighbours, move.candidates) if move else [None] * 3
    groups: dict[str, list[Any]] = {
        "P": [solution.point for solution in trace.iterations[:iterations]],
        "Q": [near.solution.point for near in trace.neighbours[:neighbours] if near.solution],
        "C": [candidate.periods for candidate in trace.candidates[:candidates]],
    }
    return [
        (point, text.subscript(letter, n)) for letter, points in groups.items() for n, point in enumerate(points, 1)
    ]


def walkthrough(optimum: Policy, trace: ProcedureTrace) -> list[Move]:
    """Every move of Steps 1 to 3, and a last one that compares the paper's answer with the exact optimum."""
    scenario, unit = optimum.scenario, per_time(optimum.scenario)
    narration = (
        f"Start in {cell_name(scenario, (0, 0))}, the cell of each item's first holding rate. "
        f"Find the best periods as if those rates applied at all times. {pair_notes(scenario, '')}"
    ).strip()
    moves = [Move("Step 1: find periods that match their holding rates", narration, focus=((0, 0),))]
    only_local = _cells_with_a_local_minimum(scenario, trace)

    def describe(solution: SolutionPoint, name: str) -> str:
        how = _ONLY_LOCAL if solution.cell in only_local else _HOW_FOUND[solution.kind]
        where = f"{name} = {PeriodText(scenario).point(solution.point)}"
        return f"{with_rates(scenario, solution.cell)}, {how.format(where)}."

    def add(narration: str, *focus: Any, **changes: Any) -> None:
        """A new move keeps the last one's title and what it showed, but not its arithmetic or its question."""
        changes = {"also": (), "by_hand": (), "question": None} | changes
        moves.append(replace(moves[-1], narration=narration.strip(), focus=focus, **changes))

    for number, solution in enumerate(trace.iterations, start=1):
        found, lands_in = describe(solution, text.subscript("P", number)), cell_name(scenario, solution.lands_in)
        if solution.realizable:
            verdict = f"That lies in {lands_in}, where those rates do apply. Such a point is called realizable."
        elif number < len(trace.iterations):
            verdict = f"That lies in another cell, {lands_in}, so try its rates next."
        else:
            verdict = f"That lies in {lands_in}, which was tried before."
        question = Question(f"{found} Which cell does that lie in?", cell=solution.lands_in)
        by_hand, narration = _point_by_hand(scenario, solution), f"{found} {verdict}"
        add(narration, solution.cell, iterations=number, also=(solution.lands_in,), by_hand=by_hand, question=question)
    if trace.cycle:
        cells = " → ".join(cell_name(scenario, cell) for cell in (*trace.cycle, trace.cycle[0]))
        narration = f"The cells repeat: {cells}. This is an oscillation: each cell's point lies in the next cell."
        add(narration, *trace.cycle, cycle=True)

    centre = trace.cycle or (trace.iterations[-1].cell,)
    narration = "Step 3 compares points, called candidates. "
    if trace.cycle:
        narration += "Look for one in each cell of the oscillation, and in each cell that touches them."
    else:
        narration += f"{text.subscript('P', len(trace.iterations))} is the first. "
        around = f"Look for more in the cells that touch {cell_name(scenario, centre[0])}."
        narration += around if trace.neighbours else "There is no other cell to look in."
    add(narration, *centre, title="Step 2: look in the cells nearby", shaded=True)
    for number, near in enumerate(trace.neighbours, start=1):
        name = text.subscript("Q", sum(bool(each.solution) for each in trace.neighbours[:number]))
        found = f"{describe(near.solution, name)} " if near.solution else ""
        asked = f"{found}Does {cell_name(scenario, near.cell)} give a candidate?"
        question = Question(asked, gives_candidate=not near.excluded)
        by_hand = _point_by_hand(scenario, near.solution) if near.solution else ()
        narration = found + _neighbour_verdict(scenario, near)
        about = (cell_at(scenario, near.nearest),) if near.nearest else ()
        add(narration, near.cell, neighbours=number, also=about, by_hand=by_hand, question=question)

    fallback_note = "Step 2 found no candidate. The paper does not cover that, so Step 1's points are used. "
    title = "Step 3: compare the candidates"
    for number, candidate in enumerate(trace.candidates, start=1):
        narration = (
            f"{fallback_note if trace.fallback and number == 1 else ''}The candidate {text.subscript('C', number)} = "
            f"{candidate_name(candidate)} has π = {text.cost(candidate.cost_rate)} {unit}. {misprint_note(candidate)}"
        )
        add(narration, candidate.steps, title=title, candidates=number, by_hand=_cost_by_hand(candidate))
    winner = trace.policy
    first, second = map(text.quantity, winner.quantities)
    quantities = f"{first} units of {scenario.item_names[0]} and {second} of {scenario.item_names[1]}"
    (checked,) = stockouts.check_each([winner])
    order = f"That is {quantities}. {stockouts.summary(checked)}" if checked.serious else f"Order {quantities}."
    narration = (
        f"The cheapest candidate is {policy_point(winner)}, with π = {text.cost(winner.cost_rate)} {unit}. "
        f"{order} {limit_note(winner)}"
    )
    add(narration, winner.steps, title="Step 3: the paper's answer", winner=True, by_hand=_orders_by_hand(winner))

    agrees = looks_the_same(winner, optimum)
    title = f"Check: the {optimum.label.lower()} agrees" if agrees else f"Beyond the paper: the {optimum.label.lower()}"
    narration = f"{why_the_optimum(optimum)} {why_paper_differs(optimum, trace)}"
    add(narration, optimum.steps, title=title, optimum=True, by_hand=_best_by_hand(optimum))
    return moves


def why_the_optimum(optimum: Policy) -> str:
    """The words above the table of every cell."""
    cost_rate = f"π = {text.cost(optimum.cost_rate)} {per_time(optimum.scenario)}{as_far_as_searched(optimum)}"
    cheapest = optimum.label.lower().removeprefix("exact ")
    return f"Each cell has a best point, and the cheapest is the {cheapest}: {cost_rate}. {limit_note(optimum)}".strip()


def _point_by_hand(scenario: Scenario, solution: SolutionPoint) -> tuple[str, ...]:
    cell = HandCell(scenario, solution.cell)
    if not min(cell.a, cell.b):
        return (*cell.slope_lines, _NO_CLOSED_FORM)
    point, exact = cell.solution_point(), PeriodText(scenario).point(solution.point)
    verdict = against_exact(point.periods, solution.point, exact, other_cell=point.lands_in != solution.lands_in)
    return (*cell.slope_lines, *point.lines, verdict)


def _cost_by_hand(candidate: Policy) -> tuple[str, ...]:
    point = HandPoint(HandCell(candidate.scenario, candidate.steps), candidate.periods)
    return (*point.lines, against_exact([point.cost_rate], [candidate.cost_rate], text.cost(candidate.cost_rate)))


def _orders_by_hand(policy: Policy) -> tuple[str, ...]:
    exact = text.listed([text.quantity(quantity) for quantity in policy.quantities])
    verdict = against_exact(orders(policy.scenario, policy.periods), policy.quantities, exact)
    return (*order_lines(policy.scenario, policy.periods), verdict)


def _best_by_hand(optimum: Policy) -> tuple[str, ...]:
    cell = HandCell(optimum.scenario, optimum.steps)
    if not min(cell.a, cell.b):
        return (_NO_CLOSED_FORM,)
    point = cell.best()
    return (*point.lines, against_exact(point.periods, optimum.periods, policy_point(optimum)))


def _cells_with_a_local_minimum(scenario: Scenario, trace: ProcedureTrace) -> set[Cell]:
    """The cells whose solution point is not the lowest point of π at their rates, because a limit has a lower π."""
    solutions = [*trace.iterations, *(near.solution for near in trace.neighbours if near.solution)]
    lowest = solve_many(with_constant_rates(scenario, solution.cell) for solution in solutions)
    return {
        solution.cell
        for solution, best in zip(solutions, lowest, strict=True)
        if solution.kind != "limit" and isinstance(best, Policy) and any(best.at_limit)
    }


def _neighbour_verdict(scenario: Scenario, neighbour: Neighbour) -> str:
    """Say whether a cell of Step 2 gives a candidate, and why."""
    name = cell_name(scenario, neighbour.cell)
    if neighbour.solution is None or neighbour.nearest is None:
        return f"{name} is excluded: {_EXCLUSIONS[neighbour.excluded]}."
    nearest = PeriodText(scenario).point(neighbour.nearest)
    if neighbour.excluded:
        owner = cell_name(scenario, cell_at(scenario, neighbour.nearest))
        return f"{name} is excluded: its nearest point to that, {nearest}, is on an edge that belongs to {owner}."
    if neighbour.solution.realizable:
        return f"That lies in {name} itself, so it is a candidate."
    return f"That lies outside {name}, so the cell's nearest point to it, {nearest}, is a candidate."
