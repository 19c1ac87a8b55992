"""What the Policy page says when an item runs out early, and the two remedies that it offers."""

import streamlit as st

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.ui import state
from twoitem.ui.components import show
from twoitem.views.policy.slider_frame import SliderFrame


def draw(frame: SliderFrame) -> None:
    optimum, summary, common = frame.optimum, frame.summary, frame.all_in_stock
    message, remedies = st.container(key="shelves"), st.container(horizontal=True, key="remedies", gap="xsmall")
    if not summary.shelves:
        return
    if summary.serious:
        message.warning(show.plain(f"{summary.shelves} π charges nothing for an empty shelf."))
    else:
        message.caption(show.plain(summary.shelves))
    with remedies:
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
