"""The Policy page's two pictures: the stock, and the grid of cells with its handles."""

from functools import partial

import streamlit as st

from twoitem.analysis import explain
from twoitem.solvers.policy import Policy
from twoitem.ui import projector
from twoitem.ui.components import charts, dragging, handles, own_point, show
from twoitem.ui.policy import pin as pinning
from twoitem.views import slides
from twoitem.views.policy.grid import cell_summaries
from twoitem.views.policy.pictures import Axes, Pin, new_axes, pictures_of
from twoitem.views.policy.slider_frame import SliderFrame
from twoitem.views.policy.slider_frames import input_frames
from twoitem.views.policy.stock import own_stock_traces


def _steady_axes(frame: SliderFrame, own: Policy | None, pin: Pin | None) -> Axes:
    """Keep the axes of the last drag or the last run while they suit, so that what moves is the answer."""
    scenario, mine = frame.optimum.scenario, [own] if own and frame.cells else []
    last = dragging.last_pictures()
    if not last or last.axes.stock.items != frame.items or last.scenario.name != scenario.name:
        return new_axes([frame], mine, pin)
    axes = last.axes
    if last.scenario != scenario or last.also != pin:
        axes = dragging.axes_of_last_drag() or axes.or_better(new_axes([frame], mine, pin), frame.optimum)
    shows_all = all([axes.show(frame), *map(axes.show_periods, mine), not pin or axes.show_pin(pin)])
    return axes if shows_all else new_axes([frame], mine, pin)


def draw(frame: SliderFrame, with_details: bool) -> None:
    optimum, scenario = frame.optimum, frame.optimum.scenario
    own = own_point.if_allowed(optimum)
    # The line's place is always there, or pinning would make the browser build all that follows anew.
    pin, line = None, st.empty()
    if pinned := pinning.policy(optimum):
        pin = Pin.beside(frame, pinned)
        line.container(key="pinned").html(pin.line(frame))
    axes = _steady_axes(frame, own, pin)
    dragging.follow(dragging.Pictures(scenario, axes, partial(input_frames, with_details=with_details, pin=pin), pin))
    pictures = {
        key: slides.with_stockout(figure, optimum, shows_advised=key == "stock" and bool(frame.checked.in_stock))
        for key, figure in pictures_of([frame], axes, pin)[0].items()
    }
    if own:
        pictures["stock"]["data"] += own_stock_traces([own], axes.stock, own.label)
    # On the projector the grid needs all its height, and its caption takes fewer lines across the whole screen.
    across = st.container(key="across") if projector.is_on() else None
    left, right = st.columns(2, gap="medium")
    for side, key in ((left, "stock-title"), (right, "grid-title")):
        side.container(key=key).html(frame.html[key])
    with left:
        charts.chart(pictures["stock"], "stock", "Each item's stock over time, above its holding rates")
        if not projector.is_on():
            lines = explain.holding_caption(scenario), explain.cost_rate_meaning(scenario)
            st.container(key="holding").markdown("  \n".join(map(show.plain, lines)))
    with right:
        if not frame.cells:
            charts.chart(pictures["picture"], "picture", "The cost rate against the selling period")
            own_point.caption(own, optimum, frame.items, "The cost rate π for each period. Drag a slider to move it.")
            return
        movable = handles.breaks(axes.plane(optimum))
        movable |= handles.point(optimum, frame.items, (axes.across, axes.up), own, axes.stock)
        click = charts.chart(pictures["picture"], "picture", "The grid of cells", clickable=True, handles=movable)
        together, drag = "Both items run out together, on the diagonal.", "Drag a slider or a line's handle."
        words = f"{explain.cell_meaning(frame.items)} {together if scenario.common_period else drag}"
        if click and (column := click.get("customdata")) in range(len(frame.cells.cost_rate)):
            own, words = None, f"{cell_summaries(optimum, frame.cells)[column]}."
        with across or right:
            own_point.caption(own, optimum, frame.items, words)
