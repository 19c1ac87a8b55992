"""A scenario from the demand to plan on and the costs of its items: typed, or taken from another scenario."""

from collections.abc import Mapping, Sequence
from typing import Any

from twoitem.model.dates import days_in
from twoitem.model.fields import MAX_LABEL_LENGTH
from twoitem.model.scenario import Scenario
from twoitem.sales.expected_demand import Outlook

# A scenario file without its demand: the order's keys, and under "items" each item's by its name.
Costs = dict[str, Any]


def scenario_for(name: str, outlook: Outlook, costs: Mapping[str, Any]) -> Scenario:
    """It has only the outlook's items, all kept in stock together."""
    items, horizon = [], outlook.plan["horizon"]
    for item, demand in outlook.demands.items():
        keys = {**costs["items"][item], "name": item[:MAX_LABEL_LENGTH], "demand": demand}
        keys["attach_rate"] = outlook.attach_rates.get(item, 0.0)
        if demand["kind"] != "totals":
            # A fitted curve says nothing of the time after its data.
            keys["max_period"] = min(keys.get("max_period") or horizon, horizon)
        items.append(keys)
    whole = {"common_period": len(items) > 1, **costs, "name": name[:MAX_LABEL_LENGTH], "time_unit": outlook.time_unit}
    plan = {**costs.get("plan", {}), **outlook.plan}
    if plan.get("weekdays") and (days := days_in(outlook.time_unit)):
        plan["step"] = 1 / days
    return Scenario.from_dict(whole | {"plan": plan, "items": items})


def costs_from(scenario: Scenario, names: Sequence[str], time_unit: str) -> tuple[Costs, list[str]]:
    """Each item takes the costs of the one with its name, or else of the one in its place, which a note then says."""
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
    """One old unit of time is ``factor`` new ones. Demand is left as it is, since it is about to be replaced."""
    for owner in (data, data.get("plan", {}), *data["items"]) if factor != 1 else ():
        for key in owner.keys() & {"period_step", "lead_time", "max_period"}:
            owner[key] *= factor
        if "holding" in owner:
            owner["deterioration"] /= factor
            holding = owner["holding"]
            holding["breaks"] = [time * factor for time in holding["breaks"]]
            holding["rates"] = [rate / factor for rate in holding["rates"]]
    return data
