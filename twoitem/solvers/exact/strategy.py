"""Which way to search suits some scenarios, and how much work that is."""

import numpy as np

from twoitem.model.arrays import ALL, LEAD, ScenarioArrays
from twoitem.model.numerics import Floats
from twoitem.model.tolerances import SAME_TIME

# Listing every cell is the quicker way while the companions have no more combinations of steps than this.
_MOST_COMBINATIONS = 128
# Arrays of about this many values stay in the processor's cache and bound the memory.
_CHUNK_VALUES = 60_000


def can_list_cells(arrays: ScenarioArrays) -> bool:
    """Whether the cells are few, and π has one minimum in each. A common period allows very few cells."""
    few = arrays.common_period or len(arrays.holding_rates) ** (arrays.item_count - 1) <= _MOST_COMBINATIONS
    return few and is_convex(arrays)


def is_convex(arrays: ScenarioArrays) -> bool:
    """Whether, in every one of the scenarios, every marginal cost rises for as long as its period can be."""
    longest = arrays.limit.copy()
    longest[ALL if arrays.common_period else LEAD] = longest.min(axis=0)  # The lead cannot outlast any item.
    return bool((rising_until(arrays) >= longest * (1 - SAME_TIME)).all())


def rising_until(arrays: ScenarioArrays) -> Floats:
    """(item, scenario): the time up to which the marginal cost of each period is sure to rise, within any cell.

    A marginal cost f · K rises while growth · f + t · f′ > 0, where growth = t · K′ / K. With retroactive rates the
    growth is at least 1, which gives Theorem 1's bound. With incremental ones it is at least the lowest ratio of a
    carrying rate to an earlier one. A stock effect keeps both: it acts in K as θ does, and what the lead's adds to an
    attached cost has a growth of at least 1.
    """
    if arrays.any_incremental:
        highest_so_far = np.maximum.accumulate(arrays.carrying_rates)
        lowest_ratio = np.where(highest_so_far > 0, arrays.carrying_rates / highest_so_far, 1).min(axis=0)
        growth = np.where(arrays.retroactive, 1, lowest_ratio)
        # The lead's demand is met from every item's stock, so the lowest growth of any item applies to it.
        growth[LEAD] = growth.min(axis=0)
        bounds = np.array([demand.bound(least) for demand, least in zip(arrays.demands, growth, strict=True)])
    else:
        bounds = np.array([demand.theorem_1_bound for demand in arrays.demands])
    for item, demand in enumerate(arrays.demands):
        if demand.formula.jumps:
            bounds[item] = demand.times[1]  # Newton's method is slow across a jump, and branch and bound cuts there.
    return bounds


def work_per_scenario(arrays: ScenarioArrays) -> int:
    """About how many values the solver keeps at once for each scenario."""
    steps, items = len(arrays.holding_rates), arrays.item_count
    points = sum(len(demand.times) for demand in arrays.demands)
    if can_list_cells(arrays):
        return items * (steps ** (1 if arrays.common_period else items) + points)
    return items * (items * (steps + 4) + points)


@np.errstate(all="ignore")
def chunk_size(arrays: ScenarioArrays) -> int:
    """How many scenarios like these to solve at once."""
    # The last rounds of branch and bound serve only a few scenarios, and a larger chunk shares their fixed cost.
    return max(_CHUNK_VALUES * (1 if can_list_cells(arrays) else 6) // work_per_scenario(arrays), 1)
