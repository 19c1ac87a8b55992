"""How long each item of one scenario may sell."""

from functools import lru_cache

import numpy as np

from twoitem.model.demand import Demand, DemandArrays
from twoitem.model.scenario import Scenario


def demand_ends(scenario: Scenario) -> list[float]:
    """The time past which each item's demand is not defined; infinity where there is none."""
    return [_limit_and_end(item.demand, item.max_period)[1] for item in scenario.items]


def item_limits(scenario: Scenario) -> tuple[float, ...]:
    """The longest period of each item; infinity where there is none."""
    return tuple(_limit_and_end(item.demand, item.max_period)[0] for item in scenario.items)


# Many parts of a page ask for the same limit, and a polynomial's takes a search for roots.
@lru_cache(maxsize=256)
@np.errstate(all="ignore")
def _limit_and_end(demand: Demand, max_period: float | None) -> tuple[float, float]:
    arrays = DemandArrays.stack([demand])
    return float(arrays.limit(np.array([max_period or np.inf]))[0]), float(arrays.end()[0])
