"""The paper's Steps 1–3, one move at a time."""

import streamlit as st

from twoitem.analysis.walkthrough import Move, trace_rows, walkthrough
from twoitem.figures.documents import table_html
from twoitem.figures.moves import MoveFigures
from twoitem.figures.tables import candidate_rows
from twoitem.model.presets import EXAMPLE_1
from twoitem.ui import charts, downloads, shell, show, state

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
    files = {
        "Trace (CSV)": downloads.table(downloads.name_for(scenario, "trace.csv"), iter, trace_rows(optimum, trace)),
        "Handout (HTML)": downloads.handout_of(optimum),
    }
    downloads.menu(files, "The handout has the inputs, the answer, these moves and the surface. It opens offline.")

figures, rows = MoveFigures(optimum, trace), candidate_rows(trace)
winner = trace.candidates.index(trace.policy) + 1


def frame(move: Move) -> dict[str, object]:
    marked = [winner] if move.winner else []
    table = table_html(rows[: move.candidates + 1], "Candidates", marked, words=2) if move.candidates else ""
    return {"figure": figures.figure(move), "title": move.title, "story": move.story, "table": table}


frames = state.remember("frames", scenario, lambda: [frame(move) for move in walkthrough(optimum, trace)])
charts.player(frames, "this-move", "The procedure on the H-cell grid")
show.note(
    "H(h₁, h₂) is the cell with those holding rates. P and Q are solution points of Steps 1 and 2, "
    "and C are candidates. The yellow cell is the one in use. "
    "Arrow keys and a presenter's clicker also move; drag on the picture to zoom."
)
