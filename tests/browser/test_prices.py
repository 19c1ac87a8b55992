"""The Prices page follows a drag, and fits a laptop, a phone and a projector."""

from playwright.sync_api import expect

from benchmarks.dashboard import grab
from tests.browser.driver import PHONE, PROJECTOR, SMALLEST_TYPE
from tests.browser.test_dragging import STAR, axes, painted
from tests.browser.test_first_screen import WORDS_OUTSIDE_CHARTS
from tests.browser.test_pages import assert_accessible
from twoitem.model.presets import LOSS_LEADER


def test_the_map_follows_r_until_the_price_is_below_cost(visit):
    app = visit("prices", LOSS_LEADER)
    below = app.main.locator(".st-key-below-details").evaluate(WORDS_OUTSIDE_CHARTS)
    assert app.main.evaluate(WORDS_OUTSIDE_CHARTS) - below <= 100
    # On a phone, the slider in the bar gets the frames that were made for the sidebar's.
    assert_accessible(app)
    app.page.emulate_media(color_scheme="light")
    left, right, y = grab(app.settle().page, "Extra Item 2", app.main)
    app.page.mouse.move(left + 0.75 * (right - left), y, steps=3)
    expect(app.main.locator(".st-key-answer .live")).to_contain_text("Sell Item 1 at 2.00")
    expect(app.main.locator(".st-key-reason .live")).to_contain_text("below its cost")
    assert painted(app, "picture", STAR) > 0
    during = axes(app)
    app.page.mouse.up()
    app.settle().shows("30,871.58")
    expect(app.main.locator(".painted")).to_have_count(0)
    assert axes(app) == during

    app.page.set_viewport_size(PROJECTOR)
    app.settle().page.get_by_text("Projector").click()
    assert app.settle().page.evaluate(SMALLEST_TYPE) >= 20
    for part in (app.plot(), app.main.locator(".slider", has_text="Extra Item 2")):
        expect(part).to_be_in_viewport()


def test_the_legend_stays_above_the_map_when_the_screen_narrows(visit):
    app = visit("prices", LOSS_LEADER)
    app.page.set_viewport_size(PHONE)
    plot = app.main.locator(".plot").first
    expect(plot.locator(".colorbar")).to_have_count(0)
    app.settle()
    legend, area = (plot.locator(part).bounding_box() for part in (".legend", ".nsewdrag"))
    assert legend["y"] + legend["height"] <= area["y"]
