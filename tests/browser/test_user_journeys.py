"""The three people, each doing their whole job."""

import io

import openpyxl
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from tests.samples import GROCER, constant_item, records, scenario_of
from twoitem import Scenario, plan, save_scenario, solve, text
from twoitem.cli import main
from twoitem.files.export import csv_bytes
from twoitem.planning.order_plan import plan_rows
from twoitem.sales.sample_sales import till_log
from twoitem.teaching.exercises import generate

CATALOGUE = """Frühjahr 2027
Scenario;Item;Time unit;Currency;Ordering cost;Period step;Unit cost;Deterioration;Attach rate;\
Demand;Coefficient 0;Break 1;Rate 1;Rate 2
Käse;Brie;day;€;1.250,00 €;1;4,20 €;1,5 %;;constant;180;7;0,03;0,05
;=Crackers;;;;;0,90 €;0,1 %;0,4;constant;95;;0,02;
Typo;Milk;day;€;50;1;one;0;;constant;10;;0,1;
"""
CHEESE = Scenario.from_dict(
    {
        "ordering_cost": 1250,
        "period_step": 1,
        "items": [
            {"unit_cost": 4.2, "deterioration": 0.015, "demand": {"kind": "polynomial", "coefficients": [180]},
             "holding": {"breaks": [7], "rates": [0.03, 0.05]}},
            {"unit_cost": 0.9, "deterioration": 0.001, "demand": {"kind": "polynomial", "coefficients": [95]},
             "holding": {"rates": [0.02]}, "attach_rate": 0.4},
        ],
    }
)  # fmt: skip


def test_a_student_finds_out_why_example_2_differs(visit):
    app = visit()
    app.choose("Preset", "Example 2")
    app.shows("just over 0.4 years", "It drops H(9, 5)", "never quite reached", "periods (0.41, 0.5014)")
    app.switch_to("Theory")
    app.click("The paper, checked", "tab")
    app.page.get_by_role("button", name="Show me").nth(2).click()
    app.shows("move by move", "1319.76", "1247.71")
    app.click("End")
    app.shows("lies on an open edge", "1141.24")

    app.switch_to("Exercises")
    optimum = generate(1, "Rising costs").optimum
    for name, value in zip(("T₁", "T₂", "q₁", "q₂"), (*optimum.periods, optimum.quantities[0], 1), strict=True):
        app.box(name).fill(f"{value:.4f}")
    app.click("Check")
    app.shows("The periods are right", "q₁ is right", "q₂ is too low")
    app.page.get_by_text("Show the worked solution").click()
    app.shows("Step 3: cost the candidates")

    app.click("Step by step", "tab")
    app.page.get_by_text("Hint").click()
    app.shows("Take each demand as constant")
    for slope, verdict in (("999", "b is too low"), ("1155", "2 of 6")):
        app.page.get_by_role("textbox", name="a", exact=True).fill("5963")
        app.page.get_by_role("textbox", name="b", exact=True).fill(slope)
        app.click("Check")
        app.shows(verdict)


def test_a_lecturer_teaches_and_hands_out_a_link_and_exercises(visit, tmp_path):
    app = visit("method")
    app.choose("Preset", "Oscillation")
    for _ in range(4):
        app.click("Next")
    app.shows("This is an oscillation")
    (tmp_path / "handout.html").write_bytes(app.download("Handout (HTML)"))
    app.click("Share")
    link = app.page.locator("code").inner_text()
    app.page.keyboard.press("Escape")

    student = visit(link.removeprefix(f"{app.url}/"))
    student.click("End")
    student.shows("1141.53")
    student.page.context.set_offline(True)
    student.page.goto((tmp_path / "handout.html").as_uri())
    expect(student.page.locator(".js-plotly-plot")).to_have_count(5)
    expect(student.page.locator("main")).to_contain_text("This is an oscillation")

    app.switch_to("Exercises")
    app.choose("Kind", "Diagonal")
    app.click("A set for a class", "tab")
    (tmp_path / "key.html").write_bytes(app.download("Answer key (HTML)"))
    student.page.goto((tmp_path / "key.html").as_uri())
    student.page.emulate_media(media="print")
    student.page.set_viewport_size({"width": 718, "height": 1046})  # A4 within its margins
    table = student.page.locator("table").first
    assert (table.locator("tr").count(), table.evaluate("t => t.getBoundingClientRect().bottom < 1046")) == (31, True)
    assert app.download("Problems (HTML)").count(b"<h2>Problem") == 30
    key = [row for row in records(app.download("Answer key (CSV)")) if row["method"] == "exact"]
    assert [row["selling_period"] for row in key[::2]] == [row["selling_period"] for row in key[1::2]]
    assert len({row["cost_rate"] for row in key}) == 30


def test_a_planner_goes_from_a_semicolon_csv_to_a_policy(visit):
    app, expected = visit(), solve(CHEESE)
    app.switch_to("Batch")
    app.upload("katalog.csv", CATALOGUE.encode("cp1252"))
    app.shows("Which of these is spelt right?", "Solved 1 of 2", "'one' is not a number")
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Policies (XLSX)"))).active
    assert (sheet["A2"].value, sheet["C3"].value, sheet["C3"].data_type) == ("Käse", "=Crackers", "s")
    table = app.main.locator(".stDataFrame")
    table.scroll_into_view_if_needed()
    table.hover(position={"x": 40, "y": 50})
    table.click(position={"x": 45, "y": 50}, delay=50, force=True)
    app.shows("units of Brie", f"{expected.periods[0]:g} days", "€ per day", text.cost(expected.cost_rate))
    brie, crackers = records(app.download("Exact optimum (CSV)"))
    assert (float(brie["order_quantity"]), crackers["item"]) == (pytest.approx(expected.quantities[0]), "'=Crackers")


def test_a_planner_goes_from_a_till_log_to_two_weeks_of_orders(visit, tmp_path):
    (tmp_path / "till.csv").write_bytes(csv_bytes(till_log()))
    app = visit("fit")
    app.upload("till.csv", (tmp_path / "till.csv").read_bytes())
    app.shows("83 days from 12 October 2026, 4 items, one row a sale", "In the 14 days from 3 January 2027", "Needed")
    expect(app.page.get_by_role("button", name="Plan these orders")).to_have_count(0)
    app.type("Ordering cost", "60")
    items = []
    for name, cost, rate, life in (("Strawberries", 2.2, 0.05, 4), ("Cream", 1.1, 0.02, 10)):
        for label, value in (("Unit cost c", cost), ("Holding rate h", rate), ("Shelf life", life), ("Pack size", 6)):
            app.box(f"{label} of {name}").fill(str(value))
        items.append(constant_item(rates=[rate], name=name, unit_cost=cost, max_period=life, pack_size=6))
    app.page.keyboard.press("Enter")
    app.shows("would have served")
    app.settle().click("Plan these orders")
    app.shows("packs of Strawberries", "to arrive on Monday 4 January")
    downloaded = app.download("Orders (CSV)")
    assert {row["item"] for row in records(downloaded)} == {"Strawberries", "Cream"}

    costs, fitted, orders = (str(tmp_path / name) for name in ("costs.json", "fitted.json", "orders.csv"))
    save_scenario(scenario_of(*items, ordering_cost=60, time_unit="day"), costs)
    fit = ["fit", str(tmp_path / "till.csv"), "--scenario", costs, "--lead", "Strawberries", "--companion", "Cream"]
    for command in ([*fit, "--output", fitted], ["plan", fitted, "--output", orders]):
        assert CliRunner().invoke(main, command).exit_code == 0
    assert (tmp_path / "orders.csv").read_bytes() == downloaded


def test_what_a_sales_file_leaves_open_is_asked_on_the_page(visit):
    app = visit("fit")
    app.upload("verkauf.csv", b"Datum;Brie\n" + b"".join(b"%02d/03/2026;200,5\n" % day for day in range(1, 9)))
    app.shows("could be 1 March or 3 January")
    app.choose("Order of day and month", "Day first")
    app.shows("8 days from 1 March 2026", "expect to sell 2,807 units of Brie")


def test_a_planner_is_warned_of_an_empty_shelf_and_leaves_with_dated_orders(visit):
    app = visit()
    app.choose("Preset", "Where π misleads")
    expect(app.main.get_by_role("alert").first).to_contain_text("75% of the time")
    app.shows("calendar cost 71.65 € per day instead of 31.95")
    app.click("Keep all in stock")
    expect(app.main).not_to_contain_text("out of stock")
    app.choose("Preset", "Example 1")
    app.click("Plan the orders")
    app.shows("5 deliveries in 2 years")

    app.choose("Preset", "Strawberries and cream")
    app.type("Lead time", "soon")
    app.switch_to("Policy")
    app.shows("Optimal policy")
    app.switch_to("Plan")
    app.shows("'soon' is not a number")
    app.type("Lead time", "3")
    app.type("Pack size of Cream", "10")
    app.expand("Demand")
    app.box("Units sold").fill("\n".join(["50"] * 28))
    app.box("Units sold").press("Control+Enter")
    expected = plan(GROCER.replace({"plan.lead_time": 3, "items.1.pack_size": 10, "items.0.demand.units": [50] * 28}))
    app.shows("by Friday 1 January", text.cost(expected.total_cost))
    app.settle().page.reload()
    assert app.settle().download("Orders (CSV)") == csv_bytes(plan_rows([expected]))
