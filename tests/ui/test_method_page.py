"""The moves that the Method page sends to the browser."""

import io
import re

import pandas as pd
import pytest

from tests.samples import OSCILLATION, constant_item, scenario_of
from tests.ui.driver import Session
from twoitem import trace
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS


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
    narration = " ".join(move["narration"] for move in moves) + moves[-1]["table"]
    assert [phrase for phrase in seen if phrase not in narration] == []
    assert winner in re.search(r'<tr class="marked">.*?</tr>', moves[-2]["table"], re.S)[0]
    saved = pd.read_csv(io.BytesIO(user.download("Trace (CSV)")), dtype={"notes": str})
    saved = saved.fillna({"candidate": "", "notes": ""})
    pd.testing.assert_frame_equal(saved, trace(scenario))


def rows_of(html):
    return [re.findall(r"<t[dh] .*?>(.*?)</t[dh]>", row) for row in re.findall(r"<tr.*?</tr>", html, re.S)]


def test_the_last_move_of_example_2_shows_the_cell_that_was_left_out():
    assert rows_of(Session("method", EXAMPLE_2).player["frames"][-1]["table"])[:3] == [
        ["Cell", "Best point", "Where it is", "π", "Paper"],
        ["H(9, 5)", "(just over 0.4, 0.5014)", "just over an edge", "1141.24", "excluded"],
        ["H(10, 5)", "(0.3487, 0.5109)", "inside", "1162.88", "chosen"],
    ]


@pytest.mark.parametrize(
    ("rule", "count", "best"),
    [
        ({"common_period": True}, 3, ["H(9, 5)", "(0.4338, 0.4338)", "inside", "1152.09"]),
        ({"period_step": 0.01}, 6, ["H(9, 5)", "(0.41, 0.5)", "inside", "1142.21"]),
    ],
)
def test_where_the_procedure_does_not_apply_the_table_is_still_shown(rule, count, best):
    (frame,) = Session("method", EXAMPLE_2.replace(rule)).player["frames"]
    _, *rows = rows_of(frame["table"])
    assert (len(rows), rows[0]) == (count, best)
    assert "does not apply" in frame["title"]


def test_the_last_move_explains_the_terms_that_it_uses():
    assert "“Step 1 only”: it tried those rates and moved on." in Session("method").player["frames"][-1]["table"]
    fading = Session("method", PRESETS["Fading demand"].scenario).player["frames"][-1]
    assert "make longer periods look cheaper (Theorem 1's bound)" in fading["narration"]


def test_many_cells_are_counted_and_too_many_are_refused_in_words():
    steps = constant_item(breaks=[1, 2, 3, 4], rates=[1, 2, 3, 4, 5])
    table = Session("method", scenario_of(steps, steps)).player["frames"][-1]["table"]
    assert len(rows_of(table)) == 1 + 10
    assert "Not shown: 5 more cells" in table
    Session("method", scenario_of(*[steps] * 7)).shows("more than 10,000 cells")
    Session("method", scenario_of(steps)).shows("does not apply", "H(5)", "just over an edge")


def test_cells_with_the_same_rates_are_told_apart_in_every_move():
    scenario = EXAMPLE_1.replace({"items.0.holding.rates.2": 8, "items.1.holding.rates.2": 4})
    frames = Session("method", scenario).player["frames"]
    assert "Start in H(8a, 4a)" in frames[0]["narration"]
    assert "drops the cell H(8b, 4b)" in frames[-1]["narration"]
    assert "in H(8a, 4b)" in frames[-2]["table"]


@pytest.mark.parametrize("tab", ["The model", "The theorems"])
def test_theory_claims_no_optimum_if_a_holding_step_was_not_searched(tab):
    assert "the optimum" in Session("theory", view={"theory-tab": tab}).words
    # The optimum lies well below Theorem 1's bound, but the cheap last step starts past it.
    hidden = {"items.0.demand.decay": 0.9, "items.0.holding": {"breaks": [0.2, 1.5], "rates": [11, 10, 1]}}
    user = Session("theory", EXAMPLE_2.replace(hidden), view={"theory-tab": tab})
    user.shows("the best policy found", "The search stopped at 1.111 years for Item 1")
    assert "optim" not in user.words.lower()
