"""The paper's Steps 1–3, one move at a time."""

from functools import partial

import streamlit as st

from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching.hand_method import RULES
from twoitem.teaching.walkthrough import trace_rows
from twoitem.ui import projector, shell, state
from twoitem.ui.components import charts, controls, downloads, equations, show
from twoitem.views.teaching.method_frames import move_frames

optimum = shell.optimum()
scenario = optimum.scenario
heading = show.title("The method, move by move")
st.markdown(
    "The paper by Wang, Tung, Chien and Hung looks for the lowest cost rate π by choosing the periods, T₁ and T₂, "
    "that the items last."
)
trace, obstacles = state.procedure(scenario)
with heading:
    if trace:
        help = "Asks what comes next before a move is shown."
        predict = controls.toggle("method-predict", "Predict first", help=help)
    projector.switch()
if not trace:
    for obstacle in obstacles:
        st.info(show.plain(obstacle))
    st.button("Load Example 1 instead", on_click=state.load, args=(EXAMPLE_1,))
    show.end_page()

moves = state.remember("frames", scenario, partial(move_frames, optimum, trace))
charts.player(moves, "this-move", "The method on the grid of cells", predict)
if projector.is_on():
    show.end_page()

with heading:
    files = {
        "Trace (CSV)": downloads.table(downloads.name_for(scenario, "trace.csv"), iter, trace_rows(optimum, trace)),
        "Handout (HTML)": downloads.handout_of(optimum),
    }
    downloads.menu(files, "The handout has the inputs, the answer, these moves and the surface. It opens offline.")
with st.expander("How to work out a move by hand"):
    show.numbered(RULES)
equations.cited("(6) (7) (10) (19) (20)")
