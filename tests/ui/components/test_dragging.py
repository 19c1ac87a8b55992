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
