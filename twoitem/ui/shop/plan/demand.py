"""The middle of Plan's first step asks for the items, and shows the demand to plan on."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import streamlit as st

from twoitem import text
from twoitem.model.fields import FIELDS, MAX_ITEMS
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.forecast.events import follow_events
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.plan import expected_demand
from twoitem.shop.plan.expected_demand import ExpectedDemand
from twoitem.shop.plan.past_season import fit_season
from twoitem.shop.sales.history import Periods, Sales, rough
from twoitem.shop.tables.shop import Shop
from twoitem.shop.views.plan_figures import forecast_figure, season_figure
from twoitem.ui import state
from twoitem.ui.components import charts, controls, show
from twoitem.ui.components.jobs import job
from twoitem.ui.shop import odd_sales
from twoitem.ui.shop.open_shop import OpenShop
from twoitem.ui.shop.plan import plan_settings

# Links hold these two values, so they stay as they are if a label changes.
_FORECAST, _PAST_SEASON = "What comes next", "Repeat a past season"
# An item on fewer of the lead's receipts than this is not chosen as a companion unasked.
_OFTEN = 0.2
_MOST_AHEAD = 366
# Fitting more items than this takes longer than starting a process.
_FEW_ITEMS = 4


def pick_items(sales: Sales, today: date) -> tuple[Sales, list[str], dict[str, float]]:
    """Ask for the lead and its companions. Return all sales until today, the names, and the known attach rates."""
    best = state.remember("best sellers", sales, sales.best_sellers)
    with st.container(horizontal=True):
        help = "The item whose buyers also buy the others. Best sellers come first; type to search."
        lead = controls.choice("fit-file-lead", "Main item", best, help=help, width=230)
        together = state.remember("bought with", (sales, lead), lambda: sales.bought_with(lead))
        others = {
            name: f"{name} (bought by {text.percent(round(share, 2))} of the main item's buyers)"
            for name, (share, _) in together.items()
        }
        others |= {name: name for name in best if name != lead and name not in together}
        suggested = [name for name, (share, _) in together.items() if share >= _OFTEN][:1]
        help = "Items that come in the same delivery. Those most often bought with the main item come first."
        more: dict[str, Any] = {"max_selections": MAX_ITEMS - 1, "help": help, "placeholder": "No others"}
        companions = controls.choices(f"fit-file-with-{lead}", "Items ordered with it", others, suggested, **more)
        unit = sales.periods.unit
        if unit is None:
            help = "The file has only period numbers. The costs and shelf lives below are in days."
            units = ["period", "day", "week", "month"]
            unit = controls.choice("fit-file-unit", "One period is a", units, help=help, width=150)
    names = [lead, *companions]

    def prepared() -> tuple[Sales, dict[str, float]]:
        periods = replace(sales.periods, unit=None if unit == "period" else unit)
        return replace(sales, periods=periods).until(today), expected_demand.measured_attach_rates(sales, names)

    history, measured = state.remember("chosen sales", (sales, names, unit, today), prepared)
    return history, names, measured | _ask_attach_rates(lead, companions, measured)


def _ask_attach_rates(lead: str, companions: list[str], measured: dict[str, float]) -> dict[str, float]:
    typed, field = {}, FIELDS["attach_rate"]
    help = (
        "This splits the item's sales into those that come with the main item and the rest. Their sum stays the same."
    )
    usual = {name: f"{text.period(value)}, from the receipts" for name, value in measured.items()}
    with st.grid(3, min_column_width=200):
        for name in companions:
            empty = usual.get(name, "0: there are no receipts")
            label = f"Extra {name} sold with each {lead}"
            value = controls.number_box(f"fit-file-r-{name}", label, help=help, placeholder=empty)
            if value is not None and field.accepts(value):
                typed[name] = value
            elif value is not None:
                st.error(field.complaint(value))
    return typed


def draw(
    shop: OpenShop, sales: Sales, checked: Shop, names: list[str], attach_rates: dict[str, float], headline: Any
) -> ExpectedDemand:
    """Show the forecast or the past season of the named items, and return the demand that follows from it."""
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        help = "Forecast on from the last row, or fit a curve to one season to plan another like it."
        question = controls.choice(
            plan_settings.QUESTION, "Plan on", [_FORECAST, _PAST_SEASON], buttons=True, help=help
        )
    marks, chosen = odd_sales.marks(sales, checked, shop.today), checked.only(names)
    if question == _FORECAST:
        ahead = _draw_forecast(sales, marks, chosen, names, row, headline)
        # This comes first, because an item with no forecast ends the page, and its odd sales say why.
        odd_sales.draw(shop, sales, checked, names, is_open=True)
        found = expected_demand.demand_from_forecast(ahead, attach_rates, _time_unit(sales))
    else:
        found = _draw_past_season(sales, marks, names, attach_rates, row, headline)
        odd_sales.draw(shop, sales, checked, names, only_huge=True, is_open=True)
    show.note(" ".join(found.notes))
    return found


def _time_unit(sales: Sales) -> str:
    """The shop's tables are in days."""
    return "day" if sales.periods.unit else "period"


def _pick_item_shown(names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    return controls.choice("fit-file-shown", "Item shown", names, help="Whose sales to draw.", width=200)


def _draw_forecast(sales: Sales, marks: Marks, shop: Shop, names: list[str], row: Any, headline: Any) -> Sales:
    unit = sales.periods.duration(1).removeprefix("1 ")
    label = f"{unit.capitalize()}s ahead" if " " not in unit else f"Rows of {unit} ahead"
    with row:
        usual, help = expected_demand.usual_ahead(sales.periods), "How long to forecast and plan for."
        count = controls.whole_number(
            plan_settings.PERIODS_AHEAD.of(unit), label, usual, (1, _MOST_AHEAD), help=help, width=150
        )
        shown = _pick_item_shown(names)
    found = job("Forecasting", forecast_all, sales, count, marks, names)
    forecast, ahead = _following_events(found.ahead, shop, sales.closed_weekdays)
    amounts = [f"{rough(units.sum())} of {name}" for name, units in zip(names, forecast.units, strict=True)]
    amounts = amounts if len(amounts) <= 3 else [amounts[0], f"{len(amounts) - 1} more items"]
    when = f"In the {forecast.periods.duration(count)} from {forecast.periods.name(0)}"
    headline.markdown(show.plain(f"{when}, expect to sell {text.listed(amounts).replace(' of ', ' units of ', 1)}."))
    alt = "Recent sales, and the forecast after them"
    charts.chart(forecast_figure(sales, forecast, shown), "forecast", alt, subject=shown)
    for note in expected_demand.warn_if_past(forecast):
        st.warning(show.plain(note))
    return ahead


def _following_events(forecast: Sales, shop: Shop, closed_weekdays: frozenset[int]) -> tuple[Sales, Sales]:
    """Return the forecast with the shop's busy and closed days in it, and the same day by day if it has dates."""
    periods, names = forecast.periods, forecast.names
    if not isinstance(periods.first, date):
        return forecast, forecast
    edges = expected_demand.period_edges(periods, forecast.count, "day").astype(int)
    daily = np.repeat(forecast.units / np.diff(edges), np.diff(edges), axis=1)
    for item in shop.items:
        follow_events(daily[names.index(item.name), None], shop.only([item.name]), periods.first, closed_weekdays)
    by_period = replace(forecast, units=np.add.reduceat(daily, edges[:-1], axis=1))
    return by_period, Sales(Periods("day", periods.first), names, daily)


def _draw_past_season(
    all_sales: Sales, marks: Marks, names: list[str], attach_rates: dict[str, float], row: Any, headline: Any
) -> ExpectedDemand:
    def chosen() -> tuple[Sales, Marks]:
        return all_sales.only(names), marks.part(list(map(all_sales.place, names)))

    (sales, own_marks), time_unit = state.remember("season's sales", (marks, names), chosen), _time_unit(all_sales)
    with row:
        starts: dict[int | None, str] = {None: "Main item's first sale"}
        starts |= {period: sales.periods.name(period) for period in range(sales.count)}
        help = "The first row of the season."
        first = controls.choice("fit-file-from", "Season starts at", starts, help=help, width=210)
        shown = _pick_item_shown(names)
    past = job("Fitting", fit_season, sales, first, attach_rates, time_unit, own_marks, heavy=len(names) > _FEW_ITEMS)
    season = f"{text.duration(past.expected.plan['horizon'], time_unit)} from {past.sales.periods.name(0)}"
    headline.markdown(show.plain(f"Plan on the {season} again: {names[0]} has {past.fits[0].shape} demand."))
    charts.chart(season_figure(past, shown), "season", "Sales, and the shape fitted to them", subject=shown)
    return past.expected
