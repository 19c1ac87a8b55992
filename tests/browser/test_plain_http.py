"""A class that uses the lecturer's laptop has plain http, where the browser gives a page no ``navigator.clipboard``."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import LAPTOP
from tests.browser.test_pages import assert_accessible
from tests.shop.sales.reading.exports import export
from tests.ui.driver import cost


@pytest.fixture
def visit_laptop(visit, server):
    def open_page(route=""):
        app = visit(route, server=replace(server, url=server.url.replace("127.0.0.1", LAPTOP)))
        assert not app.page.evaluate("isSecureContext")
        return app

    return open_page


def copied(app, name):
    """Press the Copy button, and return what Ctrl+V then gives."""
    app.click(f"Copy the {name}")
    expect(app.page.get_by_role("status").filter(has_text="Copied.")).to_be_visible()
    app.page.evaluate("addEventListener('paste', event => (window.pasted = event.clipboardData.getData('text')))")
    app.page.keyboard.press("Control+v")
    return app.page.wait_for_function("window.pasted").json_value()


def test_the_copied_link_opens_the_same_inputs(visit_laptop):
    app = visit_laptop()
    app.type("Ordering cost", "612")
    app.click("Share")
    link = copied(app, "link")
    assert link.startswith(app.url)
    assert_accessible(app)
    app.page.goto(link)
    app.shows(cost({"ordering_cost": 612}))


def test_the_order_sheet_is_copied_as_text(visit_laptop):
    app = visit_laptop("order")
    app.upload("orders.csv", export("Shopify", date.today() - timedelta(1)))
    app.type_in_table(0, 0, 1, "2")
    app.click("Order sheet")
    sheet = copied(app, "text")
    assert sheet == app.box("The text").input_value() and sheet.count("\n") > 3


def paste(app, text, row):
    copy = """text => addEventListener("copy", event => {
        event.clipboardData.setData("text/plain", text);
        event.preventDefault();
    }, {once: true})"""
    app.page.evaluate(copy, text)
    app.page.keyboard.press("Control+c")
    app.click_cell(row, 1)
    app.page.keyboard.press("Control+v")


def test_allow_pasting_on_http_lets_a_table_take_a_paste(visit_laptop):
    app = visit_laptop()
    paste(app, "0.1\t4\n0.2\t5\n0.3\t20", row=1)
    app.shows(cost({"items.0.holding": {"breaks": [0.1, 0.2, 0.3], "rates": [8, 4, 5, 20]}}))


def test_a_shorter_pasted_table_replaces_the_old_one(visit_laptop):
    app = visit_laptop()
    paste(app, "0\t1\n0.1\t2", row=0)
    app.shows(cost({"items.0.holding": {"breaks": [0.1], "rates": [1, 2]}}))
