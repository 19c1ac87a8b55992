"""The best policy inside each H-cell of the lead and one companion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact.solver import Domain, optimise, settled
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import outcomes

# Cells times the work of each. Past this, only the cells around the optimum are solved.
_MOST_WORK = 400_000


@dataclass(frozen=True)
class CellOptima:
    """A column for each cell that allows a policy. The rows are the lead and then the companion, if there is one.

    Any other items take their best periods in each cell. ``window`` holds each item's first and last solved step.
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
    domain = Domain.of(arrays)
    counts = np.array([len(scenario.items[item].holding.rates) for item in items])
    each = 1 if domain.lists_cells() and len(scenario.items) <= 2 else domain.work()
    side = max(int((_MOST_WORK / each) ** (1 / len(items))), 1)
    sides = np.minimum(counts, side)
    # (scenario, item): where each window starts.
    firsts = np.clip(np.array([optimum.steps for optimum in optima])[:, items] - side // 2, 0, counts - sides)
    in_window = np.indices(sides.tolist()).reshape(len(items), -1)

    regions = domain.whole().take(np.arange(len(optima)).repeat(in_window.shape[1]))
    steps = firsts[regions.scenario].T + np.tile(in_window, len(optima))
    for item, step in zip(items, steps, strict=True):
        regions.low[item] = arrays.edges[step, item, regions.scenario]
        regions.high[item] = np.minimum(arrays.edges[step + 1, item, regions.scenario], regions.high[item])
    regions = regions.where((np.maximum(regions.low, regions.low[0]) * (1 + SAME_TIME) < regions.high).all(axis=0))
    best = settled(optimise(domain, regions))
    result = outcomes(domain, regions.scenario, best.steps, best.periods)
    return [
        CellOptima(
            tuple(items),
            tuple(zip(first.tolist(), (first + sides - 1).tolist(), strict=True)),
            bool((sides == counts).all()),
            best.steps[:, own][items],
            result.periods[:, own][items],
            result.just_over[:, own][items],
            result.cost_rate[own],
        )
        for first, own in zip(firsts, result.sound & (regions.scenario == np.arange(len(optima))[:, None]), strict=True)
    ]
