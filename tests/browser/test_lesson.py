"""The lesson of docs/teaching.md: by keyboard in the projector view, and on a student's phone."""

from playwright.sync_api import expect

from tests.browser.driver import PHONE, SMALLEST_TYPE

SMALL, WIDE, LARGE = ({"width": width, "height": height} for width, height in [(1024, 768), (1280, 720), (1920, 1080)])
# Nothing scrolls, and each picture with its caption ends just above the slider's bar or the screen's edge.
FILLS_THE_SCREEN = """() => {
    const main = document.querySelector(".stMain"), plots = [...main.querySelectorAll(".plot")];
    const end = document.querySelector(".st-key-bar")?.getBoundingClientRect().top ?? innerHeight;
    const gaps = plots.map((plot) => plot.closest(".picture, .stVerticalBlock").lastElementChild)
        .map((last) => end - last.getBoundingClientRect().bottom);
    return [main, ...main.querySelectorAll(".player > *")].every((each) => each.scrollHeight <= each.clientHeight + 4)
        && gaps.every((gap) => 0 <= gap && gap < 20) && plots[0].clientHeight > 0.45 * innerHeight;
}"""


class Lecturer:
    def __init__(self, app):
        self.app, self.page = app, app.page

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.app.settle()

    def tab_to(self, role, name, *keys):
        self.reach(self.page.get_by_role(role, name=name).first, *keys)

    def reach(self, control, *keys):
        for _ in range(25):
            if control.evaluate("control => control === document.activeElement"):
                return self.press(*keys)
            self.page.keyboard.press("Tab")
        raise AssertionError(f"Tab does not reach {control}")

    def open(self, title):
        self.page.keyboard.press("Alt+n")
        self.tab_to("link", title, "Enter")

    def pick(self, preset):
        self.page.keyboard.press("Alt+p")
        self.page.keyboard.type(preset)
        expect(self.page.get_by_role("option").first).to_have_text(preset)
        self.press("Enter")
        expect(self.page.get_by_role("combobox", name="Preset")).to_have_value(preset)

    def sees(self, *phrases, on=()):
        self.app.shows(*phrases)
        for screen in on:
            self.page.set_viewport_size(screen)
            self.page.wait_for_function(FILLS_THE_SCREEN, timeout=20_000)
        assert self.app.settle().page.evaluate(SMALLEST_TYPE) >= 20
        expect(self.app.sidebar).to_be_hidden()


def test_the_lesson_by_keyboard_alone(visit):
    app = visit("tour")
    you = Lecturer(app)
    you.tab_to("switch", "Projector", "Space", "PageDown")
    you.sees("The star is the EOQ", on=[WIDE])

    you.open("Policy")
    you.tab_to("button", "Pin this scenario", "Enter")
    you.press("Alt+s", "End")
    you.sees("Pinned → now: lowest π 1155.18", on=[LARGE, WIDE])
    expect(app.page.get_by_role("combobox", name="Preset")).to_have_attribute("placeholder", "Example 1 (edited)")
    you.pick("Example 1")

    you.open("Theory")
    you.sees("π is not what the business pays per year", "pays 2254.27 per year")
    you.press("PageDown", "PageDown", "PageDown")
    expect(app.main.locator("h1")).not_to_be_in_viewport()

    you.open("Surface")
    you.tab_to("radio", "Real holding rates", "ArrowRight", "Space")
    you.sees("(0.3893, 0.5705). But there the real rates are 9 and 6", on=[WIDE])

    you.open("Method")
    you.tab_to("switch", "Predict first", "Space")
    you.press("PageDown")
    you.tab_to("button", "H(9, 6)", "Enter")
    you.reach(app.main.locator("summary"), "Enter")
    expect(app.main.get_by_text("T₁ = π/a = 0.3894")).to_be_in_viewport()
    you.sees("Right: H(9, 6)", on=[WIDE])
    you.press("Enter")
    you.pick("Example 2")
    you.tab_to("button", "End", "Enter")
    you.sees("It drops the cell H(9, 5)", on=[WIDE, SMALL])

    you.pick("Loss leader")
    you.sees("Sell Item 1 at 13.29", on=[SMALL])
    you.page.keyboard.press("Alt+n")
    you.tab_to("switch", "Other elasticities", "Space")
    you.sees("14.74", "61.26", "11.95", "118.06")

    you.open("Exercises")
    you.tab_to("tab", "Solve one", "ArrowRight", "Enter")
    you.sees("1 of 6")


def test_on_a_phone_the_menu_closes_and_a_question_is_in_view_with_its_picture(visit, tab):
    tab.page.set_viewport_size(PHONE)
    app = visit("exercises", view={"method-predict": True})
    menu = app.page.get_by_test_id("stExpandSidebarButton")
    menu.click()
    app.click("Method", "link")
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")

    end = app.main.get_by_role("button", name="End").bounding_box()
    menu.click()
    app.settle().page.mouse.click(end["x"] + end["width"] - 3, end["y"] + 10)
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    app.settle().shows("Move 1 of")

    app.click("Next")
    question, picture, bar = (app.main.locator(part).bounding_box() for part in (".told", ".plot", ".st-key-bar"))
    assert 60 < question["y"] < picture["y"] < picture["y"] + picture["height"] <= bar["y"]
