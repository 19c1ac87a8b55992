"""A scenario is put together from the expected demand and from costs, typed or taken from another scenario."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from twoitem import text
from twoitem.model.dates import days_in
from twoitem.model.fields import MAX_LABEL_LENGTH, is_price_input
from twoitem.model.scenario import Scenario
from twoitem.shop.plan.expected_demand import ExpectedDemand

# A scenario file without its demand: the order's keys, and under "items" each item's by its name.
Costs = dict[str, Any]


def scenario_for(name: str, expected: ExpectedDemand, costs: Mapping[str, Any]) -> Scenario:
    """Build a scenario of the items in ``expected``. Unless the costs say otherwise, they have a common period."""
    items, horizon = [], expected.plan["horizon"]
    for item, demand in expected.demands.items():
        keys = {**costs["items"][item], "name": item[:MAX_LABEL_LENGTH], "demand": demand}
        keys["attach_rate"] = expected.attach_rates.get(item, 0.0)
        if "units" not in demand:
            # A fitted curve says nothing of the time after its data.
            keys["max_period"] = min(keys.get("max_period") or horizon, horizon)
        items.append(keys)
    whole = {"common_period": len(items) > 1, **costs, "name": name[:MAX_LABEL_LENGTH], "time_unit": expected.time_unit}
    plan = {**costs.get("plan", {}), **expected.plan, "forecast_start": expected.plan.get("start")}
    if plan.get("weekdays") and (days := days_in(expected.time_unit)):
        plan["step"] = 1 / days
    return Scenario.from_dict(whole | {"plan": plan, "items": items})


def costs_from(
    scenario: Scenario, names: Sequence[str], time_unit: str, start: date | None = None
) -> tuple[Costs, list[str]]:
    """Return costs for the named items, and notes. Each takes those of the item with its name, or else in its place.

    ``start`` is the first day of the new plan, if the sales give one.
    """
    old_days, new_days = days_in(scenario.time_unit), days_in(time_unit)
    costs, notes = scenario.to_dict(), []
    if old_days and new_days and old_days != new_days:
        costs = scenario.in_time_unit(time_unit).to_dict()
        notes.append(f"The scenario's times and rates were converted from {scenario.time_unit} to {time_unit}.")
    for item in costs["items"]:
        item.pop("stock_effect", None)
    if drawing := [name for name, item in zip(scenario.item_names, scenario.items, strict=True) if item.stock_effect]:
        reason = "past sales already include those that the stock drew, and the plan cannot use one"
        notes.append(f"The stock effect of {text.listed(drawing)} was not kept: {reason}.")
    known = [name.casefold() for name in scenario.item_names]
    spare = [place for place, name in enumerate(known) if name not in map(str.casefold, names)]
    if dropped := [scenario.item_names[place] for place in spare]:
        notes.append(f"Left out of the new scenario: {text.listed(dropped)}. Only the items that you chose are in it.")
    stock = {name: scenario.items[known.index(name.casefold())].on_hand for name in names if name.casefold() in known}
    amounts = text.listed([f"{text.number(units)} of {name}" for name, units in stock.items() if units])
    if amounts and start and start != scenario.plan.start:
        since = f" from {text.day(scenario.plan.start, year=True)}" if scenario.plan.start else ""
        until = text.day(start, year=True)
        notes.append(f"The stock on hand ({amounts}) is carried over{since} to {until}. Count it again.")
    items = {}
    for name in names:
        if name.casefold() in known:
            items[name] = costs["items"][known.index(name.casefold())]
            continue
        place = spare.pop(0) if spare else len(known) - 1
        other = costs["items"][place]
        items[name] = {key: value for key, value in other.items() if key != "on_hand" and not is_price_input(key)}
        but = ", but not its prices" if any(map(is_price_input, other)) else ""
        taken = f"those of {scenario.item_names[place]}{but}"
        notes.append(f"{name} has no costs of its own in the scenario, and takes {taken}.")
    return costs | {"items": items}, notes
