"""The charts and tables of the Sensitivity page."""

import numpy as np
import pytest

from tests.samples import constant_item, scenario_of
from tests.views.traces import traces
from twoitem import solve, sweep
from twoitem.analysis import sensitivity
from twoitem.analysis.inputs import inputs_of
from twoitem.model.presets import EXAMPLE_1
from twoitem.views.sensitivity.sensitivity_figures import line_figure, map_figure, tornado_figure
from twoitem.views.sensitivity.sensitivity_tables import change_rows


def test_sensitivity_figures():
    optimum = solve(EXAMPLE_1)
    inputs = inputs_of(optimum, [0, 1])
    cost, attach_rate = inputs[0], next(each for each in inputs if each.path == "items.1.attach_rate")
    changes = sensitivity.changes(optimum, inputs, (-0.2, 0.2))
    bars = traces(tornado_figure(changes, "cost_rate", optimum.cost_rate, "π"))
    costlier = solve(EXAMPLE_1.replace({"ordering_cost": 600}))
    assert bars["Input 20% higher"]["x"][0] == pytest.approx(100 * (costlier.cost_rate / optimum.cost_rate - 1))

    line = sensitivity.along(EXAMPLE_1, "ordering_cost", 600, 1000)
    assert not np.isnan(traces(line_figure(optimum, line, cost, "cost_rate", [0, 1]))["Exact optimum"]["y"]).any()
    periods = traces(line_figure(optimum, line, cost, "period", [0, 1]))["Item 2"]["y"]
    (gap,) = np.isnan(periods).nonzero()[0]
    assert periods[gap - 1] == 0.4 < 0.5 < periods[gap + 1]

    frame = sweep(EXAMPLE_1, {attach_rate.path: [0.1, 0.2], cost.path: [500, 600, 700]})
    assert traces(map_figure(optimum, frame, cost, attach_rate, [0, 1], False))["heatmap"]["z"][1, 1] == pytest.approx(
        costlier.cost_rate
    )
    assert "H(9, 5)" in [
        note["text"] for note in map_figure(optimum, frame, cost, attach_rate, [0, 1], True)["layout"]["annotations"]
    ]


def test_the_map_loads_round_values():
    assert sensitivity.round_near(381.40704, 100, 1500, 200) == 380
    assert sensitivity.round_near(0.1234, 0.1234, 0.5, 200) == 0.1234


def test_the_table_and_the_tornado_follow_the_square_root_law():
    # For one item with constant demand, π = √(2·A·h·d). The unit cost has no effect, because nothing spoils.
    optimum = solve(scenario_of(constant_item(unit_cost=5)))
    inputs = [each for each in inputs_of(optimum, [0]) if each.path in ("ordering_cost", "items.0.unit_cost")]
    changes = sensitivity.changes(optimum, inputs[::-1], (-0.75, 3))
    assert [row[-1] for row in change_rows(optimum, changes, [0])[1:]] == ["0%", "0%", "−50%", "+100%"]
    figure = tornado_figure(changes, "cost_rate", optimum.cost_rate, "π")
    assert figure["layout"]["yaxis"]["ticktext"] == ["Ordering cost A", "Item 1: unit cost c₁"]
    assert traces(figure)["Input 300% higher"]["x"] == pytest.approx([100, 0])
