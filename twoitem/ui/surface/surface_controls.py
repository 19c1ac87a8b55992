"""The choices on the Surface page."""

from typing import Any

import streamlit as st

from twoitem import text
from twoitem.model.fields import SELLING_PERIOD
from twoitem.model.limits import item_limits
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.ui import projector, settings, state
from twoitem.ui.components import controls

_VIEWS = {"3-D": "3-D and map", "Contour map": "Map only"}
_ONE_CELL = "One cell, extended"
_SURFACES = {"Stepped": "Real holding rates", _ONE_CELL: "One cell's rates at all times"}


def shows_3d() -> bool:
    return state.get(settings.SURFACE_VIEW) != "Contour map"


def shows_method() -> bool:
    return state.get(settings.SURFACE_METHOD, False)


def chosen_cell(scenario: Scenario, items: list[int]) -> list[int] | None:
    """The steps of the cell whose holding rates are to apply everywhere, or None for the real, stepped surface."""
    if state.get(settings.SURFACE_RATES) != _ONE_CELL:
        return None
    steps = [state.get(settings.SURFACE_STEP.of(item), 0) for item in items]
    counts = [len(scenario.items[item].holding.rates) for item in items]
    return [step if step in range(count) else 0 for step, count in zip(steps, counts, strict=True)]


def draw(scenario: Scenario, items: list[int], has_method: bool) -> None:
    """The row of choices. The pictures read them by the functions above."""
    compact: dict[str, Any] = {"label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(items) > 1 and not projector.is_on():
            controls.choice(settings.SURFACE_VIEW, "View", _VIEWS, buttons=True, **compact)
        labels = _SURFACES if len(items) > 1 else _SURFACES | {_ONE_CELL: "One rate at all times"}
        if controls.choice(settings.SURFACE_RATES, "Holding rates", labels, buttons=True, **compact) == _ONE_CELL:
            for item in items:
                h, rates = text.subscript("h", item + 1), scenario.items[item].holding.rates
                names = {step: f"{h} = {rate}" for step, rate in enumerate(text.rate_names(rates))}
                controls.choice(settings.SURFACE_STEP.of(item), f"Holding rate {h}", names, width=130, **compact)
        elif has_method:
            controls.toggle(settings.SURFACE_METHOD, "Show the Method page's points")


def pick_point(best: Policy, items: list[int]) -> tuple[list[float], list[bool]] | None:
    """The point to slice through and its "just over" flags: the lowest point, unless the user types another."""
    scenario, point, flags = best.scenario, [], []
    limits, write = item_limits(scenario), PeriodText(scenario)
    with st.container(horizontal=True):
        for item in items:
            label = f"{text.subscript('T', item + 1)} ({text.unit('{times}', scenario.time_unit)})"
            usual = write.period(best.periods[item], best.just_over[item])
            typed = controls.number_box(
                settings.OWN_PERIOD.of(item),
                label,
                SELLING_PERIOD,
                help="Empty means the best period.",
                placeholder=usual,
            )
            point.append(best.periods[item] if typed is None else typed)
            flags.append(typed is None and best.just_over[item])
    if not 0 < point[0] <= point[1]:
        st.error("Both periods must be above 0, and T₁ cannot be the longer.")
    elif point[0] > min(limits) * (1 + SAME_TIME) or point[1] > limits[items[1]] * (1 + SAME_TIME):
        st.error(f"The longest periods allowed are {write.point((min(limits), limits[items[1]]))}. Use shorter ones.")
    else:
        return point, flags
    return None
