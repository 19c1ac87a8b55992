"""What the Policy page says when an item runs out early, and the two ways on from there."""

import streamlit as st

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.ui import state
from twoitem.ui.components import show
from twoitem.views.policy.slider_frame import Still


def draw(still: Still) -> None:
    optimum, words, common = still.optimum, still.words, still.all_in_stock
    said, ways_on = st.container(key="shelves"), st.container(horizontal=True, key="ways-on", gap="xsmall")
    if not words.shelves:
        return
    if words.serious:
        said.warning(show.plain(f"{words.shelves} π charges nothing for an empty shelf."))
    else:
        said.caption(show.plain(words.shelves))
    with ways_on:
        if common:
            cost, today = (text.cost(policy.calendar_cost_rate) for policy in (common, optimum))
            label = f"Keep all in stock: calendar cost {cost} {per_time(optimum.scenario)} instead of {today}"
            help = "Turns on the common period, so that all items run out together."
            st.button(show.plain(label), on_click=_keep_in_stock, help=help)
        if st.button("Plan the orders", help="Every delivery over a season, with nothing out of stock."):
            st.switch_page("pages/plan.py")


def _keep_in_stock() -> None:
    state.keep_for_undo()
    state.put("order.common_period", True)
