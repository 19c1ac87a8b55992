"""What the server needs from Streamlit and its public API does not offer.

``tests/ui/test_internals.py`` has a test for each. ``static/internals.js`` is the same for the browser.
"""

from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit.runtime.scriptrunner import get_script_run_ctx


@cache
def serve(folder: Path) -> str:
    """Have Streamlit serve the folder's files, as it does a component's, and return its address relative to a page."""
    return f"component/{declare_component(f'{folder.parent.name}_{folder.name}', path=folder).name}"


def forget_uploads() -> None:
    """Free the bytes of this session's uploads. Streamlit would keep them until the session ends."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)


def end_run_if_replaced() -> None:
    """Let Streamlit end this run, if a newer one is waiting. It checks whenever the session's state is read."""
    st.session_state.get("anything")
