"""A forecast stays on its dates when the plan's start moves, so that a Friday keeps Friday's demand.

The forecast is the demand of the kind "totals", and its first total starts on ``plan.forecast_start``. The scenario
keeps all of it, so moving the start back loses nothing. Other kinds of demand have no dates, and count from the start.
"""

import math
from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.errors import Problem, ScenarioError
from twoitem.model.dates import date_at, days_in
from twoitem.model.demand.totals import TotalsDemand, totals_among
from twoitem.model.fields import MAX_TABLE_POINTS
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Scenario

# Totals are split into days only as far as this many parts.
_MOST_PARTS = 10 * MAX_TABLE_POINTS


def starting_on(scenario: Scenario, start: date) -> Scenario:
    """Move the plan's start. Totals that had no date of their own keep that of the old start."""
    old_start = scenario.plan.start if len(_totals(scenario)) == len(scenario.items) else None
    return scenario.replace({"plan.start": start, "plan.forecast_start": scenario.plan.forecast_start or old_start})


def counted_from_start(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Return the scenario with all demand counted from the plan's start, and notes on what that changed.

    A later start shortens the plan to what is left of the forecast. Raises ``ScenarioError`` if none is.
    """
    start, first_day, unit = scenario.plan.start, scenario.plan.forecast_start, scenario.time_unit
    if not (start and first_day and start != first_day and days_in(unit) and (totals := _totals(scenario))):
        return scenario, []
    try:
        last_day = _last_day(first_day, unit, max(map(_length, totals.values())))
        if abs(start - first_day) > last_day - first_day:
            raise _outside(start, first_day, last_day)
        moved = {place: _from_day(start, demand, first_day, unit) for place, demand in totals.items()}
    except ScenarioError:
        raise
    except (OverflowError, ValueError):
        message = "The forecast reaches beyond the calendar. Clear the day on which it starts (forecast_start)."
        raise ScenarioError([Problem("plan.forecast_start", message)]) from None

    note, horizon = f"The forecast starts on {text.day(first_day)}, and each day keeps its own demand.", None
    if start < first_day:
        note += f" Before that, its first week is repeated for {text.count((first_day - start).days, 'day')}."
    elif len(moved) == len(scenario.items):
        left = float(f"{max(map(_length, moved.values())):.14g}")
        if left < (scenario.plan.horizon or 0):
            horizon = left
            note += f" It ends on {text.day(last_day)}, so this plan ends there too."
    if any(item.on_hand for item in scenario.items):
        note += f" The stock on hand is taken to be that of {text.day(start)}."
    # These copies are not validated: they can have more totals than a file may, or none above 0.
    items = [item.model_copy(update={"demand": moved.get(k, item.demand)}) for k, item in enumerate(scenario.items)]
    inputs = scenario.plan.model_copy(update={"forecast_start": None, "horizon": horizon or scenario.plan.horizon})
    return scenario.model_copy(update={"items": tuple(items), "plan": inputs}), [note]


def _totals(scenario: Scenario) -> dict[int, TotalsDemand]:
    return totals_among(item.demand for item in scenario.items)


def _length(demand: TotalsDemand) -> float:
    return demand.interval * len(demand.units)


def _last_day(first_day: date, unit: str, length: float) -> date:
    return first_day + timedelta(math.ceil(days_after(first_day, unit, np.array([length]))[0] - 0.01) - 1)


def _outside(start: date, first_day: date, last_day: date) -> ScenarioError:
    first, last, wanted = (text.day(day, year=True) for day in (first_day, last_day, start))
    message = (
        f"The forecast runs from {first} to {last}, so it says nothing of a plan from {wanted}. Start within it, or "
        "forecast again from newer sales. To use the same figures for other dates, change the day on which the "
        "forecast starts (forecast_start)."
    )
    return ScenarioError([Problem("plan.start", message)])


def days_after(start: date, unit: str, times: Floats) -> Floats:
    """Return times as days after the start. Months differ in length, so they are counted on the calendar."""
    if (days := days_in(unit) or 1) <= 7:
        return times * days
    date_at(start, unit, last := math.ceil(times.max(initial=0)))  # Fails at once if that is beyond the calendar.
    return np.interp(times, range(last + 1), [(date_at(start, unit, whole) - start).days for whole in range(last + 1)])


def _from_day(start: date, demand: TotalsDemand, first_day: date, unit: str) -> TotalsDemand:
    """Return the totals from ``start`` on. If that day is inside a week or a month, they are split into days."""
    count, offset = len(demand.units), (start - first_day).days
    old_edges = days_after(first_day, unit, demand.interval * np.arange(count + 1.0))
    on_an_edge = np.abs(old_edges - abs(offset)).min() < 0.01
    parts = 1 if on_an_edge else min(math.ceil(np.diff(old_edges).max() - 0.01) or 1, _MOST_PARTS // count)
    earlier = math.ceil(max(-offset, 0) / np.diff(old_edges).min())
    edges = offset + days_after(start, unit, demand.interval / parts * np.arange((count + earlier + 1) * parts + 1.0))
    middles = (edges[:-1] + edges[1:]) / 2
    middles = middles[middles < old_edges[-1]]
    # A day before the forecast is like the same weekday of its first week.
    old = np.minimum(np.searchsorted(old_edges, np.where(middles < 0, middles % 7, middles), "right"), count) - 1
    units = np.array(demand.units)[old] * (np.diff(edges)[: len(old)] / np.diff(old_edges)[old])
    return demand.model_copy(update={"interval": demand.interval / parts, "units": tuple(units.tolist()) or (0.0,)})
