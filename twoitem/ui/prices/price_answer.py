"""The Prices page's pictures, and the tables below them."""

from dataclasses import replace

import streamlit as st

from twoitem import text
from twoitem.analysis import price_sentences
from twoitem.analysis.price_comparisons import other_elasticities
from twoitem.files.export import ValueRows, pricing_rows
from twoitem.model.fields import FIELDS
from twoitem.model.presets import as_exported
from twoitem.ui import projector
from twoitem.ui.components import charts, downloads, dragging, show
from twoitem.ui.components.jobs import job
from twoitem.views.prices import price_tables
from twoitem.views.prices.price_figures import Comparison, PriceAxes, describe_profit, pictures_of
from twoitem.views.prices.price_frames import long_notes, price_frames

# New axes leave room for the period to grow by this factor.
_ROOM = 1.4


def _csv_rows(comparison: Comparison) -> ValueRows:
    """The command line's CSV. If any value was assumed, a last column names it in its item's row."""
    best = replace(
        comparison.best, scenario=comparison.best.scenario.replace({"name": as_exported(comparison.given).name})
    )
    rows, assumed = list(pricing_rows([best])), comparison.assumed
    if not assumed:
        return rows
    cells = (
        " and ".join(f"{FIELDS[key].label.lower()} {text.exact(value)}" for key, value in assumed.get(item, {}).items())
        for item in range(len(comparison.given.items))
    )
    return [(*row, cell) for row, cell in zip(rows, ["assumed", *cells], strict=True)]


def download(comparison: Comparison) -> None:
    name = downloads.name_for(comparison.given, "assumed-prices.csv" if comparison.assumed else "prices.csv")
    about = f"{price_sentences.assumed(comparison.given)} {price_sentences.answer(comparison.best)}"
    downloads.menu({"Prices (CSV)": downloads.table(name, _csv_rows, comparison)}, about)


def _steady_axes(comparison: Comparison) -> PriceAxes:
    """Keep the axes of the last drag or the last run while they suit, so that what moves is the answer."""
    scenario, new = comparison.given, PriceAxes.around([comparison], _ROOM)
    last = dragging.last_pictures()
    if not last or last.scenario.name != scenario.name:
        return new
    axes = last.axes if last.scenario == scenario else dragging.axes_of_last_drag() or last.axes.or_better(new)
    return axes if axes.show(comparison) else new


def _caption(comparison: Comparison) -> str:
    with_r = len(comparison.given.items) == 2 and not comparison.is_curve
    return f"{describe_profit(comparison)} Drag {'the slider marked (r)' if with_r else 'a slider'}."


def pictures(comparison: Comparison) -> None:
    scenario, axes = comparison.best.scenario, _steady_axes(comparison)
    dragging.follow(dragging.Pictures(comparison.given, axes, price_frames))
    figures = pictures_of(comparison, axes)
    if charts.is_narrow() and not comparison.is_curve:
        # The colour bar would take a third of a phone's width.
        figures["picture"]["data"][0]["showscale"] = False
    left, right = st.columns([2, 1], gap="medium")
    with left:
        alt = "The profit by the time between orders" + ("" if comparison.is_curve else " and the first item's price")
        charts.chart(figures["picture"], "picture", alt)
        if not projector.is_on():
            st.container(key="holding").markdown(show.plain(_caption(comparison)))
    with right:
        charts.chart(figures["sources"], "sources", "The profit from each item, and the cost of ordering")
        if any(item.elasticity for item in scenario.items) and not projector.is_on():
            show.note("This assumes that you know how prices change sales. See below.")


def details(comparison: Comparison) -> None:
    best = comparison.best
    for note in long_notes(comparison):
        st.warning(show.plain(note))
    # The projector view keeps the table only if the answer refers to it.
    if projector.is_on() and len(best.prices) <= price_sentences.MOST_NAMES:
        return
    st.header("Each item", anchor=False)
    show.table(price_tables.item_rows(best, comparison.assumed), "Prices")
    if projector.is_on():
        return
    if set(best.price_flags) != {"fixed"}:
        if comparison.today:
            show.note(price_sentences.about_today(comparison.today))
        if_an_elasticity_is_wrong(comparison)
    st.header("What θ and βˢ mean", anchor=False)
    for paragraph in price_sentences.spoilage_and_stock_effect(best.scenario):
        st.markdown(show.plain(paragraph))


def if_an_elasticity_is_wrong(comparison: Comparison) -> None:
    best = comparison.best
    st.header("If an elasticity is wrong", anchor=False)
    st.markdown(
        "The answer rests on each item's *elasticity*: the percent of its sales lost if its price rises by 1%. "
        "That is seldom known well, so try a small change of price before a large one."
    )
    others = job("Trying other elasticities", other_elasticities, best)
    show.table(price_tables.elasticity_rows(best, others, comparison.assumed), "Other elasticities", words=2)
    show.note(
        "With another elasticity, the best timing and the other items' best prices move too. "
        "So profit can be missed even where this item's best price stays the same."
    )
