"""The projector view: no sidebar and no detail, one slider of the lecturer's choice, and no type under 20 px.

``static/projector.css`` sets the size of the page's text, and ``static/chart.js`` that of the charts'.
"""

import streamlit as st

from twoitem.ui import state
from twoitem.ui.components import controls

PAGES = ("Policy", "Tour", "Method", "Surface", "Prices")
LEAST_FONT = 20


def is_on() -> bool:
    return state.get("projector") is True and st.session_state.get("page") in PAGES


def switch() -> None:
    controls.toggle("projector", "Projector", help="Large type and one slider, without the sidebar or the details.")
