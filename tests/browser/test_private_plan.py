"""A shop's plan in a real browser: its history, its storage, a reload and a second tab."""

from datetime import date, timedelta

from benchmarks.dashboard import settle
from tests.shop.sales.reading.exports import export

STORED = "JSON.stringify([localStorage, sessionStorage])"


def test_a_plan_is_in_no_address_outlives_a_reload_and_is_forgotten_in_every_tab(visit):
    app, addresses = visit("fit"), []
    app.page.on("framenavigated", lambda frame: addresses.append(frame.url))
    app.upload("corner-shop.csv", export("Shopify", date.today() - timedelta(1)))
    app.type_in_table(0, 0, 1, "2", "1,5")
    app.type("Cost of a delivery", "17")
    app.click("Plan these orders")
    app.type("Ordering cost", "23")
    app.page.reload()
    assert app.settle().box("Ordering cost").input_value() == "23"
    assert "corner-shop" in app.page.evaluate(STORED)

    second = app.page.context.new_page()
    try:
        second.goto(f"{app.url}/order")
        for button in ("My shop", "Forget my shop", "Yes, forget it"):
            settle(second)
            second.get_by_role("button", name=button).last.click()
        settle(second)
    finally:
        second.close()
    app.page.wait_for_url(f"{app.url}/plan")
    assert app.settle().box("Ordering cost").input_value() == "500"
    assert [each for each in ("corner-shop", "twoitem shop", "private") if each in app.page.evaluate(STORED)] == []
    assert addresses and not any("s=1." in each or "v=1." in each for each in addresses)
