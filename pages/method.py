"""The paper's Steps 1–3, one move at a time."""

import streamlit as st

from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching.hand_method import RULES
from twoitem.teaching.walkthrough import trace_rows
from twoitem.ui import shell, state
from twoitem.ui.components import charts, controls, downloads, equations, show
from twoitem.views.teaching.method_frames import move_frames

optimum = shell.optimum()
scenario = optimum.scenario
heading = show.title("The paper's method, move by move")
found, obstacles = state.procedure(scenario)
if not found:
    for obstacle in obstacles:
        st.info(show.plain(obstacle))
    st.markdown(
        "Change that in the inputs to walk through the procedure. The Policy page has this scenario's exact optimum."
    )
    st.button("Load Example 1 instead", on_click=state.load, args=(EXAMPLE_1,))
    show.end_page()
trace = found

with heading:
    predict = controls.toggle("method-predict", "Predict first", help="Asks what comes next before a move is shown.")
    files = {
        "Trace (CSV)": downloads.table(downloads.name_for(scenario, "trace.csv"), iter, trace_rows(optimum, trace)),
        "Handout (HTML)": downloads.handout_of(optimum),
    }
    downloads.menu(files, "The handout has the inputs, the answer, these moves and the surface. It opens offline.")

moves = state.remember("frames", scenario, lambda: move_frames(optimum, trace))
charts.player(moves, "this-move", "The procedure on the H-cell grid", predict)
show.note(
    "H(h₁, h₂) is the cell with those holding rates, and the yellow one is "
    "in use. P and Q are solution points of Steps 1 "
    "and 2, and C are candidates. Arrow keys and a presenter's clicker also move."
)
with st.expander("Show the hand method: what a and b are"):
    show.numbered(RULES)
equations.cited(*(move["narration"] for move in moves))
