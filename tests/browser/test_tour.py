"""The tour's keys, its layout, and its way out."""

from playwright.sync_api import expect

from tests.browser.driver import PHONE, SMALLEST_TYPE
from twoitem.model.presets import EXAMPLE_2

CANVAS = "canvas => canvas.toDataURL()"


def test_the_tour_from_policy_and_back(visit):
    app = visit("", EXAMPLE_2)
    app.click("Take the tour", "link")
    keys, slider = app.page.keyboard, app.main.get_by_role("slider")
    app.shows("1/8", "209.78 units")
    expect(app.sidebar).to_be_hidden()

    # The words and the picture follow before the release.
    slider.hover()
    app.page.mouse.down()
    painted = app.main.locator("canvas").evaluate(CANVAS)
    app.page.mouse.move(1366, slider.bounding_box()["y"])
    app.shows("1 year")
    assert app.main.locator("canvas").evaluate(CANVAS) != painted
    app.shows("299.55 units")
    app.page.mouse.up()
    keys.press("ArrowLeft")
    app.shows("1/8", "0.98 years")
    keys.press("PageDown")
    app.shows("2/8", "π = 2026.45")

    app.page.get_by_text("Projector").click()
    app.settle()
    for key, screen in [("PageUp", 1), ("ArrowRight", 2), ("ArrowLeft", 1), *(("PageDown", n) for n in range(2, 9))]:
        keys.press(key)
        app.shows(f"{screen}/8")
        if screen in (5, 8):
            assert app.settle().page.evaluate(SMALLEST_TYPE) >= 20
            assert app.main.evaluate("main => main.scrollHeight <= main.clientHeight")
    app.page.get_by_text("Projector").click()
    app.settle()

    app.page.set_viewport_size(PHONE)
    app.page.reload()
    app.settle().shows("8/8")
    for part in (app.plot(), slider):
        expect(part).to_be_in_viewport(ratio=1)
    app.click("Go to Policy")
    app.shows("Optimal policy", "1141.24")
