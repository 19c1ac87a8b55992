"""The exact solver: the policy with the least cost rate π = TC / ΣT, for each of many scenarios.

Choose a *target* cost rate λ. A policy beats it exactly when its *excess*, φ = TC − λ · ΣT, is negative. φ is easier
to minimise than π, because it is a sum with one part for each period. Both ways to search below are built on that.
"""

import numpy as np

from twoitem.errors import Problem
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.solvers.exact.best_so_far import BestSoFar
from twoitem.solvers.exact.boxes import Domains, list_cells
from twoitem.solvers.exact.branch_and_bound import branch_and_bound
from twoitem.solvers.exact.dinkelbach import dinkelbach, eoq_guess
from twoitem.solvers.exact.strategy import can_list_cells
from twoitem.solvers.exact.unlimited_periods import cost_rate_to_beat
from twoitem.solvers.failures import UNSETTLED, explain_failures
from twoitem.solvers.policy_arrays import PolicyArrays, describe_policies


# The arithmetic passes through infinities on purpose. A result that overflowed is refused at the end.
@np.errstate(all="ignore")
def solve_exactly(arrays: ScenarioArrays) -> tuple[PolicyArrays, dict[int, Problem]]:
    """Every scenario's optimum, and by their numbers, the reason for each scenario that has none."""
    model, domains = CostModel(arrays), Domains.whole(arrays)
    best = find_optima(model, domains)
    policies = describe_policies(model, domains.scenario, best.steps, best.periods)
    unsettled = dict.fromkeys(best.unsettled.nonzero()[0].tolist(), UNSETTLED)
    return policies, unsettled | explain_failures(arrays, ~policies.valid)


def find_optima(model: CostModel, domains: Domains) -> BestSoFar:
    """The best periods in each domain. They are NaN where it is empty, or where π falls for ever."""
    to_beat = cost_rate_to_beat(model.arrays, domains)
    best = BestSoFar(model.arrays, to_beat)
    domains = domains.emptied(to_beat == 0)  # No policy costs less than nothing.
    if can_list_cells(model.arrays):
        # π has one minimum in each cell, and the cells are few: minimise in all of them.
        boxes = list_cells(model.arrays, domains)
        dinkelbach(model, boxes, eoq_guess(model.arrays, boxes), best)
    else:
        # Find good policies by Dinkelbach's method, and rule out all other values of T₁ by lower bounds on φ.
        branch_and_bound(model, domains, best)
    best.periods = model.arrays.onto_breaks(domains.scenario, best.steps, best.periods)
    return best
