"""The problem, its best answer, and two pictures of it. All else is folded below them."""

import streamlit as st

from twoitem.analysis import explain
from twoitem.ui import projector, shell, state
from twoitem.ui.components import controls, show
from twoitem.ui.policy import pin, policy_files, policy_picture, policy_tabs
from twoitem.views.policy.slider_frame import frames_of

optimum = shell.optimum()
scenario = optimum.scenario

heading = show.title("Best policy found" if explain.unsearched_note(optimum) else "Optimal policy")
with heading:
    companion = controls.companion(scenario)
    if projector.is_on():
        pin.buttons()
    else:
        if scenario.has_stock_effect:
            st.page_link("pages/prices.py", label="Open Prices", icon=":material/sell:")
        else:
            st.page_link("pages/tour.py", label="Take the tour", icon=":material/explore:")
    projector.switch()

with_details = policy_tabs.details_are_open()
(frame,) = state.remember(
    "frame", (scenario, companion, with_details), lambda: frames_of([optimum], companion, with_details)
)
if not projector.is_on():
    with heading:
        policy_files.menu(frame.checked)
# The browser rewrites these containers during a drag.
for key in ("answer", "warning") if projector.is_on() else ("problem", "answer", "warning"):
    st.container(key=key).html(frame.html[key])
policy_picture.draw(frame, with_details)
if not projector.is_on():
    # The browser keeps this container in sight while it is in use.
    with st.container(key="panel"):
        policy_tabs.draw(frame)
