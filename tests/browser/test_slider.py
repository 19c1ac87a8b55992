"""A slider and its box, by mouse, finger and keyboard."""

from playwright.sync_api import expect

from benchmarks.dashboard import thumb_of
from tests.browser.driver import PHONE
from tests.ui.driver import cost
from twoitem.model.fields import FIELDS


def thumb_on_screen(slider):
    corner, thumb = slider.bounding_box(), thumb_of(slider)
    return corner["x"] + thumb["x"], corner["y"] + thumb["y"]


def test_a_typed_value_between_two_stops_outlasts_a_press_on_the_thumb(visit):
    app = visit()
    app.type("Ordering cost", "777")
    slider, mouse = app.page.get_by_role("slider", name="Ordering cost"), app.page.mouse
    x, y = thumb_on_screen(slider)
    # A hand is neither exact nor still.
    for off_centre in (0, 5, -9):
        mouse.move(x + off_centre, y)
        mouse.down()
        mouse.move(x + off_centre + 2, y)
        mouse.up()
        expect(app.settle().box("Ordering cost")).to_have_value("777")
    app.shows(cost({"ordering_cost": 777}))
    expect(slider).to_have_attribute("aria-valuetext", "777")
    app.choose("Preset", "Example 1")
    expect(app.box("Ordering cost")).to_have_value("500")


def test_a_finger_drags_the_thumb_and_taps_the_track_but_a_tap_on_the_thumb_changes_nothing(visit, tab):
    tab.page.set_viewport_size(PHONE)
    app = visit()
    box, slider = app.main.get_by_role("textbox"), app.main.get_by_role("slider", name="Ordering cost")
    box.fill("777")
    box.press("Enter")
    x, y = thumb_on_screen(app.settle().main.get_by_role("slider", name="Ordering cost"))
    screen = app.page.context.new_cdp_session(app.page)

    def touch(first, *later):
        for kind, across in [("touchStart", first), *(("touchMove", each) for each in later)]:
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": across, "y": y}]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        app.settle()

    touch(x + 8)
    expect(box).to_have_value("777")
    touch(x, x + 40, x + 80, PHONE["width"] - 30)
    app.main.locator(".st-key-answer .stHtml", has_text=cost({"ordering_cost": 2000})).wait_for()
    touch(slider.bounding_box()["x"] + 11)
    app.main.locator(".st-key-answer .stHtml", has_text=cost({"ordering_cost": 20})).wait_for()
    screen.detach()


def test_keys_move_the_slider_and_nothing_around_it(visit):
    app = visit()
    slider, boxes = app.page.get_by_role("slider", name="Ordering cost"), app.sidebar.get_by_role("textbox")
    before = [box.bounding_box() for box in boxes.all()]
    slider.focus()
    for key, value in (("ArrowRight", 510), ("PageDown", 410), ("End", 1000), ("Home", 10)):
        app.page.keyboard.press(key)
        expect(app.main.locator(".st-key-answer .stHtml")).to_contain_text(cost({"ordering_cost": value}))
        expect(slider).to_have_attribute("aria-valuetext", str(value))
        assert [box.bounding_box() for box in app.settle().sidebar.get_by_role("textbox").all()] == before
    # Tab selects the box's text. Streamlit's one-letter shortcuts must leave the letters alone.
    app.page.keyboard.press("Tab")
    app.page.keyboard.type("rc")
    expect(app.box("Ordering cost")).to_have_value("rc")
    app.page.keyboard.press("Control+a")
    app.page.keyboard.type("640")
    app.page.keyboard.press("Tab")
    app.shows(cost({"ordering_cost": 640}))


def test_help_and_a_message_about_text_of_any_length(visit):
    app, help = visit(), FIELDS["ordering_cost"].help
    expect(app.page.get_by_role("slider", name="Ordering cost")).to_have_accessible_description(help)
    app.page.get_by_role("button", name="Help for Ordering cost").focus()
    expect(app.page.get_by_role("tooltip")).to_have_text(help)
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_role("tooltip")).to_have_count(0)

    box = app.box("Ordering cost")
    for typed in ("about 120 or so", "somewhere between 120 and 130 a week"):
        app.type("Ordering cost", typed)
        expect(app.sidebar.get_by_role("alert")).to_contain_text(typed)
        expect(box).to_have_value(typed)
        expect(box).to_be_focused()
        expect(box).to_be_in_viewport(ratio=1)
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
