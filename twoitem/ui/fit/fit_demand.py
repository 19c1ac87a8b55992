"""The Fit page's second step: the items, and the demand to plan on."""

from dataclasses import replace
from typing import Any

import streamlit as st

from twoitem import text
from twoitem.model.fields import FIELDS, MAX_ITEMS
from twoitem.sales import expected_demand, fit_sentences
from twoitem.sales.expected_demand import Outlook
from twoitem.sales.history import Sales
from twoitem.ui import state
from twoitem.ui.components import charts, controls, show
from twoitem.ui.components.jobs import job
from twoitem.views.shop import fit_tables
from twoitem.views.shop.sales_figures import forecast_figure, season_figure

_NEXT, _AGAIN = "What comes next", "Repeat a past season"
# An item on fewer of the lead's receipts than this is not chosen as a companion unasked.
_OFTEN = 0.2
_MOST_AHEAD = 366
# Forecasting more items than this takes longer than starting a process.
_FEW_ITEMS = 4


def pick_items(sales: Sales) -> tuple[Sales, dict[str, float]]:
    """The sales of the lead and its companions, and the attach rates that are known."""
    best = state.remember("best sellers", sales, sales.best_sellers)
    with st.container(horizontal=True):
        help = "The item whose sales pull the others'. Best sellers come first; type to search."
        lead = controls.choice("fit-file-lead", "Lead", best, help=help, width=230)
        together = state.remember("bought with", (sales, lead), lambda: sales.bought_with(lead))
        others = {
            name: f"{name} (on {text.percent(round(share, 2))} of its receipts)"
            for name, (share, _) in together.items()
        }
        others |= {name: name for name in best if name != lead and name not in together}
        suggested = [name for name, (share, _) in together.items() if share >= _OFTEN][:1]
        help = "Items that come in the same delivery. Those most often bought with the lead come first."
        companions = controls.choices(
            f"fit-file-with-{lead}",
            "Companions",
            others,
            suggested,
            max_selections=MAX_ITEMS - 1,
            help=help,
            placeholder="None",
        )
        unit = sales.periods.unit
        if unit is None:
            help = "The file has only period numbers. Your costs will be for this unit of time."
            unit = controls.choice(
                "fit-file-unit", "One period is a", ["period", "day", "week", "month"], help=help, width=150
            )
    names = [lead, *companions]

    def chosen() -> tuple[Sales, dict[str, float]]:
        periods = replace(sales.periods, unit=None if unit == "period" else unit)
        return replace(sales.only(names), periods=periods), expected_demand.measured_rates(sales, names)

    items, measured = state.remember("chosen sales", (sales, names, unit), chosen)
    return items, measured | _typed_rates(companions, measured)


def _typed_rates(companions: list[str], measured: dict[str, float]) -> dict[str, float]:
    typed, field = {}, FIELDS["attach_rate"]
    with st.grid(3, min_column_width=200):
        for name in companions:
            usual = (
                f"{text.period(measured[name])}, from the receipts" if name in measured else "0: there are no receipts"
            )
            help = (
                f"{field.help} It moves demand from the companion's own to the "
                "lead's pull, and leaves the sum as it is."
            )
            rate = controls.number_box(f"fit-file-r-{name}", f"Attach rate r of {name}", help=help, placeholder=usual)
            if rate is not None and field.accepts(rate):
                typed[name] = rate
            elif rate is not None:
                st.error(field.complaint(rate))
    return typed


def draw(sales: Sales, rates: dict[str, float], headline: st.delta_generator.DeltaGenerator) -> Outlook:
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        help = "Forecast on from the last row, or fit a curve to one season to plan another like it."
        question = controls.choice("fit-question", "Plan on", [_NEXT, _AGAIN], buttons=True, help=help)
    time_unit = expected_demand.time_unit_for(sales.periods, "")
    found = (_next if question == _NEXT else _again)(sales, rates, time_unit, row, headline)
    show.note(" ".join(found.notes))
    return found


def _shown(sales: Sales) -> int:
    if len(sales.names) == 1:
        return 0
    return controls.choice(
        "fit-file-shown", "Item shown", dict(enumerate(sales.names)), help="Whose sales to draw.", width=200
    )


def _next(sales: Sales, rates: dict[str, float], time_unit: str, row: Any, headline: Any) -> Outlook:
    unit = sales.periods.span(1).removeprefix("1 ")
    with row:
        label, help = (
            f"Ahead ({unit}s)" if " " not in unit else f"Ahead (rows of {unit})",
            "How long to forecast and plan for.",
        )
        count = controls.whole_number(
            f"fit-ahead-{unit}",
            label,
            expected_demand.usual_ahead(sales.periods),
            (1, _MOST_AHEAD),
            help=help,
            width=150,
        )
        shown = _shown(sales)
    ahead = job("Forecasting", expected_demand.look_ahead, sales, count, heavy=len(sales.names) > _FEW_ITEMS)
    amounts = [
        f"{text.rough(each.units.sum())} of {name}" for name, each in zip(sales.names, ahead.forecasts, strict=True)
    ]
    amounts = amounts if len(amounts) <= 3 else [amounts[0], f"{len(amounts) - 1} more items"]
    when = f"In the {ahead.periods.span(count)} from {ahead.periods.name(0)}"
    headline.markdown(show.plain(f"{when}, expect to sell {text.listed(amounts).replace(' of ', ' units of ', 1)}."))
    charts.chart(forecast_figure(ahead, shown), "forecast", "Recent sales, and the forecast after them")
    st.markdown(show.plain(ahead.verdict(shown)))
    for note in ahead.notes:
        st.warning(show.plain(note))
    return expected_demand.outlook_ahead(sales.names, ahead.periods, ahead.units, rates, time_unit)


def _again(sales: Sales, rates: dict[str, float], time_unit: str, row: Any, headline: Any) -> Outlook:
    with row:
        starts: dict[int | None, str] = {
            None: "The lead's first sale",
            **{period: sales.periods.name(period) for period in range(sales.count)},
        }
        first = controls.choice(
            "fit-file-from", "Season starts at", starts, help="The row that becomes time 0.", width=210
        )
        name = sales.names[_shown(sales)]
    shapes = {each: str(state.get(f"fit-file-shape-{each}")) for each in sales.names}
    past = job(
        "Fitting",
        expected_demand.fit_season,
        sales,
        first,
        rates,
        shapes,
        time_unit,
        heavy=len(sales.names) > _FEW_ITEMS,
    )
    found, fits = past.outlook(), past.fits[name]
    season = f"{text.duration(found.plan['horizon'], time_unit)} from {past.periods.name(0)}"
    headline.markdown(
        show.plain(f"Plan on the {season} again: {sales.names[0]} has {past.chosen[sales.names[0]].shape} demand.")
    )
    picture, details = st.columns([3, 2], gap="medium")
    with picture:
        charts.chart(season_figure(past, name), "season", "Sales, and the shapes fitted to them")
        show.table(fit_tables.estimate_rows(time_unit, past.chosen[name]), "Estimates")
    with details:
        labels = {
            fit.shape: fit.shape.capitalize() + ("" if rank else " (recommended)") for rank, fit in enumerate(fits.fits)
        }
        controls.choice(f"fit-file-shape-{name}", "Demand shape", labels, help=fit_sentences.CRITERION)
        show.table(fit_tables.score_rows(fits), "Shapes", [fits.fits.index(past.chosen[name]) + 1])
    return found
