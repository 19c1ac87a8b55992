"""The frames that the browser plays during a drag."""

import base64
import gzip
import html
import json

import numpy as np
import pytest

from benchmarks.generated import extreme_scenario, random_scenario
from tests import oracle
from tests.samples import YOGHURT
from twoitem import ScenarioError, solve, solve_many, text
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.views.policy.pictures import new_axes
from twoitem.views.policy.slider_frame import frames_of
from twoitem.views.policy.slider_frames import can_make_frames, input_frames, point_frames


def unpacked(frame_set):
    return json.loads(gzip.decompress(base64.b64decode(frame_set.for_browser)))["frames"]


def frames_for(scenario, path, values, may_widen=True):
    axes = new_axes(frames_of([solve(scenario)], 1, True))
    made = input_frames(scenario, path, values, axes, may_widen, with_details=True)
    return list(unpacked(made).values()), made.axes, axes


def mark(frame, symbol):
    return next(each for each in frame["pictures"]["picture"]["data"] if each.get("marker", {}).get("symbol") == symbol)


def test_each_frame_has_its_own_optimum_on_the_axes_that_the_page_had():
    values = (10, 300, 700, 1000)
    frames, axes, before = frames_for(EXAMPLE_1, "ordering_cost", values)
    assert axes == before
    for cost, frame in zip(values, frames, strict=True):
        scenario = EXAMPLE_1.replace({"ordering_cost": cost})
        for symbol, method in (("star", "exact"), ("diamond-open", "paper")):
            policy = solve(scenario, method)
            assert mark(frame, symbol)["x"][0] * axes.across.length == pytest.approx(policy.periods[0])
            assert text.cost(policy.cost_rate) in frame["html"]["details"]
        best, least = (oracle.brute_force(scenario, 900, horizon=1, cell=cell) for cell in ({0: 0, 1: 2}, None))
        assert frame["pictures"]["picture"]["data"][0]["z"][2][0] == pytest.approx(100 * (best / least - 1), rel=1e-3)
    assert "Cost rate π" in frame["html"]["details"].partition('<tr class="marked">')[2].partition("</tr>")[0]


def test_the_axes_widen_for_a_slider_but_not_under_a_handle():
    for may_widen in (True, False):
        (frame,), axes, before = frames_for(EXAMPLE_1, "ordering_cost", (9000,), may_widen)
        assert (axes != before, mark(frame, "star")["x"][0] is not None) == (may_widen, may_widen)


@pytest.mark.parametrize(
    "scenario",
    [
        *(preset.scenario for preset in PRESETS.values()),
        *(random_scenario(seed, items=1 + seed % 3, wild=True) for seed in range(6)),
        # The other seeds below 10 have no optimum, so the page has nothing to drag.
        *(extreme_scenario(seed, items=1 + seed % 3, steps=1 + seed % 4) for seed in (1, 3, 5, 6, 7, 8, 9)),
    ],
)
def test_a_frame_has_the_answer_or_the_reason_that_there_is_none(scenario):
    values = (-1, *(scenario.ordering_cost * np.array([0.02, 1, 2])).tolist())
    for cost, frame in zip(values, frames_for(scenario, "ordering_cost", values)[0], strict=True):
        try:
            expected = text.quantity(solve(scenario.replace({"ordering_cost": cost})).quantities[0])
            assert mark(frame, "star")["x"][0] is not None
        except ScenarioError as error:
            expected = error.problems[0].message
        assert expected in html.unescape(frame["html"]["answer"])


@pytest.mark.parametrize("path", ["ordering_cost", "items.0.deterioration", "items.1.attach_rate"])
@pytest.mark.parametrize(
    "scenario",
    [*(preset.scenario for preset in PRESETS.values()), *(random_scenario(seed, wild=True) for seed in range(4))],
)
def test_a_frame_says_what_typing_its_value_does(scenario, path):
    values = tuple((scenario.numbers()[path] or 0.1) * share for share in (0.1, 2))
    for value, frame in zip(values, frames_for(scenario, path, values)[0], strict=True):
        (typed,) = frames_of([solve(scenario.replace({path: value}))], 1, True)
        assert frame["html"] == typed.html


@pytest.mark.parametrize(("scenario", "item"), [(EXAMPLE_2, 1), (random_scenario(1, items=3, kinds=["power"]), 2)])
def test_each_position_of_the_own_point_has_its_cost_and_its_stock(scenario, item):
    optimum, points = solve(scenario), {"a": (0.1, 0.4), "b": (0.4, 0.4), "c": (0.7, 0.8)}
    axes = new_axes(frames_of([optimum], item, False)).stock
    for key, frame in unpacked(point_frames(optimum, (0, item), points, axes)).items():
        lead, shown = points[key]
        periods = [lead, *[max(lead, optimum.periods[1])] * (item - 1), shown]
        flags = [False, *[optimum.just_over[1] and lead <= optimum.periods[1]] * (item - 1), False]
        assert f"π = {oracle.cost_rate(scenario, periods, flags):.2f}" in frame["html"]["own"]
        (curve,) = frame["pictures"]["stock"]["added"]
        quantity = oracle.integrate_stock(scenario, periods, 0, 0)[0]
        assert curve["y"][0] == pytest.approx(axes.stock_height(0, quantity), abs=1e-3)


def test_example_1_solves_to_the_same_digits_alone_or_among_others():
    scenarios = [EXAMPLE_1.replace({"ordering_cost": cost}) for cost in range(10, 1000, 30)]
    assert solve_many(scenarios) == [solve(scenario) for scenario in scenarios]


def test_a_large_scenario_gets_no_frames():
    assert can_make_frames(PRESETS["Camera kit"].scenario, 1)
    assert not can_make_frames(random_scenario(1, steps=20), 1)
    assert not can_make_frames(random_scenario(1, items=20), 1)


def test_along_a_stock_effect_the_papers_answer_is_shown_only_at_0():
    values = (0, 0.5, 2)
    for value, frame in zip(values, frames_for(EXAMPLE_1, "items.0.stock_effect", values)[0], strict=True):
        best = solve(scenario := EXAMPLE_1.replace({"items.0.stock_effect": value}))
        assert text.cost(oracle.cost_rate(scenario, best.periods, best.just_over)) in frame["html"]["answer"]
        said = ["has no stock effect" in frame["html"]["details"], "burden" in frame["html"]["warning"]]
        assert said == [value > 0] * 2


def test_a_drag_has_both_answers_wherever_a_shelf_is_empty_for_long():
    scenarios = [YOGHURT.replace({"ordering_cost": cost}) for cost in (20, 40, 80)]
    for scenario, frame in zip(scenarios, frames_of(list(map(solve, scenarios)), 1, False), strict=True):
        paid = 2 * oracle.brute_force(scenario.replace({"common_period": True}))
        advice, second = frame.html["answer"].split('<p class="second')
        assert f"You pay {paid:.2f} € per day" in advice
        assert f"π = {text.cost(solve(scenario).cost_rate)}" in second


def test_a_drag_draws_and_names_the_advised_stock_only_where_a_shelf_is_empty_for_long():
    path, values, titled = "items.1.holding.factor", (1, 0.2), []
    for value, frame in zip(values, frames_for(EXAMPLE_1, path, values)[0], strict=True):
        titled.append(["Advised" in frame["html"]["stock-title"], "Not advised" in frame["html"]["grid-title"]])
        drawn = solve(EXAMPLE_1.replace({path: value}).replace({"common_period": value < 1}))
        labels = [note["text"] for note in frame["pictures"]["stock"]["layout"]["annotations"]]
        assert f"Item 2: {drawn.quantities[1]:.2f} units" in labels
    assert titled == [[False, False], [True, True]]
