"""The best policy that a search has found so far."""

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats
from twoitem.model.tolerances import SAME_COST, TIE
from twoitem.solvers.exact.boxes import Boxes


class BestSoFar:
    """The policy with the least π in each domain. Until there is one, ``cost_rate`` is the π that it must beat."""

    def __init__(self, arrays: ScenarioArrays, to_beat: Floats) -> None:
        self._arrays, self._score = arrays, to_beat.copy()
        self.cost_rate = to_beat.copy()  # (domain)
        self.periods = np.full((arrays.item_count, len(to_beat)), np.nan)  # (item, domain)
        self.steps = np.zeros(self.periods.shape, dtype=np.intp)  # (item, domain)
        # Where a search ran out of rounds, so that what it found is not known to be the optimum.
        self.unsettled = np.zeros(len(to_beat), dtype=bool)

    def update(self, boxes: Boxes, periods: Floats, cost_rate: Floats) -> None:
        """Given one policy in each box, keep those that are the best of their domains."""
        # A policy that is just over a break is only approached, so a small penalty makes it lose a tie.
        score = cost_rate * (1 + TIE * self._arrays.on_open_edge(boxes.scenario, boxes.steps, periods).sum(axis=0))
        np.minimum.at(self._score, boxes.domain, score)
        # Between equal scores the later policy wins, because its periods have had more refinement.
        winners = (score <= self._score[boxes.domain] * (1 + SAME_COST)).nonzero()[0]
        domains = boxes.domain[winners]
        self.cost_rate[domains] = cost_rate[winners]
        self.periods[:, domains] = periods.take(winners, axis=1)
        self.steps[:, domains] = boxes.steps.take(winners, axis=1)
