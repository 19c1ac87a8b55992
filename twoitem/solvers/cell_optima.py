"""The best policy inside each cell of the lead and one companion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem.errors import ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.exact.boxes import Domains
from twoitem.solvers.exact.solver import find_optima
from twoitem.solvers.exact.strategy import can_list_cells, work_per_scenario
from twoitem.solvers.failures import UNSETTLED
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import describe_policies

# Cells times the work of each. Past this, only the cells around the optimum are solved.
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
    work = 1 if can_list_cells(arrays) and len(scenario.items) <= 2 else work_per_scenario(arrays)
    side = max(int((_MOST_WORK / work) ** (1 / len(items))), 1)
    sides = np.minimum(counts, side)
    # (scenario, item): where each window starts.
    firsts = np.clip(np.array([optimum.steps for optimum in optima])[:, items] - side // 2, 0, counts - sides)
    in_window = np.indices(sides.tolist()).reshape(len(items), -1)

    domains = Domains.whole(arrays).take(np.arange(len(optima)).repeat(in_window.shape[1]))
    steps = firsts[domains.scenario].T + np.tile(in_window, len(optima))
    for item, step in zip(items, steps, strict=True):
        domains.low[item] = arrays.edges[step, item, domains.scenario]
        domains.high[item] = np.minimum(arrays.edges[step + 1, item, domains.scenario], domains.high[item])
    domains = domains.where((np.maximum(domains.low, domains.low[0]) * (1 + SAME_TIME) < domains.high).all(axis=0))
    model = CostModel(arrays)
    best = find_optima(model, domains)
    if best.unsettled.any():
        raise ScenarioError([UNSETTLED])
    result = describe_policies(model, domains.scenario, best.steps, best.periods)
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
        for first, own in zip(firsts, result.valid & (domains.scenario == np.arange(len(optima))[:, None]), strict=True)
    ]
