"""The reference for timings: the Policy page's widgets in plain Streamlit, two fixed charts, and no solver."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.solvers.cell_optima import cell_optima
from twoitem.views.policy.grid import grid_figure
from twoitem.views.policy.stock import StockAxes, stock_figures


@st.cache_resource
def fixed_charts() -> list[go.Figure]:
    optimum = solve(EXAMPLE_1)
    return [
        go.Figure(grid_figure(optimum, cell_optima(optimum))),
        go.Figure(*stock_figures([optimum], StockAxes.around([optimum], (0, 1)))),
    ]


def number(name: str, ends: tuple[float, float] = (10.0, 1000.0)) -> float:
    with st.container(horizontal=True, wrap=False):
        value = st.slider(name, *ends, ends[1] / 2, ends[1] / 100, help=name)
        st.text_input(f"{name}, exact value", "500", label_visibility="collapsed", width=92)
    return value


st.set_page_config(layout="wide")
with st.sidebar:
    st.selectbox("Preset", list(PRESETS), help="Preset")
    st.button("Undo")
    st.popover("Share")
    ordering_cost = number("Ordering cost")
    number("Extra sales", (0.0, 0.5))
    steps = pd.DataFrame({"After": ["0", "0.2", "0.4"], "Rate": ["8", "9", "10"]})
    with st.container(horizontal=True, wrap=False):
        for item in ("lead", "companion"):
            st.data_editor(steps, num_rows="dynamic", key=item)
    st.segmented_control("Item to edit", ["Lead", "Companion"], default="Lead")
    number("Unit cost")
    number("Deterioration")
    with st.expander("Demand"):
        st.selectbox("Shape", ["Exponential", "Constant"], help="Shape")
        number("Starting demand")
        number("Demand decay")
    with st.expander("Item"):
        st.text_input("Item name", help="Item name")
        st.text_input("Longest period", help="Longest period")
        st.selectbox("Holding mode", ["Retroactive", "Incremental"], help="Holding mode")
        st.button("Add a companion")
    with st.expander("Units"):
        for label in ("Scenario name", "Time unit", "Currency", "Whole-period step"):
            st.text_input(label, help=label)
        st.toggle("Common period", help="Common period")
st.title("Optimal policy")
st.toggle("Projector", help="Projector")
st.popover("Download")
st.container(key="answer").markdown(f"Order {ordering_cost}")
grid, stock = fixed_charts()
for column, figure in zip(st.columns(2), (stock, grid), strict=True):
    column.plotly_chart(figure)
st.pills("More", ["Details", "Costs", "Try my own periods", "Alternatives", "Pin and compare"])
