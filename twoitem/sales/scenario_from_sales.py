"""A scenario is put together from the expected demand and from costs, typed or taken from another scenario."""

from collections.abc import Mapping, Sequence
from typing import Any

from twoitem.model.dates import days_in
from twoitem.model.fields import MAX_LABEL_LENGTH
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
        if demand["kind"] != "totals":
            # A fitted curve says nothing of the time after its data.
            keys["max_period"] = min(keys.get("max_period") or horizon, horizon)
        items.append(keys)
    whole = {"common_period": len(items) > 1, **costs, "name": name[:MAX_LABEL_LENGTH], "time_unit": expected.time_unit}
    plan = {**costs.get("plan", {}), **expected.plan}
    if plan.get("weekdays") and (days := days_in(expected.time_unit)):
        plan["step"] = 1 / days
    return Scenario.from_dict(whole | {"plan": plan, "items": items})


def costs_from(scenario: Scenario, names: Sequence[str], time_unit: str) -> tuple[Costs, list[str]]:
    """Return costs for the named items, and notes. Each takes those of the item with its name, or else in its place."""
    factor = (days_in(scenario.time_unit) or 1) / (days_in(time_unit) or 1) if days_in(scenario.time_unit) else 1
    costs, notes = _in_other_time(scenario.to_dict(), factor), []
    if factor != 1:
        notes.append(f"The scenario's times and rates were converted from {scenario.time_unit} to {time_unit}.")
    known = [name.casefold() for name in scenario.item_names]
    spare = [place for place, name in enumerate(known) if name not in map(str.casefold, names)]
    items = {}
    for name in names:
        if name.casefold() in known:
            items[name] = costs["items"][known.index(name.casefold())]
            continue
        place = spare.pop(0) if spare else len(known) - 1
        items[name] = {key: value for key, value in costs["items"][place].items() if key != "on_hand"}
        notes.append(
            f"{name} has no costs of its own in the scenario, and takes those of {scenario.item_names[place]}."
        )
    return costs | {"items": items}, notes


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
