"""An order plan in plain words: how often to order, the first order, the waste, and what the timing saves."""

from contextlib import suppress
from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.errors import ScenarioError
from twoitem.model.dates import date_at, days_in
from twoitem.model.scenario import WEEKDAYS
from twoitem.shop.plan.fixed_schedule import FixedSchedule
from twoitem.shop.plan.forecast_dates import starting_on
from twoitem.shop.plan.horizon import date_of
from twoitem.shop.plan.order_plan import Plan, checked_horizon

_MOST_NAMED = 4
# Costs closer than this share are told as the same.
_SAME_COST = 1e-9


def today() -> date:
    """The plan's one look at the clock, so that tests can set it."""
    return date.today()


def amount(quantity: float, pack_size: float | None) -> str:
    """Write a quantity as "6 packs" or "114.33 units"."""
    if pack_size and pack_size != 1:
        return text.count(round(quantity / pack_size), "pack")
    return text.count(quantity, "unit") if pack_size else f"{text.quantity(quantity)} units"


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
    times = plan.orders.arrivals[plan.orders.made] - (plan.scenario.plan.lead_time or 0)
    now = today()
    return [day for time in times.tolist() if (day := date_of(plan.scenario, time)) and day < now]


def next_start(plan: Plan) -> date | None:
    """Return the first delivery day that an order placed today can reach, if a plan can start on it."""
    scenario, inputs = plan.scenario, plan.scenario.plan
    lead_time = inputs.lead_time or 0
    with suppress(ScenarioError, OverflowError, ValueError):
        # Months differ in length, so the search starts a few days early.
        day = today() + timedelta(max(int(lead_time * (days_in(scenario.time_unit) or 0)) - 5, 0))
        while date_at(day, scenario.time_unit, -lead_time) < today() or (
            inputs.weekdays and WEEKDAYS[day.weekday()] not in inputs.weekdays
        ):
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


def first_order(plan: Plan) -> str:
    scenario, made = plan.scenario, plan.orders.made.nonzero()[0]
    if not len(made):
        return f"Order nothing: no delivery is needed in these {text.duration(plan.horizon, scenario.time_unit)}."
    orders, noun = [], ""
    for item, name, stock in zip(scenario.items, scenario.item_names, plan.orders.stocks, strict=True):
        if quantity := float(stock.delivered.quantity[made[0]]):
            number, _, word = amount(quantity, item.pack_size).partition(" ")
            orders.append(f"{number} of {name}" if word == noun else f"{number} {word} of {name}")
            noun = word
    if len(orders) > _MOST_NAMED:
        orders[1:] = [f"{len(orders) - 1} more items as the table shows"]
    time, lead_time = float(plan.orders.arrivals[made[0]]), scenario.plan.lead_time or 0
    if (arrives := date_of(scenario, time)) and (ordered := date_of(scenario, time - lead_time)):
        if ordered < today():
            return f"The first order, {text.listed(orders)}, was due on {text.day(ordered)}, which has passed."
        when = f"{f' by {text.day(ordered)},' if ordered < arrives else ''} to arrive on {text.day(arrives)}"
    else:
        arrival = f"after {text.duration(time, scenario.time_unit)}" if time else "at the start"
        ahead = f", {text.duration(lead_time, scenario.time_unit)} ahead" if lead_time else ""
        when = f" to arrive {arrival}{ahead}"
    return f"Order {text.listed(orders)}{when}."


def costs(plan: Plan) -> str:
    running, goods = (text.money(cost, plan.scenario.currency) for cost in (plan.total_cost, plan.goods_cost))
    promise = "" if passed_order_dates(plan) else ", with nothing out of stock if sales follow the forecast"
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


def _schedule_name(plan: Plan, fixed: FixedSchedule) -> str:
    """Describe a fixed schedule, as in "a delivery every 4 days"."""
    every, weekdays = fixed.every, len(plan.scenario.plan.weekdays or range(7))
    if fixed.orders.made.sum() == 1:
        return "a single delivery"
    needless = "" if fixed.orders.made.all() else " unless the stock will last"
    if weekdays < 7 and every % weekdays:
        which = {1: "every delivery day", 2: "every other delivery day"}.get(every, f"one delivery day in {every}")
        return f"using {which}{needless}"
    length = text.duration(every * 7 / weekdays * plan.step, plan.scenario.time_unit)
    return f"a delivery every {length.removeprefix('1 ')}{needless}"


def is_cheaper(fixed: FixedSchedule | None, plan: Plan) -> bool:
    return fixed is not None and fixed.orders.cost < plan.unfixed_cost * (1 - _SAME_COST)


def comparison(plan: Plan, fixed: FixedSchedule | None) -> str:
    """Compare the optimum's times with the cheapest fixed schedule, in the same packs and with the same margin."""
    if not plan.optimal_cost:
        return ""
    if fixed is None:
        return "No fixed schedule would keep every item in stock."
    currency, name = plan.scenario.currency, _schedule_name(plan, fixed)
    low, high = sorted([fixed.orders.cost, plan.unfixed_cost])
    if high - low <= _SAME_COST * high:
        return f"The cost is that of the best fixed schedule, {name}."
    gap = (
        f"{text.cost_difference(high - low)} {currency}".strip()
        + f" ({text.percent((high - low) / (plan.unfixed_cost if plan.fixed_schedule else high))})"
    )
    if plan.fixed_schedule:
        side = "less" if is_cheaper(fixed, plan) else "more"
        return f"This is the best fixed schedule, {name}. It costs {gap} {side} than letting the interval vary."
    if is_cheaper(fixed, plan):
        return f"Once quantities are rounded up, a fixed schedule costs {gap} less than this plan: {name}."
    return (
        f"This timing saves {gap} over the best fixed schedule, {name}, which would cost {text.money(high, currency)}."
    )
