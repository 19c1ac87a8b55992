"""Periods that must be whole multiples of a scenario's ``period_step``, such as whole days."""

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats, Indices, just_past, round_15_digits
from twoitem.model.tolerances import SAME_TIME, SHORTEST


def allowed_ends(arrays: ScenarioArrays, scenario: Indices, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The shortest and longest period allowed in (low, high]. Where there is none, the first is the greater.

    Without whole periods the shortest is ``low`` itself, which then stands for "just over" it.
    """
    if arrays.period_step is None:
        return np.maximum(low, SHORTEST), high
    unit = arrays.period_step[scenario]
    first = np.maximum(round_15_digits((_count_in(low, unit) + 1) * unit), just_past(low))
    last = np.nan_to_num(round_15_digits(_count_in(high, unit) * unit))
    # A whole period that passes ``high`` by a rounding error is put on it, to stay within its step and its limit.
    return np.where(first <= last, np.minimum(first, high), first), np.minimum(last, high)


def whole_neighbours(t: Floats, low: Floats, high: Floats, period_step: Floats) -> tuple[Floats, Floats]:
    """The whole periods on either side of t, inside [low, high]."""
    count = _count_in(t, period_step)
    below, above = round_15_digits(count * period_step), round_15_digits((count + 1) * period_step)
    return np.clip(below, low, high), np.clip(above, low, high)


def _count_in(times: Floats, period_step: Floats) -> Floats:
    """How many times ``period_step`` fits into each time, forgiving its rounding error."""
    return np.floor(times / period_step * (1 + SAME_TIME))
