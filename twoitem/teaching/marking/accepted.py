"""What the marking accepts for each answer, as text for the key."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from twoitem import text
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import describe_given
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.marking.final_answer import rate_falls_at
from twoitem.teaching.marking.orders import OrderRule
from twoitem.teaching.marking.tolerances import COST_TOLERANCE, Typed


def accepted_answers(exercise: Exercise) -> list[str]:
    """For T₁, T₂, q₁, q₂ and π, the values that count, such as "0.205 to 0.294"."""
    optimum = exercise.optimum
    first, second = printed = [float(PeriodText(exercise.scenario).period(period)) for period in optimum.periods]
    # No period twice as long as the optimum's and past the last break is within the tolerance.
    longest = 2 * max(second, *exercise.scenario.items[1].holding.breaks)
    times = np.union1d(np.arange(1, 1000 * longest) / 1000, printed)
    periods = [
        _ranges(times, _periods_earn_mark(optimum, times, second)),
        _ranges(times, _periods_earn_mark(optimum, first, times)),
    ]
    if first == second:
        periods[1] += f"; if T₁ = T₂, {_ranges(times, _periods_earn_mark(optimum, times, times))}"
    rule, first_order = OrderRule(exercise, printed), Typed(round(optimum.quantities[0], 2), 2)
    grids = [np.arange(int(100 * low), 100 * high + 1) / 100 for low, high in rule.ends]
    lead, other = (grid[(low <= grid) & (grid <= high)] for grid, (low, high) in zip(grids, rule.ends, strict=True))
    no_mistake = [not rule.mistake_in(Typed(value, 2), first_order) for value in other.tolist()]
    orders = _ranges(lead, [True] * len(lead)), _ranges(other, no_mistake)
    highest = np.floor(100 * optimum.cost_rate * (1 + COST_TOLERANCE)) / 100
    return [*periods, *orders, f"up to {text.cost(highest)}"]


def _periods_earn_mark(optimum: Policy, first: Floats | float, second: Floats | float) -> list[bool]:
    """Whether each pair of periods earns its mark."""
    scenario, periods = optimum.scenario, np.array(np.broadcast_arrays(first, second))
    just_over = np.array(
        [
            np.isin(own, [time for time in item.holding.breaks if rate_falls_at(item, time)])
            for item, own in zip(scenario.items, periods, strict=True)
        ]
    )
    cost_rate = describe_given(ScenarioArrays.stack([scenario]), periods, just_over).cost_rate
    return ((periods[0] <= periods[1]) & (cost_rate / optimum.cost_rate - 1 <= COST_TOLERANCE)).tolist()


def _ranges(values: Floats, count: Sequence[bool]) -> str:
    """The runs of neighbouring values that count."""
    pairs = zip(values.tolist(), count, strict=True)
    runs = [[value for value, _ in run] for counts, run in groupby(pairs, lambda pair: pair[1]) if counts]
    return " or ".join(" to ".join(map(text.exact, sorted({run[0], run[-1]}))) for run in runs)
