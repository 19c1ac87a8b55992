"""What the server decides about the tour."""

import json

import pytest

from tests.ui.driver import Session


@pytest.mark.parametrize(("saved", "opened"), [(5, 5), (8, 8), (9, 1), (0, 1), (True, 1), ("text", 1), ([{"a": 1}], 1)])
def test_a_link_opens_its_screen_or_else_the_first(saved, opened):
    user = Session("tour", view={"tour-screen": saved})
    assert json.loads(user.sent_to("tour_player")[0])["move"] == opened
