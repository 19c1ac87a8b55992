"""The H-cell grid."""

import itertools

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.views.traces import traces
from twoitem import solve
from twoitem.model.presets import EXAMPLE_2, PRESETS
from twoitem.solvers.cell_optima import cell_optima
from twoitem.views.policy.grid import grid_figure, grid_plane


def test_the_grid_shades_each_cell_by_its_best_cost():
    optimum = solve(EXAMPLE_2)
    figure = grid_figure(optimum, cell_optima(optimum), [solve(EXAMPLE_2, "paper")])
    drawn, across = traces(figure), figure["layout"]["xaxis"]
    for lead, companion in itertools.product(range(3), repeat=2):
        best = oracle.brute_force(EXAMPLE_2, 600, horizon=1, cell={0: lead, 1: companion})
        assert drawn["heatmap"]["z"][companion, lead] == pytest.approx(
            100 * (best / optimum.cost_rate - 1) if lead <= companion else np.nan, abs=2e-3, nan_ok=True
        )
    assert drawn["Exact optimum"]["x"] == [across["tickvals"][across["ticktext"].index("0.4")]]
    assert drawn["Paper's procedure"]["x"][0] / drawn["Exact optimum"]["x"][0] == pytest.approx(0.3487 / 0.4, abs=2e-4)
    assert "just over 0.4" in drawn["Exact optimum"]["hovertext"]
    labels = {note["text"] for note in figure["layout"]["annotations"] if note["text"].startswith("H(")}
    assert labels == {"H(11, 7)", "H(11, 6)", "H(11, 5)", "H(10, 6)", "H(10, 5)", "H(9, 5)"}


def test_a_crowded_grid_puts_its_rates_on_the_edges():
    optimum = solve(random_scenario(3, steps=20, kinds=["exponential"]))
    figure = grid_figure(optimum, cell_optima(optimum))
    assert traces(figure)["heatmap"]["z"].shape == (20, 20)
    assert figure["layout"]["xaxis2"]["ticktext"][0] == f"{optimum.scenario.items[0].holding.rates[0]:.3g}"


@pytest.mark.parametrize("preset", PRESETS)
def test_no_label_on_the_grid_lies_across_the_diagonal_or_an_edge(preset):
    optimum = solve(PRESETS[preset].scenario)
    plane = grid_plane(optimum, cell_optima(optimum))
    for label, least_width in plane.cell_labels.values():
        right, foot = label["x"] + 6 * len(label["text"]) / least_width, label["y"] - 0.05
        assert not ((label["x"] < plane.x.places) & (plane.x.places < right)).any()
        assert np.interp(right, plane.x.places, plane.x.edges) <= np.interp(foot, plane.y.places, plane.y.edges)


def test_the_legend_explains_blank_cells_where_there_are_some():
    for common in (False, True):
        optimum = solve(EXAMPLE_2.replace({"common_period": common}))
        assert ("Blank: no policy" in traces(grid_figure(optimum, cell_optima(optimum)))) == common
