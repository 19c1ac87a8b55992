"""The paper's solution points: the best periods if one cell's holding rates applied at all times.

The paper finds them from (19) and (20). Here the exact solver finds them, in a copy of the scenario with no breaks.
"""

import math
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any, Literal

import numpy as np

from twoitem.errors import ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Indices, Mask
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


class SolutionPoints:
    """Of scenarios that differ only in their numbers. A cell is solved for all at once, since that costs little."""

    def __init__(self, arrays: ScenarioArrays) -> None:
        self.model = CostModel(arrays)
        # For each scenario and item: 0, the breaks and infinity; and the longest period allowed.
        self.edges: list[list[list[float]]] = arrays.edges.T.tolist()
        self.limits: list[list[float]] = arrays.limit.T.tolist()
        self._step_counts: list[int] = np.isfinite(arrays.edges[..., 0]).sum(axis=0).tolist()
        self._known: dict[Cell, list[tuple[Any, ...]]] = {}

    def cells_around(self, cell: Cell, distance: int = 1) -> list[Cell]:
        """The cell and all within so many steps of it, diagonally too."""
        rows, columns = (
            range(max(step - distance, 0), min(step + distance + 1, count))
            for step, count in zip(cell, self._step_counts, strict=True)
        )
        return list(product(rows, columns))

    def of(self, number: int, cell: Cell) -> SolutionPoint:
        """In the scenario with this number."""
        if cell not in self._known:
            # Nearby cells are likely to be asked for next.
            self._solve([near for near in self.cells_around(cell, 3) if near not in self._known])
        point, lands_in, kind, unsettled = self._known[cell][number]
        if unsettled or math.isnan(point[0]):
            raise ScenarioError([UNSETTLED if unsettled else OUT_OF_RANGE])
        return SolutionPoint(cell, point, lands_in, kind)

    def _solve(self, cells: list[Cell]) -> None:
        arrays = self.model.arrays
        numbers, steps = np.tile(np.arange(arrays.size), len(cells)), np.repeat(cells, arrays.size, axis=0).T
        points, kinds, unsettled = _solve_without_breaks(arrays.take(numbers), steps)
        pairs = (zip(*each.tolist(), strict=True) for each in (points, arrays.step_of(numbers, points)))
        solved = zip(*pairs, kinds, unsettled.tolist(), strict=True)
        for cell in cells:
            self._known[cell] = list(islice(solved, arrays.size))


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
