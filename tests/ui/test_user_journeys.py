"""A student, a lecturer and a planner, each doing a whole job across the pages."""

from datetime import date
from urllib.parse import parse_qsl

from click.testing import CliRunner

from tests.samples import GROCER, constant_item, records, scenario_of
from tests.ui.driver import Session
from twoitem import plan, save_scenario, text
from twoitem.cli import main
from twoitem.files.export import csv_bytes
from twoitem.shop.sales.sample_sales import till_log
from twoitem.teaching.exercises import generate


def test_a_student_finds_out_why_example_2_differs():
    user = Session()
    user.choose("Preset", "Example 2")
    user.shows("just over 0.4 years")
    user.open_tab("Details")
    user.shows("It drops the cell H(9, 5)", "means a little longer", "(0.41, 0.5014)")
    user.switch_to("theory")
    user.open_tab("The paper, checked")
    user.app.button("finding-2").click()
    user.run()
    user.shows("move by move")
    moves = [move["narration"] + move["table"] for move in user.player["frames"]]
    first, last = moves[user.player["move"]], moves[-1]
    assert "1319.76" in first and "1247.71" in first
    assert "It drops the cell H(9, 5)" in last and "1141.24" in last


def test_a_student_solves_an_exercise_whole_and_in_parts():
    user, optimum = Session("exercises"), generate(1, "Rising costs").optimum
    for name, value in zip(("T₁", "T₂", "q₁", "q₂"), (*optimum.periods, optimum.quantities[0], 1), strict=True):
        user.type(name, f"{value:.4f}")
    user.click("Check")
    user.shows("The periods are right", "q₁ is right", "q₂ is too low", "1 of 2 marks")
    assert [box.label for box in user.widgets("text_input")] == ["T₁ (years)", "T₂ (years)", "q₁ (units)", "q₂ (units)"]
    user.toggle("Show the worked solution")
    user.shows("Exact: T = (0.2486, 0.5797)", "The procedure goes H(12, 2) → H(14, 6)")

    user.open_tab("Step by step")
    user.toggle("Hint")
    user.shows("Take each demand as constant")
    for slope, verdict in (("999", "b is too low"), ("1155", "2 of 6")):
        user.type("a", "5963")
        user.type("b", slope)
        user.click("Check")
        user.shows(verdict)


def test_a_lecturer_teaches_and_hands_out_a_link_and_exercises():
    user = Session("method")
    user.choose("Preset", "Oscillation")
    assert "This is an oscillation" in user.player["frames"][4]["narration"]
    assert b"This is an oscillation" in user.download("Handout (HTML)")
    user.open_menu("menu-Share")
    student = Session("method", link=parse_qsl(user.sent_to("copy_box")[0]["text"].partition("?")[2]))
    assert "1141.53" in student.player["frames"][-1]["table"]

    user.switch_to("exercises")
    user.choose("Kind", "Diagonal")
    user.open_tab("A set for a class")
    problems, answers = user.download("Problems (HTML)"), user.download("Answer key (HTML)")
    assert problems.count(b"<h2>Problem") == answers.count(b"<h2>Problem") == 30
    assert (b"All answers" in problems, b"All answers" in answers) == (False, True)
    key = [row for row in records(user.download("Answer key (CSV)")) if row["method"] == "exact"]
    assert [row["selling_period"] for row in key[::2]] == [row["selling_period"] for row in key[1::2]]
    assert len({row["cost_rate"] for row in key}) == 30


def test_a_planner_is_warned_of_an_empty_shelf_and_leaves_with_dated_orders(tmp_path):
    user = Session()
    user.choose("Preset", "Where π misleads")
    user.shows("75% of the time")
    user.open_tab("Details")
    user.shows("71.65", "31.95")
    user.click("Keep every item in stock")
    assert "out of stock" not in user.words
    user.choose("Preset", "Example 1")
    user.switch_to("plan")
    user.shows("5 deliveries in 2 years")

    user.choose("Preset", "Strawberries and cream")
    user.type("Lead time", "soon")
    user.switch_to("policy")
    user.shows("Optimal policy")
    user.switch_to("plan")
    user.shows("'soon' is not a number")
    user.type("Lead time", "3")
    user.type("Pack size of Cream", "10")
    user.expand("Demand")
    user.type("Units sold", "\n".join(["50"] * 28), "text_area")
    typed = GROCER.replace({"plan.lead_time": 3, "items.1.pack_size": 10, "items.0.demand.units": [50] * 28})
    user.shows("Fri 1 Jan", text.cost(plan(typed).total_cost))

    save_scenario(typed.replace({"name": f"{typed.name} (edited)"}), tmp_path / "typed.json")
    CliRunner().invoke(main, ["plan", str(tmp_path / "typed.json"), "--output", str(tmp_path / "orders.csv")])
    assert Session("plan", link=user.link).download("Orders (CSV)") == (tmp_path / "orders.csv").read_bytes()


def test_a_planner_goes_from_a_till_log_to_two_weeks_of_orders(tmp_path):
    (tmp_path / "till.csv").write_bytes(csv_bytes(till_log()))
    user = Session("fit")
    user.browser_reports(None, date(2027, 1, 3))
    user.upload("till.csv", (tmp_path / "till.csv").read_bytes())
    user.shows("83 days from 12 October 2026, 4 items, one row a sale", "In the 14 days from 3 January 2027")
    user.shows("To plan, type the cost of Strawberries, the cost of Cream and a cost of a delivery above 0.")
    assert "Plan these orders" not in [button.label for button in user.app.button]
    user.type("Cost of a delivery", "60")
    user.type("More columns", ["rate_1"], "multiselect")
    items = []
    for name, cost, rate, life in (("Strawberries", 2.2, 0.05, 4), ("Cream", 1.1, 0.02, 10)):
        cells = {"unit_cost": cost, "rate_1": rate, "shelf_life": life, "pack_size": 6}
        user.edit("items", {name: {key: str(value) for key, value in cells.items()}})
        items.append(constant_item(rates=[rate], name=name, unit_cost=cost, max_period=life, pack_size=6))
    user.click("Plan these orders")
    # The shop is closed on Sundays, so the first order is placed on Monday.
    user.shows("from Tuesday 5 January")
    downloaded = user.download("Orders (CSV)")
    assert {row["item"] for row in records(downloaded)} == {"Strawberries", "Cream"}

    costs, fitted, orders = (str(tmp_path / name) for name in ("costs.json", "fitted.json", "orders.csv"))
    # A scenario has its own defaults, so it is given the shop's.
    terms = {"lead_time": 1, "weekdays": ["mon", "tue", "wed", "thu", "fri", "sat"]}
    save_scenario(scenario_of(*items, ordering_cost=60, time_unit="day", plan=terms), costs)
    fit = ["fit", str(tmp_path / "till.csv"), "--scenario", costs, "--lead", "Strawberries", "--companion", "Cream"]
    for command in ([*fit, "--output", fitted], ["plan", fitted, "--start", "2027-01-05", "--output", orders]):
        assert CliRunner().invoke(main, command).exit_code == 0
    assert (tmp_path / "orders.csv").read_bytes() == downloaded
