"""The tabs below the answer on the Policy page."""

import re

from tests.ui.driver import Session
from twoitem.model.presets import EXAMPLE_2


def rows_of(user, name):
    table = next(each.proto.body for each in user.app.get("html") if f'aria-label="{name}"' in each.proto.body)
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in table.partition("<tbody>")[2].split("</tr>")[:-1]]


def test_my_own_periods_are_set_against_the_optimum():
    user = Session("policy", EXAMPLE_2)
    user.open_tab("Try my own periods")
    user.type("Item 1: T₁", "0.2")
    user.type("Item 2: T₂", "0.4")
    user.shows("π = 1319.76", "(15.6%) above the optimum")


def test_a_pinned_scenario_outlives_an_invalid_input():
    user = Session("policy", EXAMPLE_2)
    user.open_tab("Pin and compare")
    user.click("Pin this scenario")
    user.type("Ordering cost", "-1")
    user.type("Ordering cost", "600")
    assert rows_of(user, "Inputs that differ") == [["Ordering cost A", "500", "600"]]
