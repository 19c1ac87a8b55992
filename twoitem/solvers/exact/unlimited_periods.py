"""Periods that have no limit: what π tends to as they grow, and where a search of them can end."""

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats
from twoitem.model.pieces import weighted
from twoitem.model.tolerances import LONGEST, REAL_GAIN, WORST_COST_RATE
from twoitem.solvers.exact.boxes import Domains


def cost_rate_to_beat(arrays: ScenarioArrays, domains: Domains) -> Floats:
    """For each domain, just below the least π that selling for ever approaches. A policy above that is no optimum."""
    unlimited = domains.high >= LONGEST
    unlimited[LEAD] = unlimited.all(axis=0)
    forever = cost_rates_at_infinity(arrays)[:, domains.scenario].min(axis=0, where=unlimited, initial=np.inf)
    return np.minimum(forever * (1 - REAL_GAIN), WORST_COST_RATE)


def cost_rates_at_infinity(arrays: ScenarioArrays) -> Floats:
    """(item, scenario): what π tends to as one item's period grows for ever. Infinity where π grows, or it cannot.

    All earlier costs are then spread over an endless time, so π tends to the last marginal cost, f · K.
    """
    sale_cost = _final_sale_costs(arrays)
    if np.isinf(sale_cost).all():
        return sale_cost
    demand = np.array([demand.final_rate() for demand in arrays.demands])
    own = _final_marginal_costs(demand, sale_cost)

    # The lead's stock effect makes an attached sale cost grow for ever, unless it is 0.
    attached_sale_cost = np.where((arrays.stock_effect[LEAD] > 0) & (sale_cost > 0), np.inf, sale_cost)
    attached = np.where(
        arrays.attach_rate > 0, _final_marginal_costs(arrays.attach_rate * demand[LEAD], attached_sale_cost), 0
    )
    # The lead's period can grow only together with all the others, so π tends to the mean of all marginal costs.
    all_together = (own + attached).mean(axis=0)
    each_alone = np.full_like(own[COMPANIONS], np.inf) if arrays.common_period else own[COMPANIONS]
    return np.vstack([all_together, each_alone])


def _final_sale_costs(arrays: ScenarioArrays) -> Floats:
    """(item, scenario): what K, the cost behind one sale, tends to. Infinity if it grows, or the item has a limit."""
    last_step_is_free = (arrays.carrying_rates[-1] == 0) & np.isinf(arrays.limit)
    if not last_step_is_free.any():
        return np.full(last_step_is_free.shape, np.inf)
    # A retroactive item then pays nothing. An incremental one has paid for each unit in the earlier steps.
    step_lengths = np.nan_to_num(np.diff(arrays.edges, axis=0), posinf=0)
    paid = np.where(arrays.retroactive, 0, (arrays.carrying_rates * step_lengths).sum(axis=0))
    # If its stock shrinks, ever more of those units are needed for one sale.
    grows = (paid > 0) & (arrays.depletion > 0)
    return np.where(last_step_is_free & ~grows, paid, np.inf)


def _final_marginal_costs(demand: Floats, sale_cost: Floats) -> Floats:
    """f · K. A K of 0 or infinity decides alone, since demand with no limit fades more slowly than K grows."""
    return np.where((sale_cost == 0) | np.isinf(sale_cost), sale_cost, demand * sale_cost)


def with_finite_ends(model: CostModel, domains: Domains, target: Floats) -> Domains:
    """Give each unlimited period an end, such that no policy past it beats the ``target`` λ.

    A longer period adds its marginal cost to φ = TC − λ · ΣT, and takes off λ. It may also let the other periods grow,
    so with N items it takes off N · λ at most. The end is where the item's own marginal cost is above that for good.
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
    """For each unlimited period, a time in its last step from which its own marginal cost stays above ``level``.

    The time is multiplied by 4 until that is so. Limited periods get their limit.
    """
    arrays, scenario, too_early = model.arrays, domains.scenario, domains.high >= LONGEST
    last_step = arrays.step_of(scenario, domains.high)
    terms, weights = model.terms(scenario, model.own), model.own_weights(scenario, last_step)
    last_break = arrays.in_steps(arrays.edges, last_step, scenario)
    times = np.where(too_early, 2 * np.maximum(last_break, arrays.ordering_cost[scenario] / level), domains.high)
    while too_early.any():
        is_above = weighted(weights, terms.marginal(times).cost) >= level
        never_falls = terms.slope_range(times, np.full(times.shape, LONGEST)).low >= 0
        too_early &= (times < LONGEST) & ~(is_above & never_falls)
        if arrays.item_count > 1:
            # The lead cannot outlast its companions, so it needs no end later than theirs.
            too_early[LEAD] &= too_early[COMPANIONS].any(axis=0)
        times = np.where(too_early, np.minimum(times * 4, LONGEST), times)
    return times
