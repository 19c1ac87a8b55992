"""Pinning a scenario, and the slider that multiplies an item's holding rates."""

import io

import pandas as pd
import pytest

from tests.ui.driver import Session, cost

FACTOR = "Item 1: all holding rates"


def has_pin(user):
    return [any(trace.get("name") == "Pinned" for trace in user.figure(key)["data"]) for key in ("stock", "picture")]


def test_a_lecturer_pins_and_unpins_on_the_projector():
    user = Session(view={"projector": True})
    user.click("Pin this scenario")
    user.type("Ordering cost", 900.0, "slider")
    user.shows(f"π 1155.18 → {cost({'ordering_cost': 900})} (+41.8%)")
    assert has_pin(user) == has_pin(Session(link=user.link)) == [True, True]
    user.click("Unpin")
    assert (has_pin(user), "→" in user.words) == ([False, False], False)


def test_a_value_typed_just_before_the_click_is_pinned_and_the_table_can_be_saved():
    user = Session(view={"policy-tab": "Pin and compare"})
    user.find("text_input", "Ordering cost").set_value("900")
    user.click("Pin this scenario")
    user.type("Ordering cost", "500")
    assert ["Cost rate π (per year)", cost({"ordering_cost": 900}), "1155.18", "−29.5%"] in user.table(
        "Pinned and current policies"
    )
    saved = pd.read_csv(io.BytesIO(user.download("Pinned and current", "menu-Save the comparison")), index_col=0)
    assert saved.loc["Cost rate π (per year)", "change"] == pytest.approx(-0.295, abs=1e-3)


def test_a_links_broken_pin_leaves_the_page_whole():
    user = Session(view={"policy-tab": "Pin and compare", "pinned": {"items": 3}})
    user.shows("π = 1155.18", "cannot be solved")
    user.click("Unpin")
    assert "cannot be solved" not in user.words


def with_factor_slider(rates=("8", "9", "10")):
    user = Session(view={"projector": True, "bar-slider": "items.0.holding.factor"})
    for row, rate in zip(user.app.session_state["workspace"].form.items[0]["steps"], rates, strict=True):
        row[1] = rate
    user.run()
    return user


def typed_rates(user):
    return [rate for _, rate in user.app.session_state["workspace"].form.items[0]["steps"]]


@pytest.mark.parametrize(
    ("typed", "halved"), [(["8", "9", "10"], ["4", "4.5", "5"]), (["80%", "0.75 a month", "10"], ["40%", "4.5", "5"])]
)
def test_the_factor_multiplies_the_rates_as_typed_and_brings_them_back(typed, halved):
    user = with_factor_slider(typed)
    for factor in (0.0, 1.34, 0.5):
        user.type(FACTOR, factor, "slider")
        user.shows(f"π = {cost({f'items.0.holding.rates.{step}': (8 + step) * factor for step in range(3)})}")
    assert typed_rates(user) == halved
    user.type(FACTOR, 1.0, "slider")
    assert typed_rates(user) == typed


def test_the_factor_can_be_undone_and_starts_again_for_other_rates():
    user = with_factor_slider()
    user.type(FACTOR, 2.0, "slider")
    user.toggle("Projector")
    user.click("Undo")
    assert typed_rates(user) == ["8", "9", "10"]
    user.click("Redo")
    user.toggle("Projector")
    assert (typed_rates(user), user.find("slider", FACTOR).value) == (["16", "18", "20"], "2")
    user.app.session_state["workspace"].form.items[0]["steps"][0][1] = "15"
    user.run()
    assert (typed_rates(user), user.find("slider", FACTOR).value) == (["15", "18", "20"], "1")


@pytest.mark.parametrize("typed", ["-1", "twice", "", "1e300"])
def test_a_bad_factor_gets_a_message_and_changes_nothing(typed):
    user = with_factor_slider()
    user.type(FACTOR, typed)
    assert (len(user.app.error), typed_rates(user), user.find("slider", FACTOR).value) == (1, ["8", "9", "10"], typed)
