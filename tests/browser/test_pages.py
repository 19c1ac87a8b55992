"""Every page from a cold link, the walk-through, the surface, the map, and accessibility."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.samples import OSCILLATION, records
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2

ROUTES = {
    "": "1141.24",
    "policy": "1141.24",
    "plan": "7 deliveries in 3 years",
    "sensitivity": "moves most",
    "method": "Start in H(11, 7)",
    "surface": "lowest at (just over 0.4, 0.5014)",
    "theory": "1141.24",
    "exercises": "Find the selling periods",
    "batch": "A table of scenarios",
    "fit": "A table of sales",
}
# Faults in the markup of Streamlit's own frame and table editor, which an app cannot change.
STREAMLIT = {"aria-allowed-attr": ".stSidebar"}


def serious_faults(app):
    found = Axe().run(app.page).response["violations"]
    return [
        (fault["id"], node["target"], node["failureSummary"])
        for fault in found
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical") and node["target"] != [STREAMLIT.get(fault["id"])]
    ]


@pytest.mark.parametrize("route", ROUTES)
def test_a_cold_link_opens_accessibly_in_both_themes_and_on_a_phone(visit, cold_server, route):
    app = visit(route, EXAMPLE_2, server=cold_server)
    app.shows(ROUTES[route])
    expect(app.page.get_by_text("Page not found")).to_have_count(0)
    expect(app.page.get_by_text("11 on (0, 0.2]")).to_have_count(0 if route in ("fit", "exercises") else 1)
    assert serious_faults(app) == []
    app.page.emulate_media(color_scheme="dark")
    app.settle()
    assert serious_faults(app) == []
    for plot in app.main.locator(".plot").all():
        assert plot.evaluate("plot => plot.layout.font.color") == "#eef1f4"
    app.page.set_viewport_size({"width": 390, "height": 800})
    app.settle()
    assert app.main.evaluate("main => main.scrollWidth <= main.clientWidth && main.clientWidth <= 390")


def test_the_keyboard_reaches_every_input(visit):
    app = visit()
    for section in ("Demand", "more items", "Units"):
        app.expand(section)
    app.page.get_by_role("combobox", name="Preset").focus()
    for _ in range(90):
        app.page.evaluate("document.activeElement.dataset.reached = true")
        app.page.keyboard.press("Tab")
    assert app.sidebar.locator("input").count() > 15
    expect(
        app.sidebar.locator(":is(input, canvas[tabindex]):not([data-reached], [type=hidden], [tabindex='-1'])")
    ).to_have_count(0)


@pytest.mark.parametrize(
    ("scenario", "seen", "winner"),
    [
        (
            EXAMPLE_1,
            ["P₁ = (0.3893, 0.5705)", "(0.2, 0.4309)", "1203.75", "π is lower at (0.3806, 0.4)", "1155.18"],
            "1155.23",
        ),
        (
            EXAMPLE_2,
            ["P₂ = (0.3487, 0.5109)", "H(9, 6) is excluded", "1319.76", "It drops H(9, 5)", "1141.24"],
            "1162.88",
        ),
        (OSCILLATION, ["H(9, 6) → H(9, 5) → H(9, 6). This is an oscillation", "(0.3761, 0.47)"], "1141.53"),
    ],
    ids=["Example 1", "Example 2", "Oscillation"],
)
def test_walking_through_the_method(visit, scenario, seen, winner):
    app, stories = visit("method", scenario), []
    forward = app.page.get_by_role("button", name="Next")
    while forward.is_enabled():
        forward.click()
        stories.append(app.main.locator(".told").inner_text())
    assert [phrase for phrase in seen if phrase not in " ".join(stories)] == []
    expect(app.main.locator("tr.marked")).to_contain_text(winner)
    app.page.keyboard.press("PageUp")
    app.shows(f"Move {len(stories)} of {len(stories) + 1}")
    assert float(records(app.download("Trace (CSV)"))[-1]["cost_rate"]) == solve(scenario).cost_rate


def test_predicting_a_move_before_it_is_shown(visit):
    app = visit("method")
    app.page.get_by_text("Predict first").click()
    app.settle().click("Next")
    app.shows("Which cell does it lie in")
    expect(app.main).not_to_contain_text("H(9, 6). It is not")
    app.click_plot(0.6, 0.85)
    app.shows("Right: H(9, 6)", "a = (8 + 10·0.01 + 0.2·4.05)·300 = 2673")
    app.click("Next")
    app.click("H(8, 4)")
    app.shows("You said H(8, 4). It is H(9, 6)")
    app.click("Next")
    app.click("Next")
    app.click("Yes")
    app.shows("Right: Yes", "is a candidate")


@pytest.mark.parametrize("route", ["theory", "exercises"])
def test_nothing_hides_in_a_scroller_on_a_phone(visit, route):
    app = visit(route, viewport={"width": 390, "height": 800})
    past_the_edge = "all => all.filter(each => each.getBoundingClientRect().right > 390).map(each => each.textContent)"
    parts = app.main.locator(".katex-html .base, td")
    assert parts.count() > 15
    assert parts.evaluate_all(past_the_edge) == []


def test_play_runs_on_its_own(visit):
    app = visit("method")
    app.click("Play")
    app.shows("Move 3 of")
    app.click("Pause")
    app.click("End")
    app.shows("Move 15 of 15")


def test_the_camera_stays_where_it_was_put(visit):
    app = visit("surface")

    def eye():
        """Once the camera has come to rest."""
        seen = []
        while len(seen) < 3 or seen[-1] != pytest.approx(seen[-3], abs=1e-4):
            seen.append(app.settle().plot().evaluate("p => Object.values(p._fullLayout.scene._scene.getCamera().eye)"))
        return seen[-1]

    before, area = eye(), app.plot().bounding_box()
    app.page.mouse.move(area["x"] + 450, area["y"] + 250)
    app.page.mouse.down()
    app.page.mouse.move(area["x"] + 600, area["y"] + 280, steps=4)
    eye()
    app.page.mouse.up()
    turned = eye()
    app.type("Ordering cost", "700")
    app.shows(f"{solve(EXAMPLE_1.replace({'ordering_cost': 700})).cost_rate:.2f}")
    assert eye() == pytest.approx(turned, abs=0.02)
    assert turned != pytest.approx(before, abs=0.1)


def test_the_contour_map_serves_without_webgl(visit):
    script = """const real = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            return kind.includes("webgl") ? null : real.call(this, kind, ...rest); }"""
    app = visit("surface", script=script)
    app.shows("no WebGL")
    assert app.plot().evaluate("plot => plot.data[0].type") == "contour"


def test_clicking_the_map_loads_that_scenario(visit):
    app = visit("sensitivity")
    app.click("Map", "tab")
    assert len(records(app.download("This view (CSV)"))) == 200 * 200
    app.click_plot(0.75, 0.5)
    assert int(app.box("Ordering cost").input_value()) == pytest.approx(100 + 0.75 * 1400, abs=10)
    expect(app.box("To").first).to_have_value("1500")


def test_a_chart_that_cannot_load_says_so(visit):
    app = visit("batch", new_tab=True)
    app.page.route("**/plotly.min.js", lambda request: request.abort())
    app.switch_to("Policy")
    app.shows("1155.18", "The chart could not be loaded")
