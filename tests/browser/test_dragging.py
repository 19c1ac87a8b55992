"""Following a slider, and moving a break or a point on the picture, by mouse and by keyboard."""

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import grab
from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.ui.driver import cost
from twoitem import solve, text
from twoitem.model.presets import EXAMPLE_1

# Where the canvas has the star's colour, as a share of the axes' width.
STAR = """canvas => {
    const {data, width} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const area = canvas.parentElement.querySelector(".nsewdrag").getBoundingClientRect();
    let rightmost = 0;
    for (let at = 0; at < data.length; at += 4) {
        const orange = data[at] === 0xd5 && data[at + 1] === 0x5e && !data[at + 2];
        if (orange) rightmost = Math.max(rightmost, at / 4 % width);
    }
    return (rightmost + canvas.getBoundingClientRect().left - area.left) / area.width;
}"""


def follows(app, scenario):
    """That the page, in the middle of a drag, shows the scenario's optimum."""
    expect(app.main.locator(".st-key-details .live")).to_contain_text(text.cost(solve(scenario).cost_rate))


def as_seen(app):
    figure = app.plot().evaluate("plot => JSON.stringify([plot.data, plot.layout.xaxis.ticktext])")
    return app.main.inner_text(), app.page.url, figure


def test_the_page_follows_a_drag_and_ends_as_if_the_value_were_typed(visit):
    app, ticks = visit(), set()
    left, right, y = grab(app.page, "Ordering cost")
    for value in (100, 200):
        app.page.mouse.move(left + (value - 10) / 990 * (right - left), y, steps=3)
        follows(app, EXAMPLE_1.replace({"ordering_cost": value}))
        expect(app.box("Ordering cost")).to_have_value(str(value))
        app.page.wait_for_function("document.querySelector('.st-key-picture .twoitem').view.painter.context")
        ticks.add(app.plot().evaluate("plot => String(plot.layout.xaxis.tickvals)"))
    app.page.mouse.move(right, y, steps=3)
    follows(app, dearest := EXAMPLE_1.replace({"ordering_cost": 1000}))
    (steady,) = ticks
    at_first_break = float(steady.split(",")[1])
    star = app.main.locator(".st-key-picture canvas").evaluate(STAR)
    assert star == pytest.approx(solve(dearest).periods[0] / 0.2 * at_first_break + 0.025, abs=0.02)
    app.page.mouse.up()

    dragged = as_seen(app.settle())
    expect(app.main.locator(".live, .st-key-picture canvas")).to_have_count(0)
    app.go().type("Ordering cost", "1000")
    assert as_seen(app) == dragged


def test_frames_are_not_shown_after_another_input_has_changed(visit):
    app = visit()
    grab(app.page, "Ordering cost")
    app.page.mouse.up()
    app.page.evaluate(
        """window.seen = new Set();
        document.addEventListener("twoitem-painted", () => seen.add(document.querySelector(".live").textContent))"""
    )
    app.box("Attach rate").fill("1")
    app.page.get_by_role("slider", name="Ordering cost").focus()
    for _ in range(2):
        app.page.keyboard.down("ArrowRight")
    follows(app, changed := EXAMPLE_1.replace({"ordering_cost": 520, "items.1.attach_rate": 1}))
    (answer,) = app.page.evaluate("[...seen]")
    assert text.quantity(solve(changed).quantities[1]) in answer


def test_one_item_follows_too(visit):
    app = visit("", scenario := scenario_of(constant_item(breaks=[0.8], rates=[2, 3])))
    _, right, y = grab(app.page, "Ordering cost")
    app.page.mouse.move(right, y, steps=3)
    follows(app, scenario.replace({"ordering_cost": 200}))


def drag_handle(app, handle, across):
    handle.hover()
    box = handle.bounding_box()
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + box["width"] / 2 + across, box["y"] + box["height"] / 2, steps=4)


def test_a_break_moves_by_mouse_and_by_keys(visit):
    app = visit()
    first, second = (app.main.get_by_role("slider", name=f"Break {number} of Item 1") for number in (1, 2))
    tenth = (second.bounding_box()["x"] - first.bounding_box()["x"]) / 2
    drag_handle(app, second, -tenth)
    expect(app.sidebar).to_contain_text("9 on (0.2, 0.3]")
    app.shows(cost({"items.0.holding.breaks.1": 0.3}))
    app.page.mouse.up()
    app.settle()
    # Quick presses add up while the server is busy with the first.
    for _ in range(4):
        first.press("ArrowRight")
    app.settle().shows(cost({"items.0.holding.breaks": [0.24, 0.3]}))
    expect(first).to_have_attribute("aria-valuenow", "0.24")


def test_my_own_point_is_one_policy_on_the_grid_in_the_boxes_and_on_the_contour_map(visit):
    def shows(*periods):
        app.shows(f"Your point {text.point(periods)}", f"π = {oracle.cost_rate(EXAMPLE_1, periods):.2f}")

    app = visit(view={"surface-view": "Contour map"})
    point = app.main.locator(".handle.point")
    point.press("Enter")
    shows(0.38, 0.4)
    point.press("ArrowUp")
    shows(0.38, 0.41)
    app.shows("lies in H(9, 6)")
    drag_handle(app, point, 250)
    shows(0.41, 0.41)
    app.page.mouse.up()
    stock = app.settle().main.locator(".st-key-own .plot").evaluate("plot => plot.data[1].y[0]")
    assert stock == pytest.approx(oracle.integrate_stock(EXAMPLE_1, [0.41, 0.41], 1, 0)[0])
    app.click("Try my own periods", "tab")
    app.type("T₁", "0.3")
    app.switch_to("Surface")
    point.press("ArrowLeft")
    shows(0.29, 0.41)
