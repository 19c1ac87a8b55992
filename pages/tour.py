"""A tour of the model, for someone who starts from nothing. It has its own scenarios, and leaves the user's alone."""

import streamlit as st

from twoitem.ui import projector, settings, shell, state
from twoitem.ui.components import charts, show
from twoitem.views.teaching.tour_frames import SCREENS, packed_tour

shell.enter()
# The browser reports a screen's number, or this when the last screen's button is pressed.
if state.get(settings.TOUR_SCREEN.name) == "finished":
    state.put(settings.TOUR_SCREEN, 1)
    st.switch_page("pages/policy.py")
with show.title("Tour"):
    projector.switch()
screen = state.get(settings.TOUR_SCREEN, 1)
first = screen if 1 <= screen <= len(SCREENS) else 1
charts.player("tour_player", settings.TOUR_SCREEN, first, {"frames": packed_tour()})
