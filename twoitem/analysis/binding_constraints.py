"""Why a period of the optimum is not where its marginal cost meets π: the constraint that really binds."""

from typing import Literal

from twoitem.errors import ScenarioError
from twoitem.model.limits import item_limits
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.api import evaluate
from twoitem.solvers.policy import Policy

_NUDGE = 1e-6

Hold = Literal["common period", "order", "limit", "break", "whole periods", "jump in demand"]


def on_its_limit(policy: Policy, item: int) -> bool:
    """With whole periods, also where the next one would pass the limit."""
    step = policy.scenario.period_step
    return policy.at_limit[item] or bool(
        step and policy.periods[item] + step > item_limits(policy.scenario)[item] * (1 + SAME_TIME)
    )


def binding_constraint(optimum: Policy, item: int, wants_longer: bool) -> Hold:
    """What stops a small move in the direction that the marginal cost favours."""
    scenario, period = optimum.scenario, optimum.periods[item]
    holding, step = scenario.items[item].holding, optimum.steps[item]
    level = [
        other
        for other, each in enumerate(optimum.periods)
        if other != item and abs(each - period) <= SAME_TIME * period
    ]
    if wants_longer and optimum.at_limit[item]:
        return "limit"
    if level and scenario.common_period:
        return "common period"
    # The lead cannot outlast a companion, and no companion can end before the lead.
    if (level and wants_longer) if item == 0 else (0 in level and not wants_longer):
        return "order"
    low, high = holding.step_ends(step)
    beyond, edge = (step + 1, high) if wants_longer else (step - 1, low)
    at_break = holding.mode == "retroactive" and edge > 0 and abs(period - edge) <= 2 * SAME_TIME * period
    if at_break and holding.rates[beyond] > holding.rates[step]:
        return "break"
    return (
        "whole periods"
        if scenario.period_step and _gains_between_steps(optimum, item, wants_longer)
        else "jump in demand"
    )


def _gains_between_steps(optimum: Policy, item: int, longer: bool) -> bool:
    moved = list(optimum.periods)
    moved[item] *= 1 + (_NUDGE if longer else -_NUDGE)
    try:
        return evaluate(optimum.scenario.replace({"period_step": None}), moved).cost_rate < optimum.cost_rate
    except ScenarioError:
        # Without whole periods these would be no policy at all.
        return True


def reason(optimum: Policy, item: int, wants_longer: bool) -> str:
    """As the end of a sentence about the period."""
    return {
        "common period": "all items share one period",
        "order": "it cannot end before the lead" if item else "the lead cannot outlast a companion",
        "limit": "it is on its limit",
        "break": f"any {'longer' if wants_longer else 'shorter'} it would cross a break to a higher rate",
        "whole periods": "periods must be whole",
        "jump in demand": "demand jumps there",
    }[binding_constraint(optimum, item, wants_longer)]
