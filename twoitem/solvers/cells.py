"""The best policy inside each H-cell of the lead and one companion."""

from dataclasses import dataclass

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact import Domain, optimise, settled
from twoitem.solvers.outcome import outcomes
from twoitem.solvers.policy import Policy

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


@np.errstate(all="ignore")
def cell_optima(optimum: Policy, companion: int = 1) -> CellOptima:
    scenario = optimum.scenario
    items = [0, companion] if len(scenario.items) > 1 else [0]
    arrays = ScenarioArrays.stack([scenario])
    domain = Domain.of(arrays)
    counts = [len(scenario.items[item].holding.rates) for item in items]
    each = 1 if domain.lists_cells() and len(scenario.items) <= 2 else domain.work()
    side = max(int((_MOST_WORK / each) ** (1 / len(items))), 1)
    firsts = [
        max(min(optimum.steps[item] - side // 2, count - side), 0) for item, count in zip(items, counts, strict=True)
    ]
    ranges = [np.arange(first, min(first + side, count)) for first, count in zip(firsts, counts, strict=True)]
    steps = np.array(np.meshgrid(*ranges, indexing="ij")).reshape(len(items), -1)

    regions = domain.whole().take(np.zeros(steps.shape[1], dtype=np.intp))
    for item, step in zip(items, steps, strict=True):
        regions.low[item] = arrays.edges[step, item, 0]
        regions.high[item] = np.minimum(arrays.edges[step + 1, item, 0], regions.high[item])
    regions = regions.take(
        (np.maximum(regions.low, regions.low[0]) * (1 + SAME_TIME) < regions.high).all(axis=0).nonzero()[0]
    )
    best = settled(optimise(domain, regions))
    result = outcomes(domain, regions.scenario, best.steps, best.periods)
    return CellOptima(
        tuple(items),
        tuple((int(values[0]), int(values[-1])) for values in ranges),
        side >= max(counts),
        best.steps[items][:, result.sound],
        result.periods[items][:, result.sound],
        result.just_over[items][:, result.sound],
        result.cost_rate[result.sound],
    )
