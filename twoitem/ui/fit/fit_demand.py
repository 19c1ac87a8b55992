"""The second section of the Fit page asks for the items, and shows the demand to plan on."""

from dataclasses import replace
from typing import Any

import streamlit as st

from twoitem import text
from twoitem.model.fields import FIELDS, MAX_ITEMS
from twoitem.sales import expected_demand
from twoitem.sales.expected_demand import ExpectedDemand
from twoitem.sales.fitting import CRITERION
from twoitem.sales.forecasting import Finding
from twoitem.sales.history import Sales
from twoitem.ui import state
from twoitem.ui.components import charts, controls, show
from twoitem.ui.components.jobs import job
from twoitem.views.shop import fit_tables
from twoitem.views.shop.sales_figures import forecast_figure, season_figure

_FORECAST, _PAST_SEASON = "What comes next", "Repeat a past season"
# An item on fewer of the lead's receipts than this is not chosen as a companion unasked.
_OFTEN = 0.2
_MOST_AHEAD = 366
_FINDINGS_SHOWN, _MOST_FINDINGS = 3, 50
# The start of the name of each switch that keeps a finding.
_KEEP = "fit-file-keep-"
# Fitting more items than this takes longer than starting a process.
_FEW_ITEMS = 4


def pick_items(sales: Sales) -> tuple[Sales, dict[str, float]]:
    """Ask for the lead and its companions. Return their sales, and the attach rates that are known."""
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
            help = "The file has only period numbers. Your costs will be for this unit of time."
            units = ["period", "day", "week", "month"]
            unit = controls.choice("fit-file-unit", "One period is a", units, help=help, width=150)
    names = [lead, *companions]

    def chosen() -> tuple[Sales, dict[str, float]]:
        periods = replace(sales.periods, unit=None if unit == "period" else unit)
        return replace(sales.only(names), periods=periods), expected_demand.measured_attach_rates(sales, names)

    items, measured = state.remember("chosen sales", (sales, names, unit), chosen)
    return items, measured | _ask_attach_rates(lead, companions, measured)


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
    everything: Sales, sales: Sales, attach_rates: dict[str, float], headline: st.delta_generator.DeltaGenerator
) -> ExpectedDemand:
    """Show the forecast or the past season of the chosen ``sales``, and return the demand that follows from it."""
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        help = "Forecast on from the last row, or fit a curve to one season to plan another like it."
        question = controls.choice("fit-question", "Plan on", [_FORECAST, _PAST_SEASON], buttons=True, help=help)
    time_unit = expected_demand.time_unit_for(sales.periods, "")
    if question == _FORECAST:
        # The other items show when the shop was closed.
        shop = state.remember("shop's sales", (everything, sales), lambda: replace(everything, periods=sales.periods))
        found = _draw_forecast(shop, sales, attach_rates, time_unit, row, headline)
    else:
        found = _draw_past_season(sales, attach_rates, time_unit, row, headline)
    show.note(" ".join(found.notes))
    return found


def _pick_item_shown(sales: Sales) -> int:
    if len(sales.names) == 1:
        return 0
    names = dict(enumerate(sales.names))
    return controls.choice("fit-file-shown", "Item shown", names, help="Whose sales to draw.", width=200)


def _draw_forecast(
    shop: Sales, sales: Sales, attach_rates: dict[str, float], time_unit: str, row: Any, headline: Any
) -> ExpectedDemand:
    unit = sales.periods.duration(1).removeprefix("1 ")
    label = f"{unit.capitalize()}s ahead" if " " not in unit else f"Rows of {unit} ahead"
    with row:
        usual, help = expected_demand.usual_ahead(sales.periods), "How long to forecast and plan for."
        count = controls.whole_number(f"fit-ahead-{unit}", label, usual, (1, _MOST_AHEAD), help=help, width=150)
        shown = _pick_item_shown(sales)
    forecast = job("Forecasting", expected_demand.forecast_and_backtest, shop, sales.names, count, _kept())
    amounts = [f"{text.rough(units.sum())} of {name}" for name, units in zip(sales.names, forecast.units, strict=True)]
    amounts = amounts if len(amounts) <= 3 else [amounts[0], f"{len(amounts) - 1} more items"]
    when = f"In the {forecast.periods.duration(count)} from {forecast.periods.name(0)}"
    headline.markdown(show.plain(f"{when}, expect to sell {text.listed(amounts).replace(' of ', ' units of ', 1)}."))
    charts.chart(forecast_figure(forecast, shown), "forecast", "Recent sales, and the forecast after them")
    _draw_findings(forecast.findings)
    st.markdown(show.plain(forecast.verdict(shown)))
    for note in forecast.notes:
        st.warning(show.plain(note))
    return expected_demand.demand_from_forecast(sales.names, forecast.periods, forecast.units, attach_rates, time_unit)


def _kept() -> list[str]:
    view = state.workspace().view
    return [name.removeprefix(_KEEP) for name, on in view.items() if name.startswith(_KEEP) and on is True]


def _draw_findings(findings: tuple[Finding, ...]) -> None:
    """List what looked odd, the latest first, each with a switch to keep it."""
    odd = list(dict.fromkeys(each.what for each in findings))
    if not odd:
        return

    def draw_rows(sentences: list[str]) -> None:
        help = "Turn this on if these sales show real demand that may come again. They are then used like any others."
        for sentence in sentences:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                controls.toggle(_KEEP + sentence, "Keep", help=help, width=110)
                st.markdown(show.plain(sentence), width="stretch")

    st.markdown("**Odd sales, left out unless you keep them**")
    draw_rows(odd[:_FINDINGS_SHOWN])
    earlier = odd[_FINDINGS_SHOWN:]
    if earlier and (section := controls.section("fit-earlier-findings", f"{len(earlier):,} more from earlier")):
        with section:
            draw_rows(earlier[:_MOST_FINDINGS])
            if unlisted := earlier[_MOST_FINDINGS:]:
                show.note(f"The oldest {len(unlisted):,} are not listed. Choose fewer items to see them.")


def _draw_past_season(
    sales: Sales, attach_rates: dict[str, float], time_unit: str, row: Any, headline: Any
) -> ExpectedDemand:
    with row:
        starts: dict[int | None, str] = {None: "Main item's first sale"}
        starts |= {period: sales.periods.name(period) for period in range(sales.count)}
        help = "The first row of the season."
        first = controls.choice("fit-file-from", "Season starts at", starts, help=help, width=210)
        name = sales.names[_pick_item_shown(sales)]
    shapes = {each: str(state.get(f"fit-file-shape-{each}")) for each in sales.names}
    heavy = len(sales.names) > _FEW_ITEMS
    past = job(
        "Fitting", expected_demand.fit_season, sales, first, attach_rates, shapes, time_unit, _kept(), heavy=heavy
    )
    found, fits = past.expected_demand(), past.fits[name]
    season = f"{text.duration(found.plan['horizon'], time_unit)} from {past.periods.name(0)}"
    lead = sales.names[0]
    headline.markdown(show.plain(f"Plan on the {season} again: {lead} has {past.chosen[lead].shape} demand."))
    picture, details = st.columns([3, 2], gap="medium")
    with picture:
        charts.chart(season_figure(past, name), "season", "Sales, and the shapes fitted to them")
        show.table(fit_tables.estimate_rows(time_unit, past.chosen[name]), "Estimates")
    with details:
        labels = {fit.shape: fit.shape.capitalize() for fit in fits.fits}
        labels[fits.fits[0].shape] += " (recommended)"
        controls.choice(f"fit-file-shape-{name}", "Demand shape", labels, help=CRITERION)
        show.table(fit_tables.score_rows(fits), "Shapes", [fits.fits.index(past.chosen[name]) + 1])
    _draw_findings(past.findings)
    return found
