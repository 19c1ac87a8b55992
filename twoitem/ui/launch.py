"""Start the dashboard, from a checkout or from an installed wheel."""

import runpy
import sys
from pathlib import Path


def launch(host: str, port: int | None) -> None:
    package = Path(__file__).parents[1]
    script = next(path for path in (package / "dashboard" / "app.py", package.parent / "app.py") if path.exists())
    # Naming the browser's address keeps Streamlit from looking up this machine's public one.
    visit = "localhost" if host in ("0.0.0.0", "::") else host
    flags = [
        "--server.address",
        host,
        "--browser.serverAddress",
        visit,
        *(["--server.port", str(port)] if port else []),
    ]
    # The same as `python -m streamlit run`, but in this process.
    sys.argv = ["streamlit", "run", str(script), *flags]
    runpy.run_module("streamlit", run_name="__main__")
