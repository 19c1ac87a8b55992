"""What the marking accepts for each answer, as text for the key."""

import numpy as np

from twoitem import text
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats, Mask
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
    orders = []
    for item, (low, high) in enumerate(rule.ends):
        values = np.arange(int(100 * low), 100 * high + 1) / 100
        mistaken = [bool(item and rule.mistake_in(Typed(value, 2), first_order)) for value in values.tolist()]
        orders.append(_ranges(values, (low <= values) & (values <= high) & ~np.array(mistaken)))
    highest = np.floor(100 * optimum.cost_rate * (1 + COST_TOLERANCE)) / 100
    return [*periods, *orders, f"up to {text.cost(highest)}"]


def _periods_earn_mark(optimum: Policy, first: Floats | float, second: Floats | float) -> Mask:
    """Whether each pair of periods earns its mark."""
    scenario, periods = optimum.scenario, np.array(np.broadcast_arrays(first, second))
    just_over = np.array(
        [
            np.isin(own, [time for time in item.holding.breaks if rate_falls_at(item, time)])
            for item, own in zip(scenario.items, periods, strict=True)
        ]
    )
    cost_rate = describe_given(ScenarioArrays.stack([scenario]), periods, just_over).cost_rate
    return (periods[0] <= periods[1]) & (cost_rate / optimum.cost_rate - 1 <= COST_TOLERANCE)


def _ranges(values: Floats, count: Mask) -> str:
    """The runs of neighbouring values that count."""
    changes = np.flatnonzero(np.diff(count, prepend=False, append=False))
    runs = zip(values[changes[::2]], values[changes[1::2] - 1], strict=True)
    return " or ".join(" to ".join(map(text.exact, sorted(set(run)))) for run in runs)
