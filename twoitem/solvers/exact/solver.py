"""The exact solver: the global optimum of each of many scenarios, or of parts of them."""

from dataclasses import dataclass

import numpy as np

from twoitem.errors import Problem, ScenarioError
from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.limits import limits, rates_at_infinity
from twoitem.model.numerics import Floats, Indices
from twoitem.model.tolerances import LONGEST, REAL_GAIN, SAME_TIME, WORST_RATE
from twoitem.solvers.exact.boxes import Best, Regions, list_boxes
from twoitem.solvers.exact.branch_and_bound import search
from twoitem.solvers.exact.dinkelbach import descend, first_guess

# Listing every cell beats searching while the companions' steps multiply to no more than this.
_MOST_LISTED = 128
# Chunks of about this many values stay in the processor's cache and bound the memory.
_CHUNK_VALUES = 60_000

OUT_OF_RANGE = Problem(
    "",
    "The answer is too large or too small to compute. Check the units of the inputs, "
    "or give the items a shorter longest period (max_period).",
)
UNSETTLED = Problem(
    "",
    "The search did not settle within its limit of rounds, so no answer is given as exact. Check the units of the "
    "inputs, or give the items a longest period (max_period).",
)


@dataclass(frozen=True)
class Domain:
    """Scenarios ready to solve: their cost, their limits and what is known of their shape."""

    model: CostModel
    limit: Floats  # (item, scenario)
    rising_until: Floats  # (item, scenario): up to here the marginal costs are sure to rise

    @classmethod
    def of(cls, arrays: ScenarioArrays) -> "Domain":
        return cls(CostModel(arrays), *limits(arrays))

    @property
    def convex(self) -> bool:
        return bool((self.rising_until >= self.limit * (1 - SAME_TIME)).all())

    def whole(self) -> Regions:
        return Regions(np.arange(self.limit.shape[1]), np.zeros(self.limit.shape), np.minimum(self.limit, LONGEST))

    def lists_cells(self) -> bool:
        arrays = self.model.arrays
        few = arrays.common_period or len(arrays.rates) ** (arrays.item_count - 1) <= _MOST_LISTED
        return few and self.convex

    def work(self) -> int:
        """About how many values the solver holds at once for each scenario."""
        arrays = self.model.arrays
        steps, count = len(arrays.rates), arrays.item_count
        points = sum(len(demand.times) for demand in arrays.demands)
        if self.lists_cells():
            return count * (steps ** (1 if arrays.common_period else count) + points)
        return count * (count * (steps + 4) + points)


def chunk_size(arrays: ScenarioArrays) -> int:
    """How many scenarios like these to solve at once."""
    with np.errstate(all="ignore"):
        domain = Domain.of(arrays)
    # A search ends in rounds on a few stragglers, whose fixed cost a larger chunk spreads.
    return max(_CHUNK_VALUES * (1 if domain.lists_cells() else 3) // domain.work(), 1)


def optimise(domain: Domain, regions: Regions) -> Best:
    """The optimum of each region. None is found where it is empty, or where π falls for ever."""
    model = domain.model
    ceiling = np.full(len(regions.scenario), WORST_RATE)
    if regions.high.max() >= LONGEST:
        forever = rates_at_infinity(model.arrays, domain.limit)[:, regions.scenario]
        open_ended = regions.high >= LONGEST
        open_ended[LEAD] = open_ended.all(axis=0)
        ceiling = np.minimum(ceiling, np.where(open_ended, forever, np.inf).min(axis=0) * (1 - REAL_GAIN))
        # Nothing beats a ceiling of 0, so those regions are closed.
        regions = Regions(regions.scenario, regions.low, np.where(ceiling > 0, regions.high, regions.low))
    best = Best(model.arrays, ceiling)
    if domain.lists_cells():
        boxes = list_boxes(model.arrays, regions)
        if len(boxes.region):
            descend(model, boxes, first_guess(model, boxes), best)
    else:
        search(model, regions, domain.rising_until, best)
    return best


def settled(best: Best) -> Best:
    """For callers that need every region's optimum or none."""
    if best.unsettled.any():
        raise ScenarioError([UNSETTLED])
    return best


def explain_failures(domain: Domain, failed: Indices) -> dict[int, Problem]:
    """Why each of the given scenarios has no optimum."""
    arrays, problems = domain.model.arrays, {}
    forever = rates_at_infinity(arrays, domain.limit)
    for column in failed.tolist():
        shortest = domain.limit[:, column].min()
        if arrays.period_step is not None and (step := arrays.period_step[column]) > shortest:
            problems[column] = Problem(
                "period_step",
                f"No whole period of {step:.15g} fits: item {domain.limit[:, column].argmin() + 1} can sell for "
                f"{shortest:.6g} at most. Use a smaller step, or a longer longest period (max_period).",
            )
        elif np.isfinite(forever[:, column].min()):
            problems[column] = Problem(
                f"items.{forever[:, column].argmin()}.holding.rates",
                "There is no finite optimum: the last holding rate is 0, so selling for longer always lowers π. "
                "Raise that rate, or give the item a longest period (max_period).",
            )
        else:
            problems[column] = OUT_OF_RANGE
    return problems
