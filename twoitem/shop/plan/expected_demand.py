"""From sales to a scenario: the demand to plan on, from a forecast or from ``past_season.py``, joined with costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.dates import DAYS_IN, days_in, unit_name
from twoitem.model.fields import MAX_LABEL_LENGTH, MAX_PLAN_STEPS, MAX_TABLE_POINTS, SMALLEST, is_price_input
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Scenario
from twoitem.shop.sales.history import CALENDAR_UNITS, Periods, Sales

_USUAL_AHEAD = {"day": 14, "week": 8, "month": 6, "quarter": 4, "year": 2}
# A scenario file without its demand: the order's keys, and under "items" each item's by its name.
Costs = dict[str, Any]


@dataclass(frozen=True)
class ExpectedDemand:
    """The parts of a scenario file that come from sales.

    ``demands`` has each item's own demand by name, lead first, and ``plan`` has the plan's inputs.
    """

    time_unit: str
    demands: dict[str, dict[str, Any]]
    attach_rates: dict[str, float]
    plan: dict[str, Any]
    notes: tuple[str, ...] = ()


def warn_if_past(ahead: Sales) -> list[str]:
    end = ahead.periods.start(ahead.count)
    if not isinstance(end, date) or end >= date.today():
        return []
    passed = f"The sales end before {ahead.periods.name(0)}, so this forecast is for a time that has passed."
    return [f"{passed} For today's orders, use recent sales."]


def usual_ahead(periods: Periods) -> int:
    """Return how many periods to forecast if the user does not say."""
    return max(_USUAL_AHEAD.get(periods.unit or "", 8) // periods.length, 2)


def time_unit_for(periods: Periods, wanted: str) -> str:
    """Return the ``wanted`` time unit, or "day" if it is longer than a week and the sales are dated days or weeks.

    Months differ in length, so days and weeks could not be put on the calendar in such a unit.
    """
    if not wanted or periods.unit is None:
        return wanted or periods.unit or "period"
    if unit_name(wanted) not in DAYS_IN:
        found = f"The sales are by the {periods.unit}, and the scenario's time unit is {wanted!r}."
        raise TwoItemError(f"{found} Make it {CALENDAR_UNITS}.")
    uneven = DAYS_IN[unit_name(wanted)] > 7 >= DAYS_IN[periods.unit] and isinstance(periods.first, date)
    return "day" if uneven else wanted


def period_edges(periods: Periods, count: int, time_unit: str) -> Floats:
    """Return the times at which the periods start and end, counted from 0 in a scenario's time unit."""
    days = DAYS_IN.get(unit_name(time_unit))
    if days is None or periods.unit is None:
        return np.arange(count + 1.0) * periods.length
    if isinstance(periods.first, date) and days <= 7:
        return np.array([(periods.start(period) - periods.first).days for period in range(count + 1)]) / days
    return np.arange(count + 1.0) * periods.length * DAYS_IN[periods.unit] / days


def as_totals(units: Floats, edges: Floats, time_unit: str) -> dict[str, Any]:
    """Write units as a demand of the kind "totals". Months, which differ in length, are spread over their days."""
    lengths = np.diff(edges)
    interval = float(lengths[0])
    if not np.allclose(lengths, interval):
        interval = 1 / DAYS_IN[unit_name(time_unit)]
        days = np.rint(lengths / interval).astype(int)
        units = np.repeat(units / days, days)
    if len(units) > MAX_TABLE_POINTS:
        raise TwoItemError(f"{len(units):,} totals is past the limit of {MAX_TABLE_POINTS:,}. Plan for a shorter time.")
    totals = [float(f"{value:.7g}") for value in units]
    # An item that sells only with the lead still needs a demand of its own.
    return {"kind": "totals", "interval": interval, "units": totals if any(totals) else [SMALLEST, *totals[1:]]}


def plan_inputs(edges: Floats, start: date | int | None) -> dict[str, Any]:
    """Let a delivery come with each period, or with each unit of time if that is more often."""
    horizon, delivery_step = float(edges[-1]), min(float(np.diff(edges).min()), 1.0)
    delivery_step *= -(-round(horizon / delivery_step) // MAX_PLAN_STEPS)
    return {"horizon": horizon, "step": delivery_step} | ({"start": start} if isinstance(start, date) else {})


def measured_attach_rates(sales: Sales, names: list[str]) -> dict[str, float]:
    """Return r from the receipts for each name but the first, which is the lead. Without receipts there are none."""
    found = sales.bought_with(names[0])
    return {name: float(f"{found.get(name, (0, 0))[1]:.6g}") for name in names[1:]} if sales.receipts else {}


def demand_from_forecast(ahead: Sales, attach_rates: Mapping[str, float], time_unit: str) -> ExpectedDemand:
    """Split forecast sales into own demand and attach rates. A companion's own is its sales less r times the lead's."""
    names, periods, units = ahead.names, ahead.periods, ahead.units
    edges, lead, notes = period_edges(periods, ahead.count, time_unit), units[0], []
    if not lead.any():
        raise TwoItemError(
            f"No sales are forecast for {names[0]}. Choose another main item, or repeat a past season{option('from')}."
        )
    demands, applied = {names[0]: as_totals(lead, edges, time_unit)}, {}
    for name, total in zip(names[1:], units[1:], strict=True):
        given, most = attach_rates.get(name, 0.0), float(total.sum() / lead.sum())
        if given > most * (1 + 1e-4):
            too_much = f"r = {text.number(given)} would sell more than its forecast"
            notes.append(f"{name}: {too_much}, so r is {text.number(most)}.")
        applied[name] = min(given, most)
        own = np.maximum(total - applied[name] * lead, 0)
        # Where r times the lead's sales is more than the forecast, the other periods are lowered to keep the sum.
        own *= max(total.sum() - applied[name] * lead.sum(), 0) / (own.sum() or 1)
        demands[name] = as_totals(own, edges, time_unit)
    return ExpectedDemand(time_unit, demands, applied, plan_inputs(edges, periods.first), tuple(notes))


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
