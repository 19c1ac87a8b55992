"""The projector view: no sidebar and no detail, one slider of the lecturer's choice, and no type under 20 px.

``static/projector.css`` sets the size of the page's text, and ``static/chart.js`` that of the charts'.
"""

from twoitem.ui import settings, state
from twoitem.ui.components import controls

LEAST_FONT = 20


def is_on() -> bool:
    return state.get(settings.PROJECTOR, False) and state.workspace().page.has_projector


def switch() -> None:
    help = "Large type and one slider, without the sidebar or the details."
    controls.toggle(settings.PROJECTOR, "Projector", help=help)
