"""Saving and opening a scenario file, and links."""

from tests.ui.driver import Session
from twoitem.files.link import SCENARIO, encode_link
from twoitem.files.scenario_file import read_scenario, scenario_json
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2


def test_saving_and_opening_a_file():
    user = Session("theory")
    user.type("Ordering cost", "612.5")
    saved, _ = read_scenario(user.download("Save the scenario", "menu-Share"), "saved")
    assert saved == EXAMPLE_1.replace({"ordering_cost": 612.5})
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
