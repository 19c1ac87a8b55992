"""How the optimum changes with its inputs."""

import streamlit as st

from twoitem.analysis.explain import limit_note
from twoitem.analysis.stockouts import check, warning
from twoitem.ui import settings, shell
from twoitem.ui.components import controls, show
from twoitem.ui.sensitivity.sensitivity_tabs import TABS

optimum = shell.optimum()
scenario = optimum.scenario
divisor = "the time that it lasts" if len(scenario.items) == 1 else "the sum of the times that its items last"
with show.title("Sensitivity"):
    st.markdown(
        f"The optimum is the order with the lowest cost rate π: its total cost divided by {divisor}.", width="content"
    )
    companion = controls.companion(scenario)
show.note(limit_note(optimum))
if sold_out := warning(check(optimum, find_in_stock=False)):
    advice = "So these results are not advice. Policy shows the best order that keeps every item in stock."
    st.warning(show.plain(f"{sold_out} {advice}"))
name, tab = controls.tabs(settings.SENSITIVITY_TAB, {name: label for name, (label, _) in TABS.items()})
with tab:
    _, draw = TABS[name]
    draw(optimum, [0, companion] if len(scenario.items) > 1 else [0])
    if len(scenario.items) > 2:
        names = f"{scenario.item_names[0]} and {scenario.item_names[companion]}"
        show.note(f"All items are optimised, but only {names} are varied and shown. The CSV files have every item.")
