"""The paper's solution points: the best periods if one cell's holding rates applied at all times.

The paper finds them from (19) and (20). Here the exact solver finds them, in a copy of the scenario with no breaks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np

from twoitem.errors import Problem, ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact.boxes import Domains
from twoitem.solvers.exact.solver import find_optima
from twoitem.solvers.exact.strategy import is_convex, rising_until
from twoitem.solvers.exact.unlimited_periods import cost_rates_at_infinity
from twoitem.solvers.failures import OUT_OF_RANGE, UNSETTLED

# The lead's step and the companion's, and their periods.
Cell = tuple[int, int]
Point = tuple[float, float]


@dataclass(frozen=True)
class SolutionPoint:
    """P(T₁, T₂ | H): the solution of (19) and (20) at one cell's rates, and the cell that it lands in.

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


def cells_around(scenario: Scenario, cell: Cell, distance: int = 1) -> list[Cell]:
    """The cell and all within so many steps of it, diagonally too."""
    rows, columns = (
        range(max(step - distance, 0), min(step + distance + 1, len(item.holding.rates)))
        for step, item in zip(cell, scenario.items, strict=True)
    )
    return list(product(rows, columns))


class SolutionPoints:
    """Of scenarios that differ only in their numbers. Nearby cells are solved ahead, since that costs little."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self.scenarios, self.model = scenarios, CostModel(ScenarioArrays.stack(scenarios))
        self._known: dict[tuple[int, Cell], SolutionPoint | Problem] = {}

    def of(self, number: int, cell: Cell) -> SolutionPoint:
        """In the scenario with this number."""
        if (number, cell) not in self._known:
            nearby = cells_around(self.scenarios[number], cell, 3)
            self._solve([near for near in nearby if (number, near) not in self._known])
        if isinstance(found := self._known[number, cell], Problem):
            raise ScenarioError([found])
        return found

    def _solve(self, cells: list[Cell]) -> None:
        keys = list(product(range(len(self.scenarios)), cells))
        numbers, steps = (np.array(each) for each in zip(*keys, strict=True))
        points, kinds, unsettled = _solve_without_breaks(self.model.arrays.take(numbers), steps.T)
        for (number, cell), (first, second), kind, failed in zip(
            keys, points.T.tolist(), kinds, unsettled, strict=True
        ):
            lead, other = self.scenarios[number].items
            lands_in = lead.holding.step_at(first), other.holding.step_at(second)
            problem = UNSETTLED if failed else OUT_OF_RANGE if np.isnan(first) else None
            self._known[number, cell] = problem or SolutionPoint(cell, (first, second), lands_in, kind)


def _solve_without_breaks(arrays: ScenarioArrays, steps: Indices) -> tuple[Floats, list[Any], Mask]:
    """Each scenario's solution point at the rates of ``steps``, its kind, and whether its search ran out of rounds."""
    holding_rates = np.take_along_axis(arrays.holding_rates, steps[None], axis=0)
    flat = replace(arrays, edges=arrays.edges[[0, -1]], holding_rates=holding_rates)
    model, domains = CostModel(flat), Domains.whole(flat)

    # If stock is free to keep, π falls for ever. The search then ends at twice the last break.
    endless = np.isfinite(cost_rates_at_infinity(flat)).any(axis=0)
    last_break = np.where(np.isinf(arrays.edges), 0, arrays.edges).max(axis=(0, 1))
    high = np.where(endless & np.isinf(flat.limit), 2 * np.where(last_break > 0, last_break, 1), domains.high)
    best = find_optima(model, replace(domains, high=high))
    points, unsettled = best.periods, best.unsettled
    on_limit = (points >= high * (1 - SAME_TIME)).any(axis=0)

    # The paper takes a stationary point even if a limit has a lower π. So look again, inside Theorem 1's bound.
    if on_limit.any() and not is_convex(flat):
        inner_high = np.minimum(high, rising_until(flat))
        inner = find_optima(model, replace(domains, high=inner_high))
        stationary = on_limit & (inner.periods < inner_high * (1 - SAME_TIME)).all(axis=0)
        points, on_limit = np.where(stationary, inner.periods, points), on_limit & ~stationary
        unsettled = unsettled | inner.unsettled
    kinds = np.select([endless, on_limit, points[0] == points[1]], ["endless", "limit", "diagonal"], "stationary")
    return points, kinds.tolist(), unsettled
