"""Which constraint binds at an optimal period.

Without constraints, an optimal period lies where its marginal cost equals π. If the marginal cost is lower, a longer
period would seem to be better, and if it is higher, a shorter one. The constraint that prevents this is said to bind.
"""

from collections.abc import Collection, Sequence
from typing import Literal

import numpy as np

from twoitem import text
from twoitem.errors import ScenarioError
from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.limits import demand_ends, item_limits
from twoitem.model.numerics import Floats, just_past
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.api import evaluate
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy

_SMALL_CHANGE = 1e-6
# A marginal cost within this share of π is equal to it.
EQUAL = 1e-6

Constraint = Literal["common period", "lead ends first", "limit", "break", "whole periods", "jump in demand"]


def on_its_limit(policy: Policy, item: int, limits: Sequence[float] = ()) -> bool:
    """Whether a period is on its limit. A whole period also counts if the next whole one would pass the limit.

    Give the items' ``limits`` if they are known, since finding them for one scenario at a time is slow.
    """
    if policy.at_limit[item] or not policy.scenario.period_step:
        return policy.at_limit[item]
    limit = (limits or item_limits(policy.scenario))[item]
    return policy.periods[item] + policy.scenario.period_step > limit * (1 + SAME_TIME)


def _cost_in_cell(policy: Policy) -> CellCost:
    """The cost of any periods, if they paid this policy's holding rates."""
    return CellCost(CostModel(ScenarioArrays.stack([policy.scenario])), np.zeros(1, np.intp), np.c_[list(policy.steps)])


@np.errstate(all="ignore")
def marginal_costs(policy: Policy) -> Floats:
    """∂TC/∂T of each item at its period."""
    periods = np.array(policy.periods)
    return _cost_in_cell(policy).marginal(np.where(policy.just_over, just_past(periods), periods)[:, None]).cost[:, 0]


def binding_constraint(optimum: Policy, item: int, wants_longer: bool, together: Collection[int] = ()) -> Constraint:
    """The constraint that prevents a slightly longer period, or a slightly shorter one if not ``wants_longer``.

    The periods of the items ``together`` would change with it.
    """
    scenario, period = optimum.scenario, optimum.periods[item]
    holding, step = scenario.items[item].holding, optimum.steps[item]
    ending_together = {other for other, each in enumerate(optimum.periods) if abs(each - period) <= SAME_TIME * period}
    moving = list({item, *together})
    ending_together.difference_update(moving)
    if wants_longer and optimum.at_limit[item]:
        return "limit"
    if ending_together and scenario.common_period:
        return "common period"
    # The lead cannot outlast a companion, and no companion can end before the lead.
    if (ending_together and wants_longer) if item == 0 else (0 in ending_together and not wants_longer):
        return "lead ends first"
    low, high = holding.step_ends(step)
    beyond, edge = (step + 1, high) if wants_longer else (step - 1, low)
    at_break = holding.mode == "retroactive" and edge > 0 and _held_by_edge(optimum, moving, edge, wants_longer)
    if at_break and holding.rates[beyond] > holding.rates[step]:
        return "break"
    if scenario.period_step and _cheaper_without_whole_periods(optimum, moving, wants_longer):
        return "whole periods"
    return "jump in demand"


@np.errstate(all="ignore")
def _held_by_edge(optimum: Policy, moving: list[int], edge: float, longer: bool) -> bool:
    """Whether these equal periods are on an edge, or the next whole ones are past it and cheaper at the same rates."""
    period, unit = optimum.periods[moving[0]], optimum.scenario.period_step
    if (on_edge := abs(period - edge) <= 2 * SAME_TIME * period) or not unit:
        return on_edge
    moved = np.c_[list(optimum.periods)]
    moved[moving] = changed = period + (unit if longer else -unit)
    crosses = changed > 0 and (changed > edge * (1 + SAME_TIME)) == longer
    return crosses and bool(_cost_in_cell(optimum).cost_rate(moved)[0] < optimum.cost_rate)


def _cheaper_without_whole_periods(optimum: Policy, moving: list[int], longer: bool) -> bool:
    """Whether a small change of these periods would lower π, if periods did not have to be whole."""
    moved = np.array(optimum.periods)
    moved[moving] *= 1 + (_SMALL_CHANGE if longer else -_SMALL_CHANGE)
    try:
        return evaluate(optimum.scenario.replace({"period_step": None}), moved.tolist()).cost_rate < optimum.cost_rate
    except ScenarioError:
        # The changed periods are not a valid policy, so only the rule of whole periods is left to name.
        return True


@np.errstate(all="ignore")
def _limit_name(optimum: Policy, item: int) -> str:
    limit, own = item_limits(optimum.scenario)[item], optimum.scenario.items[item]
    if limit == own.max_period:
        return "the shelf life"
    return "the end of its demand" if limit == demand_ends(optimum.scenario)[item] else "Theorem 1's bound"


def reason(optimum: Policy, item: int, wants_longer: bool, together: Collection[int] = ()) -> str:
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
    }[binding_constraint(optimum, item, wants_longer, together)]


def why_there(optimum: Policy, items: Sequence[int]) -> str:
    """One sentence that says what keeps the periods of these items where they are."""
    shares, periods = marginal_costs(optimum) / optimum.cost_rate - 1, optimum.periods
    tied = [item for item, period in enumerate(periods) if period <= periods[LEAD] * (1 + SAME_TIME)]
    clauses = []
    for item in items:
        # Periods that equal the lead's can only change together.
        together = tied if item in tied else [item]
        if item == together[0] and abs(share := shares[together].mean()) > EQUAL:
            clauses.append(_what_stops(optimum, together, longer=bool(share < 0)))
        elif item != together[0] and (optimum.scenario.common_period or shares[item] > EQUAL):
            clauses.append(f"{text.subscript('T', item + 1)} equals T₁ because {reason(optimum, item, False)}")
    return (
        f"{'; '.join(clauses)}." if clauses else "π is level there, so no limit or change of holding rate decides it."
    )


def _what_stops(optimum: Policy, together: list[int], longer: bool) -> str:
    """Why some equal periods go no further. A break or a limit of any one of them stops them all."""
    constraints = {item: binding_constraint(optimum, item, longer, together) for item in together}
    item = next((each for each in together if constraints[each] in ("break", "limit")), together[0])
    symbol, period, write = text.subscript("T", item + 1), optimum.periods[item], PeriodText(optimum.scenario)
    where = f"stops at {write.period(period, optimum.just_over[item])}"
    if constraints[item] == "break":
        low, high = optimum.scenario.items[item].holding.step_ends(optimum.steps[item])
        side = "on" if period * (1 + SAME_TIME) >= high else "just under"
        where = (
            f"is {side} the break at {write.period(high)}"
            if longer
            else f"is just over the break at {text.readable(low, 4)}"
        )
    elif constraints[item] == "jump in demand" and period < EQUAL * sum(optimum.periods):
        return f"{symbol} is almost 0 because a longer period would not lower π"
    return f"{symbol} {where} because {reason(optimum, item, longer, together)}"
