"""Every page by its link, its accessibility, the walk-through, the surface and the map."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.driver import PHONE
from tests.ui.test_shell import ROUTES
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2

PAST_THE_EDGE = "all => all.filter(each => each.getBoundingClientRect().right > 390).map(each => each.textContent)"
# The only rules that a theme can affect.
COLOUR_RULES = {"runOnly": ["color-contrast", "link-in-text-block"]}
# Faults in the markup of Streamlit's own frame and table editor, which an app cannot change.
STREAMLIT = {"aria-allowed-attr": ".stSidebar"}


def serious_faults(app, context, **options):
    found = Axe().run(app.page, context, {"resultTypes": ["violations"], **options}).response["violations"]
    return [
        (fault["id"], node["target"], node["failureSummary"])
        for fault in found
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical") and node["target"] != [STREAMLIT.get(fault["id"])]
    ]


def assert_accessible(app, with_sidebar=False):
    """As it stands, and then in the dark on a phone. The sidebar is the same on every page, so it is checked once."""
    expect(app.page.get_by_text("Page not found")).to_have_count(0)
    skipped = [] if with_sidebar else [".stSidebar"]
    assert serious_faults(app, {"exclude": skipped} if skipped else None) == []
    app.page.emulate_media(color_scheme="dark")
    app.page.set_viewport_size(PHONE)
    app.settle()
    # A formula has hundreds of elements, which all take the colour of the text around it.
    assert serious_faults(app, {"exclude": [*skipped, ".katex"]}, **COLOUR_RULES) == []
    for plot in app.main.locator(".plot").all():
        assert plot.evaluate("plot => plot.layout.font.color") == "#eef1f4"
    assert app.main.evaluate("main => main.scrollWidth <= main.clientWidth && main.clientWidth <= 390")


# A visit takes seconds, so the other pages are checked at the end of tests that open them anyway.
@pytest.mark.parametrize("route", ["tour", "theory", "exercises", "plan"])
def test_a_link_opens_accessibly_in_both_themes_and_on_a_phone(visit, route):
    app = visit(route, EXAMPLE_2)
    app.shows(ROUTES[route])
    assert_accessible(app)
    if route in ("theory", "exercises"):
        # No formula or table may hide in a box that scrolls sideways.
        parts = app.main.locator(".katex-html .base, td")
        assert parts.count() > 15
        assert parts.evaluate_all(PAST_THE_EDGE) == []


def test_the_keyboard_reaches_every_input(visit):
    app = visit("policy", view={"show-demand": True, "show-item": True})
    app.expand("Add items")
    app.page.evaluate("document.addEventListener('focusin', event => event.target.dataset.reached = true)")
    app.page.get_by_role("combobox", name="Preset").focus()
    for _ in range(90):
        app.page.keyboard.press("Tab")
    assert app.sidebar.locator("input").count() > 15
    expect(
        app.sidebar.locator(":is(input, canvas[tabindex]):not([data-reached], [type=hidden], [tabindex='-1'])")
    ).to_have_count(0)
    # The last Tab may have opened a tooltip, whose colours are wrong while it fades in.
    app.page.evaluate("document.activeElement.blur()")
    expect(app.page.locator(".stTooltipContent")).to_have_count(0)
    assert_accessible(app, with_sidebar=True)


def test_moving_through_the_method_by_buttons_by_keys_and_by_play(visit):
    app = visit("method")
    app.click("Next")
    app.shows("Move 2 of", "P₁ = (0.3893, 0.5705)")
    app.page.keyboard.press("PageUp")
    app.shows("Move 1 of")
    app.click("Play")
    app.shows("Move 3 of")
    app.click("Pause")
    app.click("End")
    app.shows("Move 15 of 15", "1155.18")
    expect(app.main.locator("tr.marked")).to_contain_text("1155.18")
    expect(app.page.get_by_role("button", name="Next")).to_be_disabled()


def test_pointing_at_a_row_or_tabbing_to_it_marks_its_cell(visit):
    app = visit("method", view={"this-move": 99})
    rows = app.main.locator(".cells tbody tr")
    # The yellow cell's lower left corner is at the origin only in the first cell, H(8, 4), which costs the most.
    at_origin = "document.querySelector('.plot').data[0].y[0] === 0"
    rows.last.hover()
    app.page.wait_for_function(at_origin)
    rows.nth(3).focus()
    app.page.keyboard.press("Tab")
    expect(app.main.locator("tr.marked")).to_contain_text("H(8, 6)")
    app.page.wait_for_function(f"!({at_origin})")
    assert_accessible(app, with_sidebar=True)


def test_predicting_a_move_before_it_is_shown(visit):
    app = visit("method")
    app.page.get_by_text("Predict first").click()
    app.settle().click("Next")
    app.shows("Which cell does that lie in")
    expect(app.main).not_to_contain_text("lies in another cell")
    app.click_plot(0.4, 0.85)
    app.shows("Right: H(9, 6)", "a = (8 + 10·0.01 + 0.2·4.05)·300 = 2673")
    app.click("Next")
    app.click("H(8, 4)")
    app.shows("You said H(8, 4). It is H(9, 6)")
    app.click("Next")
    app.click("Next")
    app.click("Yes")
    app.shows("Right: Yes", "is a candidate")
    assert_accessible(app)


def test_the_camera_stays_where_it_was_put(visit):
    app = visit("surface")
    before, area = app.camera(), app.plot().bounding_box()
    app.page.mouse.move(area["x"] + 200, area["y"] + 200)
    app.page.mouse.down()
    app.page.mouse.move(area["x"] + 350, area["y"] + 230, steps=4)
    app.camera()
    app.page.mouse.up()
    turned = app.camera()
    app.type("Ordering cost", "700")
    app.shows(f"{solve(EXAMPLE_1.replace({'ordering_cost': 700})).cost_rate:.2f}")
    assert app.camera() == pytest.approx(turned, abs=0.02)
    assert turned != pytest.approx(before, abs=0.1)
    assert_accessible(app)


def test_a_chart_says_so_without_its_library_and_is_a_contour_map_without_webgl(visit):
    script = """const real = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            return kind.includes("webgl") ? null : real.call(this, kind, ...rest); }"""
    app = visit("batch")
    app.page.evaluate(f"() => {{ {script} }}")
    app.page.route("**/plotly.min.js", lambda request: request.abort())
    app.switch_to("Policy")
    app.shows("1155.18", "The chart could not be loaded")
    app.page.unroute_all()
    app.switch_to("Surface")
    expect(app.main.get_by_text("orange wall")).to_be_hidden()
    assert app.settle().plot(1).evaluate("plot => plot.data[0].type") == "contour"
    assert app.plot(1).bounding_box()["width"] > 800


def test_clicking_the_map_loads_that_scenario(visit):
    app = visit("sensitivity", view={"sensitivity-tab": "Map"})
    app.shows("The optimum at 200 × 200 points")
    app.settle()
    app.click_plot(0.75, 0.5)
    # Three quarters of the way from 100 to 1500 is 1150, give or take 10.
    expect(app.box("Ordering cost")).to_have_value(re.compile(r"^11([45]\d|60)$"))
    expect(app.box("To").first).to_have_value("1500")
    assert_accessible(app.settle())
