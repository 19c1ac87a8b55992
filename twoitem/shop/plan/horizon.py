"""The horizon is the time that a plan covers. This module lists the times in it at which a delivery can arrive."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.errors import Problem, ScenarioError
from twoitem.model.dates import date_at, days_in, unit_name
from twoitem.model.demand.totals import totals_among
from twoitem.model.fields import MAX_PLAN_STEPS
from twoitem.model.limits import demand_ends
from twoitem.model.numerics import Floats, round_15_digits
from twoitem.model.scenario import WEEKDAYS, PlanInputs, Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.shop.sales.history import CALENDAR_UNITS
from twoitem.solvers.api import solve

_DEFAULT_DELIVERY_STEPS = 100
_DEFAULT_ORDERS = 6
# Horizons that people plan for, in each unit. Others get 1, 2 or 5 times a power of ten.
_USUAL = {"day": (7, 14, 28, 56, 91, 182, 364), "week": (4, 8, 13, 26, 52, 104), "month": (3, 6, 12, 24, 36, 60)}


@dataclass(frozen=True)
class Horizon:
    """``times`` are 0, every later time at which a delivery can arrive, and the end of the horizon.

    Deliveries arrive at multiples of ``delivery_step``. ``opens_with_delivery`` says whether one can arrive at 0.
    """

    length: float
    delivery_step: float
    times: Floats
    opens_with_delivery: bool


def date_of(scenario: Scenario, time: float) -> date | None:
    return scenario.plan.start and date_at(scenario.plan.start, scenario.time_unit, time)


def can_arrive_on(inputs: PlanInputs, day: date) -> bool:
    return WEEKDAYS[day.weekday()] in (inputs.weekdays or WEEKDAYS) and day not in (inputs.no_delivery_dates or ())


def last_order_day(inputs: PlanInputs, day: date) -> date:
    """Return this day, or else the last one before it on which an order can be placed."""
    while WEEKDAYS[day.weekday()] not in (inputs.order_weekdays or WEEKDAYS) or day in (inputs.no_order_dates or ()):
        day -= timedelta(1)
    return day


@np.errstate(all="ignore")
def horizon_of(scenario: Scenario) -> Horizon:
    """Fill in what the scenario leaves unset. Raises ``ScenarioError`` if the plan's inputs do not fit together."""
    inputs = scenario.plan
    delivery_step = inputs.step or scenario.period_step
    if inputs.horizon:
        length = inputs.horizon
        delivery_step = delivery_step or float(round_15_digits(np.array(length / _DEFAULT_DELIVERY_STEPS)))
    else:
        length, delivery_step = _default_horizon(scenario, delivery_step)
    count = math.ceil(length / delivery_step * (1 - SAME_TIME))
    if count > MAX_PLAN_STEPS:
        found = f"A plan length of {text.number(length)} in steps of {text.number(delivery_step)} is {count:,} steps"
        remedy = "Use a longer delivery step or a shorter plan."
        raise _refusal("step", f"{found}, past the limit of {MAX_PLAN_STEPS:,}. {remedy}")
    _check_calendar(scenario, length, delivery_step)
    times = round_15_digits(np.arange(count, dtype=float) * delivery_step)
    allowed = np.ones(count, dtype=bool)
    if inputs.start and (inputs.weekdays or inputs.no_delivery_dates):
        allowed[:] = [can_arrive_on(inputs, date_at(inputs.start, scenario.time_unit, time)) for time in times.tolist()]
    return Horizon(length, delivery_step, np.r_[0, times[1:][allowed[1:]], length], bool(allowed[0]))


def _refusal(key: str, message: str) -> ScenarioError:
    return ScenarioError([Problem(f"plan.{key}", message)])


def _check_calendar(scenario: Scenario, length: float, delivery_step: float) -> None:
    inputs, days = scenario.plan, days_in(scenario.time_unit)
    if inputs.start is None:
        if inputs.weekdays:
            raise _refusal("weekdays", "Delivery days need a start date. Give one, or allow every day.")
        return
    if days is None:
        found = f"not {scenario.time_unit!r}" if scenario.time_unit else "and there is none"
        raise _refusal("start", f"Dates need a time unit of {CALENDAR_UNITS}, {found}. Set it, or clear the date.")
    if inputs.weekdays and not math.isclose(delivery_step * days, 1, rel_tol=1e-3):
        given = f"Delivery days need a step of one day, not {text.duration(delivery_step, scenario.time_unit)}."
        raise _refusal("step", f"{given} Set the step to {1 / days:.7g}, or allow every day.")
    for key, time in (("horizon", length), ("lead_time", -(inputs.lead_time or 0))):
        try:
            last_order_day(inputs, date_at(inputs.start, scenario.time_unit, time))
        except (OverflowError, ValueError):
            raise _refusal(key, "This reaches beyond the calendar. Make it shorter, or clear the start date.") from None


def _default_horizon(scenario: Scenario, delivery_step: float | None) -> tuple[float, float]:
    """Choose a horizon and a delivery step: as far as the scenario's sales figures go, or else a few orders."""
    shelf_life = min(item.max_period or math.inf for item in scenario.items)
    days = days_in(scenario.time_unit)
    intervals = [totals.interval for totals in totals_among(item.demand for item in scenario.items).values()]
    if not delivery_step and days and scenario.plan.weekdays:
        delivery_step = 1 / days
    ends = demand_ends(scenario)
    length = min(ends)
    if not any(item.demand.piecewise for item in scenario.items):
        length = min(
            _usual_horizon(_DEFAULT_ORDERS * min(_one_order(scenario), shelf_life), scenario.time_unit), length
        )
    if not delivery_step:
        # Whole days or weeks where they are fine enough, and never longer than the shelf life.
        longest = min(length / 12, shelf_life)
        fitting = [each for each in (1.0, *intervals) if length / MAX_PLAN_STEPS <= each <= longest]
        delivery_step = fitting[0] if fitting else float(f"{min(length / _DEFAULT_DELIVERY_STEPS, shelf_life / 2):.2g}")
    return float(f"{min(max(length, delivery_step), delivery_step * MAX_PLAN_STEPS):.14g}"), delivery_step


def _one_order(scenario: Scenario) -> float:
    """Return how long one order lasts with every item kept in stock, or 1 if that has no optimum."""
    try:
        return solve(scenario.replace({"common_period": True, "period_step": None})).periods[0]
    except ScenarioError:
        return 1.0


def _usual_horizon(length: float, time_unit: str) -> float:
    """Return a round horizon that is near the given length."""
    power = 10.0 ** math.floor(math.log10(length))
    usual = [*_USUAL.get(unit_name(time_unit), ()), *(factor * power for factor in (1, 2, 3, 5, 10))]
    return next(each for each in usual if 0.8 * length <= each <= 4 * length)
