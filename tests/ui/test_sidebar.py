"""Presets, typed values, demand shapes and companions."""

import json

import pytest

from tests.ui.driver import Session, cost
from twoitem.model.presets import EXAMPLE_1


def test_a_preset_replaces_edits_which_can_be_had_back():
    user = Session()
    user.type("Unit cost", "40")
    user.choose("Preset", "Example 2")
    user.shows("1141.24")
    user.click("Undo")
    user.shows(cost({"items.0.unit_cost": 40}))
    user.choose("Preset", "Example 1")
    user.shows("1155.18")


def test_demand_shapes_and_companions():
    user = Session()
    user.expand("Demand")
    user.choose("Shape", "Linear")
    user.type("Demand coefficient a₁", "-100")
    linear = EXAMPLE_1.replace({"items.0.demand": {"kind": "polynomial", "coefficients": [300, -100]}})
    user.shows(cost({}, linear))
    (preview,) = (each for each in user.app.sidebar.get("bidi_component") if "chart" in each.proto.component_name)
    curve = json.loads(json.loads(preview.proto.json)[0])["figure"]["data"][0]
    assert curve["y"][-1] + 100 * curve["x"][-1] == pytest.approx(300)

    user.expand("Add items")
    user.click("Add an item")
    user.expand("item settings")
    user.type("Item name", "Bags")
    user.choose("Holding mode", "Incremental")
    lead, companion = linear.to_dict()["items"]
    bags = companion | {"holding": companion["holding"] | {"mode": "incremental"}}
    user.open_tab("Details")
    user.shows("Bags", "two items, not 3", cost({"items": [lead, companion, bags]}, linear))
    user.click("Remove this item")
    user.shows(cost({}, linear))
    user.click("Undo")
    user.shows("Bags")


def test_typed_values_keep_their_digits_when_another_slider_moves():
    user = Session()
    for label, value in (("Ordering cost", "2,000,000"), ("Deterioration", "0.0003"), ("Unit cost", "12,345678")):
        user.type(label, value)
    typed = {"ordering_cost": 2e6, "items.0.deterioration": 0.0003, "items.0.unit_cost": 12.345678}
    user.shows(cost(typed))
    user.type("Ordering cost", 2.05e6, "slider")
    user.shows(cost(typed | {"ordering_cost": 2.05e6}))
    assert user.find("text_input", "Unit cost").value == "12,345678"


def test_a_preset_forgets_only_the_choices_that_were_about_the_last_scenario():
    user = Session(view={"policy-tab": "Costs", "this-own-0": "0.3"})
    user.shows("Your point")
    user.choose("Preset", "Example 2")
    user.shows("One order costs")
    assert "Your point" not in user.words
