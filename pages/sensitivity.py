"""How the optimum changes with its inputs."""

import streamlit as st

from twoitem.analysis.explain import limit_note
from twoitem.ui import shell
from twoitem.ui.components import controls, show
from twoitem.ui.sensitivity import sensitivity_tabs

optimum = shell.optimum()
scenario = optimum.scenario
with show.title("Sensitivity"):
    companion = controls.companion(scenario)
divisor = "the time that it lasts" if len(scenario.items) == 1 else "the sum of the times that its items last"
st.markdown(f"The optimum is the order with the lowest cost rate π: its total cost divided by {divisor}.")
show.note(limit_note(optimum))
name, tab = controls.tabs("sensitivity-tab", list(sensitivity_tabs.TABS))
with tab:
    sensitivity_tabs.TABS[name](optimum, [0, companion] if len(scenario.items) > 1 else [0])
    if len(scenario.items) > 2:
        show.note(
            f"All items are optimised, but only {scenario.item_names[0]} and {scenario.item_names[companion]} are shown "
            "and have their inputs changed. The downloads have every item's results."
        )
