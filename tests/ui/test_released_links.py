"""Links with the pages' settings, saved by the first release. Between them they hold every setting that it shared."""

import json
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.samples import cases
from tests.ui.driver import Session
from twoitem.files.link import VIEW, decode_view, encode_view
from twoitem.solvers.policy import METHOD_NAMES

LINKS = cases("format1/page-links.json")
# For each link: what its controls hold, by their labels, and words on its page.
SHOWN = {
    "sidebar": ({"Item to edit": "3. Item 3", "Second item shown": "3. Item 3", "Item name": "Item 3"}, ["h₃ = "]),
    "policy-own-periods": ({"Item 1: T₁": "0.3", "Item 2: T₂": "0,45"}, ["Your periods beside the optimum"]),
    "policy-pinned": ({"Ordering cost": "612.5"}, ["Input that differs", "1141.24"]),
    "projector": ({"Projector": True, "Input to move": "Unit cost c₂"}, []),
    "method": ({"Predict first": True}, []),
    "surface-method": ({"Show the Method page's points": True, "T₁": ""}, []),
    "surface-one-cell": ({"Holding rate h₁": "h₁ = 10", "Holding rate h₂": "h₂ = 5"}, []),
    "sensitivity-tornado": ({"Effect on": "the period T₂ of Item 2", "Change in each input": 35}, []),
    "sensitivity-one-input": ({"Input": "Item 1: unit cost c₁", "From": "2", "To": "44"}, []),
    "sensitivity-map": ({"Across": "Item 1: unit cost c₁", "Up": "Item 2: unit cost c₂", "To": "30"}, []),
    "sensitivity-ranges": ({"If the input is wrong by": 15}, []),
    "prices-form": ({}, ["Assumed: a price today of"]),
    "theory": ({}, ["What differs"]),
    "exercise-whole": ({"Kind": "Diagonal", "Problem number": 17, "T₂": "0.4", "q₂": "150"}, ["Every cell by hand"]),
    "exercise-steps": ({"a": "0.25", "Hint": True, "Cell": "H(12, 2)"}, ["6 of 6."]),
    "exercise-class": ({"Problems": 3}, ["3 different problems"]),
    "plan": ({"Items shown": [0, 7]}, ["Waste and cost"]),
}


def parameters(name):
    return dict(parse_qsl(urlsplit(LINKS[name]).query))


def opened(name):
    return Session(urlsplit(LINKS[name]).path.strip("/"), link=parameters(name))


def held(user, label):
    """What the first control with this label shows."""
    kinds = ("text_input", "selectbox", "multiselect", "toggle", "number_input", "slider")
    box = next(each for kind in kinds for each in user.widgets(kind) if each.label.startswith(label))
    return box.options[box.value] if box.type == "selectbox" else box.value


@pytest.mark.parametrize("name", SHOWN)
def test_a_link_opens_its_page_as_it_was_and_keeps_every_setting(name):
    user, (controls, words) = opened(name), SHOWN[name]
    assert {label: held(user, label) for label in controls} == controls
    user.shows(*words)
    assert decode_view(user.link[VIEW]) == decode_view(parameters(name)[VIEW])


@pytest.mark.parametrize(
    ("page", "tab", "words"),
    [
        ("policy", "Costs", "One order costs"),
        ("policy", "Alternatives", "The lowest π under other rules"),
        ("theory", "The theorems", "one minimum of π in each cell"),
    ],
)
def test_the_other_tabs_keep_their_names_in_a_link(page, tab, words):
    Session(page, link={VIEW: encode_view({f"{page}-tab": tab})}).shows(words)


def test_links_open_the_tour_and_the_method_where_they_were():
    assert json.loads(opened("tour").sent_to("tour_player")[0])["move"] == 3
    assert opened("method").player["move"] == 4


def test_a_link_to_batch_keeps_its_method():
    user = opened("batch")
    user.click("Try the sample")
    assert held(user, "Method") == METHOD_NAMES["paper"]


def test_links_to_fit_keep_what_to_plan_on():
    forecast, season = opened("fit-forecast"), opened("fit-past-season")
    for user in (forecast, season):
        user.click("Try the sample")
    forecast.shows("In the 21 days from")
    season.shows("Plan on the", "again: Strawberries has")


def test_a_link_to_fit_with_costs_brings_them_to_the_plan():
    user = opened("fit-costs")
    user.click("Try the sample")
    user.click("Plan these orders")
    scenario = user.app.session_state["workspace"].scenario
    lead = scenario.items[0]
    assert (scenario.currency, scenario.ordering_cost, scenario.plan.margin) == ("£", 25, 0.1)
    assert (lead.unit_cost, lead.pack_size, lead.max_period, lead.deterioration) == (2.75, 10, 4, 0.05)
    assert lead.holding.rates == (0.02,)
