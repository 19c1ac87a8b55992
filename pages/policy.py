"""The problem, its best answer, and two pictures of it. All else is folded below them."""

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.files.export import policy_rows
from twoitem.ui import projector, shell, state
from twoitem.ui.components import controls, downloads, show
from twoitem.ui.policy import policy_picture, policy_tabs
from twoitem.views.policy.slider_frame import frames_of

optimum = shell.optimum()
scenario = optimum.scenario


def files() -> dict[str, downloads.File]:
    trace, _ = state.procedure(scenario)
    tables = {
        f"{policy.label} (CSV)": downloads.table(
            downloads.name_for(scenario, f"{policy.method}.csv"), policy_rows, [policy]
        )
        for policy in ([optimum, trace.policy] if trace else [optimum])
    }
    return tables | {"Handout (HTML)": downloads.handout_of(optimum)}


with show.title("Best policy found" if explain.unsearched_note(optimum) else "Optimal policy"):
    companion = controls.companion(scenario)
    if not projector.is_on():
        if scenario.has_stock_effect:
            st.page_link("pages/prices.py", label="Open Prices", icon=":material/sell:")
        else:
            st.page_link("pages/tour.py", label="Take the tour", icon=":material/explore:")
    projector.switch()
    if not projector.is_on():
        downloads.menu(
            files, f"For A = {text.readable(scenario.ordering_cost)}, with π = {text.cost(optimum.cost_rate)}."
        )

with_details = policy_tabs.details_are_open()
(frame,) = state.remember(
    "frame", (scenario, companion, with_details), lambda: frames_of([optimum], companion, with_details)
)
if not projector.is_on():
    st.markdown(explain.problem(scenario))
# The browser rewrites these containers during a drag.
for key in ("answer", "warning"):
    st.container(key=key).html(frame.html[key])
policy_picture.draw(frame, with_details)
if not projector.is_on():
    # The browser keeps this container in sight while it is in use.
    with st.container(key="panel"):
        policy_tabs.draw(frame)
