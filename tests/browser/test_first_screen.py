"""The Policy page as it is first seen: on a laptop, a projector and a phone."""

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import grab
from tests.browser.driver import PHONE, PROJECTOR, SMALLEST_TYPE
from tests.ui.driver import cost

WORDS_OUTSIDE_CHARTS = """main => {
    const inCharts = [...main.querySelectorAll('.twoitem')].map(chart => chart.innerText);
    const icons = [...main.querySelectorAll('[data-testid=stIconMaterial]')].map(icon => icon.innerText);
    const count = texts => texts.join(' ').split(/\\s+/).filter(Boolean).length;
    return count([main.innerText]) - count(inCharts) - count(icons);
}"""


def test_few_words_large_pictures_plain_links_and_nothing_jumps(visit):
    app = visit()
    assert 60 < app.main.evaluate(WORDS_OUTSIDE_CHARTS) <= 100
    main, plots = app.main.bounding_box(), app.main.locator(".plot").all()
    for plot in plots:
        expect(plot).to_be_in_viewport(ratio=1)
    assert sum(box["width"] * box["height"] for box in (plot.bounding_box() for plot in plots)) > main["width"] * 384
    for page in ("Method", "Surface", "Sensitivity"):
        expect(app.page.get_by_role("link", name=page)).to_be_in_viewport()
    expect(app.page.locator("a[aria-current=page]")).to_have_text("Policy")

    def places():
        parts = [*plots, app.settle().box("Deterioration"), app.main.get_by_text("Details")]
        return [part.bounding_box() for part in parts]

    before = places()
    app.type("Ordering cost", "510")
    app.main.locator(".handle.point").press("ArrowUp")
    app.shows("Your point")
    assert places() == before
    app.choose("Preset", "Where π misleads")
    app.shows("sold out 75%")
    assert places() == before

    app.page.get_by_text("Projector").click()
    app.settle()
    expect(app.sidebar).to_be_hidden()
    assert app.page.evaluate(SMALLEST_TYPE) >= 20
    for part in (*plots, app.main.locator(".slider")):
        expect(part).to_be_in_viewport()


def test_on_a_phone_a_slider_and_its_picture_are_in_view_together(visit, tab):
    tab.page.set_viewport_size(PHONE)
    app = visit()
    _, right, y = grab(app.page, "Ordering cost", app.main)
    app.page.mouse.move(right, y, steps=2)
    expect(app.main.locator(".st-key-answer .live")).to_contain_text(cost({"ordering_cost": 1000}))
    picture, bar = app.plot().bounding_box(), app.main.locator(".st-key-bar").bounding_box()
    assert 0 < picture["y"] < picture["y"] + picture["height"] < bar["y"] < y < PHONE["height"]
    app.page.mouse.up()


# The whole panel is between the navigation and the slider's bar, or else it fills that space.
PANEL_IN_SIGHT = """() => {
    const {top, bottom, height} = document.querySelector('.st-key-panel').getBoundingClientRect();
    const end = document.querySelector('.st-key-bar')?.getBoundingClientRect().top ?? innerHeight;
    return height > 100 && top >= 60 && (bottom <= end || top < 80);
}"""


@pytest.mark.parametrize("screen", [PROJECTOR, PHONE], ids=["laptop", "phone"])
def test_each_button_opens_its_panel_in_sight(visit, tab, screen):
    tab.page.set_viewport_size(screen)
    app = visit()
    for label in ("Details", "Costs", "Try my own periods", "Alternatives", "Pin and compare"):
        button = app.main.locator(".stButtonGroup").get_by_text(label)
        button.evaluate("button => button.scrollIntoView({block: 'end'})")
        button.click()
        app.settle().page.wait_for_function(PANEL_IN_SIGHT)
    app.click("Pin this scenario")
    expect(app.main.get_by_text("The inputs are the same")).to_be_attached()
    app.page.wait_for_function(PANEL_IN_SIGHT)


def test_an_open_panel_stays_where_it_is_when_an_input_changes_it(visit):
    app = visit(view={"policy-tab": "Pin and compare"})
    app.click("Pin this scenario")
    app.main.evaluate("main => (main.scrollTop = 0)")
    app.type("Ordering cost", "510")
    app.shows("Input that differs")
    expect(app.main.locator("h1")).to_be_in_viewport()
