"""π over the two periods: in 3-D, as a contour map and in cross-sections."""

import math

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.cost_surface import CostSurface, describe_minimum, one_cell_surface
from twoitem.ui import shell, state
from twoitem.ui.components import charts, controls, equations, handles, own_point, show
from twoitem.ui.surface import surface_controls
from twoitem.views.policy.plane import Scale
from twoitem.views.surface.contour_map import contour_figure, cross_section_figure
from twoitem.views.surface.surface_3d import surface_figure

optimum = shell.optimum()
scenario = optimum.scenario
with show.title("The cost surface"):
    companion = controls.companion(scenario)
items = [0, companion] if len(scenario.items) > 1 else [0]
trace, _ = state.procedure(scenario)
headline = st.container(key="answer")
with st.container(horizontal=True, vertical_alignment="bottom"):
    view = surface_controls.pick_view() if len(items) > 1 else "Curve"
    cell = surface_controls.pick_cell(optimum, items)

if cell is None:
    policies = [optimum, trace.policy] if trace else [optimum]
    path = [solution.point for solution in trace.iterations] if trace else []
    surface = CostSurface(optimum, companion, points=[*path, *(policy.periods for policy in policies[1:])])
    headline.markdown(show.plain(describe_minimum(optimum, items)))
else:
    surface, words = one_cell_surface(scenario, items, cell)
    policies, path = [surface.optimum], []
    headline.markdown(show.plain(words))
best = policies[0]
point, just_over = [best.periods[item] for item in items], [best.just_over[item] for item in items]

if view == "Curve":
    charts.chart(
        cross_section_figure(surface, 0, point, just_over, policies, 490), "curve", "The cost rate against the period"
    )
    show.note(f"With one item, the surface is a curve. {explain.pair_notes(scenario, '')}")
    show.end_page()
if view == "3-D":
    flat = contour_figure(surface, policies, path, 490)
    charts.chart(surface_figure(surface, policies, path, 560), "surface", "The cost rate over both periods", flat=flat)
else:
    picture, beside = st.columns([3, 2], gap="medium") if cell is None else (st.container(), st.container())
    own = own_point.if_allowed(optimum)
    scales = [Scale.even(*ends) for ends in surface.ranges]
    with picture:
        charts.chart(
            contour_figure(surface, policies, path, 490),
            "contour",
            "Contours of the cost rate over both periods",
            handles=handles.point(optimum, items, scales, own) if cell is None else None,
        )
    with beside:
        if cell is None:
            own_point.caption(own, optimum, items, "Drag the green point to see its cell and its π.")
scale_note = "The scale stops a little above the valley, because π explodes near 0."
unit = explain.per_time(scenario)
how_to_read = f"Drag to turn it. Height is π ({unit}). The orange walls are the jumps, and the floor shows the cells."
pair_notes = explain.pair_notes(scenario, explain.OTHERS_ON_SURFACE)
show.note(" ".join([how_to_read if view == "3-D" else "", scale_note, pair_notes]).strip())

if cell is not None:
    show.note("This smooth surface is what (19) and (20) see: its lowest point is the cell's solution point.")
    equations.cited("(19) (20)")

st.header("Slices through a point", anchor=False)
if chosen := surface_controls.pick_point(best, items):
    cost_rate = surface.at(*chosen)
    cost = f"{text.cost(cost_rate)} {unit}" if math.isfinite(cost_rate) else "too large to compute"
    show.note(f"At {text.point(*chosen)}, π is {cost}.")
    for axis, column in enumerate(st.columns(2)):
        with column:
            charts.chart(
                cross_section_figure(surface, axis, *chosen), f"slice-{axis}", "The cost rate along one period"
            )
