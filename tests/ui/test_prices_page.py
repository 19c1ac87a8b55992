"""The Prices page: its answer, how it asks for prices, and its messages."""

import json
import re

import pytest
from click.testing import CliRunner

from benchmarks.generated import extreme_scenario, random_scenario, with_prices, with_stock_effects
from tests.samples import EXAMPLES, GROCER, HOSTILE_NAMES, constant_item, named, records, scenario_of
from tests.ui.driver import Session
from twoitem import ScenarioError, price, text
from twoitem.cli import main
from twoitem.files.scenario_file import scenario_json
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, LOSS_LEADER, PRESETS
from twoitem.ui.form import Form

ANSWER = "Sell Item 1 at 13.29 and Item 2 at 12.86, and order every 0.29 years."


def type_in_page(user, label, item, value):
    [box for box in user.app.main.text_input if box.label.startswith(label)][item].set_value(value)
    user.run()


def test_the_preset_opens_the_page_and_r_reaches_a_price_below_cost():
    user = Session("policy")
    user.choose("Preset", "Loss leader")
    user.shows(ANSWER, "beyond the paper", "rests on each item's *elasticity*")
    user.switch_to("prices")
    assert user.table("Other elasticities")[0][:3] == ["Item 1", "1.875 (25% lower)", "14.74"]
    command = CliRunner().invoke(main, ["price", str(EXAMPLES / "loss-leader.json"), "--format", "csv"])
    assert user.download("Prices (CSV)") == command.stdout_bytes
    assert user.find("slider", "Extra Item 2").max >= 6
    user.type("Extra Item 2", 6.0, "slider")
    user.shows("Sell Item 1 at 2.00", "8.00 below its cost", "the price is the lowest allowed", "Bargain hunters")
    assert user.figure("picture")["data"][-1]["y"] == [2]
    user.switch_to("policy")
    user.shows("To keep every item in stock, order 60.04 units of Item 1")


def test_the_default_scenario_opens_on_an_answer_whose_assumed_values_are_marked_and_stay_out_of_the_inputs():
    user = Session("prices")
    prices = {"items.0.price": 20, "items.1.price": 10, "items.0.elasticity": 2.5, "items.1.elasticity": 2.5}
    best = price(EXAMPLE_1.replace(prices))
    user.shows(
        "Assumed: a price today of 20.00 for Item 1 and 10.00 for Item 2, and that a price 1% higher loses 2.5% of",
        f"Sell Item 1 at {best.prices[0]:.2f} and Item 2 at {best.prices[1]:.2f}",
    )
    assert [row[2] for row in user.table("Prices")] == ["20.00 (assumed)", "10.00 (assumed)"]
    assert user.table("Other elasticities")[1][1] == "2.5 (as assumed)"
    for picture in ("picture", "sources"):
        assert "Assumed prices" in [trace.get("name") for trace in user.figure(picture)["data"]]
    lead, _ = records(user.download("Prices (CSV)"))
    assert (float(lead["price"]), lead["assumed"]) == (best.prices[0], "today's price 20 and price elasticity 2.5")
    assert (user.link, user.app.session_state["workspace"].form) == ({}, Form.of(EXAMPLE_1))
    assert json.loads(user.download("Save the scenario", "menu-Share")) == json.loads(scenario_json(EXAMPLE_1))
    user.toggle("Projector")
    user.shows("Assumed: a price today")


def test_each_typed_price_ends_what_is_assumed_for_its_item():
    user = Session("prices", EXAMPLE_2)
    user.expand("Type your own prices")
    type_in_page(user, "Today's price", 0, "21")
    user.shows("a price today of 10.00 for Item 2, and", "of the sales of Item 2.", "Sell Item 1 at 21.00")
    type_in_page(user, "Sales lost", 1, "1.5")
    user.shows("a price today of 10.00 for Item 2.")
    assert [row["assumed"] for row in records(user.download("Prices (CSV)"))] == ["", "today's price 10"]
    type_in_page(user, "Today's price", 1, "12")
    # The form stays, for the elasticities.
    type_in_page(user, "Sales lost", 0, "2,5")
    prices = {"items.0.price": 21, "items.1.price": 12, "items.0.elasticity": 2.5, "items.1.elasticity": 1.5}
    typed = EXAMPLE_2.replace(prices)
    assert user.app.session_state["workspace"].scenario == typed
    user.shows(f"Sell Item 1 at {price(typed).prices[0]:.2f}")
    assert "Assumed:" not in user.words
    assert b"assumed" not in user.download("Prices (CSV)")


UNPRICED = {name: preset.scenario for name, preset in PRESETS.items() if preset.scenario is not LOSS_LEADER} | {
    "no unit cost": scenario_of(constant_item(unit_cost=0)),
    "five items": random_scenario(3, items=5, steps=1, kinds=["exponential"]),
}


@pytest.mark.parametrize("scenario", UNPRICED.values(), ids=UNPRICED)
def test_scenarios_without_prices_open_on_an_answer(scenario):
    Session("prices", scenario).shows("Assumed: a price today", "Sell ", "That earns")


def test_spoilage_and_the_stock_effect_are_explained_with_the_first_items_values():
    user = Session("prices", LOSS_LEADER.replace({"items.0.stock_effect": 0.3}))
    user.shows("θ₁ = 0.01 per year, so 100 units in stock spoil at a rate of 1 per year")
    user.shows("βˢ₁ = 0.3 per year, so 100 units in stock draw extra sales at a rate of 30 per year")


def test_the_example_is_one_click_away():
    user = Session("prices", EXAMPLE_1)
    user.click("See an example")
    user.shows(ANSWER)


@pytest.mark.parametrize(
    ("label", "wrong", "message", "right"),
    [("Lowest price", "50", "is above the highest", "2"), ("Sales lost", "-1", "cannot be -1", "2.5")],
)
def test_a_bad_price_input_gets_a_message_and_the_answer_comes_back(label, wrong, message, right):
    user = Session("prices", LOSS_LEADER)
    user.type(label, wrong)
    user.shows(message)
    assert not user.charts
    type_in_page(user, label, 0, right)
    user.shows(ANSWER)


def test_the_projector_keeps_the_table_only_if_the_answer_refers_to_it():
    lead, companion = LOSS_LEADER.to_dict()["items"]
    for count in (2, 3):
        user = Session("prices", LOSS_LEADER.replace({"items": [lead, *[companion] * count]}), view={"projector": True})
        assert ("in the table" in user.words) == ("Best price" in user.words) == (count == 3)


def test_a_profit_without_end_gets_a_message():
    user = Session("prices", scenario_of(constant_item(price=10, elasticity=2, stock_effect=3)))
    user.shows("The profit grows without end", "more stock draws more sales")
    assert not user.charts
    Session("prices", scenario_of(constant_item(unit_cost=5, stock_effect=3))).shows("Assumed:", "grows without end")


PRICED = {
    "one item": scenario_of(constant_item(price=10, elasticity=2)),
    "whole periods": with_prices(GROCER, 1),
    "whole periods, fixed prices": GROCER.replace({"items.0.price": 4, "items.1.price": 2}),
    "a loss": LOSS_LEADER.replace({"ordering_cost": 50_000}),
    "nothing sells": LOSS_LEADER.replace({"items.0.unit_cost": 90, "items.1.unit_cost": 90}),
    "stock effect": with_stock_effects(LOSS_LEADER, 2),
    "hostile names": named(" ".join(HOSTILE_NAMES), LOSS_LEADER),
    "fifty items": with_prices(random_scenario(3, items=50, steps=1, kinds=["exponential"]), 3),
    **{f"extreme {seed}": with_prices(extreme_scenario(seed, items=1 + seed % 3), seed) for seed in range(6)},
}


@pytest.mark.parametrize("scenario", PRICED.values(), ids=PRICED)
def test_every_scenario_gets_an_answer_or_a_message(scenario, monkeypatch):
    monkeypatch.setattr("twoitem.ui.sidebar.draw", lambda: None)
    user = Session("prices", scenario)
    assert not re.search(r"\b(nan|inf|None)\b", user.words)
    assert not any("<img" in each.proto.body for each in user.app.get("html"))
    try:
        best = price(scenario)
    except ScenarioError as error:
        user.shows(error.problems[0].message)
    else:
        user.shows(text.cost_difference(abs(best.profit_rate)), *best.notes[best.profit_rate <= 0 :])
        assert len(user.table("Prices")) == len(scenario.items)
