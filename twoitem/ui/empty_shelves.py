"""What the Policy page says when an item runs out early, and the two ways on from there."""

import streamlit as st

from twoitem import text
from twoitem.analysis import stockouts
from twoitem.analysis.explain import per_time
from twoitem.figures.reading import Reading
from twoitem.solvers.policy import Policy
from twoitem.ui import show, state


def draw(optimum: Policy, words: Reading) -> None:
    said, ways_on = st.container(key="shelves"), st.container(horizontal=True, key="ways-on", gap="xsmall")
    if not words.shelves:
        return
    common = state.remember("all in stock", optimum.scenario, lambda: stockouts.all_in_stock(optimum))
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
