"""A tour of the model, for someone who starts from nothing. It has its own scenarios, and leaves the user's alone."""

from functools import partial

import streamlit as st

from twoitem.ui import projector, shell, state
from twoitem.ui.components import charts, show, widgets
from twoitem.views.teaching.tour_frames import SCREENS, packed_tour

SETTING = "tour-screen"

shell.enter()
screen = state.get(SETTING)
# The browser reports a screen's number, or this when the last screen's button is pressed.
if screen == "finished":
    state.put(SETTING, 1)
    st.switch_page("pages/policy.py")
with show.title("Tour"):
    projector.switch()
screen = screen if type(screen) is int and 1 <= screen <= len(SCREENS) else 1
widget = widgets.bind(SETTING, screen, partial(state.put, SETTING), read=lambda sent, first: sent.get("move", first))
content = {"frames": packed_tour(), "screen": widget.initial}
more = {"default": {"move": widget.initial}, "on_move_change": lambda: None}
charts.draw(["canvas_painter", "clicker", "unpack", "tour_player"], widget.key, content, **more)
