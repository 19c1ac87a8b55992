"""The paper's procedure, Steps 1–3, kept faithful, with every move recorded.

1. From the first cell, solve (19) and (20) at its rates and move to the cell that holds the solution point,
   until the point is realizable or a cell comes round again.
2. For each cell that touches the last one, or the cycle, take its point nearest to its own solution point,
   unless that lies on an open edge.
3. Cost the candidates by (10) and take the least π.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Literal

import numpy as np

from twoitem.errors import Problem, ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.limits import rates_at_infinity
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact.solver import OUT_OF_RANGE, UNSETTLED, Domain, explain_failures, optimise
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import outcomes

Cell = tuple[int, int]
Point = tuple[float, float]


@dataclass(frozen=True)
class SolutionPoint:
    """P(T₁, T₂ | H): the solution of (19) and (20) at one cell's rates, and the cell that holds it.

    ``kind`` is "diagonal" where T₁ would pass T₂, "limit" where no stationary point lies inside the limits,
    and "endless" where there is no limit either: a point past every break then stands for it.
    """

    cell: Cell
    point: Point
    lands_in: Cell
    kind: Literal["stationary", "diagonal", "limit", "endless"]

    @property
    def realizable(self) -> bool:
        return self.cell == self.lands_in


@dataclass(frozen=True)
class Neighbour:
    """A cell of Step 2. An empty one has no solution point."""

    cell: Cell
    solution: SolutionPoint | None
    nearest: Point | None
    excluded: Literal["", "empty", "past limit", "open edge"]


@dataclass(frozen=True)
class ProcedureTrace:
    """``cycle`` holds the cells of an oscillation, if there was one.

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


def obstacles(scenario: Scenario) -> list[Problem]:
    """Why the paper's procedure does not apply to a scenario, and what to change. Empty if it applies."""
    found = []
    if len(scenario.items) != 2:
        remedy = "add a companion" if len(scenario.items) == 1 else "keep one companion"
        found.append(
            Problem("items", f"The paper's procedure is for two items, not {len(scenario.items)}. To use it, {remedy}.")
        )
    incremental = [index for index, item in enumerate(scenario.items) if item.holding.mode == "incremental"]
    if incremental:
        message = "The paper's procedure is for retroactive holding costs. To use it, make every item retroactive."
        found.append(Problem(f"items.{incremental[0]}.holding.mode", message))
    if scenario.period_step:
        found.append(Problem("period_step", "The paper's procedure has no whole periods. To use it, clear that input."))
    if scenario.common_period:
        message = "The paper's procedure gives each item its own period. To use it, turn off the common period."
        found.append(Problem("common_period", message))
    return found


def _around(scenario: Scenario, cell: Cell, reach: int = 1) -> list[Cell]:
    """The cell and all within some steps of it, corners too."""
    rows, columns = (
        range(max(step - reach, 0), min(step + reach + 1, len(item.holding.rates)))
        for step, item in zip(cell, scenario.items, strict=True)
    )
    return list(product(rows, columns))


class _SolutionPoints:
    """Of scenarios that differ only in their numbers. Cells are solved on demand, for all of them at once."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self.scenarios, self.domain = scenarios, Domain.of(ScenarioArrays.stack(scenarios))
        self._known: dict[tuple[int, Cell], SolutionPoint] = {}
        self._unsettled: set[int] = set()

    def of(self, place: int, cell: Cell) -> SolutionPoint:
        if (place, cell) not in self._known:
            self._solve([near for near in _around(self.scenarios[place], cell, 3) if (place, near) not in self._known])
        if place in self._unsettled:
            raise ScenarioError([UNSETTLED])
        if math.isnan(self._known[place, cell].point[0]):
            raise ScenarioError([OUT_OF_RANGE])
        return self._known[place, cell]

    def _solve(self, new: list[Cell]) -> None:
        """A column for each scenario and cell, in which that cell's rates hold at all times."""
        places, cells = np.arange(len(self.scenarios)).repeat(len(new)), new * len(self.scenarios)
        arrays = self.domain.model.arrays.take(places)
        rates = np.take_along_axis(arrays.rates, np.array(cells).T[None], axis=0)
        domain = Domain.of(replace(arrays, edges=arrays.edges[[0, -1]], rates=rates))
        regions = domain.whole()

        def best_points() -> Floats:
            best = optimise(domain, regions)
            self._unsettled.update(places[best.unsettled].tolist())
            return best.periods

        endless = np.isfinite(rates_at_infinity(domain.model.arrays, domain.limit)).any(axis=0)
        last_break = np.where(np.isinf(arrays.edges), 0, arrays.edges).max(axis=(0, 1))
        beyond = 2 * np.where(last_break > 0, last_break, 1)
        regions.high = np.where(endless & np.isinf(domain.limit), beyond, regions.high)
        points = best_points()
        on_limit = (points >= regions.high * (1 - SAME_TIME)).any(axis=0)
        if on_limit.any() and not domain.convex:
            # The procedure takes a stationary point even where a point on the limits has a lower π.
            regions.high = np.minimum(regions.high, domain.rising_until)
            inner = best_points()
            stationary = on_limit & (inner < regions.high * (1 - SAME_TIME)).all(axis=0)
            points, on_limit = np.where(stationary, inner, points), on_limit & ~stationary
        for place, cell, (first, second), (limited, unending) in zip(
            places.tolist(), cells, points.T.tolist(), np.column_stack([on_limit, endless]).tolist(), strict=True
        ):
            lead, other = self.scenarios[place].items
            self._known[place, cell] = SolutionPoint(
                cell,
                (first, second),
                (lead.holding.step_at(first), other.holding.step_at(second)),
                "endless" if unending else "limit" if limited else "diagonal" if first == second else "stationary",
            )


@np.errstate(all="ignore")
def solution_point(scenario: Scenario, cell: Cell) -> SolutionPoint:
    return _SolutionPoints([scenario]).of(0, cell)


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


def _trace(points: _SolutionPoints, place: int) -> ProcedureTrace:
    """Steps 1–3 for one of the scenarios."""
    scenario, domain, point_of = points.scenarios[place], points.domain, partial(points.of, place)
    if np.isfinite(rates_at_infinity(domain.model.arrays, domain.limit)[:, place]).any():
        raise ScenarioError(explain_failures(domain, np.array([place])).values())

    visited = [(0, 0)]
    while (cell := point_of(visited[-1]).lands_in) not in visited:
        visited.append(cell)
    iterations = tuple(map(point_of, visited))
    centre = visited[visited.index(cell) :]
    realizable = iterations[-1].realizable

    touching = {near for cell in centre for near in _around(scenario, cell)} - (set(centre) if realizable else set())
    limits = domain.limit[:, place].tolist()
    neighbours = tuple(
        _examine(scenario, limits, cell, point_of) for cell in sorted(touching, key=lambda cell: (cell[0], -cell[1]))
    )

    chosen = [(iterations[-1].cell, iterations[-1].point)] if realizable else []
    chosen += [(near.cell, near.nearest) for near in neighbours if near.nearest and not near.excluded]
    fallback = not chosen
    cells, periods = zip(*(chosen or [(move.lands_in, move.point) for move in iterations]), strict=True)
    result = outcomes(domain, np.full(len(cells), place), np.array(cells).T, np.array(periods).T)
    policies = result.policies([scenario] * len(cells), "paper")
    candidates = tuple(policy for policy, sound in zip(policies, result.sound, strict=True) if sound)
    if not candidates:
        raise ScenarioError([OUT_OF_RANGE])
    return ProcedureTrace(iterations, () if realizable else tuple(centre), neighbours, candidates, fallback)


@np.errstate(all="ignore")
def trace_procedure(scenario: Scenario) -> ProcedureTrace:
    """Run the procedure. Raises ``ScenarioError`` if it does not apply, or if there is no finite optimum."""
    if found := obstacles(scenario):
        raise ScenarioError(found)
    return _trace(_SolutionPoints([scenario]), 0)


def try_procedure(scenario: Scenario) -> tuple[ProcedureTrace | None, list[str]]:
    """The procedure's trace, or the reasons that there is none."""
    return try_procedure_on_each([scenario])[0]


@np.errstate(all="ignore")
def try_procedure_on_each(scenarios: Sequence[Scenario]) -> list[tuple[ProcedureTrace | None, list[str]]]:
    """For scenarios that differ only in their numbers."""
    if found := obstacles(scenarios[0]):
        return [(None, [problem.message for problem in found])] * len(scenarios)
    points = _SolutionPoints(scenarios)

    def attempt(place: int) -> tuple[ProcedureTrace | None, list[str]]:
        try:
            return _trace(points, place), []
        except ScenarioError as error:
            return None, [problem.message for problem in error.problems]

    return [attempt(place) for place in range(len(scenarios))]
