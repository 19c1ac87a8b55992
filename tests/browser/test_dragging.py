"""Following a slider, and moving a break or a point on the picture, by mouse and by keyboard."""

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import grab, press_on, settle
from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.ui.driver import cost
from twoitem import solve, text
from twoitem.model.presets import EXAMPLE_1
from twoitem.solvers.period_text import PeriodText

# How far right a canvas has a colour, as a time on the axis; or 0. The first tick after 0 is at 0.2.
RIGHTMOST = """(canvas, [red, green, blue]) => {
    const {data, width} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const ticks = [...canvas.parentElement.querySelectorAll("path.xtick")].map(tick => tick.getBoundingClientRect().x);
    let rightmost = 0;
    for (let at = 0; at < data.length; at += 4) {
        const found = data[at] === red && data[at + 1] === green && data[at + 2] === blue;
        if (found) rightmost = Math.max(rightmost, at / 4 % width);
    }
    return rightmost && (rightmost + canvas.getBoundingClientRect().left - ticks[0]) / (ticks[1] - ticks[0]) * 0.2;
}"""
STAR, FIRST_ITEM, OWN = [0xD5, 0x5E, 0], [0, 0x72, 0xB2], [0, 0x79, 0x5A]


def painted(app, chart, colour):
    return app.main.locator(f".st-key-{chart} canvas").evaluate(RIGHTMOST, colour)


def follows(app, scenario):
    """That the page, in the middle of a drag, shows the scenario's optimum."""
    expect(app.main.locator(".st-key-answer .live")).to_contain_text(text.cost(solve(scenario).cost_rate))


def axes(app):
    return app.main.locator(".plot").evaluate_all("all => all.map(plot => [plot.layout.xaxis, plot.layout.yaxis])")


def test_both_pictures_follow_a_drag_and_its_axes_and_trail_stay(visit):
    app = visit(view={"policy-tab": "Details"})
    left, right, y = grab(app.page, "Ordering cost")
    app.page.mouse.move(left + 90 / 990 * (right - left), y, steps=3)
    follows(app, EXAMPLE_1.replace({"ordering_cost": 100}))
    expect(app.box("Ordering cost")).to_have_value("100")
    app.page.mouse.move(right, y, steps=3)
    follows(app, dearest := EXAMPLE_1.replace({"ordering_cost": 1000}))
    # There Item 1 would be sold out for long, so the stock is that of the order with a common period.
    expect(app.main.locator(".st-key-stock-title .live")).to_have_text("Advised: every item in stock")
    for chart, colour, common in (("picture", STAR, False), ("stock", FIRST_ITEM, True)):
        period = solve(dearest.replace({"common_period": common})).periods[0]
        assert painted(app, chart, colour) == pytest.approx(period + 0.012, abs=0.012)
    during = axes(app)
    app.page.mouse.move(left, y, steps=3)
    follows(app, EXAMPLE_1.replace({"ordering_cost": 10}))
    app.page.mouse.up()

    # The address bar is written a moment after the page.
    app.settle().page.wait_for_function("location.search.includes('s=1.')")
    dragged = app.main.inner_text(), app.page.url
    assert axes(app) == during
    assert painted(app, "picture", STAR) > 0.15
    expect(app.main.locator(".with-trail")).to_have_count(1)
    app.type("Unit cost", "11")
    assert painted(app, "picture", STAR) == 0
    app.go(view={"policy-tab": "Details"}).type("Ordering cost", "10")
    expect(app.page).to_have_url(dragged[1])
    assert app.main.locator(".st-key-details").inner_text() in dragged[0]


def test_a_held_key_follows_the_latest_inputs_and_runs_the_page_only_at_its_release(visit):
    app = visit()
    grab(app.page, "Ordering cost")
    app.page.mouse.up()
    app.page.evaluate(
        """window.seen = new Set();
        const answer = () => document.querySelector(".st-key-answer .live")?.textContent;
        document.addEventListener("twoitem-painted", () => answer() && seen.add(answer()))"""
    )
    app.box("Extra Item 2").fill("1")
    app.page.get_by_role("slider", name="Ordering cost").focus()
    for _ in range(2):
        app.page.keyboard.down("ArrowRight")
    follows(app, changed := EXAMPLE_1.replace({"ordering_cost": 520, "items.1.attach_rate": 1}))
    (answer,) = app.page.evaluate("[...seen]")
    assert text.quantity(solve(changed).quantities[1]) in answer
    on_the_server = app.main.locator(".st-key-answer .stHtml")
    expect(on_the_server).to_contain_text(cost({"items.1.attach_rate": 1}))
    app.page.keyboard.up("ArrowRight")
    expect(on_the_server).to_contain_text(cost({}, changed))


def test_a_value_typed_just_after_a_release_is_kept(server, tab):
    held = None

    def relay(socket):
        upstream = socket.connect_to_server()
        upstream.on_message(lambda message: socket.send(message) if held is None else held.append((socket, message)))

    page = tab.page.context.new_page()
    page.route_web_socket("**/stream", relay)
    page.goto(server.url)
    settle(page)
    box, answer = page.get_by_role("textbox", name="Ordering cost"), page.locator(".st-key-answer")
    for value, enter_at_once in ((612, True), (777, False)):
        left, _, y = grab(page, "Ordering cost")
        page.mouse.move(left + 30, y, steps=2)
        # The server's answer to the release is held back until the typing is done.
        held = []
        page.mouse.up()
        box.fill(str(value))
        page.wait_for_timeout(400)
        if enter_at_once:
            box.press("Enter")
        # More can arrive while these are sent, and must not overtake them.
        while held:
            socket, message = held.pop(0)
            socket.send(message)
        held = None
        if not enter_at_once:
            settle(page)
            page.keyboard.press("Enter")
        expect(answer).to_contain_text(cost({"ordering_cost": value}))
        settle(page)
        expect(box).to_have_value(str(value))
    page.close()


def test_one_item_follows_too(visit):
    app = visit("", scenario := scenario_of(constant_item(breaks=[0.8], rates=[2, 3])))
    _, right, y = grab(app.page, "Ordering cost")
    app.page.mouse.move(right, y, steps=3)
    follows(app, scenario.replace({"ordering_cost": 200}))


def middle(handle):
    box = handle.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_break_follows_the_mouse_and_the_keys_and_stays_where_it_was_put(visit):
    app = visit()
    first, second = (app.main.get_by_role("slider", name=f"Break {number} of Item 2") for number in (1, 2))
    (x, y), before = middle(second), axes(app)
    y -= (middle(first)[1] - y) * 0.45
    press_on(second)
    app.page.mouse.move(x, y, steps=3)
    follows(app, EXAMPLE_1.replace({"items.1.holding.breaks.1": 0.49}))
    app.page.mouse.up()
    app.settle().shows(cost({"items.1.holding.breaks.1": 0.49}))
    assert (axes(app), middle(second)[1]) == (before, pytest.approx(y, abs=2))
    # Quick presses add up while the server is busy with the first.
    for _ in range(4):
        second.press("ArrowDown")
    app.settle().shows(cost({"items.1.holding.breaks.1": 0.45}))
    expect(second).to_have_attribute("aria-valuenow", "0.45")


def test_my_own_point_is_one_policy_on_the_grid_in_the_boxes_and_on_the_contour_map(visit):
    def shows(*periods, part=".st-key-own"):
        for phrase in (
            f"Your point {PeriodText(EXAMPLE_1).point(periods)}",
            f"π = {oracle.cost_rate(EXAMPLE_1, periods):.2f}",
        ):
            expect(app.main.locator(part)).to_contain_text(phrase)

    app = visit(view={"policy-tab": "Try my own periods"})
    point = app.main.locator(".handle.point")
    point.press("ArrowUp")
    shows(0.09, 0.51)
    app.settle()
    x, y = middle(point)
    press_on(point)
    app.page.mouse.move(x + 300, y, steps=3)
    shows(0.51, 0.51, part=".st-key-own .live")
    assert painted(app, "stock", OWN) == pytest.approx(0.5, abs=0.03)
    app.page.mouse.up()
    expect(app.settle().box("T₁")).to_have_value("0.51")
    app.type("T₁", "0.3")
    app.switch_to("Surface")
    shows(0.3, 0.51)
    press_on(point)
    x, y = middle(point)
    app.page.mouse.move(x - 40, y, steps=2)
    expect(app.main.locator(".st-key-own .live")).to_contain_text("Your point (0.2")
    app.page.mouse.up()


# The names of the handles whose solid grip lies over a star.
HIDING_A_STAR = """frame => {
    const {toPixels, figure} = frame.parentElement.view, {x: left, y: top} = frame.getBoundingClientRect();
    const stars = figure.data.filter(({marker}) => marker?.symbol === "star").map(({x, y}) => toPixels(x[0], y[0]));
    return [...frame.querySelectorAll(".handle")].filter(handle => {
        const [box, grip] = [handle.getBoundingClientRect(), getComputedStyle(handle, "::after")];
        const [width, height] = [parseFloat(grip.width), parseFloat(grip.height)];
        const x = box.x - left + handle.clientLeft + parseFloat(grip.left) + width / 2;
        const y = box.y - top + handle.clientTop + parseFloat(grip.top) + height / 2;
        const near = ([across, up]) => Math.abs(across - x) < width / 2 + 8 && Math.abs(up - y) < height / 2 + 8;
        return grip.backgroundColor !== "rgba(0, 0, 0, 0)" && stars.some(near);
    }).map(handle => handle.dataset.name);
}"""


def test_no_handle_hides_the_star(visit):
    app = visit(view={"policy-tab": "Try my own periods"})
    grid = app.main.locator(".st-key-picture .frame")
    app.type("Ordering cost", "930")
    assert grid.evaluate(HIDING_A_STAR) == []
    app.type("T₁", "0.4")
    expect(grid.locator(".handle.point")).to_have_accessible_name("Your point, (0.4, 0.6116)")
    assert grid.evaluate(HIDING_A_STAR) == []


def test_the_pin_stays_through_drags_of_the_factor_and_of_a_break(visit):
    app = visit(view={"projector": True, "bar-slider": "items.0.holding.factor"})
    app.click("Pin this scenario")
    line = app.main.locator(".st-key-pinned .live")
    # The second drag starts from the rates as they were before the first.
    for share in (1, 0.25):
        left, right, y = grab(app.page, "all holding rates", app.main)
        app.page.mouse.move(left + share * (right - left), y, steps=3)
        expected = f"π 1155.18 → {cost({'items.0.holding.factor': 2 * share})}"
        expect(line).to_contain_text(expected)
        app.page.mouse.up()
        app.settle().shows(expected)
    press_on(handle := app.main.get_by_role("slider", name="Break 2 of Item 2"))
    app.page.mouse.move(middle(handle)[0], middle(handle)[1] - 20, steps=3)
    expect(line).to_contain_text("π 1155.18 → ")
    app.page.mouse.up()
