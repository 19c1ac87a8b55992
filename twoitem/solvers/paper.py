"""The paper's procedure, Steps 1–3, kept faithful, with every move recorded.

1. From the first cell, solve (19) and (20) at its rates and move to the cell that the solution point is in,
   until the point is realizable (in the cell whose rates gave it) or a cell comes round again.
2. For each cell that touches the last one, or the cycle, take its point nearest to its own solution point,
   unless that lies on an open edge.
3. Cost the candidates by (10) and take the least π.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from twoitem.errors import Problem, ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Indices
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact.unlimited_periods import cost_rates_at_infinity
from twoitem.solvers.failures import OUT_OF_RANGE, explain_failures
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import PolicyArrays, describe_policies
from twoitem.solvers.solution_points import Cell, Point, SolutionPoint, SolutionPoints

NO_STOCK_EFFECT = "The paper's procedure has no stock effect."


@dataclass(frozen=True)
class Neighbour:
    """A cell of Step 2. An empty one has no solution point."""

    cell: Cell
    solution: SolutionPoint | None
    nearest: Point | None
    excluded: Literal["", "empty", "past limit", "open edge"]


@dataclass(frozen=True)
class ProcedureTrace:
    """All that the procedure did. ``cycle`` has the cells of an oscillation, if there was one.

    If Step 2 keeps nothing, the paper is silent: ``fallback`` is set and Step 1's points are the candidates.
    """

    iterations: tuple[SolutionPoint, ...]
    cycle: tuple[Cell, ...]
    neighbours: tuple[Neighbour, ...]
    candidates: tuple[Policy, ...]
    fallback: bool

    @property
    def policy(self) -> Policy:
        return min(self.candidates, key=lambda candidate: candidate.cost_rate)


class Obstacle(NamedTuple):
    """Why the paper's procedure does not apply to the input at ``path``, and what to change so that it does."""

    path: str
    reason: str
    remedy: str = ""

    def __str__(self) -> str:
        return f"{self.reason} To use it, {self.remedy}." if self.remedy else self.reason


def obstacles(scenario: Scenario) -> list[Obstacle]:
    """Empty if the paper's procedure applies to the scenario."""
    found = []
    if len(scenario.items) != 2:
        remedy = "add an item" if len(scenario.items) == 1 else "keep only two"
        found.append(Obstacle("items", f"The paper's procedure is for two items, not {len(scenario.items)}.", remedy))
    incremental = [index for index, item in enumerate(scenario.items) if item.holding.mode == "incremental"]
    if incremental:
        reason = "The paper's procedure is for retroactive holding costs."
        found.append(Obstacle(f"items.{incremental[0]}.holding.mode", reason, "make every item retroactive"))
    if scenario.period_step:
        found.append(Obstacle("period_step", "The paper's procedure has no whole periods.", "clear that input"))
    if scenario.common_period:
        reason = "The paper's procedure gives each item its own period."
        found.append(Obstacle("common_period", reason, "turn off the common period"))
    if drawing := [index for index, item in enumerate(scenario.items) if item.stock_effect]:
        found.append(Obstacle(f"items.{drawing[0]}.stock_effect", NO_STOCK_EFFECT, "set every stock effect to 0"))
    return found


def require_no_obstacles(scenario: Scenario) -> None:
    if found := obstacles(scenario):
        raise ScenarioError(Problem(obstacle.path, str(obstacle)) for obstacle in found)


@np.errstate(all="ignore")
def solution_point(scenario: Scenario, cell: Cell) -> SolutionPoint:
    return SolutionPoints(ScenarioArrays.stack([scenario])).of(0, cell)


def _examine(points: SolutionPoints, number: int, cell: Cell) -> Neighbour:
    (edges_1, edges_2), (limit_1, limit_2) = points.edges[number], points.limits[number]
    (low_1, high_1), (low_2, high_2) = edges_1[cell[0] : cell[0] + 2], edges_2[cell[1] : cell[1] + 2]
    if low_1 >= high_2:
        return Neighbour(cell, None, None, "empty")
    high_1, high_2 = min(high_1, limit_1), min(high_2, limit_2)
    if low_1 * (1 + SAME_TIME) >= min(high_1, high_2) or low_2 * (1 + SAME_TIME) >= high_2:
        return Neighbour(cell, None, None, "past limit")
    solution = points.of(number, cell)
    first, second = min(max(solution.point[0], low_1), high_1), min(max(solution.point[1], low_2), high_2)
    if first > second:
        first = second = min(max(sum(solution.point) / 2, low_1, low_2), high_1, high_2)
    return Neighbour(cell, solution, (first, second), "open edge" if first <= low_1 or second <= low_2 else "")


class _Moves(NamedTuple):
    """A ``ProcedureTrace`` whose candidates, each a cell and a point, have no cost yet."""

    iterations: tuple[SolutionPoint, ...]
    cycle: tuple[Cell, ...]
    neighbours: tuple[Neighbour, ...]
    candidates: list[tuple[Cell, Point]]
    fallback: bool


def _steps_1_and_2(points: SolutionPoints, number: int) -> _Moves:
    visited = [(0, 0)]
    while (cell := points.of(number, visited[-1]).lands_in) not in visited:
        visited.append(cell)
    iterations = tuple(points.of(number, each) for each in visited)
    centre = visited[visited.index(cell) :]
    realizable = iterations[-1].realizable

    touching = {near for cell in centre for near in points.cells_around(cell)}
    touching -= set(centre) if realizable else set()
    in_order = sorted(touching, key=lambda cell: (cell[0], -cell[1]))
    neighbours = tuple(_examine(points, number, cell) for cell in in_order)

    chosen = [(iterations[-1].cell, iterations[-1].point)] if realizable else []
    chosen += [(near.cell, near.nearest) for near in neighbours if near.nearest and not near.excluded]
    candidates = chosen or [(move.lands_in, move.point) for move in iterations]
    return _Moves(iterations, () if realizable else tuple(centre), neighbours, candidates, not chosen)


@np.errstate(all="ignore")
def _follow(arrays: ScenarioArrays) -> tuple[dict[int, _Moves], PolicyArrays, Indices, dict[int, Problem]]:
    """The procedure for many scenarios at once.

    Returns their moves, all candidates with their costs, the scenario that each candidate belongs to, and the reason
    for each scenario that has no answer. Scenarios are given by their numbers.
    """
    points, moves = SolutionPoints(arrays), {}
    problems = explain_failures(arrays, np.isfinite(cost_rates_at_infinity(arrays).min(axis=0)))
    for number in range(arrays.size):
        try:
            if number not in problems:
                moves[number] = _steps_1_and_2(points, number)
        except ScenarioError as error:
            problems[number] = error.problems[0]

    # A scenario that has failed gets one candidate that is not valid, so that every scenario has a column.
    failed = [(number, (0, 0), (np.nan, np.nan)) for number in problems]
    found = [(number, *candidate) for number, each in moves.items() for candidate in each.candidates]
    owners, cells, periods = (np.array(each).T for each in zip(*found, *failed, strict=True))
    candidates = describe_policies(points.model, owners, cells, periods)
    unanswered = moves.keys() - set(owners[candidates.valid].tolist())
    return moves, candidates, owners, problems | dict.fromkeys(unanswered, OUT_OF_RANGE)


def solve_by_procedure(arrays: ScenarioArrays) -> tuple[PolicyArrays, dict[int, Problem]]:
    """Like ``solve_exactly``, for scenarios without ``obstacles``. It keeps only the cheapest candidate of each."""
    _, candidates, owners, problems = _follow(arrays)
    order = np.lexsort((np.where(candidates.valid, candidates.cost_rate, np.inf), owners))
    cheapest = order[np.searchsorted(owners[order], np.arange(arrays.size))]
    return PolicyArrays(*(values[..., cheapest] for values in vars(candidates).values())), problems


def _traces(scenarios: Sequence[Scenario]) -> list[ProcedureTrace | Problem]:
    moves, costed, owners, problems = _follow(ScenarioArrays.stack(scenarios))
    policies = costed.as_policies([scenarios[number] for number in owners], "paper")

    def trace(number: int) -> ProcedureTrace:
        candidates = tuple(policies[column] for column in np.flatnonzero((owners == number) & costed.valid))
        iterations, cycle, neighbours, _, fallback = moves[number]
        return ProcedureTrace(iterations, cycle, neighbours, candidates, fallback)

    return [problems.get(number) or trace(number) for number in range(len(scenarios))]


def trace_procedure(scenario: Scenario) -> ProcedureTrace:
    """Run the procedure. Raises ``ScenarioError`` if it does not apply, or if there is no finite optimum."""
    require_no_obstacles(scenario)
    (trace,) = _traces([scenario])
    if isinstance(trace, Problem):
        raise ScenarioError([trace])
    return trace


def try_procedure(scenario: Scenario) -> tuple[ProcedureTrace | None, list[Obstacle]]:
    """The procedure's trace, or the reasons that there is none."""
    return try_procedure_on_each([scenario])[0]


def try_procedure_on_each(scenarios: Sequence[Scenario]) -> list[tuple[ProcedureTrace | None, list[Obstacle]]]:
    """For scenarios that differ only in their numbers."""
    found = [obstacles(scenario) for scenario in scenarios]
    if all(found):
        return [(None, each) for each in found]
    return [
        (None, reasons or [Obstacle(trace.path, trace.message)])
        if isinstance(trace, Problem)
        else (None if reasons else trace, reasons)
        for trace, reasons in zip(_traces(scenarios), found, strict=True)
    ]
