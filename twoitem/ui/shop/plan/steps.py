"""The heading that Plan's two steps share. Each step has its own route, so a link or a reload opens the same one."""

import streamlit as st

from twoitem.ui.components import show


def heading() -> st.delta_generator.DeltaGenerator:
    """Draw the title and the links to both steps. Returns the title's row, for its buttons."""
    row = show.title("How often should I order this season?")
    with st.container(horizontal=True):
        st.page_link("pages/fit.py", label="Step 1: Your sales and costs")
        st.page_link("pages/plan.py", label="Step 2: The deliveries")
        st.page_link("pages/order.py", label="For what to buy today, open Order", icon=":material/arrow_forward:")
    return row
