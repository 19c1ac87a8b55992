"""The tour as the browser gets it: few words, steady axes and the right numbers."""

import base64
import gzip
import json

import numpy as np
import pytest

from tests import oracle
from tests.views.traces import traces
from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching import tour
from twoitem.views import theme
from twoitem.views.teaching.tour_frames import packed_tour


@pytest.fixture(scope="module")
def screens():
    return {screen["title"]: screen for screen in json.loads(gzip.decompress(base64.b64decode(packed_tour())))}


def words_of(screen, frame):
    return " ".join([screen["title"], frame["words"], frame["result"], screen["control"], frame["value"]])


def lines(frame, colour):
    return [trace for trace in frame["figure"]["data"] if trace.get("line", {}).get("color") == colour]


def test_no_screen_has_more_than_forty_words(screens):
    for screen in screens.values():
        for frame in screen["frames"]:
            assert len(f"Tour Projector 1/8 {words_of(screen, frame)}".split()) <= 40, frame["words"]


@pytest.mark.parametrize(
    ("term", "definition"),
    [
        ("EOQ", "Economic order quantity (EOQ) Which order size is cheapest?"),
        ("T₁", "lasts a time T₁"),
        ("h₁", "the holding rate h₁"),
        ("π", "The cost rate π adds"),
        ("θ", "spoils at the deterioration rate θ"),
        ("break", "called a break"),
        ("T₂", "lasts T₂"),
        ("cell", "one per pair of holding rates"),
        (" paper", "paper by Wang, Tung, Chien and Hung"),
    ],
)
def test_a_term_is_defined_on_the_first_screen_that_shows_it(screens, term, definition):
    for screen in screens.values():
        opening = screen["frames"][screen["start"]]
        shown = [words_of(screen, frame) for frame in screen["frames"]]
        if term.lower() in json.dumps([shown, opening["figure"]["layout"]], ensure_ascii=False).lower():
            break
    assert definition in words_of(screen, opening)


def test_the_picture_moves_and_its_axes_and_legend_do_not(screens):
    for screen in screens.values():
        figures = [frame["figure"] for frame in screen["frames"]]
        traces(figures[-1])
        assert len({json.dumps(figure["data"]) for figure in figures}) == len(figures)
        still = [(each["layout"]["xaxis"], each["layout"]["yaxis"]) for each in figures]
        assert still == [still[0]] * len(figures)
        if figures[0]["layout"].get("showlegend", True):
            assert len({tuple(t["name"] for t in each["data"] if t.get("showlegend")) for each in figures}) == 1


@pytest.mark.parametrize("make", [tour.its_cost, tour.a_break])
def test_the_dot_and_its_label_have_the_oracles_cost_rate(screens, make):
    scenario = make().positions[0].policy.scenario
    for frame in screens[make().title]["frames"]:
        period, dot, layout = float(frame["value"].split()[0]), frame["figure"]["data"][-1], frame["figure"]["layout"]
        cost_rate = oracle.cost_rate(scenario, [period])
        assert (dot["x"], dot["y"]) == ([period], [pytest.approx(cost_rate)])
        assert layout["annotations"][-1]["text"] == f"● Your choice: π = {cost_rate:.2f}"
        assert layout["yaxis"]["range"][0] < cost_rate < layout["yaxis"]["range"][1]


def test_the_papers_steps_have_the_symbols_that_their_words_name(screens):
    frames = screens["The paper by Wang, Tung, Chien and Hung"]["frames"]
    drawn = [{each["marker"]["symbol"] for each in frame["figure"]["data"] if "marker" in each} for frame in frames]
    assert drawn[:2] == [{"circle"}, {"circle", "square"}]
    assert drawn[-2:] == [{"square", "diamond-open"}, {"square", "star"}]
    for place, words in ((1, "candidate (square)"), (-2, "answer (diamond)"), (-1, "optimum (star)")):
        assert words in frames[place]["words"]


def test_the_two_parts_of_the_cost_have_their_closed_forms(screens):
    ordering, holding = lines(screens["What it costs"]["frames"][0], theme.MUTED)
    assert ordering["y"] == pytest.approx(500 / np.array(ordering["x"]), abs=0.01)
    assert holding["y"] == pytest.approx(8 * 300 * np.array(holding["x"]) / 2, rel=0.003)


def test_the_second_item_sells_faster_while_the_first_is_in_stock(screens):
    for frame in screens["It adds a second item"]["frames"]:
        (stock,) = lines(frame, theme.item_line(1)["color"])
        start, middle = np.interp([0, 0.3], stock["x"], stock["customdata"])
        assert (start - middle) / 0.3 == pytest.approx(450 + 300 * float(frame["value"]), rel=0.01)
        assert middle / 0.3 == pytest.approx(450, rel=0.01)


def test_the_curve_above_the_optimum_takes_the_best_first_period(screens):
    for frame in screens["Why the optimum jumps"]["frames"][::25]:
        scenario = EXAMPLE_1.replace({"ordering_cost": int(frame["value"])})
        optimum = oracle.brute_force(scenario, 300, 1)
        before, past = lines(frame, theme.item_line(1)["color"])
        for curve, place, just_over in ((before, 5, False), (before, -1, False), (past, 0, True), (past, 20, False)):
            second = curve["x"][place]
            firsts = np.arange(20, round(100 * second) + 1) / 100
            lowest = min(oracle.cost_rate(scenario, [first, second], [False, just_over]) for first in firsts)
            assert curve["y"][place] == pytest.approx(100 * (lowest / optimum - 1), abs=0.03)


def test_the_outline_of_a_cell_stops_at_the_diagonal(screens):
    frame = next(frame for frame in screens["The grid"]["frames"] if frame["value"] == "H(9, 5)")
    (outline,), layout = lines(frame, theme.GIVEN), frame["figure"]["layout"]
    times = [
        np.interp(outline[key], layout[f"{key}axis"]["tickvals"], list(map(float, layout[f"{key}axis"]["ticktext"])))
        for key in "xy"
    ]
    assert set(map(tuple, np.round(times, 6).T.tolist())) == {(0.2, 0.2), (0.2, 0.4), (0.4, 0.4)}
