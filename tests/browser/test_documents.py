"""The HTML files that a lecturer hands out, opened from disk."""

import pytest
from playwright.sync_api import expect

from tests.samples import OSCILLATION
from tests.views.test_procedure_figure import SCENARIOS, overlaps
from twoitem import figure, solve
from twoitem.teaching.exercises import generate_set
from twoitem.views.documents import exercise_sheet, handout

BOXES = """all => all.filter((each) => each.textContent).map((each) => {
    const { left, top, right, bottom } = each.getBoundingClientRect();
    return [each.textContent, [left, top, right, bottom]];
})"""


def test_the_handout_draws_its_figures_offline(tab, tmp_path):
    (path := tmp_path / "handout.html").write_bytes(handout(solve(OSCILLATION)))
    tab.page.context.set_offline(True)
    tab.page.goto(path.as_uri())
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(4)
    expect(tab.page.locator("main")).to_contain_text("This is an oscillation")


@pytest.mark.parametrize("scenario", [SCENARIOS[place] for place in (0, 2, 6, 11)], ids=lambda scenario: scenario.name)
def test_no_words_of_the_whole_procedure_overlap_or_leave_the_figure(tab, scenario):
    tab.page.set_content(figure(scenario, "procedure").to_html())
    expect(tab.page.locator(".annotation-text").first).to_be_attached()
    words = tab.page.locator(".js-plotly-plot text").evaluate_all(BOXES)
    assert overlaps(words) == []
    frame = tab.page.locator(".main-svg").first.bounding_box()
    assert max(box[2] for _, box in words) < frame["x"] + frame["width"]


def test_the_answers_for_a_class_fit_on_two_printed_pages(tab, tmp_path):
    (path := tmp_path / "key.html").write_bytes(exercise_sheet(generate_set(1, "Procedure misses", 30), key=True))
    tab.page.emulate_media(media="print")
    tab.page.set_viewport_size({"width": 718, "height": 1046})  # A4 within its margins
    tab.page.goto(path.as_uri())
    table = tab.page.locator("table").first
    assert (table.locator("tr").count(), table.evaluate("t => t.getBoundingClientRect().bottom < 2000")) == (31, True)
    assert table.evaluate("t => t.getBoundingClientRect().right") <= 718
