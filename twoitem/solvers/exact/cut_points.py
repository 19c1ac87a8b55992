"""Where branch and bound cuts the range of each period before its first round.

Arrays of times are (time, item, domain). Items have different numbers of them, so they are padded with 0.
"""

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost_terms import Terms
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import MOST_INTERVALS, NEGLIGIBLE_TURN, SHORTEST
from twoitem.solvers.exact.padding import Selection

# An interval that may hold a turn is cut into this many parts. Two would do, but would take more rounds.
_PARTS = 8


def breaks_and_kinks(arrays: ScenarioArrays, scenario: Indices) -> Floats:
    """Between two of these, an item has one holding rate and one formula for its demand."""
    breaks, kinks = arrays.edges[1:-1], [demand.times[1:-1] for demand in arrays.demands]
    padded = np.zeros((max(map(len, kinks)), *breaks.shape[1:]))
    for item, times in enumerate(kinks):
        padded[: len(times), item] = times
    return np.concatenate([breaks, padded]).take(scenario, axis=-1)


def turning_points(terms: Terms, start: Floats, end: Floats, present: Mask) -> tuple[Floats, Mask]:
    """Cuts around every peak and dip of some marginal costs, in intervals that hold no break or kink.

    Between the cuts a marginal cost only rises, only falls, or changes too little to matter. No turn can be missed:
    an interval is cut again and again until the range of its slope proves one of the three.
    Also returns the domains in which that took too many intervals.
    """
    cuts, unsettled = [], np.zeros(start.shape[-1], dtype=bool)
    while present.any():
        start = np.maximum(start, SHORTEST)
        low, high = terms.slope_range(start, end)
        may_turn = present & ~((low > 0) | (high < 0) | (low == high))
        # The share by which the marginal cost can change in the interval, times the share of the period that it covers.
        change = np.fmin(np.maximum(high, -low) * (end - start), 1) * (end - start) / start
        negligible = may_turn & (change <= NEGLIGIBLE_TURN)
        if negligible.any():
            found = Selection(negligible)
            cuts += [np.where(found.present, found.of(times), 0) for times in (start, end)]

        to_cut = may_turn & ~negligible
        unsettled |= to_cut.sum(axis=(0, 1)) * _PARTS > MOST_INTERVALS
        rest = Selection(to_cut & ~unsettled)
        times = np.linspace(rest.of(start), rest.of(end), _PARTS + 1)
        start, end = np.concatenate(times[:-1]), np.concatenate(times[1:])
        present = np.tile(rest.present, (_PARTS, 1, 1))
    return np.concatenate([start[:0], *cuts]), unsettled
