"""The best policy in boxes, by Dinkelbach's method.

For a trial rate λ, TC − λ · ΣT is a sum of one-variable terms. Each period goes to where its marginal cost
crosses λ upward, or to an end of its box. A companion whose marginal cost is above λ at T₁ ends with the lead,
and their marginal costs add. λ then becomes the lowest π in the region, and a box whose own minimiser
costs more than λ can never win, so it is dropped.
"""

from collections.abc import Callable

import numpy as np

from twoitem.model.cost import CostModel, weighted
from twoitem.model.limits import whole_steps
from twoitem.model.numerics import Array, bisect, tidy
from twoitem.solvers.boxes import Best, Boxes

_NEWTON_STEPS = 8
# From a start that is wrong by 1e200, halving λ each round still arrives within this.
_MAX_ROUNDS = 1000

# At given times: the log of marginal cost over λ, and its slope against log t.
Excess = Callable[[Array], tuple[Array, Array]]


def log_excess(marginal: Array, slope: Array, rate: Array) -> tuple[Array, Array]:
    marginal = np.maximum(marginal, 1e-300)
    return np.log(marginal / rate), slope / marginal


def crossing(excess_of: Callable[[Array | None], Excess], start: Array, low: Array, high: Array) -> Array:
    """Where each marginal cost crosses λ upward in [low, high], or the end that it leans to.

    ``excess_of`` gives the function for some columns, or for all. Marginal costs are close to powers of t,
    so Newton's method on logarithms usually needs two steps. Bisection finishes the columns where it does not.
    """
    # Where demand jumps at ``low``, the side that lies in the range counts.
    excess, t, inside = excess_of(None), start, low * (1 + 1e-13)
    for _ in range(_NEWTON_STEPS):
        gap, elasticity = excess(np.maximum(t, inside))
        step = np.exp(gap / np.minimum(np.maximum(elasticity, 1e-3), 1e6))
        previous, t = t, np.fmin(np.fmax(t / step, low), high)
        settled = (np.abs(gap) < 1e-5) | ((t == previous) & (step >= 0))
        if settled.all():
            return t
    columns = (~settled).any(axis=0).nonzero()[0]
    excess, low, high = excess_of(columns), low[:, columns], high[:, columns]
    found = np.where(excess(inside[:, columns])[0] >= 0, low, bisect(lambda times: ~(excess(times)[0] < 0), low, high))
    t[:, columns] = np.where(settled[:, columns], t[:, columns], found)
    return t


def _box_excess(model: CostModel, boxes: Boxes, weights: Array, rate: Array) -> Excess:
    count = model.arrays.item_count
    # The companions' own streams come twice: at their own periods, and at the lead's.
    streams = model.streams(model.all_streams + model.own_streams[1:], boxes.scenario)
    seller = np.concatenate([model.seller, model.seller[: count - 1]])
    weights = np.concatenate([weights, weights[count:]])
    threshold = np.where(boxes.tied, -np.inf, np.where(boxes.low[1:] <= boxes.low[0], rate, np.inf))
    again = 2 * count - 1

    def excess(t: Array) -> tuple[Array, Array]:
        values = weighted(weights, np.array(streams.marginal(t.take(seller, axis=0))))
        joins = values[0, again:] > threshold
        values[:, again:] *= joins
        lead = values[:, :count].sum(axis=1) + values[:, again:].sum(axis=1)
        values[:, count - 1] = lead / (1 + joins.sum(axis=0))
        return log_excess(values[0, count - 1 : again], values[1, count - 1 : again], rate)

    return excess


def whole_neighbours(t: Array, low: Array, high: Array, period_step: Array) -> tuple[Array, Array]:
    """The whole periods on either side of t, inside [low, high]."""
    below = whole_steps(t, period_step)
    return np.clip(tidy(below * period_step), low, high), np.clip(tidy((below + 1) * period_step), low, high)


def _best_whole(model: CostModel, boxes: Boxes, weights: Array, rate: Array, periods: Array) -> Array:
    """In a convex box, the best whole periods for λ are next to the best free ones: pick the sides."""
    assert model.arrays.period_step is not None
    count, streams = model.arrays.item_count, model.streams(model.all_streams, boxes.scenario)
    down, up = whole_neighbours(periods, boxes.low, boxes.high, model.arrays.period_step[boxes.scenario])
    up = np.maximum(up, up[0])
    extra = weighted(weights, streams.totals(up[model.seller])[1] - streams.totals(down[model.seller])[1])
    extra[count - 1 :] -= rate * (up - down)
    may_rise = ~boxes.tied & (extra[count:] < 0)
    must_rise = may_rise | (down[1:] < up[0])
    lead_rises = extra[:count].sum(axis=0) + (extra[count:] * (must_rise ^ may_rise)).sum(axis=0) < 0
    return np.where(np.vstack([lead_rises, np.where(lead_rises, must_rise, may_rise)]), up, down)


def _feasible(boxes: Boxes, t: Array) -> Array:
    periods = np.maximum(t, t[0])
    np.copyto(periods[1:], t[0], where=boxes.tied)
    return periods


def first_guess(model: CostModel, boxes: Boxes) -> Array:
    """The answer for constant demand and no deterioration, a joint EOQ, moved into each box."""
    arrays, count = model.arrays, model.arrays.item_count
    carrying = arrays.carrying_rates.take(arrays.index(boxes.scenario) + boxes.steps * arrays.stride)
    demand = np.array([demand.typical_rate for demand in arrays.demands]).take(boxes.scenario, axis=1)
    growth = carrying * demand
    if count > 1:
        growth[0] += (carrying * arrays.attach_rate.take(boxes.scenario, axis=1)).sum(axis=0) * demand[0]
    reach = 1 / np.maximum(growth, 1e-60)
    reach[0] = reach.min(axis=0)
    guess = reach * np.sqrt(2 * arrays.ordering_cost[boxes.scenario] / reach.sum(axis=0))
    guess = np.minimum(guess, 1 / arrays.deterioration.take(boxes.scenario, axis=1))
    guess = np.minimum(np.maximum(guess, boxes.low), boxes.high)
    if arrays.period_step is not None:
        return whole_neighbours(guess, boxes.low, boxes.high, arrays.period_step[boxes.scenario])[0]
    return guess


def descend(model: CostModel, boxes: Boxes, start: Array, best: Best) -> None:
    """Offer ``best`` the optimum of each box that can beat it, beginning at the periods ``start``."""
    weights = model.weights(boxes.scenario, boxes.steps)
    streams = model.streams(model.all_streams, boxes.scenario)

    def offer(periods: Array) -> Array:
        costs = weighted(weights, streams.totals(periods.take(model.seller, axis=0))[1])
        rate = (model.arrays.ordering_cost[boxes.scenario] + costs.sum(axis=0)) / periods.sum(axis=0)
        best.offer(boxes, periods, rate)
        return rate

    def excess_of(columns: Array | None) -> Excess:
        if columns is None:
            return _box_excess(model, boxes, weights, trial)
        return _box_excess(model, boxes.take(columns), weights[:, columns], trial[columns])

    t = start
    offer(_feasible(boxes, t))
    for _ in range(_MAX_ROUNDS):
        trial = best.rate[boxes.region]
        t = crossing(excess_of, t, boxes.low, boxes.high)
        periods = _feasible(boxes, t)
        if model.arrays.period_step is not None:
            periods = _best_whole(model, boxes, weights, trial, periods)
        alive = offer(periods) <= trial * (1 + 1e-11)
        keep = (alive & (best.rate[boxes.region] < trial * (1 - 1e-9))).nonzero()[0]
        if not len(keep):
            return
        if len(keep) < len(trial):
            boxes, t, weights = boxes.take(keep), t.take(keep, axis=1), weights.take(keep, axis=1)
            streams = model.streams(model.all_streams, boxes.scenario)
