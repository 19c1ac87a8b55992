"""The moves that the Method page sends to the browser."""

import re

import pytest

from tests.samples import OSCILLATION, records
from tests.ui.driver import Session
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2


@pytest.mark.parametrize(
    ("scenario", "seen", "winner"),
    [
        (
            EXAMPLE_1,
            ["P₁ = (0.3893, 0.5705)", "(0.2, 0.4309)", "1203.75", "π is lower at (0.3806, 0.4)", "1155.18"],
            "1155.23",
        ),
        (
            EXAMPLE_2,
            ["P₂ = (0.3487, 0.5109)", "H(9, 6) is excluded", "1319.76", "H(9, 5) is excluded", "1141.24"],
            "1162.88",
        ),
        (OSCILLATION, ["H(9, 6) → H(9, 5) → H(9, 6). This is an oscillation", "(0.3761, 0.47)"], "1141.53"),
    ],
    ids=["Example 1", "Example 2", "Oscillation"],
)
def test_the_moves_tell_the_whole_procedure(scenario, seen, winner):
    user = Session("method", scenario)
    moves = user.player["frames"]
    narration = " ".join(move["narration"] for move in moves)
    assert [phrase for phrase in seen if phrase not in narration] == []
    assert winner in re.search(r'<tr class="marked">.*?</tr>', moves[-1]["table"], re.S)[0]
    assert float(records(user.download("Trace (CSV)"))[-1]["cost_rate"]) == solve(scenario).cost_rate
