"""The best policy in boxes, by Dinkelbach's method.

For a trial rate λ, TC − λ · ΣT is a sum of one-variable terms. Each period goes to where its marginal cost
crosses λ upward, or to an end of its box. A companion whose marginal cost is above λ at T₁ ends with the lead,
and their marginal costs add. λ then becomes the lowest π in the region, and a box whose own minimiser
costs more than λ can never win, so it is dropped.

Periods are arrays of (item, box).
"""

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CostModel
from twoitem.model.cost_terms import Marginal, weighted
from twoitem.model.limits import whole_neighbours
from twoitem.model.numerics import Floats, Indices
from twoitem.model.tolerances import DESCENT_ROUNDS, LONGEST, REAL_GAIN, SEARCH_GAP
from twoitem.solvers.exact.boxes import Best, Boxes
from twoitem.solvers.exact.crossing import crossing


def descend(model: CostModel, boxes: Boxes, start: Floats, best: Best) -> None:
    """Offer ``best`` the optimum of each box that can beat it, beginning at the periods ``start``."""
    costs, times = BoxCosts(model, boxes), start
    periods = in_order(boxes, times)
    best.offer(boxes, periods, costs.cost_rate(periods))
    for _ in range(DESCENT_ROUNDS):
        boxes = costs.boxes
        costs.trial = trial = best.rate[boxes.region]
        times = crossing(costs, times, boxes.low, boxes.high)
        periods = costs.best_whole_periods(in_order(boxes, times))
        rate = costs.cost_rate(periods)
        best.offer(boxes, periods, rate)

        can_win = rate <= trial * (1 + SEARCH_GAP)
        still_falling = best.rate[boxes.region] < trial * (1 - REAL_GAIN)
        going_on = (can_win & still_falling).nonzero()[0]
        if not len(going_on):
            return
        if len(going_on) < len(trial):
            costs, times = costs.take(going_on), times.take(going_on, axis=1)
    best.unsettled[costs.boxes.region] = True


def in_order(boxes: Boxes, times: Floats) -> Floats:
    """The periods, if no companion may end before the lead and tied ones end with it."""
    periods = np.maximum(times, times[LEAD])
    np.copyto(periods[COMPANIONS], times[LEAD], where=boxes.tied)
    return periods


def first_guess(model: CostModel, boxes: Boxes) -> Floats:
    """The answer for constant demand and no deterioration, a joint EOQ, moved into each box."""
    arrays, scenario = model.arrays, boxes.scenario
    carrying = arrays.in_steps(arrays.carrying_rates, boxes.steps, scenario)
    demand = np.array([demand.typical_rate for demand in arrays.demands]).take(scenario, axis=1)
    # Each marginal cost is then ``growth`` times its period.
    growth = carrying * demand
    growth[LEAD] += (carrying * arrays.attach_rate.take(scenario, axis=1)).sum(axis=0) * demand[LEAD]
    reach = np.minimum(1 / growth, LONGEST)
    reach[LEAD] = reach.min(axis=0)
    guess = reach * np.sqrt(2 * arrays.ordering_cost[scenario] / reach.sum(axis=0))
    guess = np.minimum(guess, 1 / arrays.deterioration.take(scenario, axis=1))
    guess = np.minimum(np.maximum(guess, boxes.low), boxes.high)
    if arrays.period_step is None:
        return guess
    shorter, _ = whole_neighbours(guess, boxes.low, boxes.high, arrays.period_step[scenario])
    return shorter


class BoxCosts:
    """The cost function at the rates of some boxes, and the trial rate λ of each."""

    def __init__(self, model: CostModel, boxes: Boxes) -> None:
        self._model, self.boxes = model, boxes
        self._weights = model.weights(boxes.scenario, boxes.steps)  # (stream, box)
        self._streams = model.streams(boxes.scenario)
        self._companions = model.streams(boxes.scenario, model.companions)
        self._may_join = boxes.low[COMPANIONS] <= boxes.low[LEAD]
        self.trial = np.zeros(len(boxes.region))

    def take(self, columns: Indices) -> "BoxCosts":
        some = BoxCosts(self._model, self.boxes.take(columns))
        some.trial = self.trial[columns]
        return some

    def _stream_costs(self, periods: Floats) -> Floats:
        return weighted(self._weights, self._streams.totals(periods.take(self._model.seller, axis=0)).cost)

    def cost_rate(self, periods: Floats) -> Floats:
        """π, the paper's (10)."""
        total = self._model.arrays.ordering_cost[self.boxes.scenario] + self._stream_costs(periods).sum(axis=0)
        return total / periods.sum(axis=0)

    def marginal(self, t: Floats) -> Marginal:
        """What each item sets against λ. The lead's is shared with the companions that end with it."""
        model, weights = self._model, self._weights
        alone = self._streams.marginal(t.take(model.seller, axis=0))
        with_lead = self._companions.marginal(np.broadcast_to(t[LEAD], self._may_join.shape))
        too_dear = weighted(weights[model.companions], with_lead.cost) > self.trial
        joins = self.boxes.tied | (self._may_join & too_dear)
        joined_weights, sharers = weights[model.companions] * joins, 1 + joins.sum(axis=0)

        def by_item(streams: Floats, joined: Floats) -> Floats:
            streams = weighted(weights, streams)
            together = streams[model.ends_with_lead].sum(axis=0) + weighted(joined_weights, joined).sum(axis=0)
            streams[model.lead] = together / sharers
            return streams[model.own]

        return Marginal(by_item(alone.cost, with_lead.cost), by_item(alone.slope, with_lead.slope))

    def best_whole_periods(self, periods: Floats) -> Floats:
        """In a convex box, the best whole periods for λ are next to the best free ones: pick the sides."""
        model, boxes = self._model, self.boxes
        if model.arrays.period_step is None:
            return periods
        down, up = whole_neighbours(periods, boxes.low, boxes.high, model.arrays.period_step[boxes.scenario])
        up = np.maximum(up, up[LEAD])
        # What rounding up adds to TC − λ · ΣT, by stream.
        extra = self._stream_costs(up) - self._stream_costs(down)
        extra[model.own] -= self.trial * (up - down)
        wants_up = ~boxes.tied & (extra[model.companions] < 0)
        pushed_up = ~wants_up & (down[COMPANIONS] < up[LEAD])
        lead_up = extra[model.ends_with_lead].sum(axis=0) + (extra[model.companions] * pushed_up).sum(axis=0) < 0
        return np.where(np.vstack([lead_up, wants_up | (lead_up & pushed_up)]), up, down)
