"""What the Surface page shows at first, and for a saved link."""

import json
import re

import pytest

from tests.ui.driver import Session
from twoitem.model.presets import EXAMPLE_1, PRESETS

ONE_CELL = {"surface-surface": "One cell, extended"}


def charts_of(user):
    """What each chart was sent, by the type of its first trace."""
    protos = [each.proto for each in user.app.get("bidi_component") if "chart" in each.proto.component_name]
    sent = [json.loads(json.loads(proto.json)[0]) for proto in protos]
    return {content["figure"]["data"][0]["type"]: content for content in sent}


@pytest.mark.parametrize(
    ("view", "shown"), [(None, ["mesh3d", "contour"]), ("3-D", ["mesh3d", "contour"]), ("Contour map", ["contour"])]
)
def test_every_view_has_the_map_with_the_users_point(view, shown):
    user = Session("surface", view={"surface-view": view})
    assert list(charts_of(user)) == shown
    assert "point" in charts_of(user)["contour"]["handles"]
    assert ("orange wall" in user.words) == ("mesh3d" in shown)


def test_the_map_grows_only_for_an_own_point_that_is_out_of_view():
    def top(*periods):
        view = {f"this-own-{item}": period for item, period in enumerate(periods)}
        return charts_of(Session("surface", view=view))["contour"]["figure"]["layout"]["yaxis"]["range"][1]

    assert top() == top("0.3", "0.67") < 2 < top("0.3", "2")


def test_the_equations_are_offered_only_where_they_give_the_lowest_point():
    assert "solve (19) and (20)" in Session("surface", EXAMPLE_1, ONE_CELL).words
    coats = Session("surface", PRESETS["Coats and scarves"].scenario, ONE_CELL)
    coats.shows("With holding rates of 0.9 and 0.6 at all times, the best allowed periods are (4, 4)")
    assert "(19)" not in coats.words


def test_a_cell_without_a_lowest_point_says_why_and_keeps_the_choice_of_another():
    user = Session(
        "surface",
        EXAMPLE_1.replace({"items.1.holding.rates": [0, 5, 6], "items.1.deterioration": 0, "items.1.demand.decay": 0}),
        ONE_CELL,
    )
    user.shows("With holding rates of 8 and 0 at all times: There is no finite optimum")
    user.choose("Holding rate h₂", "h₂ = 5")
    user.shows("With holding rates of 8 and 5 at all times, the best periods are")


def test_what_is_folded_is_one_click_away():
    user = Session("surface")
    assert not re.search("paper|lead|companion|olution point", user.words)
    user.expand("Change one period")
    user.shows("At (0.3806, 0.4), π is 1155.18")
    user.toggle("Show the Method")
    assert "Method's answer" in [trace.get("name") for trace in charts_of(user)["contour"]["figure"]["data"]]


def test_the_headline_says_what_keeps_the_optimum_where_it_is():
    Session("surface").shows("T₂ is on the break at 0.4 because a longer period would pay a higher holding rate.")
