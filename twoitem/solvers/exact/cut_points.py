"""Before the search: a first policy to beat, an end for periods that have none, and where to cut their ranges."""

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CostModel
from twoitem.model.cost_terms import weighted
from twoitem.model.numerics import Floats
from twoitem.model.tolerances import LONGEST, SAME_TIME, SHORTEST
from twoitem.solvers.exact.boxes import Best, Boxes, Regions, allowed_ends
from twoitem.solvers.exact.dinkelbach import first_guess, in_order

# Past Theorem 1's bound no stretch ends at more than this times its start, so a marginal cost turns once at most in
# each. Within one total it only rises.
_LONGEST_RATIO = {"exponential": 1.5, "power": 2.0, "polynomial": 1.1, "table": 2.0, "totals": np.inf}


def offer_first_policy(model: CostModel, regions: Regions, best: Best) -> None:
    """Find a first λ from a guess at the best periods in each region."""
    arrays, scenario = model.arrays, regions.scenario
    low, high = np.maximum(regions.low, regions.low[LEAD]), regions.high.copy()
    low[LEAD], high[LEAD] = regions.lead_range(arrays.common_period)
    open_edges = np.broadcast_to(low[LEAD], low.shape) if arrays.common_period else low
    has_room = high[LEAD] > low[LEAD] * (1 + SAME_TIME)
    low, high = allowed_ends(arrays, scenario, low, high)
    steps = arrays.step_of(scenario, np.nextafter(low, np.inf))
    tied = np.full(low[COMPANIONS].shape, arrays.common_period)
    boxes = Boxes(np.arange(len(scenario)), scenario, steps, low, high, tied).where(
        has_room & (low <= high).all(axis=0)
    )
    if not len(boxes.region):
        return
    periods = in_order(boxes, first_guess(model, boxes))
    past_edges = np.nextafter(open_edges.take(boxes.region, axis=1), np.inf)
    boxes.steps = arrays.step_of(boxes.scenario, np.maximum(periods, past_edges))
    best.offer(boxes, periods, model.total_cost(boxes.scenario, boxes.steps, periods) / periods.sum(axis=0))


def with_finite_ends(model: CostModel, regions: Regions, rate: Floats) -> Regions:
    """Give each unlimited period an end, past which its rising marginal cost outweighs all that λ can earn."""
    arrays, scenario, unlimited = model.arrays, regions.scenario, regions.high >= LONGEST
    if not unlimited.any():
        return regions
    streams, earnings = model.streams(scenario, model.own), arrays.item_count * rate
    last_step = arrays.step_of(scenario, regions.high)
    weight = arrays.in_steps(model.step_weights, last_step, scenario)
    last_break = arrays.in_steps(arrays.edges, last_step, scenario)
    ends = np.where(unlimited, 2 * np.maximum(last_break, arrays.ordering_cost[scenario] / earnings), regions.high)
    growing = unlimited
    while growing.any():
        cost, slope = streams.marginal(ends)
        growing = growing & (ends < LONGEST) & ~((weighted(weight, cost) >= earnings) & (weighted(weight, slope) > 0))
        # The lead stops with the first companion that has to.
        growing[LEAD] &= growing[COMPANIONS].any(axis=0) | (arrays.item_count == 1)
        ends = np.where(growing, np.minimum(ends * 4, LONGEST), ends)
    lead_end = np.where(unlimited.all(axis=0), ends.max(axis=0), regions.high.min(axis=0))
    ends = np.maximum(ends, lead_end) + (0 if arrays.period_step is None else arrays.period_step[scenario])
    return Regions(scenario, regions.low, np.where(unlimited, ends, regions.high))


def knots_of(model: CostModel, regions: Regions, rising_until: Floats) -> Floats:
    """(knot, item, region), padded with 0: breaks, table times, and a geometric run where convexity is not assured."""
    arrays, knots = model.arrays, []
    for item, demand in enumerate(arrays.demands):
        kinks = np.concatenate([arrays.edges[1:-1, item], demand.times[1:-1]]).take(regions.scenario, axis=1)
        # Before the first break K is that of a single rate, so Theorem 1's own bound holds there.
        sure = np.maximum(rising_until[item], np.minimum(arrays.edges[1].min(axis=0), demand.bound()))
        end, ratio = regions.high[item], _LONGEST_RATIO[demand.kind]
        start = np.clip(sure[regions.scenario], np.maximum(regions.low[item], SHORTEST), end)
        count = int(np.ceil(np.log(np.fmax(end / start, 1)).max() / np.log(ratio)))
        knots.append(np.concatenate([kinks, start * ratio ** np.arange(count)[:, None]]))
    padded = np.zeros((max(map(len, knots)), *regions.low.shape))
    for item, values in enumerate(knots):
        padded[: len(values), item] = values
    return padded
