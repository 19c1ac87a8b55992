"""The charts and tables of the Sensitivity page."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.samples import constant_item, scenario_of
from tests.views.traces import traces
from twoitem import sensitivity, solve
from twoitem.analysis.explain import cell_name
from twoitem.analysis.inputs import Input, input_at, inputs_of
from twoitem.analysis.ranges.study import along, round_near, study
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.views.latex import latex_table
from twoitem.views.sensitivity.curves import gap_figure, line_figure
from twoitem.views.sensitivity.input_map import map_figure
from twoitem.views.sensitivity.sensitivity_tables import change_note, change_rows
from twoitem.views.sensitivity.tornado import tornado_figure


def test_sensitivity_figures():
    optimum = solve(EXAMPLE_1)
    inputs = inputs_of(optimum, [0, 1])
    cost, attach_rate = inputs[0], next(each for each in inputs if each.path == "items.1.attach_rate")
    changes = sensitivity(EXAMPLE_1, changes=(-0.2, 0.2))
    bars = traces(tornado_figure(optimum.scenario, changes, "cost_rate", optimum.cost_rate, "π"))
    costlier = solve(EXAMPLE_1.replace({"ordering_cost": 600}))
    assert bars["Input 20% higher"]["x"][0] == pytest.approx(100 * (costlier.cost_rate / optimum.cost_rate - 1))

    line = along(EXAMPLE_1, "ordering_cost", 600, 1000)
    assert not np.isnan(traces(line_figure(optimum, line, cost, "cost_rate", [0, 1]))["Exact optimum"]["y"]).any()
    periods = traces(line_figure(optimum, line, cost, "period", [0, 1]))["Item 2"]["y"]
    (gap,) = np.isnan(periods).nonzero()[0]
    assert periods[gap - 1] == 0.4 < 0.5 < periods[gap + 1]

    frame = study(EXAMPLE_1, {attach_rate.path: [0.1, 0.2], cost.path: [500, 600, 700]}, False)
    assert traces(map_figure(EXAMPLE_1, frame, cost, attach_rate, [0, 1], "cost_rate"))["heatmap"]["z"][
        1, 1
    ] == pytest.approx(costlier.cost_rate)
    assert "H(9, 5)" in [
        note["text"]
        for note in map_figure(EXAMPLE_1, frame, cost, attach_rate, [0, 1], "cell")["layout"]["annotations"]
    ]


def test_the_map_loads_round_values():
    assert round_near(381.40704, 100, 1500, 200) == 380
    assert round_near(0.1234, 0.1234, 0.5, 200) == 0.1234


def test_the_table_and_the_tornado_follow_the_square_root_law():
    # For one item with constant demand, π = √(2·A·h·d). The unit cost has no effect, because nothing spoils.
    optimum = solve(scenario_of(constant_item(unit_cost=5)))
    changes = sensitivity(optimum.scenario, ["items.0.unit_cost", "ordering_cost"], (-0.75, 3))
    assert [row[-1] for row in change_rows(optimum, changes, [0])[1:]] == ["0.00%"] * 3 + ["−50.00%", "+100.00%"]
    figure = tornado_figure(optimum.scenario, changes, "cost_rate", optimum.cost_rate, "π")
    assert figure["layout"]["yaxis"]["ticktext"] == ["Ordering cost A", "Item 1: unit cost c₁"]
    assert traces(figure)["Input 300% higher"]["x"] == pytest.approx([100, 0])


COST, FACTOR = input_at(EXAMPLE_2, "ordering_cost", 500), input_at(EXAMPLE_2, "items.0.holding.factor", 1)
SOLD_OUT = "Item 1 sold out over 25% of the time"


def test_each_column_of_the_table_has_one_number_of_decimals():
    optimum = solve(EXAMPLE_2)
    rows = change_rows(optimum, sensitivity(EXAMPLE_2), [0, 1])
    assert rows[1][:5] == ["Base case", "–", "–", "just over 0.4000", "0.5014"]
    assert "just over 0.6000" in [row[4] for row in rows]
    for column in list(zip(*rows[1:], strict=True))[1:]:
        assert len({len(found[1]) for cell in column if (found := re.search(r"\d+\.?(\d*)", cell))}) == 1


def test_a_long_latex_table_is_cut_into_pages_and_explains_its_marks():
    optimum = solve(EXAMPLE_2)
    rows = change_rows(optimum, sensitivity(EXAMPLE_2), [0, 1])
    table = latex_table(rows, change_note(optimum, rows))
    assert table.isascii()
    assert table.count(r"\begin{tabular}") == table.count("Change & Value") == 2
    assert len([line for line in table.splitlines() if " & " in line]) == len(rows) + 1
    assert r"0.6000\rlap{$^{+}$}" in table
    assert "$^+$ means ``just over''" in table


def test_the_gap_is_drawn_with_its_worst_case():
    figure = gap_figure(along(EXAMPLE_2, COST.path, 100, 1500), COST)
    (note,) = figure["layout"]["annotations"]
    assert (note["x"], note["text"]) == (292.5, "Worst: 5.71%")
    frame = study(EXAMPLE_2, {FACTOR.path: [1, 2], COST.path: [400, 500, 600]}, True)
    gaps = traces(map_figure(EXAMPLE_2, frame, COST, FACTOR, [0, 1], "gap_percent"))["heatmap"]["z"]
    assert gaps[0, 1] == pytest.approx(100 * (1162.88 / 1141.238 - 1), abs=1e-3)


def test_each_item_has_its_own_diamonds():
    drawn = traces(line_figure(solve(EXAMPLE_2), along(EXAMPLE_2, COST.path, 500, 900), COST, "period", [0, 1]))
    first, second = (drawn[f"Item {number}, paper's procedure"] for number in (1, 2))
    assert (first["y"][0], second["y"][0]) == pytest.approx((0.3487, 0.5109), abs=1e-4)
    assert all(first["marker"][key] != second["marker"][key] for key in ("symbol", "color"))


def test_the_maps_legend_names_the_cell_of_every_colour():
    frame = study(EXAMPLE_2, {FACTOR.path: np.linspace(0.2, 3, 60), COST.path: np.linspace(-20, 1500, 60)}, False)
    drawn = traces(map_figure(EXAMPLE_2, frame, COST, FACTOR, [0, 1], "cell"))
    heatmap = drawn["heatmap"]
    for row, colour in zip(frame.itertuples(), heatmap["z"].ravel(), strict=True):
        if not row.error:
            name = cell_name(EXAMPLE_2, (int(row.step_1), int(row.step_2)))
            assert drawn[name]["marker"]["color"] == heatmap["colorscale"][2 * int(colour)][1]
    assert "No answer" in drawn


def test_results_with_an_item_sold_out_for_long_are_marked():
    # With free periods, an item that is costly to keep is stocked for a moment only.
    frame = along(EXAMPLE_1, FACTOR.path, 1, 20)
    marks = traces(line_figure(solve(EXAMPLE_1), frame, FACTOR, "cost_rate", [0, 1]))[SOLD_OUT]["x"]
    for factor, marked in ((marks[0] - 0.12, False), (marks[0], True), (20, True)):
        first, second = solve(EXAMPLE_1.replace({FACTOR.path: factor})).periods
        assert (first < 0.75 * second) == marked
    optimum, changes = solve(EXAMPLE_1), sensitivity(EXAMPLE_1, [FACTOR.path], [0, 19])
    assert len(traces(tornado_figure(EXAMPLE_1, changes, "cost_rate", optimum.cost_rate, "π"))[SOLD_OUT]["x"]) == 1
    rows = change_rows(optimum, changes, [0, 1])
    assert (rows[0][-1], rows[-1][-1]) == ("Sold out", f"{1 - first / second:.1%}")
    assert "not advice" in change_note(optimum, rows)


def test_a_tiny_gap_is_drawn_and_worded_as_tiny():
    frame = pd.DataFrame({"ordering_cost": [1.0, 2.0], "gap_percent": [5e-5, 4e-5]})
    layout = gap_figure(frame, Input("ordering_cost", "Ordering cost A", "per order", 1.0))["layout"]
    assert layout["yaxis"]["range"][1] >= 1 and layout["annotations"][0]["text"] == "Worst: under 0.001%"
