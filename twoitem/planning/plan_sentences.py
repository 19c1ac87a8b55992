"""An order plan in plain words: the next order, the waste, and what the timing saves."""

from twoitem import text
from twoitem.model.tolerances import LARGEST_RESULT
from twoitem.planning.horizon import date_of
from twoitem.planning.order_plan import Plan, place_orders

_MOST_NAMED = 4


def amount(quantity: float, pack_size: float | None) -> str:
    """Write a quantity as "6 packs" or "114.33 units"."""
    if pack_size and pack_size != 1:
        return text.count(round(quantity / pack_size), "pack")
    return text.count(quantity, "unit") if pack_size else f"{text.quantity(quantity)} units"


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
        when = f"{f' by {text.day(ordered)},' if ordered < arrives else ''} to arrive on {text.day(arrives)}"
    else:
        arrival = f"after {text.duration(time, scenario.time_unit)}" if time else "at the start"
        ahead = f", {text.duration(lead_time, scenario.time_unit)} ahead" if lead_time else ""
        when = f" to arrive {arrival}{ahead}"
    return f"Order {text.listed(orders)}{when}."


def overview(plan: Plan) -> str:
    scenario, count = plan.scenario, int(plan.orders.made.sum())
    length = text.duration(plan.horizon, scenario.time_unit)
    if scenario.plan.start:
        length += f" from {text.day(scenario.plan.start, year=True)}"
    return (
        f"{text.count(count, 'delivery', 'deliveries')} in {length}, with nothing out of stock. Ordering, holding and "
        f"waste cost {text.money(plan.total_cost, scenario.currency)} in all."
    )


def rounding(plan: Plan) -> str:
    """Say what whole packs and the safety margin add to the optimum. The text is empty if there are neither."""
    scenario = plan.scenario
    causes = ["whole packs"] if any(item.pack_size for item in scenario.items) else []
    causes += [f"a safety margin of {text.percent(scenario.plan.margin)}"] if scenario.plan.margin else []
    if not causes or not plan.optimal_cost:
        return ""
    least, change = text.money(plan.optimal_cost, scenario.currency), plan.total_cost / plan.optimal_cost - 1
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


def _fixed_schedule_name(plan: Plan) -> str:
    """Describe the best fixed schedule, as in "a delivery every 4 days"."""
    every, weekdays = plan.fixed_schedule.every, len(plan.scenario.plan.weekdays or range(7))
    if len(plan.fixed_schedule.arrivals) == 1:
        return "a single delivery"
    if weekdays < 7 and every % weekdays:
        which = {1: "every delivery day", 2: "every other delivery day"}.get(every, f"one delivery day in {every}")
        return f"using {which}"
    length = text.duration(every * 7 / weekdays * plan.step, plan.scenario.time_unit)
    return f"a delivery every {length.removeprefix('1 ')}"


def saving(plan: Plan) -> str:
    """Compare the plan with the best fixed schedule, in the same packs and with the same margin."""
    if not plan.optimal_cost:
        return ""
    if not plan.fixed_schedule.exact_cost < LARGEST_RESULT:
        return "No fixed schedule would keep every item in stock."
    fixed = place_orders(plan.scenario, plan.fixed_schedule.arrivals, plan.horizon).cost
    saved, currency = fixed - plan.total_cost, plan.scenario.currency
    rival = f"the best fixed schedule, {_fixed_schedule_name(plan)}"
    if abs(saved) <= 1e-9 * fixed:
        return f"The cost is that of {rival}."
    gap = f"{text.cost_difference(abs(saved))} {currency}".strip() + f" ({text.percent(abs(saved) / fixed)})"
    if saved > 0:
        return f"This timing saves {gap} over {rival}, which would cost {text.money(fixed, currency)}."
    return f"Once quantities are rounded up, {rival}, happens to cost {gap} less than this plan."
