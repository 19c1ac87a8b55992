"""An order plan in plain words: how often to order, the costs, the waste, and what the timing saves."""

import math
from contextlib import suppress
from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.errors import ScenarioError
from twoitem.model.dates import date_at, days_in
from twoitem.shop.plan.forecast_dates import starting_on
from twoitem.shop.plan.horizon import can_arrive_on, last_order_day
from twoitem.shop.plan.order_plan import Plan, checked_horizon
from twoitem.shop.plan.stock_simulation import PlannedOrders

# Costs closer than this share are told as the same.
_SAME_COST = 1e-9


def today() -> date:
    """The plan's one look at the clock, so that tests can set it."""
    return date.today()


def how_often(plan: Plan) -> str:
    scenario, unit, arrivals = plan.scenario, plan.scenario.time_unit, plan.orders.arrivals[plan.orders.made]
    length = text.duration(plan.horizon, unit)
    if scenario.plan.start:
        length += f" from {text.day(scenario.plan.start, year=True)}"
    if len(arrivals) < 2:
        return f"Order once: 1 delivery in {length}." if len(arrivals) else f"No delivery is needed in {length}."
    gaps = np.diff(arrivals).round(12 - int(np.log10(plan.horizon)))
    shortest, longest = text.period(gaps.min()), text.duration(gaps.max(), unit)
    every = longest.removeprefix("1 ") if shortest == text.period(gaps.max()) else f"{shortest} to {longest}"
    return f"Order every {every}: {len(arrivals):,} deliveries in {length}."


def passed_order_dates(plan: Plan) -> list[date]:
    times = plan.orders.arrivals[plan.orders.made]
    now = today()
    return [day for time in times.tolist() if (day := plan.order_date(time)) and day < now]


def next_start(plan: Plan) -> date | None:
    """Return the first delivery day that an order placed today can reach, if a plan can start on it."""
    scenario, inputs = plan.scenario, plan.scenario.plan
    lead_time, unit = inputs.lead_time or 0, scenario.time_unit
    with suppress(ScenarioError, OverflowError, ValueError):
        # Months differ in length, so the search starts a few days early.
        day = today() + timedelta(max(int(lead_time * (days_in(unit) or 0)) - 5, 0))
        while last_order_day(inputs, date_at(day, unit, -lead_time)) < today() or not can_arrive_on(inputs, day):
            day += timedelta(1)
        checked_horizon(starting_on(scenario, day))
        return day
    return None


def too_late(plan: Plan) -> str:
    """Warn that order dates have passed, and say what to do. The text is empty if none has."""
    if not (passed := passed_order_dates(plan)):
        return ""
    first = text.day(passed[0], year=passed[0].year != today().year)
    which = (
        f"The first order date, {first}, has" if len(passed) == 1 else f"{len(passed):,} order dates from {first} have"
    )
    remedy = "Forecast again from newer sales, or choose another start date."
    if start := next_start(plan):
        remedy = f"An order placed today can arrive on {text.day(start)}, so start the plan then."
    return f"{which} passed. Unless you ordered in time, you will run out of stock on this plan. {remedy}"


def costs(plan: Plan) -> str:
    running, goods = (text.money(cost, plan.scenario.currency) for cost in (plan.total_cost, plan.goods_cost))
    # Sales that a stopped delivery cannot serve are left out of a shop's scenario, so its shelf may be empty then.
    may_run_out = passed_order_dates(plan) or plan.scenario.plan.no_delivery_dates
    promise = "" if may_run_out else ", with nothing out of stock if sales follow the forecast"
    return f"The goods cost {goods} to buy. Ordering, holding and waste cost {running}{promise}."


def rounding(plan: Plan) -> str:
    """Say what whole packs and the safety margin add to the optimum. The text is empty if there are neither."""
    scenario = plan.scenario
    causes = ["whole packs"] if any(item.pack_size for item in scenario.items) else []
    causes += [f"a safety margin of {text.percent(scenario.plan.margin)}"] if scenario.plan.margin else []
    if not causes or not plan.optimal_cost:
        return ""
    least, change = text.money(plan.optimal_cost, scenario.currency), plan.total_cost / plan.optimal_cost - 1
    if plan.fixed_schedule:
        return f"Quantities are rounded up for {text.listed(causes)}. Unrounded, the best times would cost {least}."
    why = " It falls because leftover stock changes how long each delivery is kept, and so its holding rate."
    return (
        f"The delivery times are the best for unrounded amounts, which would cost {least}. The quantities are then "
        f"rounded up, not optimised: with {text.listed(causes)} the cost changes by "
        f"{text.percent(change, signed=True)}.{why if change < -1e-9 else ''}"
    )


def waste(plan: Plan) -> str:
    wasted, bought = plan.orders.total("wasted"), plan.orders.total("quantity")
    if not wasted:
        return "Nothing is wasted."
    cost = text.money(plan.orders.total("waste_cost"), plan.scenario.currency)
    return f"Waste is {text.quantity(wasted)} units, {text.percent(wasted / bought)} of what you buy, and costs {cost}."


def is_cheaper(fixed: PlannedOrders | None, plan: Plan) -> bool:
    return fixed is not None and fixed.cost < plan.unfixed_cost * (1 - _SAME_COST)


def comparison(plan: Plan, fixed: PlannedOrders | None) -> str:
    """Compare the optimum's times with the cheapest fixed schedule, in the same packs and with the same margin."""
    if not plan.optimal_cost:
        return ""
    if fixed is None:
        return "No fixed schedule would keep every item in stock."
    name = f"the best fixed schedule ({text.count(int(fixed.made.sum()), 'delivery', 'deliveries')})"
    if math.isclose(fixed.cost, plan.unfixed_cost, rel_tol=_SAME_COST):
        return f"The cost is that of {name}."
    gap = f"{text.cost_difference(abs(fixed.cost - plan.unfixed_cost))} {plan.scenario.currency}".strip()
    side = "less" if is_cheaper(fixed, plan) else "more"
    if plan.fixed_schedule:
        return f"This is {name}. It costs {gap} {side} than letting the interval vary."
    return f"Compared with this plan, {name} costs {gap} {side}."
