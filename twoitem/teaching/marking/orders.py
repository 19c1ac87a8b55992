"""Marks the order quantities for the student's own periods."""

from collections.abc import Sequence

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy_arrays import describe_given
from twoitem.teaching import hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.marking.mistakes import Mistake
from twoitem.teaching.marking.tolerances import Typed, allowed_range, rounds_to

_HALF_A_UNIT = 0.5


def _orders(scenario: Scenario, points: Sequence[Sequence[float]]) -> list[Sequence[float]]:
    """q₁ and q₂ for each pair of periods, exactly and then by hand."""
    times = np.array(points).T
    exact = describe_given(ScenarioArrays.stack([scenario]), times, np.zeros(times.shape, bool)).quantities
    return [*exact.T.tolist(), *(hand_method.orders(scenario, point) for point in points)]


class OrderRule:
    """What q₁ and q₂ may be for some periods. ``ends`` has the lowest and the highest value of each.

    The orders may be worked out exactly or by hand, and before or after the periods were rounded.
    """

    def __init__(self, exercise: Exercise, periods: Sequence[float]) -> None:
        scenario = exercise.scenario
        known = [each.periods for each in (exercise.optimum, *exercise.trace.candidates)]
        known += [best.periods for best in exercise.by_hand]
        points = sorted({tuple(periods), *(point for point in known if rounds_to(point, periods))})
        self._right, self._mistaken = _orders(scenario, points), {}
        self.ends = [allowed_range(values, _HALF_A_UNIT) for values in zip(*self._right, strict=True)]
        d1, d2 = hand_method.starting_demands(scenario)
        # With T₁ = 0, q₂ is for Item 2's own demand alone.
        alone = _orders(scenario, [(0, second) for _, second in points])
        for (_, whole), (_, own) in zip(self._right, alone, strict=True):
            self._mistaken[own] = Mistake.NO_EXTRA_SALES
            if d1 != d2:
                self._mistaken[own + (whole - own) * d2 / d1] = Mistake.WRONG_EXTRA_SALES

    def mistake_in(self, q2: Typed, q1: Typed | None) -> Mistake | None:
        """The known mistake that gives q₂, if there is one. It can change q₂ by less than the hand method's error."""
        gap, mistaken = min((abs(value - q2.number), value) for value in self._mistaken)
        if gap > _HALF_A_UNIT:
            return None
        right = self._right
        if q1:
            # q₁ shows how the student works: in which of the right ways, and to how many digits.
            right = [orders for orders in right if q1.fits(orders[0])] or right
            # A q₂ with more digits before the point may have one fewer after it.
            more_digits = len(str(int(q2.number))) > len(str(int(q1.number)))
            q2 = Typed(q2.number, max(q2.decimals, q1.decimals - more_digits))
        if q2.fits(mistaken):
            is_right = any(q2.fits(value) for _, value in right)
        else:
            is_right = any(abs(round(value, n) - q2.number) <= gap for _, value in self._right for n in range(3))
        return None if is_right else self._mistaken[mistaken]
