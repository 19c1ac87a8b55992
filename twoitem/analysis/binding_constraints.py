"""Which constraint binds at an optimal period.

Without constraints, an optimal period lies where its marginal cost equals π. If the marginal cost is lower, a longer
period would seem to be better, and if it is higher, a shorter one. The constraint that prevents this is said to bind.
"""

from typing import Literal

import numpy as np

from twoitem.errors import ScenarioError
from twoitem.model.limits import demand_ends, item_limits
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.api import evaluate
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy

_SMALL_CHANGE = 1e-6

Constraint = Literal["common period", "lead ends first", "limit", "break", "whole periods", "jump in demand"]


def on_its_limit(policy: Policy, item: int) -> bool:
    """Whether a period is on its limit. A whole period also counts if the next whole one would pass the limit."""
    if policy.at_limit[item] or not policy.scenario.period_step:
        return policy.at_limit[item]
    return policy.periods[item] + policy.scenario.period_step > item_limits(policy.scenario)[item] * (1 + SAME_TIME)


def binding_constraint(optimum: Policy, item: int, wants_longer: bool) -> Constraint:
    """The constraint that prevents a slightly longer period, or a slightly shorter one if not ``wants_longer``."""
    scenario, period = optimum.scenario, optimum.periods[item]
    holding, step = scenario.items[item].holding, optimum.steps[item]
    ending_together = {other for other, each in enumerate(optimum.periods) if abs(each - period) <= SAME_TIME * period}
    ending_together.remove(item)
    if wants_longer and optimum.at_limit[item]:
        return "limit"
    if ending_together and scenario.common_period:
        return "common period"
    # The lead cannot outlast a companion, and no companion can end before the lead.
    if (ending_together and wants_longer) if item == 0 else (0 in ending_together and not wants_longer):
        return "lead ends first"
    low, high = holding.step_ends(step)
    beyond, edge = (step + 1, high) if wants_longer else (step - 1, low)
    at_break = holding.mode == "retroactive" and edge > 0 and abs(period - edge) <= 2 * SAME_TIME * period
    if at_break and holding.rates[beyond] > holding.rates[step]:
        return "break"
    if scenario.period_step and _cheaper_without_whole_periods(optimum, item, wants_longer):
        return "whole periods"
    return "jump in demand"


def _cheaper_without_whole_periods(optimum: Policy, item: int, longer: bool) -> bool:
    """Whether a small change of the period would lower π, if periods did not have to be whole."""
    moved = list(optimum.periods)
    moved[item] *= 1 + (_SMALL_CHANGE if longer else -_SMALL_CHANGE)
    try:
        return evaluate(optimum.scenario.replace({"period_step": None}), moved).cost_rate < optimum.cost_rate
    except ScenarioError:
        # The changed periods are not a valid policy, so only the rule of whole periods is left to name.
        return True


@np.errstate(all="ignore")
def _limit_name(optimum: Policy, item: int) -> str:
    limit, own = item_limits(optimum.scenario)[item], optimum.scenario.items[item]
    if limit == own.max_period:
        return "the shelf life"
    return "the end of its demand" if limit == demand_ends(optimum.scenario)[item] else "Theorem 1's bound"


def reason(optimum: Policy, item: int, wants_longer: bool) -> str:
    """The binding constraint in words, to end a sentence about the period."""
    other = "T₂" if len(optimum.periods) == 2 else "another item's period"
    step = PeriodText(optimum.scenario).period(optimum.scenario.period_step or 0)
    return {
        "common period": "all items must run out together",
        "lead ends first": "it cannot be shorter than T₁" if item else f"it cannot be longer than {other}",
        "limit": f"it is on its limit, {_limit_name(optimum, item)}",
        "break": f"a {'longer' if wants_longer else 'shorter'} period would pay a higher holding rate",
        "whole periods": f"it must be a whole multiple of {step}",
        "jump in demand": "demand jumps there",
    }[binding_constraint(optimum, item, wants_longer)]
