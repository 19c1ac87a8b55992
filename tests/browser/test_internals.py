"""What our scripts take from Streamlit's internals. Each test is named after the function that it checks."""

import pytest

from benchmarks.dashboard import serve
from twoitem.ui.components.scripts import STATIC

SCRIPT = "component/twoitem.ui.internals.ui_static/internals.js"


@pytest.fixture
def open_page(visit):
    """Opens a quick page, with the module as ``internals``."""

    def open_it(**more):
        page = visit("batch", **more).page
        page.evaluate(f"async () => window.internals = await import('/{SCRIPT}')")
        return page

    return open_it


def test_serve_gives_the_folders_files(open_page, server):
    assert open_page().request.get(f"{server.url}/{SCRIPT}").body() == (STATIC / "internals.js").read_bytes()


def test_rerun_starts_a_run_and_is_running_sees_it(open_page):
    page = open_page()
    assert not page.evaluate("internals.isRunning()")
    page.evaluate("""() => {
        const note = () => (window.ran ||= internals.isRunning());
        new MutationObserver(note).observe(document.body, {attributes: true, subtree: true});
    }""")
    # A quick run can start and end between two updates of the page, so ask until one is seen.
    page.wait_for_function("window.ran || internals.rerun()", polling=300)
    page.wait_for_function("!internals.isRunning()")


def test_on_theme_change_hears_of_the_dark_theme(open_page):
    page = open_page()
    page.evaluate("internals.onThemeChange(() => (window.heard = true))")
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("window.heard")


def test_on_connection_change_hears_of_a_restarted_server(open_page):
    with serve() as first:
        page = open_page(server=first)
        page.evaluate("internals.onConnectionChange((connected) => (window.heard = connected))")
    page.wait_for_function("window.heard === false")
    with serve(at_port=int(first.url.rpartition(":")[2])):
        page.wait_for_function("window.heard", timeout=60_000)


def test_tell_host_sends_the_message_that_streamlit_sends(open_page, tab):
    page = open_page()
    page.evaluate(
        "heard = []; addEventListener('message', ({data}) => data.type === 'SET_QUERY_PARAM' && heard.push(data))"
    )
    tab.switch_to("Policy")
    streamlits = page.wait_for_function("heard.pop()").json_value()
    page.evaluate("query => { heard = []; internals.tellHost(query) }", streamlits["queryParams"])
    assert page.wait_for_function("heard.pop()").json_value() == streamlits
