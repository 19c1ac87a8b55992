"""The best policy inside each cell: of all the items, or of the two in a picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from twoitem.errors import ScenarioError, TwoItemError
from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.fields import MAX_CELLS
from twoitem.model.numerics import Floats, Indices, Mask, just_past
from twoitem.model.tolerances import REAL_GAIN, SAME_TIME
from twoitem.progress import Progress
from twoitem.solvers.exact.boxes import Domains
from twoitem.solvers.exact.solver import find_optima
from twoitem.solvers.exact.strategy import can_list_cells, work_per_scenario
from twoitem.solvers.failures import UNSETTLED
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import describe_policies, spread_just_over

# Cells times the work of each, in one search. Past this, a picture has only the cells around the optimum.
_MOST_WORK = 400_000


@dataclass(frozen=True)
class CellOptima:
    """A column for each cell that allows a policy. The rows are the lead and then the companion, if there is one.

    Any other items take their best periods in each cell. ``window`` has each item's first and last solved step.
    """

    items: tuple[int, ...]
    window: tuple[tuple[int, int], ...]
    complete: bool
    steps: Indices
    periods: Floats
    just_over: Mask
    cost_rate: Floats


def cell_optima(optimum: Policy, companion: int = 1) -> CellOptima:
    return cell_optima_of_each([optimum], companion)[0]


@np.errstate(all="ignore")
def cell_optima_of_each(optima: Sequence[Policy], companion: int) -> list[CellOptima]:
    """In one pass, for scenarios that differ only in their numbers."""
    scenario = optima[0].scenario
    items = [0, companion] if len(scenario.items) > 1 else [0]
    arrays = ScenarioArrays.stack([optimum.scenario for optimum in optima])
    counts = np.array([len(scenario.items[item].holding.rates) for item in items])
    side = int(_cells_at_once(arrays) ** (1 / len(items)))
    sides = np.minimum(counts, side)
    # (scenario, item): where each window starts.
    firsts = np.clip(np.array([optimum.steps for optimum in optima])[:, items] - side // 2, 0, counts - sides)
    in_window = np.indices(sides.tolist()).reshape(len(items), -1)

    owner = np.arange(len(optima)).repeat(in_window.shape[1])
    steps = firsts[owner].T + np.tile(in_window, len(optima))
    periods, just_over, cost_rate = _best_in_cells(CostModel(arrays), owner, items, steps)
    return [
        CellOptima(
            tuple(items),
            tuple(zip(first.tolist(), (first + sides - 1).tolist(), strict=True)),
            bool((sides == counts).all()),
            steps[:, own],
            periods[:, own][items],
            just_over[:, own][items],
            cost_rate[own],
        )
        for first, own in zip(firsts, np.isfinite(cost_rate) & (owner == np.arange(len(optima))[:, None]), strict=True)
    ]


@np.errstate(all="ignore")
def every_cell(optimum: Policy, progress: Progress | None = None) -> tuple[Indices, Floats, Mask, Floats]:
    """The steps, periods, just-over flags and π of each non-empty cell of all the items, with the cells last.

    The optimum's cell is first, and the others follow from the cheapest.
    """
    arrays = ScenarioArrays.stack([optimum.scenario])
    others = np.array([cell for cell in _non_empty_cells(arrays) if cell != optimum.steps], dtype=np.intp).T
    model, size, count = CostModel(arrays), _cells_at_once(arrays), others.shape[-1]
    found: list[tuple[Floats, Mask, Floats]] = []
    for first in range(0, count, size):
        chunk = others[:, first : first + size]
        found.append(_best_in_cells(model, np.zeros_like(chunk[LEAD]), range(arrays.item_count), chunk))
        if progress:
            progress(first + chunk.shape[1], count)
    best = np.c_[list(optimum.periods)], np.c_[list(optimum.just_over)], np.array([optimum.cost_rate])
    periods, just_over, cost_rate = (np.concatenate(parts, axis=-1) for parts in zip(best, *found, strict=True))
    # A cell that ties with the optimum may come out a rounding error below it.
    cost_rate[np.abs(cost_rate / optimum.cost_rate - 1) < REAL_GAIN] = optimum.cost_rate
    order = np.argsort(cost_rate, kind="stable")
    steps = np.c_[list(optimum.steps), others.reshape(arrays.item_count, count)]
    return steps[:, order], periods[:, order], just_over[:, order], cost_rate[order]


def _non_empty_cells(arrays: ScenarioArrays) -> list[tuple[int, ...]]:
    """The steps of each cell that allows a policy. They are counted first, because there can be far too many."""
    low, high = arrays.edges[:-1, :, 0], np.minimum(arrays.edges[1:], arrays.limit)[..., 0] * (1 + SAME_TIME)
    # (step, item): the shortest period in each step.
    unit = arrays.period_step
    shortest = just_past(low) if unit is None else (np.floor(just_past(low) / unit) + 1) * unit
    usable = (shortest <= high) & np.isfinite(shortest)
    # Each cell has a shortest T₁. It lies in the lead's step, and every other item's step must reach it.
    starts = np.unique(shortest[usable] if arrays.common_period else shortest[usable[:, LEAD], LEAD])[:, None, None]
    begun = shortest <= starts
    begun[..., COMPANIONS] |= not arrays.common_period
    allowed = usable & begun & (starts <= high)  # (start, step, item)
    if sum(map(math.prod, allowed.sum(axis=1).tolist())) > MAX_CELLS:
        raise TwoItemError(
            f"There are more than {MAX_CELLS:,} cells, which is the limit for listing them. Use fewer items or steps."
        )
    return [cell for each in allowed for cell in product(*(steps.nonzero()[0].tolist() for steps in each.T))]


def _cells_at_once(arrays: ScenarioArrays) -> int:
    work = 1 if can_list_cells(arrays) and arrays.item_count <= 2 else work_per_scenario(arrays)
    return max(_MOST_WORK // work, 1)


def _best_in_cells(
    model: CostModel, scenario: Indices, items: Sequence[int], steps: Indices
) -> tuple[Floats, Mask, Floats]:
    """The best periods, their just-over flags and π, where the ``items`` keep to ``steps``, which are (item, cell).

    The numbers are NaN where a cell is empty, where π falls for ever, and where it is too large to compute.
    """
    arrays, domains = model.arrays, Domains.whole(model.arrays).take(scenario)
    for item, step in zip(items, steps, strict=True):
        domains.low[item] = arrays.edges[step, item, scenario]
        domains.high[item] = np.minimum(arrays.edges[step + 1, item, scenario], domains.high[item])
    searched = (np.maximum(domains.low, domains.low[LEAD]) * (1 + SAME_TIME) < domains.high).all(axis=0)
    best = find_optima(model, domains.where(searched))
    if best.unsettled.any():
        raise ScenarioError([UNSETTLED])
    result = describe_policies(model, scenario[searched], best.steps, best.periods)
    periods, cost_rate = np.full(domains.low.shape, np.nan), np.full(len(scenario), np.nan)
    just_over = np.zeros(periods.shape, dtype=bool)
    periods[:, searched], cost_rate[searched] = (
        np.where(result.valid, v, np.nan) for v in (result.periods, result.cost_rate)
    )
    just_over[:, searched] = result.just_over & result.valid
    # An incremental cost does not jump at a break, but the break itself is still outside the later cell.
    just_over |= periods <= domains.low * (1 + SAME_TIME)
    return periods, spread_just_over(just_over, periods, arrays.common_period), cost_rate
