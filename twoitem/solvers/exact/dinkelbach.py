"""Dinkelbach's method, which minimises the ratio π = TC / ΣT in boxes.

1. Set the target λ to the least π found so far in the box's domain.
2. In each box, find the periods that minimise φ = TC − λ · ΣT. Each goes to its crossing (``crossing.py``).
3. If even those periods have a π above λ, no policy in the box beats λ. Drop the box.
4. Repeat with the other boxes until λ no longer falls.

The crossings are the box's minimum if the marginal costs rise throughout the box, as they do when all cells are
listed. Branch and bound also passes other boxes. There the method only finds good policies, and the lower bounds prove
that none is better.

Periods are arrays of (item, box).
"""

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.cost import CellCost, CompanionCost, CostModel
from twoitem.model.numerics import Floats, Indices
from twoitem.model.pieces import Marginal
from twoitem.model.tolerances import DINKELBACH_ROUNDS, LONGEST, REAL_GAIN, SEARCH_GAP
from twoitem.solvers.exact.best_so_far import BestSoFar
from twoitem.solvers.exact.boxes import Boxes
from twoitem.solvers.exact.crossing import crossing
from twoitem.solvers.exact.whole_periods import whole_neighbours


def dinkelbach(model: CostModel, boxes: Boxes, guess: Floats, best: BestSoFar) -> None:
    """Update ``best`` with the minimum of each box that can beat it, starting from the periods ``guess``."""
    problem, periods = BoxProblem(model, boxes, best.cost_rate[boxes.domain]), boxes.feasible(guess)
    best.update(boxes, periods, problem.cost.cost_rate(periods))
    for _ in range(DINKELBACH_ROUNDS):
        boxes = problem.boxes
        problem.target = target = best.cost_rate[boxes.domain]
        guess = crossing(problem, guess, boxes.low, boxes.high)
        previous, periods = periods, problem.best_whole_periods(boxes.feasible(guess))
        if np.array_equal(periods, previous):
            return
        cost_rate = problem.cost.cost_rate(periods)
        best.update(boxes, periods, cost_rate)

        can_win = cost_rate <= target * (1 + SEARCH_GAP)
        target_falls = best.cost_rate[boxes.domain] < target * (1 - REAL_GAIN)
        kept = (can_win & target_falls).nonzero()[0]
        if not len(kept):
            return
        if len(kept) < len(target):
            problem, guess = problem.take(kept), guess.take(kept, axis=1)
    best.unsettled[problem.boxes.domain] = True


class BoxProblem:
    """To minimise φ in each of some boxes, for the ``target`` λ of each."""

    def __init__(self, model: CostModel, boxes: Boxes, target: Floats) -> None:
        self._model, self.boxes, self.target = model, boxes, target
        self.cost = CellCost(model, boxes.scenario, boxes.steps)
        self._companion_cost = CompanionCost(model, boxes.scenario, boxes.steps[COMPANIONS])
        self._can_end_with_lead = boxes.low[COMPANIONS] <= boxes.low[LEAD]

    def take(self, columns: Indices) -> "BoxProblem":
        return BoxProblem(self._model, self.boxes.take(columns), self.target[columns])

    def marginal(self, t: Floats) -> Marginal:
        """For each item, the marginal cost that equals λ at its best period.

        A companion whose marginal cost is already above λ at T₁ would do best to run out sooner, but may not. It ends
        with the lead. Moving T₁ then moves n periods, and φ is least where their n marginal costs add up to n · λ.
        So the lead's row is the mean over the lead and those companions.
        """
        each = self.cost.marginal(t)
        at_lead = self._companion_cost.marginal(t[:1].repeat(len(t) - 1, axis=0))
        ends_with_lead = self.boxes.with_lead | (self._can_end_with_lead & (at_lead.cost > self.target))
        n = 1 + ends_with_lead.sum(axis=0)
        each.cost[LEAD] = (each.cost[LEAD] + at_lead.cost.sum(axis=0, where=ends_with_lead)) / n
        each.log_slope[LEAD] = (each.log_slope[LEAD] + at_lead.log_slope.sum(axis=0, where=ends_with_lead)) / n
        return each

    def best_whole_periods(self, periods: Floats) -> Floats:
        """If periods must be whole: round each one down or up, whichever gives the lower φ."""
        period_step, boxes = self._model.arrays.period_step, self.boxes
        if period_step is None:
            return periods
        down, up = map(boxes.feasible, whole_neighbours(periods, boxes.low, boxes.high, period_step[boxes.scenario]))
        # What rounding each period up, not down, adds to φ.
        added = self.cost.cost_by_period(up) - self.cost.cost_by_period(down) - self.target * (up - down)
        # A companion goes up if that lowers φ. If not, it still has to when the lead goes up past it.
        goes_up = ~boxes.with_lead & (added[COMPANIONS] < 0)
        goes_up_with_lead = ~goes_up & (down[COMPANIONS] < up[LEAD])
        lead_goes_up = added[LEAD] + added[COMPANIONS].sum(axis=0, where=goes_up_with_lead) < 0
        return np.where(np.vstack([lead_goes_up, goes_up | (goes_up_with_lead & lead_goes_up)]), up, down)


def eoq_guess(arrays: ScenarioArrays, boxes: Boxes) -> Floats:
    """Periods to start from: the best ones for constant demand and small θ, moved into each box.

    Each marginal cost is then a slope times its period, the paper's (13) and (14), and the answer is much like the
    economic order quantity: T = π / slope, with π = √(2A / Σ 1/slope).
    """
    scenario = boxes.scenario
    carrying_rate = arrays.in_steps(arrays.carrying_rates, boxes.steps, scenario)
    demand = np.array([demand.typical_rate for demand in arrays.demands]).take(scenario, axis=1)
    slope = carrying_rate * demand
    slope[LEAD] += (carrying_rate * arrays.attach_rate.take(scenario, axis=1)).sum(axis=0) * demand[LEAD]
    inverse = np.minimum(1 / slope, LONGEST)
    inverse[LEAD] = inverse.min(axis=0)  # The lead's period is the shortest.
    guess = inverse * np.sqrt(2 * arrays.ordering_cost[scenario] / inverse.sum(axis=0))
    guess = np.minimum(guess, 1 / arrays.depletion.take(scenario, axis=1))  # Later, the costs grow exponentially.
    guess = np.minimum(np.maximum(guess, boxes.low), boxes.high)
    if arrays.period_step is None:
        return guess
    return whole_neighbours(guess, boxes.low, boxes.high, arrays.period_step[scenario])[0]
