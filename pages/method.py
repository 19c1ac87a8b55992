"""The paper's Steps 1–3, one move at a time, and then the best point of every cell."""

from functools import partial
from typing import Any

import streamlit as st

from twoitem.analysis import explain
from twoitem.analysis.cell_table import cell_table
from twoitem.errors import TwoItemError
from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching.hand_method import RULES
from twoitem.teaching.trace_table import trace_rows
from twoitem.teaching.walkthrough import Move, why_the_optimum
from twoitem.ui import projector, settings, shell, state
from twoitem.ui.components import charts, controls, downloads, equations, show
from twoitem.ui.components.jobs import job
from twoitem.views.documents import cells_html
from twoitem.views.slides import slide_text, with_stockout
from twoitem.views.teaching.method_figures import best_points_figure
from twoitem.views.teaching.method_frames import cells_frame, move_frames

optimum = shell.optimum()
scenario = optimum.scenario
heading = show.title("The method, move by move")
if not projector.is_on():
    st.markdown(
        "The paper by Wang, Tung, Chien and Hung looks for the lowest cost rate π by choosing the periods, T₁ and T₂, "
        "that the items last."
    )
trace, obstacles = state.procedure(scenario)
with heading:
    if trace:
        help = "Asks what comes next before a move is shown."
        predict = controls.toggle(settings.METHOD_PREDICT, "Predict first", help=help)
    companion = controls.companion(scenario)
    projector.switch()
try:
    table = job("Searching every cell", cell_table, optimum, trace)
except TwoItemError as error:
    st.info(show.plain(" ".join(map(str, [*obstacles, error]))))
    show.end_page()

notes = explain.pair_notes(scenario, "The picture shows two of the items.")
alone = Move("The paper's procedure does not apply here", f"{notes} {why_the_optimum(optimum)}".strip())


def play(frames: list[dict[str, Any]], alt: str, predict: bool) -> None:
    slides = [charts.slide(frame["figure"], slide_text(frame["figure"])["title"]) for frame in frames]
    content = {"frames": frames, "slides": slides, "alt": alt, "predict": predict}
    charts.player("method_player", settings.METHOD_MOVE, state.get(settings.METHOD_MOVE, 0), content)


if trace:
    moves = state.remember("frames", scenario, partial(move_frames, optimum, trace, table))
    play(moves, "The method on the grid of cells", predict)
elif len(scenario.items) > 1:
    figure, plane = best_points_figure(optimum, table, (0, companion))
    frame = cells_frame(alone, table, with_stockout(figure, optimum), plane)
    play([frame], "The best point of each cell", predict=False)
else:
    st.markdown(show.plain(f"{alone.title}. A cell H(h₁) is the periods in one holding step. {alone.narration}"))
    st.html(cells_html(scenario, table))
if projector.is_on():
    show.end_page()
if not trace:
    for obstacle in obstacles:
        st.info(show.plain(str(obstacle)))
    st.button("Load Example 1 instead", on_click=state.load, args=(EXAMPLE_1,))
    show.end_page()

show.note(notes)
with heading:
    files = {
        "Trace (CSV)": downloads.table(downloads.name_for(scenario, "trace.csv"), trace_rows, trace),
        "Handout (HTML)": downloads.handout_of(optimum),
    }
    downloads.menu(files, "The handout has the inputs, the answer, these moves and the surface. It opens offline.")
with st.expander("How to work out a move by hand"):
    show.numbered(RULES)
equations.cited("(6) (7) (10) (19) (20)")
