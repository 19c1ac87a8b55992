"""How long each item may sell."""

from functools import lru_cache

import numpy as np

from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.demand import Demand, DemandArrays
from twoitem.model.numerics import Floats, just_past
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME


def demand_ends(scenario: Scenario) -> list[float]:
    """The time past which each item's demand is not defined; infinity where there is none."""
    return [_limit_and_end(item.demand, item.max_period)[1] for item in scenario.items]


def item_limits(scenario: Scenario) -> tuple[float, ...]:
    """The longest period of each item; infinity where there is none."""
    return tuple(_limit_and_end(item.demand, item.max_period)[0] for item in scenario.items)


def limits_without_bound(scenario: Scenario) -> list[float]:
    """Each item's shelf life or the end of its demand, whichever is first. Only π needs Theorem 1's bound too."""
    ends = zip(scenario.items, demand_ends(scenario), strict=True)
    return [min(item.max_period or np.inf, end) for item, end in ends]


def bounds_that_hide_a_step(arrays: ScenarioArrays) -> Floats:
    """(item, scenario): Theorem 1's bound, where a holding step could be reached but for it. Elsewhere infinity."""

    def longest_within(limit: Floats) -> Floats:
        step = arrays.period_step
        return limit if step is None else np.floor(limit / step * (1 + SAME_TIME)) * step

    breaks, searched = just_past(arrays.edges[1:-1]), longest_within(arrays.limit)
    if not ((breaks >= searched.min(axis=0)) & (breaks < np.inf)).any():
        return np.full(searched.shape, np.inf)
    # The lead runs out first, so every item's limit holds for it. With a common period, it holds for all.
    tied = slice(None) if arrays.common_period else slice(LEAD, LEAD + 1)
    reach = longest_within(np.minimum(arrays.max_period, [demand.end() for demand in arrays.demands]))
    reach[tied] = reach.min(axis=0)
    last_break = breaks.max(axis=0, where=breaks < reach, initial=-np.inf)
    return np.where(searched <= np.maximum(last_break, last_break[tied].max(axis=0)), arrays.limit, np.inf)


# Many parts of a page ask for the same limit, and a polynomial's takes a search for roots.
@lru_cache(maxsize=256)
@np.errstate(all="ignore")
def _limit_and_end(demand: Demand, max_period: float | None) -> tuple[float, float]:
    arrays = DemandArrays.stack([demand])
    return float(arrays.limit(np.array([max_period or np.inf]))[0]), float(arrays.end()[0])
