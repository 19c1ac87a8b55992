"""What the user set outlives a page switch, a reload, a link, a restart and a frame. Long work obeys the user."""

import time
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.batch import catalogue
from benchmarks.dashboard import serve
from tests.ui.driver import cost
from twoitem.files.export import csv_bytes


def test_what_was_set_outlives_page_switches_and_a_reload_and_adds_no_history(visit):
    app = visit("exercises")
    app.page.get_by_role("spinbutton", name="Problem number").fill("17")
    app.page.keyboard.press("Enter")
    app.settle()
    # These boxes need no Enter, even when Check or another page comes straight after.
    for name in ("T₁", "T₂", "q₁", "q₂"):
        app.box(name).fill("0,1")
    app.click("Check")
    app.shows("q₂ is too low")
    app.box("T₁").fill("0,2")
    app.switch_to("Method")
    history_entry = app.page.evaluate("navigation.currentEntry.key")
    app.type("Ordering cost", "612.5")
    for _ in range(3):
        app.click("Next")
    assert app.page.evaluate("navigation.currentEntry.key") == history_entry

    app.page.reload()
    app.shows("Move 4 of")
    expect(app.box("Ordering cost")).to_have_value("612.5")
    app.settle().switch_to("Exercises")
    expect(app.page.get_by_role("spinbutton", name="Problem number")).to_have_value("17")
    expect(app.box("T₁")).to_have_value("0,2")


def test_the_first_edit_after_a_restart_counts(visit):
    with serve() as first:
        app = visit(server=first)
        # Resetting the box gives it a new key, which the next server will not know.
        app.type("Unit cost", "12")
        app.choose("Preset", "Example 1")
        app.type("Ordering cost", "600")
    expect(app.box("Unit cost")).to_be_disabled()
    with serve(at_port=int(first.url.rpartition(":")[2])):
        expect(app.box("Unit cost")).to_be_enabled(timeout=60_000)
        app.settle().type("Unit cost", "30")
        app.shows(cost({"ordering_cost": 600, "items.0.unit_cost": 30}))


def test_a_frame_keeps_its_inputs_and_tells_its_host(tab, server):
    page, tab.url = tab.page, server.url
    host = """() => {
        onmessage = event => window.query = event.data.queryParams ?? window.query;
        document.body.innerHTML = '<iframe src="/?embed=true" width=1300 height=700></iframe>';
    }"""
    # Any small page of the server's will do as the host.
    page.goto(f"{server.url}/_stcore/health")
    page.evaluate(host)
    box = page.frame_locator("iframe").get_by_role("textbox", name="Ordering cost")
    box.fill("612")
    box.press("Enter")
    page.wait_for_function("window.query?.includes('s=1.')")
    page.reload()
    page.evaluate(host)
    expect(box).to_have_value("612")


@pytest.fixture(scope="module")
def long_batch():
    """Each row takes the paper's procedure a few milliseconds."""
    header, *rows = catalogue(50)
    return csv_bytes([header, *([f"{row[0]} {copy}", *row[1:]] for copy in range(200) for row in rows)])


def workers(server, count):
    """The server's job processes, once there are that many."""

    def jobs():
        found = []
        for child in psutil.Process(server.pid).children():
            with suppress(psutil.Error):
                found += [] if "persistent" in child.cmdline() else [child]
        return found

    end = time.monotonic() + 15
    while len(found := jobs()) != count and time.monotonic() < end:
        time.sleep(0.05)
    assert len(found) == count
    return found


def test_long_work_goes_on_through_typing_and_stops_when_told_or_left(visit, server, long_batch):
    app = visit("batch", view={"batch-method": "paper"})
    app.page.locator("input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": long_batch}
    )
    cancel = app.page.get_by_role("button", name="Cancel")
    expect(cancel).to_be_visible()
    running = workers(server, 1)
    app.box("Find a scenario").fill("Generated 7")
    app.page.keyboard.press("Enter")
    app.page.wait_for_timeout(2000)
    assert workers(server, 1) == running

    cancel.click()
    app.shows("was cancelled")
    workers(server, 0)
    for leave in (lambda: app.switch_to("Order"), lambda: app.page.goto("about:blank")):
        if app.main.get_by_role("button", name="Start again").count():
            app.page.get_by_role("button", name="Start again").click()
        else:
            app.page.go_back()
        workers(server, 1)
        leave()
        workers(server, 0)
