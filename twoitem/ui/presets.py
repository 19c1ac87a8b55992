"""The box that names the scenario and loads a preset, in the sidebar or in the projector view."""

from functools import partial
from typing import Any

import streamlit as st

from twoitem.model.presets import PRESETS
from twoitem.ui import state
from twoitem.ui.components import widgets


def box(placeholder: str, **more: Any) -> str | None:
    """Draw the box, and return the preset that the inputs match. Further keyword arguments go to Streamlit."""
    work = state.workspace()
    matching = (name for name, preset in PRESETS.items() if preset.scenario == work.scenario)
    # The box is empty once the inputs differ from every preset, so that any of them can be picked again.
    current = None if work.problems or work.left_out else next(matching, None)
    widget = widgets.bind("preset", current, partial(state.put, "preset"))
    index = list(PRESETS).index(widget.initial) if widget.initial else None
    st.selectbox("Preset", list(PRESETS), index=index, key=widget.key, placeholder=placeholder, **more)
    return current
