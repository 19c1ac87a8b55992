"""The server's side of following a drag."""

from tests.ui.driver import Session
from twoitem.model.presets import PRESETS


def test_a_frame_sets_name_changes_with_everything_but_its_own_slider():
    user = Session("policy", PRESETS["Camera kit"].scenario)

    def name():
        user.app.session_state["frame-requests"] = {"ask": {"draggable": "slider-ordering_cost", "number": 1}}
        user.run()
        return user.sent_to("dragging")["name"]

    names = [name()]
    user.type("Ordering cost", user.find("slider", "Ordering cost").max, "slider")
    assert name() == names[0]
    user.choose("Second item shown", "3.")
    names.append(name())
    user.type("Unit cost", "7")
    names.append(name())
    user.open_tab("Details")
    assert len({*names, name()}) == 4


def test_a_unit_cost_has_no_frames_once_the_holding_rates_are_a_share_of_it():
    user = Session()
    for rate, has_frames in (("8", True), ("25%", False)):
        user.app.session_state["workspace"].form.items[0]["steps"] = [["0", rate]]
        user.app.session_state["frame-requests"] = {"ask": {"draggable": "slider-items-0-unit_cost", "number": 1}}
        user.run()
        assert ("name" in user.sent_to("dragging")) == has_frames
