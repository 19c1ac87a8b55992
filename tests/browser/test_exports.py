"""A shop's export, unchanged, in a real browser."""

from tests.browser.driver import PROJECTOR
from tests.browser.test_pages import assert_accessible
from tests.shop.sales.reading.exports import MARK, export


def test_each_kind_of_export_goes_from_upload_to_forecast_with_no_choice(visit):
    app = visit("fit")
    for kind in ("Etsy", "Square", "WooCommerce", "Shopify"):
        if kind != "Etsy":
            app.click("Use another file")
        app.upload("orders.csv", export(kind))
        app.shows(f"28 days from 2 November 2026, 3 items, {kind}", "In the 14 days from 30 November 2026")
        assert MARK not in app.page.content()
    app.shows("left out, as cancelled")
    assert_accessible(app)
    app.page.set_viewport_size(PROJECTOR)

    # Order remembers the shop in the browser.
    app.settle().switch_to("Order")
    app.page.wait_for_function("JSON.stringify({...localStorage}).includes('Fern')")
    assert MARK not in app.page.evaluate("JSON.stringify([{...localStorage}, {...sessionStorage}, location.href])")
