"""A real Chromium against a real server. With CI set, a missing browser is a failure, not a skip."""

import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.dashboard import launch, serve
from tests.browser.driver import Dashboard

expect.set_options(timeout=20_000)
# A page lives for seconds here, too short for optimising its scripts or collecting their garbage to pay.
SHORT_VISITS = ("--js-flags=--no-opt --no-maglev --min-semi-space-size=128", "--force-prefers-reduced-motion")
# Another name for loopback, which the browser treats as it would another machine on plain http.
LAPTOP = "laptop.test"
LAPTOP_FLAGS = (f"--host-resolver-rules=MAP {LAPTOP} 127.0.0.1", "--no-proxy-server")


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            # The shell is Chromium without its windows and menus, and needs a tenth less time.
            chromium = launch(playwright, *SHORT_VISITS, *LAPTOP_FLAGS, prefer="chromium-headless-shell")
        except Error:
            how = "No Chromium: run `python -m playwright install chromium`, or install your system's chromium package."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(how)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="session")
def shared_tab(browser):
    """A new tab spends seconds compiling Streamlit and Plotly, so all tests use this one."""
    return Dashboard(browser)


@pytest.fixture
def tab(shared_tab):
    """The tab, blank. No page may throw an error or reach past the server."""
    yield shared_tab
    faults = list(shared_tab.faults)
    shared_tab.reset()
    assert faults == []


@pytest.fixture
def visit(tab, server):
    """Opens a page as a new user. Putting a page's choices in ``view`` is quicker than clicking them."""

    def open_dashboard(route="", scenario=None, view=None, server=server):
        tab.url = server.url
        return tab.go(route, scenario, view)

    return open_dashboard
