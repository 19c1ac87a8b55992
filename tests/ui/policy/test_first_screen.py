"""What the Policy page says before anything is unfolded, and in the projector view."""

import json

import pytest

from tests.samples import YOGHURT
from tests.ui.driver import Session
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS


def test_the_rest_is_folded_one_click_away():
    user, folded = Session(), ("1155.23", "alendar cost", "out of stock", "8 up to time 0.2", "paper")
    user.shows("114.33 units of Item 1 (lasting 0.3806 years)", "π = 1155.18 per year")
    assert [phrase for phrase in (*folded, "lead", "break", "open edge") if phrase in user.words] == []
    user.open_tab("Details")
    user.shows(*folded)
    user.click("Keep every item in stock")
    assert "out of stock" not in user.words


@pytest.mark.parametrize(
    ("preset", "line"),
    [("Where π misleads", "Strawberries would be sold out 75% of the time"), ("Fading demand", "Enter a shelf life")],
)
def test_a_long_empty_shelf_or_a_limit_gets_a_line(preset, line):
    Session("policy", PRESETS[preset].scenario).shows(line)
    assert line not in Session("policy", EXAMPLE_2).words


@pytest.mark.parametrize("projector", [False, True])
def test_a_long_empty_shelf_gets_two_answers_with_no_click(projector):
    user = Session("policy", YOGHURT, {"projector": projector})
    user.shows("To keep every item in stock, order", "You pay 14.74 € per day, for a profit of 45.86")
    user.shows("The optimum of the paper's model", "2.457 € per day, for a profit of 14.30")
    user.shows("Yoghurt would be sold out 96.6%", "Advised: every item in stock", "Not advised: lowest π")
    assert "Order 83" not in user.words
    assert user.words.count("differs with the question") == (not projector)


def test_the_headline_gives_what_is_paid_beside_the_cost_rate():
    user = Session("policy", YOGHURT)
    user.click("Keep every item in stock")
    user.shows(
        "You pay 14.74 € per day, for a profit of 45.86 € per day.",
        "another figure, the cost rate π = 7.368 € per day.",
    )


def axes_of(user):
    layouts = [json.loads(json.loads(each.proto.json)[0])["figure"]["layout"] for each in user.charts]
    return [(layout["xaxis"], layout["yaxis"]) for layout in layouts]


def test_the_axes_stay_until_the_answer_would_leave_them_or_shrink_to_a_corner():
    user = Session()
    first = axes_of(user)
    user.type("Ordering cost", "700")
    assert axes_of(user) == first
    for cost in ("50000", "500"):
        user.type("Ordering cost", cost)
        assert axes_of(user) == axes_of(Session("policy", EXAMPLE_1.replace({"ordering_cost": float(cost)})))


def test_the_projector_view_keeps_one_slider_and_travels_in_the_link():
    user = Session(view={"policy-tab": "Details"})
    user.toggle("Projector")
    user.choose("Input to move", "Extra Item 2")
    user.type("Extra Item 2", 0.0, "slider")
    other = Session(link=user.link)
    other.shows("π = 1125.58")
    assert ([slider.value for slider in other.widgets("slider")], len(other.app.sidebar.children)) == (["0"], 0)
    assert "alendar cost" not in other.words
    other.switch_to("sensitivity")
    assert len(other.widgets("slider", other.app.sidebar)) == 4
