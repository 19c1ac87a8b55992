"""The demand to plan on, as parts of a scenario file. It comes from a forecast, or else from ``past_season.py``."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.dates import DAYS_IN, unit_name
from twoitem.model.fields import MAX_PLAN_STEPS, MAX_TABLE_POINTS, SMALLEST
from twoitem.model.numerics import Floats
from twoitem.shop.sales.history import CALENDAR_UNITS, Periods, Sales

_USUAL_AHEAD = {"day": 14, "week": 8, "month": 6, "quarter": 4, "year": 2}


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
