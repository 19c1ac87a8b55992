"""π over the two periods: in 3-D and as a contour map, side by side. Cross-sections are folded below them."""

import math
from html import escape

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.binding_constraints import why_there
from twoitem.analysis.cost_surface import CostSurface, describe_minimum, one_cell_surface
from twoitem.errors import TwoItemError
from twoitem.solvers.period_text import PeriodText
from twoitem.teaching.equations import SYMBOLS, needed_for
from twoitem.ui import projector, settings, shell, state
from twoitem.ui.components import charts, controls, equations, handles, own_point, show
from twoitem.ui.surface import surface_controls
from twoitem.views.policy.plane import Scale
from twoitem.views.slides import with_stockout
from twoitem.views.surface.contour_map import contour_figure, cross_section_figure, describe_map, point_of
from twoitem.views.surface.surface_3d import describe_3d, surface_figure

optimum = shell.optimum()
scenario = optimum.scenario
with show.title("The cost surface"):
    # On the projector the pictures reach to the foot of the screen, so the choices go above them.
    choices = st.container() if projector.is_on() else None
    companion = controls.companion(scenario)
    projector.switch()
items = [0, companion] if len(scenario.items) > 1 else [0]
trace, _ = state.procedure(scenario)
cell = surface_controls.chosen_cell(scenario, items)
headline, pictures = st.container(key="answer"), st.container(key="surface-pictures")
with choices or st.container():
    surface_controls.draw(scenario, items, has_method=bool(trace))

own, path, points = own_point.if_allowed(optimum), [], []
if cell is None:
    policies, words = [optimum], f"{describe_minimum(optimum, items)} {why_there(optimum, items)}"
    if trace and surface_controls.shows_method():
        policies, path = [optimum, trace.policy], [solution.point for solution in trace.iterations]
        points = [*path, trace.policy.periods]
    surface = CostSurface(optimum, companion, points)
    if own and not surface.shows(mine := point_of(surface, own)[0]):
        surface = CostSurface(optimum, companion, [*points, mine])
else:
    try:
        surface, words = one_cell_surface(scenario, items, cell)
    except TwoItemError as error:
        headline.error(show.plain(str(error)))
        show.end_page()
    policies = [surface.optimum]
headline.html(f"<p>{escape(words)}</p>")
height = 470

with pictures:
    if len(items) == 1:
        curve = cross_section_figure(surface, 0, *point_of(surface, policies[0]), policies, height)
        charts.chart(curve, "curve", "The cost rate against the period")
    else:
        left, right = st.columns(2, gap="medium") if surface_controls.shows_3d() else (None, st.container())
        if left:
            with left:
                figure = with_stockout(surface_figure(surface, policies, path, height), policies[0])
                charts.chart(figure, "surface", "The cost rate over both periods")
                st.container(key="surface-caption").markdown(f"{describe_3d(surface, figure)} Drag to turn it.")
        with right:
            scales = [Scale.even(*ends) for ends in surface.ranges]
            charts.chart(
                with_stockout(contour_figure(surface, policies, path, height), policies[0]),
                "contour",
                "Contours of the cost rate over both periods",
                handles=handles.point(optimum, items, scales, own) if cell is None else {},
            )
            own_point.caption(own if cell is None else None, optimum, items, describe_map(surface))
if projector.is_on():
    show.end_page()
show.note(explain.pair_notes(scenario, explain.OTHERS_ON_SURFACE))

if len(items) > 1 and (slices := controls.section(settings.SURFACE_SLICES, "Change one period at a time")):
    with slices:
        if chosen := surface_controls.pick_point(policies[0], items):
            cost_rate = surface.at(*chosen)
            cost = f"{text.cost(cost_rate)} {explain.per_time(scenario)}"
            where = PeriodText(scenario).point(*chosen)
            show.note(f"At {where}, π is {cost if math.isfinite(cost_rate) else 'too large to compute'}.")
            for axis, column in enumerate(st.columns(2)):
                with column:
                    section = cross_section_figure(surface, axis, *chosen)
                    charts.chart(section, f"slice-{axis}", "The cost rate along one period")
if cell is not None and surface.solves_19_and_20():
    with st.expander("The equations that give this point"):
        equations.draw(needed_for("(19) (20)"), meanings=True)
        show.note(f"The best periods solve (19) and (20). {SYMBOLS}")
