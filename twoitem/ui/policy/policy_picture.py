"""The picture on the Policy page: the H-cell grid with its handles, or a curve for one item."""

import streamlit as st

from twoitem.analysis import explain
from twoitem.solvers.policy import Policy
from twoitem.ui.components import charts, controls, handles, show
from twoitem.views.policy.grid import cell_summaries, grid_figure, grid_plane
from twoitem.views.policy.slider_frame import SliderFrame
from twoitem.views.policy.slider_frames import curve_figure


def draw(frame: SliderFrame, own: Policy | None) -> None:
    optimum, others, cells, scenario = frame.optimum, frame.others, frame.cells, frame.optimum.scenario
    if not cells:
        charts.chart(curve_figure(optimum), "picture", "The cost rate against the selling period", handles={})
        show.note(f"With one item, the grid of cells becomes a curve. {explain.pair_notes(scenario, '')}")
        return
    companion = controls.companion(scenario)
    last_plane = st.session_state.get("plane")
    if charts.is_dragging() and last_plane and last_plane.items == cells.items:
        plane = last_plane.for_scenario(scenario)
    else:
        # The axes reach 15% past each point. The user's is scaled down, or dropping it at an edge would widen them.
        mine = [[own.periods[item] / 1.15 for item in cells.items]] if own else []
        plane = st.session_state["plane"] = grid_plane(optimum, cells, [*(other.periods for other in others), *mine])
    movable = handles.breaks(plane) | handles.point(optimum, cells.items, handles.rulers_of(plane), own)
    figure = grid_figure(optimum, cells, others, plane=plane)
    click = charts.chart(figure, "picture", "The H-cell grid", clickable=True, handles=movable)
    if click and (column := click.get("customdata")) in range(len(cells.cost_rate)):
        st.markdown(show.plain(cell_summaries(optimum, cells)[column]))
    show.note(explain.grid_notes(scenario, companion, cells.complete))
