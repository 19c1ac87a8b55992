"""The HTML files that a lecturer hands out, opened from disk."""

from playwright.sync_api import expect

from tests.samples import OSCILLATION
from twoitem import solve
from twoitem.teaching.exercises import generate_set
from twoitem.views.documents import exercise_sheet, handout


def test_the_handout_draws_its_figures_offline(tab, tmp_path):
    (path := tmp_path / "handout.html").write_bytes(handout(solve(OSCILLATION)))
    tab.page.context.set_offline(True)
    tab.page.goto(path.as_uri())
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(5)
    expect(tab.page.locator("main")).to_contain_text("This is an oscillation")


def test_the_answers_for_a_class_fit_on_one_printed_page(tab, tmp_path):
    (path := tmp_path / "key.html").write_bytes(exercise_sheet(generate_set(1, "Diagonal", 30), key=True))
    tab.page.emulate_media(media="print")
    tab.page.set_viewport_size({"width": 718, "height": 1046})  # A4 within its margins
    tab.page.goto(path.as_uri())
    table = tab.page.locator("table").first
    assert (table.locator("tr").count(), table.evaluate("t => t.getBoundingClientRect().bottom < 1046")) == (31, True)
