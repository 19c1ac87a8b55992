"""How long each item may sell, where the cost is known to be convex, and whether an optimum exists."""

from functools import lru_cache

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.demand_arrays import DemandArrays
from twoitem.model.demand_kinds import Demand
from twoitem.model.numerics import Floats, round_15_digits
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import PAST_A_KINK, SAME_TIME


def _limit(demand: DemandArrays, max_period: Floats, bound: Floats) -> Floats:
    if demand.piecewise:
        return np.minimum(max_period, demand.end())
    limit = np.where(max_period < np.inf, max_period, bound)
    return np.minimum(limit, demand.end()) if demand.kind == "polynomial" else limit


def limits(arrays: ScenarioArrays) -> tuple[Floats, Floats]:
    """Each item's limit, and the time up to which all marginal costs of its demand are sure to rise.

    A marginal cost f · K rises while f · (t K′ / K) + t f′ > 0. For retroactive rates t K′ / K >= 1, which is
    Theorem 1's bound. Incremental rates that fall can lower it, but not below the deepest fall.
    """
    bounds = np.array([demand.bound() for demand in arrays.demands])
    limit = np.array([_limit(*each) for each in zip(arrays.demands, arrays.max_period, bounds, strict=True)])
    if any(arrays.incremental):
        highest = np.maximum.accumulate(arrays.carrying_rates)
        falls = np.where(highest > 0, arrays.carrying_rates / highest, 1).min(axis=0)
        shares = np.where(arrays.retroactive, 1, falls)
        shares[0] = shares.min(axis=0)
        bounds = np.array([demand.bound(share) for demand, share in zip(arrays.demands, shares, strict=True)])
    for item, demand in enumerate(arrays.demands):
        if demand.kind == "totals":
            bounds[item] = demand.times[1]  # The marginal cost jumps from one total to the next.
    return limit, bounds


def demand_ends(scenario: Scenario) -> list[float]:
    return [float(DemandArrays.stack([item.demand]).end()[0]) for item in scenario.items]


def item_limits(scenario: Scenario) -> tuple[float, ...]:
    """The longest period of each item; infinity where there is none."""
    return tuple(_item_limit(item.demand, item.max_period) for item in scenario.items)


# The parts of a page and the frames of a film each ask, and a polynomial's limit takes a search for roots.
@lru_cache(maxsize=256)
@np.errstate(all="ignore")
def _item_limit(demand: Demand, max_period: float | None) -> float:
    arrays = DemandArrays.stack([demand])
    return float(_limit(arrays, np.array([max_period or np.inf]), arrays.bound())[0])


def rates_at_infinity(arrays: ScenarioArrays, limit: Floats) -> Floats:
    """What π tends to as each item sells for ever; infinity where it cannot, or where the cost runs away.

    The lead can do so only together with every companion.
    """
    unlimited = np.isinf(limit)
    free = arrays.carrying_rates[-1] == 0
    if not (free & unlimited).any():
        return np.full(limit.shape, np.inf)
    lengths = np.nan_to_num(np.diff(arrays.edges, axis=0), posinf=0)
    paid = np.where(arrays.retroactive, 0, (arrays.carrying_rates * lengths).sum(axis=0))
    unit_cost = np.where(free & ((paid == 0) | (arrays.deterioration == 0)), paid, np.inf)
    demand = np.array([demand.final_rate() for demand in arrays.demands])

    def marginal(rate: Floats) -> Floats:
        product = np.where(unit_cost == 0, 0, np.where(np.isinf(unit_cost), np.inf, rate * unit_cost))
        return np.where(unlimited, product, np.inf)

    own = marginal(demand)
    attached = np.where(arrays.attach_rate > 0, arrays.attach_rate * marginal(demand[0]), 0)
    together = (own + attached).mean(axis=0)
    return np.vstack([together, np.full_like(own[1:], np.inf) if arrays.common_period else own[1:]])


def whole_steps(times: Floats, period_step: Floats | float) -> Floats:
    """How many whole period steps fit into each time, forgiving its rounding error."""
    return np.floor(times / period_step * (1 + SAME_TIME))


def whole_periods_in(low: Floats, high: Floats, period_step: Floats) -> tuple[Floats, Floats]:
    """The first and last whole period in (low, high]. The first is the greater where there is none.

    One that passes ``high`` by a rounding error is put on it, so that it stays within its step and its limit.
    """
    first = np.maximum(round_15_digits((whole_steps(low, period_step) + 1) * period_step), low * (1 + PAST_A_KINK))
    last = np.nan_to_num(round_15_digits(whole_steps(high, period_step) * period_step))
    return np.where(first <= last, np.minimum(first, high), first), np.minimum(last, high)


def whole_neighbours(t: Floats, low: Floats, high: Floats, period_step: Floats) -> tuple[Floats, Floats]:
    """The whole periods on either side of t, inside [low, high]."""
    below = whole_steps(t, period_step)
    return np.clip(round_15_digits(below * period_step), low, high), np.clip(
        round_15_digits((below + 1) * period_step), low, high
    )
