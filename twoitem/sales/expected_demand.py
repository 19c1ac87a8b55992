"""The demand to plan on, from a sales history: what comes next, or a past season again."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.dates import DAYS_IN, unit_name
from twoitem.model.fields import MAX_PLAN_STEPS, MAX_TABLE_POINTS, SMALLEST
from twoitem.model.numerics import Floats
from twoitem.progress import Progress, progress_within
from twoitem.sales.forecasting import Forecast, Trial, forecasts, trial
from twoitem.sales.history import CALENDAR_UNITS, Periods, Sales, launch_of

if TYPE_CHECKING:
    from twoitem.sales.fitting import Fit, ItemFits, Season

_USUAL_AHEAD = {"day": 14, "week": 8, "month": 6, "quarter": 4, "year": 2}


@dataclass(frozen=True)
class Outlook:
    """Each item's own demand as a scenario file has it, lead first, with its attach rate; and the plan's inputs."""

    time_unit: str
    demands: dict[str, dict[str, Any]]
    attach_rates: dict[str, float]
    plan: dict[str, Any]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Ahead:
    """Each item's forecast, and how such a forecast did on the last rows."""

    sales: Sales
    forecasts: list[Forecast]
    trials: list[Trial | None]

    @property
    def periods(self) -> Periods:
        return self.sales.periods.after(self.sales.count)

    @property
    def units(self) -> Floats:
        return np.array([each.units for each in self.forecasts])

    @property
    def notes(self) -> list[str]:
        first = self.periods.first
        if isinstance(first, date) and (date.today() - self.periods.start(len(self.forecasts[0].units))).days > 0:
            return [
                f"The sales end before {self.periods.name(0)}, so this forecast is for a time that "
                "has passed. For today's orders, use recent sales."
            ]
        return []

    def verdict(self, place: int) -> str:
        """How an item was forecast, and how far to trust that."""
        name, tried = self.sales.names[place], self.trials[place]
        words = f"{name}: {self.forecasts[place].method}."
        if tried is None:
            return f"{words} There is too little history to test that on."
        again = {1: "the rows before", 7: "the last week"}.get(self.sales.periods.season, "the last year")
        if self.sales.count - launch_of(self.sales.units[place]) - tried.rows < self.sales.periods.season:
            again = "the rows before"
        return (
            f"{words} On the last {self.sales.periods.span(tried.rows)}, hidden from it, this way missed by "
            f"{text.percent(tried.error)} a row on average; repeating {again} missed by {text.percent(tried.baseline)}."
        )


def usual_ahead(periods: Periods) -> int:
    return max(_USUAL_AHEAD.get(periods.unit or "", 8) // periods.length, 2)


def look_ahead(sales: Sales, count: int, progress: Progress | None = None) -> Ahead:
    found, trials = forecasts(sales, count, progress_within(progress, 0, 2)), []
    for units in sales.units:
        trials.append(trial(units, sales.periods, count))
        if progress:
            progress(len(found) + len(trials), 2 * len(found))
    return Ahead(sales, found, trials)


def time_unit_for(periods: Periods, wanted: str) -> str:
    """The unit that a scenario has, if the calendar can be kept in it. Days do not add up to months evenly."""
    if not wanted or periods.unit is None:
        return wanted or periods.unit or "period"
    if unit_name(wanted) not in DAYS_IN:
        raise TwoItemError(
            f"The sales are by the {periods.unit}, and the scenario's time unit is "
            f"{wanted!r}. Make it {CALENDAR_UNITS}."
        )
    return (
        "day" if DAYS_IN[unit_name(wanted)] > 7 >= DAYS_IN[periods.unit] and isinstance(periods.first, date) else wanted
    )


def period_edges(periods: Periods, count: int, time_unit: str) -> Floats:
    """Where the periods start and end, from 0, in a scenario's time."""
    days = DAYS_IN.get(unit_name(time_unit))
    if days is None or periods.unit is None:
        return np.arange(count + 1.0) * periods.length
    if isinstance(periods.first, date) and days <= 7:
        return np.array([(periods.start(period) - periods.first).days for period in range(count + 1)]) / days
    return np.arange(count + 1.0) * periods.length * DAYS_IN[periods.unit] / days


def as_totals(units: Floats, edges: Floats, time_unit: str) -> dict[str, Any]:
    """Months of different lengths are spread over their days."""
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


def _plan_inputs(edges: Floats, start: date | int | None) -> dict[str, Any]:
    """Deliveries can come with each row, or with each unit of time if that is more often."""
    horizon, step = float(edges[-1]), min(float(np.diff(edges).min()), 1.0)
    step *= -(-round(horizon / step) // MAX_PLAN_STEPS)
    return {"horizon": horizon, "step": step} | ({"start": start} if isinstance(start, date) else {})


def measured_rates(sales: Sales, names: list[str]) -> dict[str, float]:
    """r from receipts for each companion, the first name being the lead. Empty if there are no receipts."""
    found = sales.bought_with(names[0])
    return {name: float(f"{found.get(name, (0, 0))[1]:.6g}") for name in names[1:]} if sales.receipts else {}


def outlook_ahead(
    names: tuple[str, ...], periods: Periods, units: Floats, rates: Mapping[str, float], time_unit: str
) -> Outlook:
    """``units`` is (item, period): all that each item sells. Its own demand is that, less r times the lead's."""
    edges, lead, notes = period_edges(periods, units.shape[1], time_unit), units[0], []
    if not lead.any():
        raise TwoItemError(
            f"No sales are forecast for {names[0]}. Choose another lead, or repeat a past season{option('from')}."
        )
    demands, attach_rates = {names[0]: as_totals(lead, edges, time_unit)}, {}
    for name, total in zip(names[1:], units[1:], strict=True):
        rate, most = rates.get(name, 0.0), float(total.sum() / lead.sum())
        if rate > most * (1 + 1e-4):
            notes.append(
                f"{name}: r = {text.number(rate)} would sell more than its forecast, so r is {text.number(most)}."
            )
        attach_rates[name] = rate = min(rate, most)
        own = np.maximum(total - rate * lead, 0)
        # Where the lead alone pulls more than the forecast, other periods give way, so that the sum holds.
        own *= max(total.sum() - rate * lead.sum(), 0) / (own.sum() or 1)
        demands[name] = as_totals(own, edges, time_unit)
    return Outlook(time_unit, demands, attach_rates, _plan_inputs(edges, periods.first), tuple(notes))


@dataclass(frozen=True, eq=False)
class PastSeason:
    """The rows from time 0 on, every shape fitted to each item, and the one chosen."""

    periods: Periods
    time_unit: str
    season: "Season"
    fits: dict[str, "ItemFits"]
    chosen: dict[str, "Fit"]
    notes: tuple[str, ...]

    def outlook(self) -> Outlook:
        """The season ends with the lead's sales. An item that has no data for some of it becomes totals."""
        lead = next(iter(self.chosen))
        rows = int(np.flatnonzero(self.fits[lead].used)[-1]) + 1
        edges = np.append(0, self.season.ends[:rows])
        demands, rates = {}, {}
        for name, fit in self.chosen.items():
            used = np.flatnonzero(self.fits[name].used)
            rates[name] = fit.attach_rate.value if fit.attach_rate else 0.0
            covered = used[0] == 0 and used[-1] >= rows - 1
            own = np.maximum(fit.totals - rates[name] * self.chosen[lead].totals, 0)[:rows]
            demands[name] = fit.demand if covered else as_totals(own, edges, self.time_unit)
        return Outlook(
            self.time_unit,
            demands,
            {name: rates[name] for name in list(rates)[1:]},
            _plan_inputs(edges, None),
            self.notes,
        )


def fit_season(
    sales: Sales,
    first: int | None,
    rates: Mapping[str, float],
    shapes: Mapping[str, str],
    time_unit: str,
    progress: Progress | None = None,
) -> PastSeason:
    """Time 0 is at the period ``first``, by default the lead's first sale. ``rates`` are the r that are known."""
    from twoitem.sales.fit_sentences import attach_verdict  # These load SciPy, which is slow to import.
    from twoitem.sales.fitting import Season, fit_item

    sold = np.flatnonzero(sales.units[0] > 0)
    sales = sales.between(int(sold[0] if len(sold) else 0) if first is None else first, sales.count)
    edges = period_edges(sales.periods, sales.count, time_unit)
    season, lead = Season(edges[:-1], edges[1:], dict(zip(sales.names, sales.units, strict=True))), sales.names[0]
    fits: dict[str, ItemFits] = {}
    chosen: dict[str, Fit] = {}
    notes = []
    for name, units in season.units.items():
        # The lead cannot pull an item that is not on sale, and r cannot change within a season.
        late = launch_of(units) > launch_of(sales.units[0])
        fits[name] = fit_item(season, name, chosen.get(lead), 0.0 if late else rates.get(name))
        if verdict := attach_verdict(fits[name]):
            notes.append(f"{name}: {verdict}")
        if fits[name].attach_unclear:
            fits[name] = fit_item(season, name, chosen[lead], known_rate=0.0)
        chosen[name] = next((fit for fit in fits[name].fits if fit.shape == shapes.get(name)), fits[name].fits[0])
        if progress:
            progress(len(fits), len(sales.names))
    return PastSeason(sales.periods, time_unit, season, fits, chosen, tuple(notes))
