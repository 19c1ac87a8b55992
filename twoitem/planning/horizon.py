"""The times at which a plan's deliveries can arrive, with sensible values for what the scenario leaves unset."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from twoitem import text
from twoitem.errors import Problem, ScenarioError
from twoitem.model.dates import date_at, days_in, unit_name
from twoitem.model.fields import MAX_PLAN_STEPS
from twoitem.model.limits import demand_ends
from twoitem.model.numerics import Floats, round_15_digits
from twoitem.model.scenario import WEEKDAYS, Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.api import solve

_DEFAULT_STEPS = 100
_DEFAULT_ORDERS = 6
# Horizons that people plan for, in each unit. Others get 1, 2 or 5 times a power of ten.
_USUAL = {"day": (7, 14, 28, 56, 91, 182, 364), "week": (4, 8, 13, 26, 52, 104), "month": (3, 6, 12, 24, 36, 60)}


@dataclass(frozen=True)
class Horizon:
    """``times`` are 0, every later time at which a delivery can arrive, and the end."""

    length: float
    step: float
    times: Floats
    opens_with_delivery: bool


def date_of(scenario: Scenario, time: float) -> date | None:
    return scenario.plan.start and date_at(scenario.plan.start, scenario.time_unit, time)


@np.errstate(all="ignore")
def horizon_of(scenario: Scenario) -> Horizon:
    """Raises ``ScenarioError`` if the plan's inputs do not fit together."""
    inputs = scenario.plan
    step = inputs.step or scenario.period_step
    if inputs.horizon:
        length, step = inputs.horizon, step or float(round_15_digits(np.array(inputs.horizon / _DEFAULT_STEPS)))
    else:
        length, step = _suggested(scenario, step)
    count = math.ceil(length / step * (1 - SAME_TIME))
    if count > MAX_PLAN_STEPS:
        steps = f"A horizon of {text.number(length)} in steps of {text.number(step)} is {count:,} steps"
        raise _refusal(
            "step", f"{steps}, past the limit of {MAX_PLAN_STEPS:,}. Use a longer step or a shorter horizon."
        )
    _check_calendar(scenario, length, step)
    times = round_15_digits(np.arange(count, dtype=float) * step)
    allowed = np.ones(count, dtype=bool)
    if inputs.weekdays and inputs.start:
        days = [WEEKDAYS[date_at(inputs.start, scenario.time_unit, time).weekday()] for time in times.tolist()]
        allowed = np.isin(days, inputs.weekdays)
    return Horizon(length, step, np.r_[0, times[1:][allowed[1:]], length], bool(allowed[0]))


def _refusal(key: str, message: str) -> ScenarioError:
    return ScenarioError([Problem(f"plan.{key}", message)])


def _check_calendar(scenario: Scenario, length: float, step: float) -> None:
    inputs, days = scenario.plan, days_in(scenario.time_unit)
    if inputs.start is None:
        if inputs.weekdays:
            raise _refusal("weekdays", "Delivery days need a start date. Give one, or allow every day.")
        return
    if days is None:
        found = f"not {scenario.time_unit!r}" if scenario.time_unit else "and there is none"
        raise _refusal(
            "start", f"Dates need a time unit of day, week, month or year, {found}. Set it, or clear the date."
        )
    if inputs.weekdays and not math.isclose(step * days, 1, rel_tol=1e-3):
        given = f"Delivery days need a step of one day, not {text.duration(step, scenario.time_unit)}."
        raise _refusal("step", f"{given} Set the step to {1 / days:.7g}, or allow every day.")
    for key, time in (("horizon", length), ("lead_time", -(inputs.lead_time or 0))):
        try:
            date_at(inputs.start, scenario.time_unit, time)
        except (OverflowError, ValueError):
            raise _refusal(key, "This reaches beyond the calendar. Make it shorter, or clear the start date.") from None


def _suggested(scenario: Scenario, step: float | None) -> tuple[float, float]:
    """A horizon and step for a scenario that names no horizon: as far as its sales figures go, or else a few orders."""
    shelf_life = min(item.max_period or math.inf for item in scenario.items)
    days = days_in(scenario.time_unit)
    intervals = [item.demand.interval for item in scenario.items if item.demand.kind == "totals"]
    if not step and days and scenario.plan.weekdays:
        step = 1 / days
    ends = demand_ends(scenario)
    length = min(ends)
    if not any(item.demand.kind in ("table", "totals") for item in scenario.items):
        length = min(_round_up(_DEFAULT_ORDERS * min(_one_order(scenario), shelf_life), scenario.time_unit), length)
    if not step:
        # Whole days or weeks where they are fine enough, and never a step that nothing could outlast.
        longest = min(length / 12, shelf_life)
        fitting = [each for each in (1.0, *intervals) if length / MAX_PLAN_STEPS <= each <= longest]
        step = fitting[0] if fitting else float(f"{min(length / _DEFAULT_STEPS, shelf_life / 2):.2g}")
    return float(f"{min(max(length, step), step * MAX_PLAN_STEPS):.14g}"), step


def _one_order(scenario: Scenario) -> float:
    """How long one order lasts with every item kept in stock; one unit of time if nothing would end it."""
    try:
        return solve(scenario.replace({"common_period": True, "period_step": None})).periods[0]
    except ScenarioError:
        return 1.0


def _round_up(length: float, time_unit: str) -> float:
    power = 10.0 ** math.floor(math.log10(length))
    usual = [*_USUAL.get(unit_name(time_unit), ()), *(factor * power for factor in (1, 2, 3, 5, 10))]
    return next(each for each in usual if 0.8 * length <= each <= 4 * length)
