"""How the optimum changes with its inputs."""

from twoitem.analysis.explain import limit_note
from twoitem.ui import shell
from twoitem.ui.components import controls, show
from twoitem.ui.sensitivity import sensitivity_tabs

optimum = shell.optimum()
scenario = optimum.scenario
with show.title("Sensitivity"):
    companion = controls.companion(scenario)
show.note(limit_note(optimum))
name, tab = controls.tabs("sensitivity-tab", list(sensitivity_tabs.TABS))
with tab:
    sensitivity_tabs.TABS[name](optimum, [0, companion] if len(scenario.items) > 1 else [0])
    if len(scenario.items) > 2:
        show.note(
            "Every item is optimised again at each point. The lead and the chosen companion are shown; the CSV has all."
        )
