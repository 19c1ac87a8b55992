"""Pages in the projector view: all of each on one screen, in large type, and stepped by a clicker."""

import pytest
from playwright.sync_api import expect

from tests.samples import YOGHURT
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2

# The words of the page that are too small, hidden behind the slider's bar, or on top of other words of a chart.
FAULTS = """main => {
    const bottom = document.querySelector(".st-key-bar").getBoundingClientRect().top;
    const words = [...main.querySelectorAll("p, td, h2, .plot text")]
        .filter((each) => each.checkVisibility() && each.textContent.length > 1 && !each.closest(".st-key-bar"))
        .map((each) => ({ each, box: each.getBoundingClientRect() }));
    const small = ({ each }) => parseFloat(getComputedStyle(each).fontSize) < 20;
    // A line of text has a few empty pixels above and below its letters.
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 7 < b.bottom && b.top + 7 < a.bottom;
    const covers = ({ each, box }) => words.some((other) => other.each !== each && overlap(box, other.box));
    return words.filter((one) => small(one) || one.box.bottom > bottom || covers(one))
        .map(({ each }) => each.textContent);
}"""
PLOT_AREA = "plot => JSON.stringify(plot.querySelector('.nsewdrag').getBoundingClientRect())"


def test_a_clicker_steps_through_the_method_wherever_the_focus_is(visit):
    app = visit("method", EXAMPLE_2)
    app.page.get_by_text("Projector").click()
    app.settle().page.keyboard.press("ArrowRight")
    app.shows("Move 2 of")
    app.page.get_by_role("slider", name="Ordering cost").press("PageDown")
    app.shows("Move 3 of")
    app.page.keyboard.press("PageDown")
    areas = set()
    # From Step 2 on, the view stays the same while the legend grows.
    for presses in (0, 5, 4):
        for _ in range(presses):
            app.page.keyboard.press("PageDown")
        assert app.settle().main.evaluate(FAULTS) == []
        areas.add(app.plot().evaluate(PLOT_AREA))
    assert len(areas) == 1
    # The last two moves show the whole procedure.
    app.page.keyboard.press("PageDown")
    app.page.keyboard.press("PageDown")
    app.shows("Move 15 of 15", "Step 1 only")
    assert app.settle().main.evaluate(FAULTS) == []
    expect(app.box("Ordering cost")).to_have_value("500")


@pytest.mark.parametrize(("scenario", "own"), [(EXAMPLE_1, "0.3"), (YOGHURT, "3")], ids=["tall stock", "short stock"])
def test_the_stocks_labels_stay_apart_under_the_advice_a_pin_and_your_point(visit, tab, scenario, own):
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    app = visit("policy", scenario, {"projector": True, "pinned": scenario.to_dict(), "this-own-0": own})
    app.type("Ordering cost", str(2 * scenario.ordering_cost))
    app.shows("To keep every item in stock", "Pinned → now", "Your point")
    assert app.plot().evaluate(FAULTS) == []


def test_the_table_of_a_common_period_fits(visit):
    app = visit("method", EXAMPLE_2.replace({"common_period": True}), {"projector": True})
    app.shows("does not apply", "1152.09")
    assert app.main.evaluate(FAULTS) == []


def test_the_surface_fits_and_holds_still_when_the_point_is_moved(visit):
    app = visit("surface", view={"projector": True})
    app.shows("H(8, 4)", "1400")
    assert app.main.evaluate(FAULTS) == []
    before = app.plot(1).evaluate(PLOT_AREA)
    app.main.locator(".handle.point").press("ArrowUp")
    app.shows("Your point")
    assert app.settle().plot(1).evaluate(PLOT_AREA) == before
