"""A real Chromium against a real server. With CI set, a missing browser is a failure, not a skip."""

import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.dashboard import launch, serve
from tests.browser.driver import Dashboard

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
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


@pytest.fixture
def cold_server(browser):
    """Only a server's very first visitor takes the path that skips app.py."""
    with serve() as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="session")
def used_tab(browser, server):
    """A new tab spends seconds compiling Streamlit and Plotly, so tests share this one where they can."""
    return Dashboard(browser, server.url)


@pytest.fixture
def visit(browser, server, used_tab):
    """Opens a page as a new user. No page may throw an error or reach past the server."""
    opened = []

    def open_dashboard(route="", scenario=None, server=server, new_tab=False, **context):
        dashboard = Dashboard(browser, server.url, **context) if opened or new_tab or context else used_tab
        dashboard.url, dashboard.faults = server.url, []
        opened.append(dashboard)
        return dashboard.go(route, scenario)

    yield open_dashboard
    faults = [fault for dashboard in opened for fault in dashboard.faults]
    for dashboard in opened:
        if dashboard is used_tab:
            dashboard.reset()
        else:
            dashboard.page.context.close()
    assert faults == []
