"""What the server needs from Streamlit and its public API does not offer."""

from functools import cache
from pathlib import Path

from streamlit.components.v1 import declare_component


@cache
def serve(folder: Path) -> str:
    """Have Streamlit serve the folder's files, as it does a component's, and return its address relative to a page."""
    return f"component/{declare_component(f'{folder.parent.name}_{folder.name}', path=folder).name}"
