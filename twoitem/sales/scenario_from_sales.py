"""A scenario is put together from the expected demand and from costs, typed or taken from another scenario."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from twoitem import text
from twoitem.model.dates import days_in, unit_name
from twoitem.model.fields import MAX_LABEL_LENGTH, MAX_PLAN_STEPS, is_price_input
from twoitem.model.scenario import Scenario
from twoitem.sales.expected_demand import ExpectedDemand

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
    factor = _conversion(scenario.time_unit, time_unit) or 1
    costs, notes = _in_other_time(scenario.to_dict(), factor), []
    if factor != 1:
        notes.append(f"The scenario's times and rates were converted from {scenario.time_unit} to {time_unit}.")
    notes += _stock_effect_notes(scenario)
    for item in costs["items"]:
        item.pop("stock_effect", None)
    known = [name.casefold() for name in scenario.item_names]
    spare = [place for place, name in enumerate(known) if name not in map(str.casefold, names)]
    if dropped := [scenario.item_names[place] for place in spare]:
        notes.append(f"Left out of the new scenario: {text.listed(dropped)}. Only the items that you chose are in it.")
    stock = {name: scenario.items[known.index(name.casefold())].on_hand for name in names if name.casefold() in known}
    if start and start != scenario.plan.start:
        notes += _old_stock_notes(stock, scenario.plan.start, start)
    items = {}
    for name in names:
        if name.casefold() in known:
            items[name] = costs["items"][known.index(name.casefold())]
            continue
        place = spare.pop(0) if spare else len(known) - 1
        other = costs["items"][place]
        items[name] = {key: value for key, value in other.items() if key != "on_hand" and not is_price_input(key)}
        taken = f"those of {scenario.item_names[place]}{', but not its prices' if _prices(other) else ''}"
        notes.append(f"{name} has no costs of its own in the scenario, and takes {taken}.")
    return costs | {"items": items}, notes


def keeping_plan_settings(new: Scenario, old: Scenario) -> tuple[Scenario, list[str]]:
    """Fill in the plan settings that ``new`` leaves unset from ``old``. The notes say what was kept and what was not.

    They are the lead time, the delivery days, the margin, and the stock, pack size and prices of items with the same
    name.
    """
    changes: dict[str, Any] = {}
    kept, notes = [], []
    if old.plan.lead_time and new.plan.lead_time is None:
        if factor := _conversion(old.time_unit, new.time_unit):
            changes["plan.lead_time"] = lead_time = float(f"{old.plan.lead_time * factor:.12g}")
            kept.append(f"the lead time of {text.duration(lead_time, new.time_unit)}")
        else:
            notes.append("The lead time was not kept, because its time unit does not convert. Type it again.")
    if old.plan.weekdays and not new.plan.weekdays:
        days = days_in(new.time_unit)
        if new.plan.start and days and (new.plan.horizon or 0) * days <= MAX_PLAN_STEPS:
            changes |= {"plan.weekdays": old.plan.weekdays, "plan.step": 1 / days}
            kept.append(f"the delivery days ({', '.join(day.capitalize() for day in old.plan.weekdays)})")
        else:
            needs = f"a plan of at most {MAX_PLAN_STEPS:,} days" if new.plan.start else "a start date"
            notes.append(f"The delivery days were not kept, because they need {needs}.")
    if old.plan.margin and new.plan.margin is None:
        changes["plan.margin"] = old.plan.margin
        kept.append(f"the safety margin of {text.percent(old.plan.margin)}")

    old_items = {name.casefold(): item for name, item in zip(old.item_names, old.items, strict=True)}
    stock, packed = {}, []
    for place, (name, item) in enumerate(zip(new.item_names, new.items, strict=True)):
        before = old_items.get(name.casefold(), item)
        if before.on_hand and item.on_hand is None:
            changes[f"items.{place}.on_hand"] = stock[name] = before.on_hand
        if before.pack_size and item.pack_size is None:
            changes[f"items.{place}.pack_size"] = before.pack_size
            packed.append(name)
    if packed:
        kept.append(f"the pack size of {text.listed(packed)}")
    old_prices = dict(zip(old.item_names, map(_prices, old.to_dict()["items"]), strict=True))
    places = {name.casefold(): place for place, name in enumerate(new.item_names)}
    if priced := [name for name, prices in old_prices.items() if prices and name.casefold() in places]:
        for name in priced:
            changes |= {f"items.{places[name.casefold()]}.{key}": value for key, value in old_prices[name].items()}
        kept.append(f"the prices of {text.listed(priced)}")
    if lost := [name for name, prices in old_prices.items() if prices and name not in priced]:
        notes.append(f"The prices of {text.listed(lost)} were not kept, because no chosen item has the same name.")
    notes += _stock_effect_notes(old)
    if new.plan.start != old.plan.start:
        notes += _old_stock_notes(stock, old.plan.start, new.plan.start)
    elif stock:
        kept.append(f"the stock on hand of {text.listed(list(stock))}")
    return new.replace(changes), [f"Kept from your last plan: {text.listed(kept)}.", *notes] if kept else notes


def _prices(item: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in item.items() if is_price_input(key)}


def _stock_effect_notes(old: Scenario) -> list[str]:
    names = [name for name, item in zip(old.item_names, old.items, strict=True) if item.stock_effect]
    reason = "past sales already include those that the stock drew, and the plan cannot use one"
    return [f"The stock effect of {text.listed(names)} was not kept: {reason}."] if names else []


def _old_stock_notes(stock: Mapping[str, float | None], counted: date | None, start: date | None) -> list[str]:
    """Return a note if there is any stock that was counted for one start and is now used for another."""
    amounts = [f"{text.number(units)} of {name}" for name, units in stock.items() if units]
    since = f" from {text.day(counted, year=True)}" if counted else ""
    until = text.day(start, year=True) if start else "the new plan"
    carried = f"The stock on hand ({text.listed(amounts)}) is carried over{since} to {until}. Count it again."
    return [carried] if amounts else []


def _conversion(old_unit: str, new_unit: str) -> float | None:
    """Return how many of the new time unit make an old one, or None if that is unknown."""
    old_days, new_days = days_in(old_unit), days_in(new_unit)
    if old_days and new_days:
        return old_days / new_days
    return 1.0 if unit_name(old_unit) == unit_name(new_unit) else None


def _in_other_time(data: Costs, factor: float) -> Costs:
    """Convert to a time unit of which ``factor`` make an old one. Demand is left, as it is about to be replaced."""
    for owner in (data, data.get("plan", {}), *data["items"]) if factor != 1 else ():
        for key in owner.keys() & {"period_step", "lead_time", "max_period"}:
            owner[key] *= factor
        if "holding" in owner:
            owner["deterioration"] /= factor
            holding = owner["holding"]
            holding["breaks"] = [time * factor for time in holding["breaks"]]
            holding["rates"] = [holding_rate / factor for holding_rate in holding["rates"]]
    return data
