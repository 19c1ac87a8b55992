"""Our scripts in the browser, as Streamlit components.

Each script is an ES module, which the browser fetches from the installed package and runs once for each visit.
Streamlit then calls its default export on every run.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from twoitem.ui import internals

STATIC = Path(__file__).parents[1] / "static"


@cache
def component(name: str, folder: Path = STATIC) -> Callable[..., Any]:
    """Return the component that runs the script ``name`` from the ``folder``, with any styles of the same name."""
    # Streamlit runs this code from a blob, where a relative address has no meaning.
    code = f"""
        const script = await import(new URL("{internals.serve(folder)}/{name}.js", location.href));
        export default script.default;
    """
    styles = folder / f"{name}.css"
    css = styles.read_text(encoding="utf-8") if styles.exists() else None
    return st.components.v2.component(f"twoitem_{name}", js=code, css=css, isolate_styles=False)
