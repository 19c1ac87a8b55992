"""The best value of one period for a target λ.

A longer period changes φ = TC − λ · ΣT by its marginal cost minus λ. So φ is least where the marginal cost rises
through λ: the *crossing*.
"""

from typing import Protocol, Self

import numpy as np

from twoitem.model.numerics import Floats, Indices, bisect, just_past
from twoitem.model.pieces import Marginal
from twoitem.model.tolerances import FLATTEST, NEAR_ZERO, NEWTON_ROUNDS, SEARCH_GAP, STEEPEST


class MarginalCosts(Protocol):
    """Marginal costs of (…, column), and the target λ of each column. ``take`` keeps some of the columns."""

    target: Floats

    def marginal(self, t: Floats) -> Marginal: ...

    def take(self, columns: Indices) -> Self: ...


def crossing(costs: MarginalCosts, guess: Floats, low: Floats, high: Floats) -> Floats:
    """The crossing in each [low, high]: or ``low`` if the marginal cost is above λ throughout, or ``high`` if below.

    A marginal cost is close to a power of t, so Newton's method on the logarithms of both is quick.
    Bisection finishes the columns where it is not.
    """
    # Where demand jumps at ``low``, its value after the jump counts.
    t, after_low, done = guess, just_past(low), np.zeros(guess.shape, dtype=bool)
    for _ in range(NEWTON_ROUNDS):
        cost, log_slope = costs.marginal(np.maximum(t, after_low))
        cost = np.maximum(cost, NEAR_ZERO)
        gap, power = np.log(cost / costs.target), log_slope / cost
        shrink = np.exp(gap / np.minimum(np.maximum(power, FLATTEST), STEEPEST))
        # A time that is done is not moved again, so that a result does not depend on what is solved beside it.
        previous, t = t, np.where(done, t, np.fmin(np.fmax(t / shrink, low), high))
        # The move lowers φ by about gap² / power, so a flat marginal cost must come nearer to λ.
        done |= (gap * gap < SEARCH_GAP * np.minimum(power, 1)) | ((t == previous) & ~np.isnan(shrink))
        if done.all():
            return t
    columns = np.flatnonzero((~done).reshape(-1, t.shape[-1]).any(axis=0))
    rest, low, high = costs.take(columns), low[..., columns], high[..., columns]
    found = bisect(lambda times: ~(rest.marginal(times).cost < rest.target), low, high)
    found = np.where(rest.marginal(after_low[..., columns]).cost >= rest.target, low, found)
    t[..., columns] = np.where(done[..., columns], t[..., columns], found)
    return t
