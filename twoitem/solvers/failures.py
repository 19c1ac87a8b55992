"""Why a scenario has no answer, in words for its user."""

import numpy as np

from twoitem.errors import Problem
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Mask
from twoitem.solvers.exact.unlimited_periods import cost_rates_at_infinity

OUT_OF_RANGE = Problem(
    "",
    "The answer is too large or too small to compute. Check the units of the inputs, "
    "or give the items a shorter shelf life (max_period).",
)
UNSETTLED = Problem(
    "",
    "The search did not settle within its limit of rounds, so no answer is given as exact. Check the units of the "
    "inputs, or give the items a shelf life (max_period).",
)


def no_whole_period(arrays: ScenarioArrays, scenario: int) -> Problem | None:
    limit = arrays.limit[:, scenario]
    if arrays.period_step is None or arrays.period_step[scenario] <= limit.min():
        return None
    return Problem(
        "period_step",
        f"No whole period of {arrays.period_step[scenario]:.15g} fits: item {limit.argmin() + 1} can sell for "
        f"{limit.min():.15g} at most. Use a smaller step, or a longer shelf life (max_period).",
    )


def explain_failures(arrays: ScenarioArrays, failed: Mask) -> dict[int, Problem]:
    """By its number, why each of the ``failed`` scenarios has no optimum."""
    forever, problems = cost_rates_at_infinity(arrays), {}
    for scenario in failed.nonzero()[0].tolist():
        if problem := no_whole_period(arrays, scenario):
            problems[scenario] = problem
        elif np.isfinite(forever[:, scenario].min()):
            problems[scenario] = Problem(
                f"items.{forever[:, scenario].argmin()}.holding.rates",
                "There is no finite optimum: the last holding rate is 0, so no period beats selling for ever. "
                "Raise that rate, or give the item a shelf life (max_period).",
            )
        else:
            problems[scenario] = OUT_OF_RANGE
    return problems
