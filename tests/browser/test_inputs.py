"""Sliders, tables and downloads on the Policy page."""

from playwright.sync_api import expect

from benchmarks.dashboard import grab
from tests import oracle
from tests.samples import HOSTILE_NAMES, named, records
from tests.ui.driver import cost
from twoitem.model.presets import EXAMPLE_1


def test_a_click_on_a_cell_then_sliders_and_typed_values(visit):
    app = visit()
    app.click_plot(0.15, 0.9, 1)
    best = oracle.brute_force(EXAMPLE_1, 1500, horizon=1, cell={0: 0, 1: 2})
    expect(app.main.locator(".st-key-own", has_text="H(8, 6): best at (0.2, ")).to_contain_text(f"π = {best:.2f}")

    slider = app.page.get_by_role("slider", name="Ordering cost")
    for _ in range(3):
        slider.press("ArrowRight")
    app.settle().shows(cost({"ordering_cost": 530}))
    expect(app.box("Ordering cost")).to_have_value("530")
    _, right, y = grab(app.page, "Ordering cost")
    app.page.mouse.move(right + 20, y - 12, steps=5)
    app.page.mouse.up()
    app.settle().shows(cost({"ordering_cost": 1000}))

    app.type("Ordering cost", "2,000,000")
    app.shows(cost({"ordering_cost": 2e6}))
    slider.press("ArrowRight")
    app.shows(cost({"ordering_cost": 2.05e6}))
    app.type("Deterioration", "1e-9")
    app.page.get_by_role("slider", name="Deterioration").press("ArrowRight")
    expect(app.box("Deterioration")).to_have_value("1.02e-09")


def test_table_edits_stick_through_faults_items_and_pages(visit):
    app = visit()
    for row, rate in enumerate(["7", "7,5", "12"]):
        app.edit_cell(row, 2, rate)
    app.shows(cost({"items.0.holding.rates": [7, 7.5, 12]}))
    app.click_cell(3, 1)
    app.edit_cell(3, 1, "0.3")
    expect(app.sidebar).to_contain_text("Row 4 is half typed")
    app.edit_cell(3, 2, "-1")
    expect(app.sidebar).to_contain_text("Row 4: Holding rate cannot be -1")
    app.click("Item 2", "radio")
    app.switch_to("Method")
    app.shows("Item 1, holding rates")
    app.click("Item 1", "radio")
    app.edit_cell(3, 2, "1")
    expect(app.sidebar).to_contain_text("Breaks must rise, but 0.3 follows 0.4")
    app.edit_cell(3, 1, "0.45")
    app.switch_to("Policy")
    app.shows(cost({"items.0.holding": {"breaks": [0.2, 0.4, 0.45], "rates": [7, 7.5, 12, 1]}}))
    app.click_cell(1, 0)
    app.page.keyboard.press("Delete")
    app.shows(cost({"items.0.holding": {"breaks": [0.4, 0.45], "rates": [7, 12, 1]}}))


def test_a_pasted_table_is_replaced_by_a_preset_and_can_be_had_back(visit):
    app = visit()
    app.page.evaluate(r"navigator.clipboard.writeText('0\t3\n0.1\t4\n0.2\t5\n0.3\t6\n0.35\t20')")
    app.click_cell(0, 1)
    app.page.keyboard.press("Control+v")
    app.shows(pasted := cost({"items.0.holding": {"breaks": [0.1, 0.2, 0.3, 0.35], "rates": [3, 4, 5, 6, 20]}}))
    app.choose("Preset", "Example 2")
    app.shows("1141.24")
    app.click("Undo")
    app.shows(pasted)


def paste(app, text):
    app.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    app.page.keyboard.press("Control+v")
    # The editor reports a paste after a pause.
    app.page.wait_for_timeout(400)
    app.settle()


def test_a_shorter_pasted_table_replaces_the_old_one_but_pasted_cells_do_not(visit):
    app = visit()
    app.click_cell(0, 2)
    paste(app, "3\n4")
    app.shows(edited := cost({"items.0.holding.rates": [3, 4, 10]}))
    app.click_cell(0, 1)
    paste(app, "0\t1\n0.1\t2\n")
    app.shows(cost({"items.0.holding": {"breaks": [0.1], "rates": [1, 2]}}))
    app.click("Undo")
    app.shows(edited)


def test_a_shorter_pasted_demand_table_replaces_the_old_one(visit):
    demand = {"kind": "table", "times": [0, 0.1, 0.2, 2], "rates": [300, 200, 100, 50]}
    app = visit("", EXAMPLE_1.replace({"items.1.demand": demand}), {"this-item": 1, "show-demand": True})
    app.click_cell(0, 1, table=2)
    paste(app, "0\t300\n1\t200")
    app.shows(cost({"items.1.demand": demand | {"times": [0, 1], "rates": [300, 200]}}))


def test_a_value_that_was_only_typed_counts_when_something_else_comes_first(visit):
    app = visit(view={"policy-tab": "Details"})
    app.page.wait_for_function("twoitemDragging.frameSet")
    app.box("Ordering cost").fill("777")
    lead, _ = records(app.download("Paper's procedure (CSV)"))
    assert (lead["method"], lead["ordering_cost"]) == ("paper", "777.0")

    # Here the edit reaches the server in the same instant as a request for a slider's frames.
    app.box("Ordering cost").fill("440")
    app.settle().page.evaluate("document.activeElement.blur(); twoitemDragging.send({number: -1})")
    app.shows(cost({"ordering_cost": 440}))
    button = app.settle().page.get_by_role("button", name="Keep every item in stock").first
    button.evaluate("button => { twoitemDragging.send({number: -2}); button.click() }")
    app.shows(cost({"ordering_cost": 440, "common_period": True}))


def test_names_stay_text(visit):
    name = " ".join(HOSTILE_NAMES[1:3]) + " www.a.invalid http://b.invalid c@d.invalid :material/home:"
    app = visit("", named(name))
    assert name in app.main.locator(".st-key-answer").inner_text().replace("\u2060", "")
    _, right, y = grab(app.page, "Ordering cost")
    app.page.mouse.move(right, y)
    expect(app.main.locator(".st-key-answer .live")).to_contain_text(name)
    expect(
        app.page.locator(":is(.stMain, .stSidebar) :is(a:not([data-testid=stPageLink-NavLink]), img, b, code, .katex)")
    ).to_have_count(0)
