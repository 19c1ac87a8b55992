"""Pinning a scenario, to compare the current one with it."""

import streamlit as st

from twoitem.analysis.inputs import changed_inputs
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy
from twoitem.ui import settings, state
from twoitem.ui.components import show
from twoitem.views.policy import tables


def compare(optimum: Policy) -> None:
    pin, current = state.get(settings.PINNED), optimum.scenario.to_dict()
    with st.container(horizontal=True):
        st.button("Pin this scenario", icon=":material/push_pin:", on_click=state.put, args=(settings.PINNED, current))
        if pin:
            st.button("Unpin", on_click=state.put, args=(settings.PINNED, None))
    if not pin:
        show.note("Pin the scenario, then change any input or pick a preset to see the two side by side.")
        return
    pinned = state.remember("pinned", pin, lambda: solve(Scenario.from_dict(pin)))
    show.table(tables.comparison_rows([pinned, optimum], ["Pinned", "Current"]), "Pinned and current policies")
    changes = changed_inputs(pinned.scenario, optimum.scenario)
    if not changes:
        show.note("The inputs are the same.")
        return
    show.table([["Input that differs", "Pinned", "Current"], *map(list, changes[:200])], "Inputs that differ")
    if len(changes) > 200:
        show.note(f"And {len(changes) - 200:,} more.")
