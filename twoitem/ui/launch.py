"""Start the dashboard, from a checkout or from an installed wheel."""

from pathlib import Path

from streamlit.web.cli import main as streamlit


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
    streamlit(["run", str(script), *flags], prog_name="twoitem app")
