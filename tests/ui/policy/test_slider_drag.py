"""The server's side of following a slider."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from tests.ui.driver import Session
from twoitem import solve, text
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.views.policy.slider_frame import frames_of
from twoitem.views.policy.slider_frames import frame_set


@pytest.mark.parametrize(("attach_rate", "solved_again"), [("0.2", 0), ("0.3", 1)])
def test_a_release_uses_its_frame_unless_another_input_has_changed(attach_rate, solved_again, monkeypatch):
    user, made = Session(), frame_set(EXAMPLE_1, "ordering_cost", (500.0, 530.0), 1)
    user.app.session_state["last frame set"] = "order.ordering_cost", 1, SimpleNamespace(result=made)
    monkeypatch.setattr("twoitem.ui.policy.slider_drag.frames_of", spy := Mock(wraps=frames_of))
    user.find("slider", "Ordering cost").set_value(530.0)
    user.type("Attach rate", attach_rate)
    scenario = EXAMPLE_1.replace({"ordering_cost": 530, "items.1.attach_rate": float(attach_rate)})
    user.shows(text.cost(solve(scenario, "paper").cost_rate))
    assert spy.call_count == solved_again
    typed = Session("policy", scenario)
    assert user.words == typed.words
    assert user.download("Exact optimum (CSV)") == typed.download("Exact optimum (CSV)")


def test_a_frame_sets_name_changes_with_everything_but_its_own_slider():
    user = Session("policy", PRESETS["Camera kit"].scenario)

    def name():
        user.app.session_state["frame-requests"] = {"ask": {"slider": "slider-ordering_cost", "number": 1}}
        user.run()
        return user.sent_to("slider_drag")["name"]

    first = name()
    user.type("Ordering cost", user.find("slider", "Ordering cost").max, "slider")
    assert name() == first
    user.choose("Companion shown", "3.")
    second = name()
    user.type("Unit cost", "7")
    assert len({first, second, name()}) == 3
