"""Where a marginal cost crosses a trial rate λ upward: the one-variable problem that everything reduces to."""

from typing import Protocol, Self

import numpy as np

from twoitem.model.cost_terms import Marginal
from twoitem.model.numerics import Floats, Indices, bisect
from twoitem.model.tolerances import FLATTEST, NEAR_CROSSING, NEAR_ZERO, NEWTON_STEPS, PAST_A_KINK, STEEPEST


class MarginalCosts(Protocol):
    """Marginal costs of (…, column), and the λ of each column."""

    @property
    def trial(self) -> Floats: ...

    def marginal(self, t: Floats) -> Marginal: ...

    def take(self, columns: Indices) -> Self: ...


def crossing(costs: MarginalCosts, start: Floats, low: Floats, high: Floats) -> Floats:
    """The crossing in each [low, high], or the end that the cost leans to.

    Marginal costs are close to powers of t, so Newton's method on logarithms is quick.
    Bisection finishes the columns where it is not.
    """
    # Where demand jumps at ``low``, the side that lies in the range counts.
    t, inside, settled = start, low * (1 + PAST_A_KINK), np.zeros(start.shape, dtype=bool)
    for _ in range(NEWTON_STEPS):
        cost, slope = costs.marginal(np.maximum(t, inside))
        cost = np.maximum(cost, NEAR_ZERO)
        gap, power = np.log(cost / costs.trial), np.minimum(np.maximum(slope / cost, FLATTEST), STEEPEST)
        shrink = np.exp(gap / power)
        # What has settled stays, so that a result does not depend on what is solved beside it.
        previous, t = t, np.where(settled, t, np.fmin(np.fmax(t / shrink, low), high))
        settled |= (np.abs(gap) < NEAR_CROSSING) | ((t == previous) & ~np.isnan(shrink))
        if settled.all():
            return t
    columns = np.flatnonzero((~settled).reshape(-1, t.shape[-1]).any(axis=0))
    some, low, high = costs.take(columns), low[..., columns], high[..., columns]
    found = bisect(lambda times: ~(some.marginal(times).cost < some.trial), low, high)
    found = np.where(some.marginal(inside[..., columns]).cost >= some.trial, low, found)
    t[..., columns] = np.where(settled[..., columns], t[..., columns], found)
    return t
