"""Periods that have no limit: what π tends to as they grow, and where a search of them can end."""

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.cost_terms import weighted
from twoitem.model.numerics import Floats
from twoitem.model.tolerances import LONGEST, REAL_GAIN, WORST_COST_RATE
from twoitem.solvers.exact.boxes import Domains


def cost_rate_to_beat(arrays: ScenarioArrays, domains: Domains) -> Floats:
    """For each domain, just below the least π that selling for ever approaches. A policy above that is no optimum."""
    unlimited = domains.high >= LONGEST
    unlimited[LEAD] = unlimited.all(axis=0)
    forever = cost_rates_at_infinity(arrays)[:, domains.scenario].min(axis=0, where=unlimited, initial=np.inf)
    return np.minimum(forever * (1 - REAL_GAIN), WORST_COST_RATE)


def cost_rates_at_infinity(arrays: ScenarioArrays) -> Floats:
    """(item, scenario): what π tends to as one item's period grows for ever, which is its last marginal cost.

    That is finite only if the item has no limit and its last step is free. The lead's period can grow only together
    with all the others, so its row is the mean of all the marginal costs.
    """
    ends_free = (arrays.carrying_rates[-1] == 0) & np.isinf(arrays.limit)
    if not ends_free.any():
        return np.full(ends_free.shape, np.inf)
    # An incremental item still pays for the earlier steps. If its stock shrinks, that cost grows for ever.
    lengths = np.nan_to_num(np.diff(arrays.edges, axis=0), posinf=0)
    paid = np.where(arrays.retroactive, 0, (arrays.carrying_rates * lengths).sum(axis=0))
    sale_cost = np.where(ends_free & ((paid == 0) | (arrays.depletion == 0)), paid, np.inf)

    def marginal(demand_rate: Floats) -> Floats:
        return np.where((sale_cost == 0) | np.isinf(sale_cost), sale_cost, demand_rate * sale_cost)

    demand = np.array([demand.final_rate() for demand in arrays.demands])
    own = marginal(demand)
    # The lead's stock effect makes an attached cost per sale grow for ever too.
    attached = np.where((arrays.stock_effect[LEAD] > 0) & (sale_cost > 0), np.inf, marginal(demand[LEAD]))
    attached = np.where(arrays.attach_rate > 0, arrays.attach_rate * attached, 0)
    companions = np.full_like(own[COMPANIONS], np.inf) if arrays.common_period else own[COMPANIONS]
    return np.vstack([(own + attached).mean(axis=0), companions])


def with_finite_ends(model: CostModel, domains: Domains, target: Floats) -> Domains:
    """Give each unlimited period an end, such that no policy past it beats the ``target`` λ.

    A longer period adds its marginal cost to φ = TC − λ · ΣT, and takes off λ. It may also let the other periods grow,
    so with N items it takes off N · λ at most. The end is where the item's own marginal cost is above that and rising.
    It will go on rising, because demand that fades would have given the item a limit.
    """
    arrays, scenario, unlimited = model.arrays, domains.scenario, domains.high >= LONGEST
    if not unlimited.any():
        return domains
    ends = _where_marginal_cost_passes(model, domains, arrays.item_count * target)
    # A companion may also have to last until the lead runs out.
    lead_end = np.where(unlimited.all(axis=0), ends.max(axis=0), domains.high.min(axis=0))
    ends = np.maximum(ends, lead_end)
    if arrays.period_step is not None:
        ends += arrays.period_step[scenario]  # Room to round up.
    return Domains(scenario, domains.low, np.where(unlimited, ends, domains.high))


def _where_marginal_cost_passes(model: CostModel, domains: Domains, level: Floats) -> Floats:
    """For each unlimited period, a time in its last step at which its own marginal cost is above ``level`` and rising.

    The time is multiplied by 4 until that is so. Limited periods get their limit.
    """
    arrays, scenario, too_early = model.arrays, domains.scenario, domains.high >= LONGEST
    last_step = arrays.step_of(scenario, domains.high)
    terms, weights = model.terms(scenario, model.own), model.own_weights(scenario, last_step)
    last_break = arrays.in_steps(arrays.edges, last_step, scenario)
    times = np.where(too_early, 2 * np.maximum(last_break, arrays.ordering_cost[scenario] / level), domains.high)
    while too_early.any():
        cost, log_slope = (weighted(weights, values) for values in terms.marginal(times))
        too_early &= (times < LONGEST) & ~((cost >= level) & (log_slope > 0))
        if arrays.item_count > 1:
            # The lead cannot outlast its companions, so it needs no end later than theirs.
            too_early[LEAD] &= too_early[COMPANIONS].any(axis=0)
        times = np.where(too_early, np.minimum(times * 4, LONGEST), times)
    return times
