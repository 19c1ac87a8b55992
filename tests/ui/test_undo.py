"""Whatever replaces the inputs can be undone, and so can the undo."""

from copy import deepcopy
from types import SimpleNamespace

import pytest
import streamlit as st

from tests.samples import EXAMPLES
from tests.ui.driver import Session, cost
from twoitem.files import link
from twoitem.model.presets import EXAMPLE_1
from twoitem.ui.components import charts

OWN = EXAMPLE_1.replace({"ordering_cost": 777})


def from_a_link(page="policy"):
    """A reload also starts from the link."""
    return Session(page, link={link.SCENARIO: link.encode_link(OWN)})


def typed(user):
    return deepcopy(user.app.session_state["workspace"].form)


def pick_a_preset(user, monkeypatch):
    user.choose("Preset", "Example 2")


def open_a_file(user, monkeypatch):
    user.open_menu("menu-Share")
    user.app.session_state["menu-Share"] = True
    user.upload("other.json", (EXAMPLES / "loss-leader.json").read_bytes())


def open_from_batch(user, monkeypatch):
    user.switch_to("batch")
    user.click("Try the sample")
    clicks = [{"row": 0}]
    monkeypatch.setattr("streamlit.dataframe", lambda *_, **__: clicks and click_open(clicks.pop()))
    user.run()
    user.switch_to("policy")


def click_open(click):
    st.session_state["batch-open"] = click


def click_the_map(user, monkeypatch):
    user.switch_to("sensitivity")
    user.app.session_state["workspace"].view["sensitivity-tab"] = "Map"
    clicks, draw = [{"x": 600, "y": 0.5}], charts.draw

    def with_a_click(scripts, key, content, **more):
        drawn = draw(scripts, key, content, **more)
        return SimpleNamespace(click=clicks.pop()) if key == "map" and clicks else drawn

    monkeypatch.setattr(charts, "draw", with_a_click)
    user.run()


def see_an_example(user, monkeypatch):
    user.switch_to("prices")
    user.click("See an example")


def remove_an_item(user, monkeypatch):
    user.app.session_state["workspace"].view |= {"this-item": 1, "show-item": True}
    user.run()
    user.click("Remove this item")


@pytest.mark.parametrize(
    "replace", [pick_a_preset, open_a_file, open_from_batch, click_the_map, see_an_example, remove_an_item]
)
def test_the_inputs_of_a_link_come_back_and_so_do_those_that_replaced_them(replace, monkeypatch):
    user = from_a_link()
    assert user.find("button", "Undo").disabled
    own = typed(user)
    replace(user, monkeypatch)
    other = typed(user)
    assert other != own
    assert user.find("button", "Redo").disabled
    user.click("Undo")
    assert (typed(user), link.decode_link(user.link["s"])) == (own, OWN)
    assert user.find("button", "Undo").disabled
    user.click("Redo")
    assert typed(user) == other


def test_invalid_inputs_and_own_periods_come_back_from_behind_several_presets():
    user = from_a_link()
    user.open_tab("Try my own periods")
    user.type("Item 1: T₁", "0.123")
    user.type("Unit cost", "12..5")
    for preset in ("Example 2", "Example 1"):
        user.choose("Preset", preset)
    assert user.find("text_input", "Item 1: T₁").value == ""
    user.click("Undo")
    user.shows("1141.24")
    user.click("Undo")
    user.shows("Check the inputs")
    assert (user.find("text_input", "Unit cost").value, link.decode_link(user.link["s"])) == ("12..5", OWN)
    user.type("Unit cost", "12.5")
    user.shows(cost({"items.0.unit_cost": 12.5}, OWN))
    assert user.find("text_input", "Item 1: T₁").value == "0.123"


def test_what_was_typed_before_an_undo_outlives_the_next_preset():
    user = from_a_link()
    user.choose("Preset", "Example 1")
    user.type("Ordering cost", "888")
    user.click("Undo")
    user.choose("Preset", "Example 2")
    for ordering_cost in (777, 888):
        user.click("Undo")
        user.shows(cost({"ordering_cost": ordering_cost}))
