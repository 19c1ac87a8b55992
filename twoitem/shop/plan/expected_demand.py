"""The demand to plan on comes from a sales history in one of two ways: a forecast, or a past season repeated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.dates import DAYS_IN, unit_name
from twoitem.model.fields import MAX_PLAN_STEPS, MAX_TABLE_POINTS, SMALLEST
from twoitem.model.numerics import Floats
from twoitem.progress import Progress
from twoitem.shop.forecast import Forecasts, OddSales, forecast_all
from twoitem.shop.forecast.backtest import Backtest, backtests
from twoitem.shop.forecast.findings import LeftOut, in_words
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import CALENDAR_UNITS, Periods, Sales, launch_of
from twoitem.shop.sales.huge_sales import huge_sales

if TYPE_CHECKING:
    from twoitem.shop.plan.fitting import Fit, ItemFits, SeasonSales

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


@dataclass(frozen=True, eq=False)
class SalesForecast:
    """Each item's forecast, with its backtest where the history is long enough for one."""

    sales: Sales
    found: Forecasts
    backtests: list[Backtest | None]

    @property
    def periods(self) -> Periods:
        return self.sales.periods.after(self.sales.count)

    @property
    def units(self) -> Floats:
        return self.found.units

    @property
    def notes(self) -> list[str]:
        end = self.periods.start(self.units.shape[1])
        if not isinstance(end, date) or end >= date.today():
            return []
        passed = f"The sales end before {self.periods.name(0)}, so this forecast is for a time that has passed."
        return [f"{passed} For today's orders, use recent sales."]

    def verdict(self, place: int) -> str:
        """Say how an item was forecast, and how large the backtest's error was."""
        name, tested = self.sales.names[place], self.backtests[place]
        words = f"{name}: {self.found.methods[place]}."
        if tested is None:
            return f"{words} There is too little history to test that on."
        season = "the last week" if self.sales.periods.season_length == 7 else "the last year"
        again = season if tested.repeats_a_season else "the rows before"
        error, baseline = text.percent(tested.error), text.percent(tested.baseline)
        return (
            f"{words} Forecasting the last {self.sales.periods.duration(tested.rows)} from earlier sales in this way "
            f"was wrong by {error} on average. Repeating {again} was wrong by {baseline}."
        )


def usual_ahead(periods: Periods) -> int:
    """Return how many periods to forecast if the user does not say."""
    return max(_USUAL_AHEAD.get(periods.unit or "", 8) // periods.length, 2)


def forecast_and_backtest(
    sales: Sales, names: Sequence[str], count: int, marks: Marks | None = None, progress: Progress | None = None
) -> SalesForecast:
    marks = marks or Marks.none(sales)
    found = forecast_all(sales, count, marks=marks, items=names, progress=progress)
    return SalesForecast(sales.only(list(names)), found, backtests(sales, names, found, marks))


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


def _plan_inputs(edges: Floats, start: date | int | None) -> dict[str, Any]:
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
    return ExpectedDemand(time_unit, demands, applied, _plan_inputs(edges, periods.first), tuple(notes))


@dataclass(frozen=True, eq=False)
class PastSeason:
    """The sales from time 0 on, every shape fitted to each item, and the shape chosen for it.

    ``findings`` has the season's huge sales, whether they were left out or the user kept them.
    """

    periods: Periods
    time_unit: str
    season: "SeasonSales"
    fits: dict[str, "ItemFits"]
    chosen: dict[str, "Fit"]
    notes: tuple[str, ...]
    findings: tuple[OddSales, ...]

    def expected_demand(self) -> ExpectedDemand:
        """End the season with the lead's sales. An item that has no data for part of it gets a demand of totals."""
        lead = next(iter(self.chosen))
        rows = int(np.flatnonzero(self.fits[lead].used)[-1]) + 1
        edges = np.append(0, self.season.ends[:rows])
        demands, attach_rates = {}, {}
        for name, fit in self.chosen.items():
            used = np.flatnonzero(self.fits[name].used)
            attach_rates[name] = fit.attach_rate.value if fit.attach_rate else 0.0
            covered = used[0] == 0 and used[-1] >= rows - 1
            own = np.maximum(fit.totals - attach_rates[name] * self.chosen[lead].totals, 0)[:rows]
            demands[name] = fit.demand if covered else as_totals(own, edges, self.time_unit)
        del attach_rates[lead]
        return ExpectedDemand(self.time_unit, demands, attach_rates, _plan_inputs(edges, None), self.notes)


def fit_season(
    sales: Sales,
    first: int | None,
    attach_rates: Mapping[str, float],
    shapes: Mapping[str, str],
    time_unit: str,
    marks: Marks | None = None,
    progress: Progress | None = None,
) -> PastSeason:
    """Fit every item, with time 0 at the period ``first``, which is by default the lead's first sale.

    ``attach_rates`` has those that are known, and ``shapes`` names any shape that the user chose over the best.
    """
    from twoitem.shop.plan.fitting import SeasonSales, attach_verdict, fit_item  # SciPy is slow to import.

    sold = np.flatnonzero(sales.units[0] > 0)
    first = int(sold[0] if len(sold) else 0) if first is None else first
    marks, huge = marks or Marks.none(sales), huge_sales(sales.units, sales.periods.season_length)
    odd = [LeftOut(item, "huge sale", at, at, sales.units[item, at]) for item, at in np.argwhere(huge).tolist()]
    findings = in_words([each for each in odd if each.first >= first], sales.names, sales.periods, only_item=False)
    left_out = (huge & ~marks.kept) | marks.ignored
    sales, notes = replace(sales, units=np.where(left_out, np.nan, sales.units)).between(first, sales.count), []
    edges = period_edges(sales.periods, sales.count, time_unit)
    season, lead = SeasonSales(edges[:-1], edges[1:], dict(zip(sales.names, sales.units, strict=True))), sales.names[0]
    fits: dict[str, ItemFits] = {}
    chosen: dict[str, Fit] = {}
    for name, units in season.units.items():
        # r is one number for the whole season, so it is 0 for an item that came on sale after the lead.
        late = launch_of(units) > launch_of(sales.units[0])
        fits[name] = fit_item(season, name, chosen.get(lead), 0.0 if late else attach_rates.get(name))
        if verdict := attach_verdict(fits[name]):
            notes.append(f"{name}: {verdict}")
        if fits[name].attach_unclear:
            fits[name] = fit_item(season, name, chosen[lead], known_attach_rate=0.0)
        chosen[name] = next((fit for fit in fits[name].fits if fit.shape == shapes.get(name)), fits[name].fits[0])
        if progress:
            progress(len(fits), len(sales.names))
    return PastSeason(sales.periods, time_unit, season, fits, chosen, tuple(notes), findings)
