"""What the user set outlives a page switch, a reload, a link, a restart and a frame. Long work obeys the user."""

import time
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.batch import catalogue
from benchmarks.dashboard import serve
from tests.browser.driver import Dashboard
from tests.samples import EXAMPLES, records
from twoitem import solve, text
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_1


def test_the_whole_view_survives_page_switches_and_travels_in_the_link(visit):
    app = visit("exercises")
    app.choose("Kind", "Diagonal")
    app.page.get_by_role("spinbutton", name="Seed").fill("17")
    app.page.keyboard.press("Enter")
    app.settle().box("T₁").fill("0,2")
    app.switch_to("Method")
    for _ in range(3):
        app.click("Next")
    app.switch_to("Sensitivity")
    app.click("One input", "tab")
    app.choose("Input", "Item 1: unit cost")
    app.type("To", "44")

    other = visit(app.page.url.removeprefix(f"{app.url}/"))
    expect(other.page.get_by_role("combobox", name="Input")).to_have_value("Item 1: unit cost c₁")
    expect(other.box("To")).to_have_value("44")
    other.switch_to("Method")
    other.shows("Move 4 of")
    other.switch_to("Exercises")
    other.page.reload()
    expect(other.page.get_by_role("combobox", name="Kind")).to_have_value("Diagonal")
    expect(other.page.get_by_role("spinbutton", name="Seed")).to_have_value("17")
    expect(other.box("T₁")).to_have_value("0,2")


def test_the_first_edit_after_a_restart_counts(browser):
    with serve() as first:
        app = Dashboard(browser, first.url).go()
        app.choose("Preset", "Example 2")
        app.type("Unit cost", "12")
        app.choose("Preset", "Example 1")
        app.type("Ordering cost", "600")
    with serve(at_port=int(first.url.rpartition(":")[2])):
        expect(app.box("Unit cost")).to_be_enabled(timeout=60_000)
        app.settle().type("Unit cost", "30")
        app.shows(text.cost(solve(EXAMPLE_1.replace({"ordering_cost": 600, "items.0.unit_cost": 30})).cost_rate))
    app.page.context.close()


def test_a_frame_keeps_its_inputs_and_tells_its_host(visit, server):
    page = visit("batch").page
    host = f"""<script>onmessage = event => window.query = event.data.queryParams ?? window.query</script>
        <iframe src="{server.url}/?embed=true" width=1300 height=700></iframe>"""
    page.route("**/host.html", lambda request: request.fulfill(body=host, content_type="text/html"))
    page.goto(f"{server.url}/host.html")
    box = page.frame_locator("iframe").get_by_role("textbox", name="Ordering cost")
    box.fill("612")
    box.press("Enter")
    page.wait_for_function("window.query?.includes('s=1.')")
    page.reload()
    expect(box).to_have_value("612")


def test_the_user_picks_the_code_page_by_their_own_words(visit):
    app = visit("batch")
    app.upload("old.csv", (EXAMPLES / "batch.csv").read_text().replace("Camera", "Käse").encode("mac-roman"))
    app.choose("Which of these is spelt right", "Käse (Old Mac)")
    assert records(app.download("Policies (CSV)"))[0]["item"] == "Käse"
    expect(app.main).not_to_contain_text("--encoding")


@pytest.fixture(scope="module")
def long_batch():
    """Each row takes the paper's procedure a few milliseconds."""
    header, *rows = catalogue(50)
    return csv_bytes([header, *([f"{row[0]} {copy}", *row[1:]] for copy in range(600) for row in rows)])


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
    app = visit("batch", new_tab=True)
    app.upload("small.csv", (EXAMPLES / "batch.csv").read_bytes())
    app.choose("Method", "Paper's procedure")
    app.click("Use another file")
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
    for leave in (lambda: app.switch_to("Theory"), app.page.close):
        if app.main.get_by_role("button", name="Start again").count():
            app.page.get_by_role("button", name="Start again").click()
        else:
            app.page.go_back()
        workers(server, 1)
        leave()
        workers(server, 0)


def test_a_large_download_is_a_job(visit):
    app = visit("batch")
    app.upload("many.csv", csv_bytes(catalogue(2600)))
    app.shows("Solved 2,600")
    app.click("Download")
    app.click("Policies (XLSX)")
    with app.page.expect_download() as started:
        app.page.get_by_role("button", name="is ready").click()
    assert started.value.path().read_bytes().startswith(b"PK")
