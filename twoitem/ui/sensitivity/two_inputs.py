"""The tab with the map over two inputs."""

import numpy as np
import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import inputs_of
from twoitem.analysis.ranges.study import evenly_spaced, round_near, study
from twoitem.analysis.sensitivity import affordable_points
from twoitem.errors import ScenarioError
from twoitem.solvers.policy import Policy
from twoitem.ui import settings, state
from twoitem.ui.components import charts, controls, downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.sensitivity import parts
from twoitem.views.sensitivity.input_map import Colouring, map_figure

_SIDE, _GAP_SIDE = 200, 100
# The paper's procedure solves for many cells' rates at each point, which takes about this many times as long.
_PAPER_WORK = 10
# On a phone, each entry of the legend takes a line.
_NARROW_LEGEND_HEIGHT = 80
# By their labels, which saved links hold.
_COLOURINGS: dict[str, Colouring] = {"Optimal cell": "cell", "Cost rate π": "cost_rate", "Paper's gap": "gap_percent"}


def draw(optimum: Policy, items: list[int]) -> None:
    scenario, inputs, headline = optimum.scenario, inputs_of(optimum, items), st.container(key="answer")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        across = parts.pick_range("across", "Across", inputs, "ordering_cost")
        help = "Which holding rates the optimum pays, what it costs, or how much more the paper's procedure costs."
        colour = controls.choice(settings.MAP_COLOUR, "Colour by", list(_COLOURINGS), buttons=True, help=help)
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        demand = next(
            each.path
            for each in inputs
            if each.path.startswith(f"items.{items[-1]}.demand") and "times" not in each.path
        )
        up = parts.pick_range("up", "Up", inputs, demand)
    if not across or not up:
        return
    if across[0] == up[0]:
        st.error("Choose two different inputs.")
        return
    colouring = _COLOURINGS[colour]
    with_paper = colouring == "gap_percent"
    if with_paper and (reason := parts.why_no_gap(scenario)):
        st.info(show.plain(reason))
        return
    work, usual_side = (_PAPER_WORK, _GAP_SIDE) if with_paper else (1, _SIDE)
    side = int(np.clip((affordable_points(scenario) / work) ** 0.5, 6, usual_side))
    axes = {each.path: evenly_spaced(low, high, side).tolist() for each, low, high in (up, across)}
    frame = job("Solving the map", study, scenario, axes, with_paper, heavy=parts.is_heavy(optimum, work * side**2))
    with row:
        downloads.menu(parts.csv_file(optimum, frame, "map"))
    if not parts.warn_of_invalid(scenario, frame, list(axes)):
        return
    steps = [optimum.steps[item] for item in items]
    share = text.percent((frame[[f"step_{item + 1}" for item in items]] == steps).all(axis=1).mean())
    words = f"{parts.cell_in_words(optimum, items)} It is in that cell on {share} of this map."
    headline.markdown(show.plain(parts.gap_in_words(frame, [across[0], up[0]]) if with_paper else words))
    figure = map_figure(scenario, frame, across[0], up[0], items, colouring)
    if charts.is_narrow():
        figure["layout"]["height"] += _NARROW_LEGEND_HEIGHT
    click = charts.chart(figure, "map", f"{colour} over two inputs", clickable=True)
    names = " Cells are named by the holding rates that you have now." if colouring == "cell" else ""
    coarse = "" if side == usual_side else " This scenario is large, so the map is coarser than usual."
    show.note(f"The optimum at {side} × {side} points. Click a point to make it your inputs.{names}{coarse}")
    parts.note_sold_out(scenario, frame)
    if click:
        try:
            picked = zip((across, up), (click["x"], click["y"]), strict=True)
            values = {each.path: round_near(at, low, high, side) for (each, low, high), at in picked}
            state.load(scenario.replace(values), fresh=False)
            st.rerun()
        except ScenarioError as error:
            st.error(show.plain(error.problems[0].message))
