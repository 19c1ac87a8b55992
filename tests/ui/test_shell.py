"""What every page shares."""

import pytest

from tests.ui.driver import Session
from twoitem.files.link import SCENARIO, encode_link
from twoitem.model.presets import EXAMPLE_2

# What each route shows for Example 2.
ROUTES = {
    "": "1141.24",
    "policy": "1141.24",
    "tour": "Tour",
    "plan": "7 deliveries in 3 years",
    "sensitivity": "matters most",
    "method": "move by move",
    "surface": "Item 1 lasting just over 0.4 years",
    "prices": "Assumed: a price today",
    "theory": "1141.24",
    "exercises": "Find the selling periods",
    "batch": "One row for each item",
    "order": "Bring your sales",
    "fit": "A till or web-shop log",
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_cold_link_starts_the_shell(route):
    """Like a new server, ``AppTest`` runs a page without app.py on the first visit."""
    user = Session(route, link={SCENARIO: encode_link(EXAMPLE_2)})
    user.shows(ROUTES[route])
    assert len(user.app.title) == 1
    assert user.link[SCENARIO] == encode_link(EXAMPLE_2)
    assert ("rates that fall" in user.sidebar_words) == (route not in ("tour", "order", "fit", "exercises"))


def test_a_problem_names_its_item_once_even_if_its_message_starts_like_that_name():
    user = Session("policy", EXAMPLE_2.replace({"items.0.name": "Unit"}))
    user.type("Unit cost", "-1")
    user.shows("Unit, unit cost: Unit cost cannot be -1.")
    user = Session("plan", EXAMPLE_2.replace({"items.0.max_period": 0.1, "plan": {"horizon": 1, "step": 0.25}}))
    user.shows("Item 1 keeps for")
    assert "Item 1, " not in user.words


def test_only_the_method_page_says_how_to_make_the_procedure_apply():
    scenario, reason = EXAMPLE_2.replace({"period_step": 0.1}), "The paper's procedure has no whole periods."
    Session("method", scenario).shows(f"{reason} To use it, clear that input.")
    details = Session("policy", scenario, {"policy-tab": "Details"})
    details.shows(reason)
    assert "To use it" not in details.words
