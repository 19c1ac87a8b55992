"""The choices on the Surface page."""

import streamlit as st

from twoitem import text
from twoitem.model.limits import item_limits
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.policy import Policy
from twoitem.ui.components import controls, own_point


def _switch(label: str, options: list[str], help: str) -> str:
    return controls.choice(f"surface-{label.lower()}", label, options, buttons=True, help=help)


def pick_view() -> str:
    return _switch("View", ["3-D", "Contour map"], "The contour map needs no WebGL.")


def pick_cell(optimum: Policy, items: list[int]) -> tuple[int, ...] | None:
    """The steps of the cell whose holding rates are to apply everywhere, or None for the real, stepped surface."""
    help = "The stepped surface is what you pay. One cell's smooth surface has its rates everywhere."
    if _switch("Surface", ["Stepped", "One cell, extended"], help) == "Stepped":
        return None
    steps = []
    for item in items:
        holding = optimum.scenario.items[item].holding
        names = [
            f"{text.number(holding_rate)} on {text.interval(*holding.step_ends(step))}"
            for step, holding_rate in enumerate(holding.rates)
        ]
        label, help = f"Holding rate {text.subscript('h', item + 1)}", "The cell's step for this item."
        steps.append(controls.choice(f"this-surface-step-{item}", label, dict(enumerate(names)), help=help, width=170))
    return tuple(steps)


def pick_point(best: Policy, items: list[int]) -> tuple[list[float], list[bool]] | None:
    """The point to slice through and its "just over" flags: the lowest point, unless the user types another."""
    scenario, point, flags = best.scenario, [], []
    limits = item_limits(scenario)
    with st.container(horizontal=True):
        for item in items:
            label = f"{text.subscript('T', item + 1)} ({text.unit('{time}', scenario.time_unit)})"
            usual = text.period(best.periods[item], best.just_over[item])
            typed = controls.number_box(
                own_point.setting(item), label, help="Empty means the lowest point.", placeholder=usual
            )
            point.append(best.periods[item] if typed is None else typed)
            flags.append(typed is None and best.just_over[item])
    if not 0 < point[0] <= point[1]:
        st.error("Both periods must be above 0, and the lead's cannot be the longer.")
    elif point[0] > min(limits) * (1 + SAME_TIME) or point[1] > limits[items[1]] * (1 + SAME_TIME):
        st.error(f"That is past the limits, {text.point((min(limits), limits[items[1]]))}. Use shorter periods.")
    else:
        return point, flags
    return None
