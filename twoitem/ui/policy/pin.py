"""Pinning a scenario, to compare the current one with it."""

import streamlit as st

from twoitem.analysis.inputs import changed_inputs
from twoitem.errors import TwoItemError
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.ui import settings, state
from twoitem.ui.components import downloads, show
from twoitem.views.policy.pinned import change_file_rows, change_rows, pinned_optimum, why_not_comparable

_MOST_INPUTS = 200


def policy(optimum: Policy) -> Policy | None:
    """The pinned scenario's optimum. None if there is no pin, or a link brought one that cannot be solved."""
    pin, unit = state.get(settings.PINNED), optimum.scenario.time_unit
    if not pin:
        return None
    try:
        return state.remember("pinned", (pin, unit), lambda: pinned_optimum(Scenario.from_dict(pin), unit))
    except TwoItemError:
        return None


def _pin() -> None:
    # A value that was typed just before the click is pinned too.
    state.refresh()
    if optimum := state.workspace().optimum:
        state.put(settings.PINNED, optimum.scenario.to_dict())
        state.workspace().private_pin = state.workspace().private


def buttons() -> None:
    help = "Keeps this answer in both pictures while you change the inputs."
    st.button("Pin this scenario", icon=":material/push_pin:", on_click=_pin, help=help)
    if state.get(settings.PINNED):
        st.button("Unpin", on_click=state.put, args=(settings.PINNED, None))


def compare(optimum: Policy) -> None:
    pinned = policy(optimum)
    with st.container(horizontal=True):
        buttons()
        if pinned:
            file = downloads.table(
                downloads.name_for(optimum.scenario, "pinned.csv"), change_file_rows, (pinned, optimum)
            )
            downloads.menu({"Pinned and current (CSV)": file}, label="Save the comparison")
    if not pinned:
        broken = "The link's pinned scenario cannot be solved. " if state.get(settings.PINNED) else ""
        show.note(f"{broken}Pin the scenario, then change any input or pick a preset to see the two side by side.")
        return
    show.table(change_rows(pinned, optimum), "Pinned and current policies")
    if reason := why_not_comparable(pinned, optimum):
        show.note(f"The costs are not comparable, as {reason}.")
    elif any(pinned.time_out_of_stock + optimum.time_out_of_stock):
        show.note("Both columns have the lowest π, which counts no lost sales. So the cheaper one may earn less.")
    if pinned.scenario.time_unit != state.get(settings.PINNED).get("time_unit", ""):
        show.note("The pinned scenario is converted to the current time unit.")
    changes = changed_inputs(pinned.scenario, optimum.scenario)
    if not changes:
        show.note("The inputs are the same.")
        return
    show.table([["Input that differs", "Pinned", "Current"], *map(list, changes[:_MOST_INPUTS])], "Inputs that differ")
    if len(changes) > _MOST_INPUTS:
        show.note(f"And {len(changes) - _MOST_INPUTS:,} more.")
