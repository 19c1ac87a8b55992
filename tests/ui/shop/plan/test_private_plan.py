"""A shop's plan stays out of the address on every page, survives a reload, and is forgotten with the shop."""

import pytest

from tests.ui.driver import Session
from tests.ui.shop.order.shopkeeper import opens, with_costs
from twoitem.files import link
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.ui.navigation import PAGES


def workspace(user):
    return user.app.session_state["workspace"]


@pytest.fixture
def user():
    user = opens(with_costs().remembered, page="fit", scenario=EXAMPLE_2)
    user.type("Cost of a delivery", "17")
    user.shop = user.remembered
    user.click("Plan these orders")
    user.switch_to("plan")
    return user


def forget(user):
    user.switch_to("order")
    for label in ("Forget my shop", "Yes, forget it"):
        user.open_menu("menu-Shop")
        user.app.session_state["menu-Shop"] = True
        user.click(label)


def pin(user):
    user.switch_to("policy")
    user.open_tab("Pin and compare")
    user.click("Pin this scenario")


def test_no_page_puts_it_in_the_address_and_only_share_gives_it_away(user):
    for page in PAGES:
        user.switch_to(page.route)
        assert list(user.link) == ["private"], page.route
    user.switch_to("exercises")
    user.open_menu("share-exercise")
    assert link.decode_link(user.link_offered["s"]) == EXAMPLE_1
    user.switch_to("plan")
    assert link.decode_link(user.shared_link["s"]).item_names == ("Bread",)


def test_it_stays_private_in_another_time_unit_as_a_pin_and_after_undo(user):
    pin(user)
    user.choose("Preset", "Example 2")
    assert list(user.link) == ["private"]
    user.click("Unpin")
    assert link.decode_link(user.link["s"]) == EXAMPLE_2
    user.click("Undo")
    user.expand("Add items")
    user.type("Time unit", "week")
    user.click("Convert")
    assert (workspace(user).scenario.time_unit, list(user.link)) == ("week", ["private"])


def test_a_reload_loses_nothing_typed_and_another_browser_gets_nothing(user):
    user.type("Ordering cost", "23")
    reloaded = Session("plan", link=user.link)
    reloaded.browser_recalls(user.sent_to("address_bar")["private"]["text"])
    assert (workspace(reloaded).scenario, reloaded.link) == (workspace(user).scenario, user.link)
    assert opens(user.shop, page="fit").find("text_input", "Cost of a delivery").value == "17"
    stranger = Session("plan", link=user.link)
    stranger.browser_recalls("")
    stranger.shows("This address does not hold its inputs")


def test_forgetting_leaves_only_the_inputs_that_were_not_the_shops(user):
    pin(user)
    user.choose("Preset", "Example 1")
    user.click("Undo")
    forget(user)
    work, request = workspace(user), user.sent_to("address_bar")["private"]
    assert (work.scenario, request["text"], bool(request["stamp"]), user.remembered) == (EXAMPLE_2, "", True, "")
    assert "Bread" not in repr([*dict(user.app.session_state).values()])
    assert (link.decode_link(user.link["s"]), work.files, user.app.session_state["jobs"]) == (EXAMPLE_2, {}, {})


def test_a_plan_that_came_back_through_a_link_is_forgotten_too(user):
    other = Session("order", link=user.shared_link)
    other.browser_reports(user.shop, "2027-03-01")
    pin(other)
    forget(other)
    assert "s" not in other.link
    assert "Bread" not in repr(workspace(other))
