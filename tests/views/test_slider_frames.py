"""The frames that the browser plays during a drag."""

import base64
import gzip
import html
import json

import numpy as np
import pytest

from benchmarks.generated import extreme_scenario, random_scenario
from tests import oracle
from twoitem import ScenarioError, solve, solve_many, text
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.views.policy.slider_frame import frames_of
from twoitem.views.policy.slider_frames import can_make_frames, frame_set


def in_the_browser(scenario, path, values):
    whole = json.loads(gzip.decompress(base64.b64decode(frame_set(scenario, path, values, 1).for_browser)))
    for frame in whole["frames"]:
        yield (
            whole["background"],
            frame["html"],
            {trace.get("name") or trace["type"]: trace for trace in frame["traces"]},
        )


def test_each_frame_has_its_own_optimum_on_the_same_axes():
    values = (10, 300, 700, 1000)
    for cost, (background, words, traces) in zip(
        values, in_the_browser(EXAMPLE_1, "ordering_cost", values), strict=True
    ):
        scenario, across = EXAMPLE_1.replace({"ordering_cost": cost}), background["layout"]["xaxis"]
        for name, method in (("Exact optimum", "exact"), ("Paper's procedure", "paper")):
            policy = solve(scenario, method)
            assert traces[name]["x"][0] / across["tickvals"][1] * 0.2 == pytest.approx(policy.periods[0])
            assert text.cost(policy.cost_rate) in words["details"]
        best, least = (oracle.brute_force(scenario, 900, horizon=1, cell=cell) for cell in ({0: 0, 1: 2}, None))
        assert traces["heatmap"]["z"][2][0] == pytest.approx(100 * (best / least - 1), rel=1e-3)


@pytest.mark.parametrize(
    "scenario",
    [
        *(preset.scenario for preset in PRESETS.values()),
        *(random_scenario(seed, items=1 + seed % 3, wild=True) for seed in range(6)),
        *(extreme_scenario(seed, items=1 + seed % 3, steps=1 + seed % 4) for seed in range(8)),
    ],
)
def test_a_frame_has_the_answer_or_the_reason_that_there_is_none(scenario):
    values = (-1, *(scenario.ordering_cost * np.array([0.02, 1, 2])).tolist())
    if not frame_set(scenario, "ordering_cost", values, 1).pickled:
        with pytest.raises(ScenarioError):
            solve(scenario)
        return
    for cost, (_, words, traces) in zip(values, in_the_browser(scenario, "ordering_cost", values), strict=True):
        try:
            expected = text.quantity(solve(scenario.replace({"ordering_cost": cost})).quantities[0])
            assert traces["Exact optimum"]["x"][0] is not None
        except ScenarioError as error:
            expected = error.problems[0].message
        assert expected in html.unescape(words["answer"])


@pytest.mark.parametrize("path", ["ordering_cost", "items.0.deterioration", "items.1.attach_rate"])
@pytest.mark.parametrize(
    "scenario",
    [*(preset.scenario for preset in PRESETS.values()), *(random_scenario(seed, wild=True) for seed in range(4))],
)
def test_a_frame_says_what_typing_its_value_does(scenario, path):
    values = tuple((scenario.numbers()[path] or 0.1) * share for share in (0.1, 0.7, 1, 2))
    for value in values:
        ahead = frame_set(scenario, path, values, 1).frame_at(text.exact(value))
        (typed,) = frames_of([solve(scenario.replace({path: value}))], 1)
        assert (ahead.summary, ahead.obstacles) == (typed.summary, typed.obstacles)
        assert ahead.cells.cost_rate == pytest.approx(typed.cells.cost_rate, rel=1e-9)
        common = [each.all_in_stock.cost_rate if each.all_in_stock else 0 for each in (ahead, typed)]
        assert common[0] == pytest.approx(common[1], rel=1e-9)


def test_the_colour_scale_reaches_the_dearest_cell_of_any_frame():
    frames = list(in_the_browser(EXAMPLE_1, "ordering_cost", (10, 300, 1000)))
    scales = [next(in_the_browser(EXAMPLE_1, "ordering_cost", (value,)))[0]["data"][0]["zmax"] for value in (10, 1000)]
    assert frames[0][0]["data"][0]["zmax"] >= max(scales) > min(scales)


def test_the_highlighted_row_is_the_cost_rate():
    ((_, parts, _),) = in_the_browser(EXAMPLE_1, "ordering_cost", (500,))
    assert "Cost rate π" in parts["details"].partition('<tr class="marked">')[2].partition("</tr>")[0]


def test_example_1_solves_to_the_same_digits_alone_or_among_others():
    scenarios = [EXAMPLE_1.replace({"ordering_cost": cost}) for cost in range(10, 1000, 30)]
    assert solve_many(scenarios) == [solve(scenario) for scenario in scenarios]


def test_a_large_scenario_gets_no_frames():
    assert can_make_frames(PRESETS["Camera kit"].scenario, 1)
    assert not can_make_frames(random_scenario(1, steps=20), 1)
    assert not can_make_frames(random_scenario(1, items=20), 1)
