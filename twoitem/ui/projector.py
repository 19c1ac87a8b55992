"""The projector view: no sidebar and no detail, one slider of the lecturer's choice, and no type under 20 px.

``static/projector.css`` sets the size of the page's text, and ``static/chart.js`` that of the charts and their text.
"""

from twoitem.model.presets import as_exported
from twoitem.ui import presets, settings, state
from twoitem.ui.components import controls


def is_on() -> bool:
    return state.get(settings.PROJECTOR, False) and state.workspace().page.has_projector


def switch() -> None:
    """Draw the switch. While it is on, the scenario's name and the presets stand before it."""
    work = state.workspace()
    if is_on() and work.page.has_inputs:
        presets.box(as_exported(work.scenario).name or "Your own inputs", label_visibility="collapsed")
    help = "Large type and no sidebar. Then Alt+N goes to the pages, Alt+P to the preset, and Alt+S to the slider."
    controls.toggle(settings.PROJECTOR, "Projector", help=help)
