"""Where branch and bound first cuts each period's range, so that the cost has a simple shape between two cuts.

Arrays of cut points are (cut point, item, domain). Items have different numbers of them, so they are padded with 0.
"""

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats
from twoitem.model.tolerances import CUT_RATIO, SHORTEST
from twoitem.solvers.exact.boxes import Domains
from twoitem.solvers.exact.strategy import rising_until


def cut_points_of(arrays: ScenarioArrays, domains: Domains) -> Floats:
    """Every break and kink of demand; and from where a marginal cost may fall, times a fixed ratio apart."""
    rises_until, first_break, by_item = rising_until(arrays), arrays.edges[1].min(axis=0), []
    for item, demand in enumerate(arrays.demands):
        kinks = np.concatenate([arrays.edges[1:-1, item], demand.times[1:-1]]).take(domains.scenario, axis=1)
        # Before the first break no rate has changed, so Theorem 1 applies there in either holding mode.
        may_fall_from = np.maximum(rises_until[item], np.minimum(first_break, demand.theorem_1_bound))
        end, ratio = domains.high[item], CUT_RATIO[demand.kind]
        start = np.clip(may_fall_from[domains.scenario], np.maximum(domains.low[item], SHORTEST), end)
        count = int(np.ceil(np.log(np.fmax(end / start, 1)).max() / np.log(ratio)))
        by_item.append(np.concatenate([kinks, start * ratio ** np.arange(count)[:, None]]))
    padded = np.zeros((max(map(len, by_item)), *domains.low.shape))
    for item, times in enumerate(by_item):
        padded[: len(times), item] = times
    return padded
