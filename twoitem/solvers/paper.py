"""The paper's procedure, Steps 1–3, kept faithful, with every move recorded.

1. From the first cell, solve (19) and (20) at its rates and move to the cell that the solution point is in,
   until the point is realizable (in the cell whose rates gave it) or a cell comes round again.
2. For each cell that touches the last one, or the cycle, take its point nearest to its own solution point,
   unless that lies on an open edge.
3. Cost the candidates by (10) and take the least π.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from twoitem.errors import Problem, ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact.unlimited_periods import cost_rates_at_infinity
from twoitem.solvers.failures import OUT_OF_RANGE, explain_failures
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import describe_policies
from twoitem.solvers.solution_points import Cell, Point, SolutionPoint, SolutionPoints, cells_around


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
        reason = "The paper's procedure has no stock effect."
        found.append(Obstacle(f"items.{drawing[0]}.stock_effect", reason, "set every stock effect to 0"))
    return found


@np.errstate(all="ignore")
def solution_point(scenario: Scenario, cell: Cell) -> SolutionPoint:
    return SolutionPoints([scenario]).of(0, cell)


def _examine(
    scenario: Scenario, limits: list[float], cell: Cell, point_of: Callable[[Cell], SolutionPoint]
) -> Neighbour:
    lows, highs = np.array([item.holding.step_ends(step) for item, step in zip(scenario.items, cell, strict=True)]).T
    if lows[0] >= highs[1]:
        return Neighbour(cell, None, None, "empty")
    highs = np.minimum(highs, limits)
    if lows[0] * (1 + SAME_TIME) >= highs.min() or lows[1] * (1 + SAME_TIME) >= highs[1]:
        return Neighbour(cell, None, None, "past limit")
    solution = point_of(cell)
    nearest = np.clip(solution.point, lows, highs)
    if nearest[0] > nearest[1]:
        nearest[:] = np.clip(sum(solution.point) / 2, lows.max(), highs.min())
    first, second = nearest.tolist()
    return Neighbour(cell, solution, (first, second), "open edge" if (nearest <= lows).any() else "")


def _trace(points: SolutionPoints, number: int) -> ProcedureTrace:
    """Steps 1–3 for one of the scenarios."""
    scenario, arrays, point_of = points.scenarios[number], points.model.arrays, partial(points.of, number)
    if (endless := np.isfinite(cost_rates_at_infinity(arrays).min(axis=0)))[number]:
        raise ScenarioError([explain_failures(arrays, endless)[number]])

    visited = [(0, 0)]
    while (cell := point_of(visited[-1]).lands_in) not in visited:
        visited.append(cell)
    iterations = tuple(map(point_of, visited))
    centre = visited[visited.index(cell) :]
    realizable = iterations[-1].realizable

    touching = {near for cell in centre for near in cells_around(scenario, cell)}
    touching -= set(centre) if realizable else set()
    limits = arrays.limit[:, number].tolist()
    neighbours = tuple(
        _examine(scenario, limits, cell, point_of) for cell in sorted(touching, key=lambda cell: (cell[0], -cell[1]))
    )

    chosen = [(iterations[-1].cell, iterations[-1].point)] if realizable else []
    chosen += [(near.cell, near.nearest) for near in neighbours if near.nearest and not near.excluded]
    fallback = not chosen
    cells, periods = zip(*(chosen or [(move.lands_in, move.point) for move in iterations]), strict=True)
    result = describe_policies(points.model, np.full(len(cells), number), np.array(cells).T, np.array(periods).T)
    policies = result.as_policies([scenario] * len(cells), "paper")
    candidates = tuple(policy for policy, valid in zip(policies, result.valid, strict=True) if valid)
    if not candidates:
        raise ScenarioError([OUT_OF_RANGE])
    return ProcedureTrace(iterations, () if realizable else tuple(centre), neighbours, candidates, fallback)


@np.errstate(all="ignore")
def trace_procedure(scenario: Scenario) -> ProcedureTrace:
    """Run the procedure. Raises ``ScenarioError`` if it does not apply, or if there is no finite optimum."""
    if found := obstacles(scenario):
        raise ScenarioError(Problem(obstacle.path, str(obstacle)) for obstacle in found)
    return _trace(SolutionPoints([scenario]), 0)


def try_procedure(scenario: Scenario) -> tuple[ProcedureTrace | None, list[Obstacle]]:
    """The procedure's trace, or the reasons that there is none."""
    return try_procedure_on_each([scenario])[0]


@np.errstate(all="ignore")
def try_procedure_on_each(scenarios: Sequence[Scenario]) -> list[tuple[ProcedureTrace | None, list[Obstacle]]]:
    """For scenarios that differ only in their numbers."""
    found = [obstacles(scenario) for scenario in scenarios]
    if all(found):
        return [(None, each) for each in found]
    points = SolutionPoints(scenarios)

    def attempt(number: int) -> tuple[ProcedureTrace | None, list[Obstacle]]:
        if found[number]:
            return None, found[number]
        try:
            return _trace(points, number), []
        except ScenarioError as error:
            return None, [Obstacle(problem.path, problem.message) for problem in error.problems]

    return [attempt(number) for number in range(len(scenarios))]
