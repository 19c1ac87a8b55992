"""Saving and opening a scenario file, and links."""

from tests.ui.driver import Session
from twoitem.files.link import SCENARIO, VIEW, decode_view, encode_link, encode_view
from twoitem.files.scenario_file import read_scenario, scenario_json
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.ui.sensitivity import one_input, sensitivity_tabs


def test_saving_and_opening_a_file():
    user = Session("theory")
    user.type("Ordering cost", "612.5")
    saved, _ = read_scenario(user.download("Save the scenario", "menu-Share"), "saved")
    assert saved == EXAMPLE_1.replace({"ordering_cost": 612.5, "name": "Example 1 (edited)"})
    user.open_menu("menu-Share")
    user.upload("notepad.json", scenario_json(EXAMPLE_2).decode().encode("utf-16"))
    user.shows("1141.24")


def test_a_damaged_link_shows_no_answer_until_the_user_goes_on():
    user = Session(link={SCENARIO: encode_link(EXAMPLE_2)[:-9]})
    user.shows("This link is damaged")
    assert "1155" not in user.words
    user.click("Start from Example 1")
    user.shows("1155.18")


def test_the_choices_of_every_page_travel_in_the_link():
    user = Session("exercises")
    user.choose("Kind", "Diagonal")
    user.type("Problem number", 17, "number_input")
    user.switch_to("sensitivity")
    user.open_tab("One input")
    user.choose("Input", "Item 1: unit cost")
    user.type("To", "44")

    other = Session("sensitivity", link=user.link)
    box = other.find("selectbox", "Input")
    assert (box.options[box.value], other.find("text_input", "To").value) == ("Item 1: unit cost c₁", "44")
    other.switch_to("exercises")
    box = other.find("selectbox", "Kind")
    assert (box.options[box.value], other.find("number_input", "Problem number").value) == ("Diagonal", 17)


def test_what_is_typed_about_a_table_in_batch_stays_out_of_the_link():
    user = Session("batch")
    user.click("Try the sample")
    user.type("Method", 1, "selectbox")
    user.choose("Decimal mark", "Point")
    user.type("Find a scenario", "a customer's name")
    assert decode_view(user.link[VIEW]) == {"batch-method": "paper"}


def test_a_link_brings_in_only_settings_that_are_declared_for_links_and_of_their_type():
    view = {"projector": "yes", "batch-file-search": "a name", "unknown": 1, "tornado-share": 35}
    user = Session(link={VIEW: encode_view(view)})
    assert user.app.session_state["workspace"].view == {"tornado-share": 35}


def test_another_scenario_forgets_only_the_settings_that_were_about_the_last():
    user = Session(view={"this-own-0": "0.3", "this-move": 2, "policy-tab": "Costs"})
    user.choose("Preset", "Example 2")
    assert decode_view(user.link[VIEW]) == {"policy-tab": "Costs"}


def test_renaming_a_tab_leaves_its_links_alone(monkeypatch):
    monkeypatch.setitem(sensitivity_tabs.TABS, "One input", ("A single input", one_input.draw))
    user = Session("sensitivity")
    user.open_tab("A single input")
    assert decode_view(user.link[VIEW])["sensitivity-tab"] == "One input"
    Session("sensitivity", link=user.link).shows("Over this range")
