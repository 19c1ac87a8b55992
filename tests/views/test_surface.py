"""The cost surface: in 3-D, as a contour map and in cross-sections."""

import itertools

import numpy as np
import pytest

from tests import oracle
from tests.views.traces import traces
from twoitem import solve
from twoitem.analysis.cost_surface import CostSurface, one_cell_surface
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.views.surface import contour_map, surface_3d


def test_patches_end_at_breaks_and_stay_above_the_diagonal():
    optimum = solve(EXAMPLE_1)
    surface = CostSurface(optimum)
    for patch in surface.patches():
        assert (patch.lead <= patch.companion).all()
        middle = patch.lead.shape[0] // 2 + 1, 1
        assert patch.cost_rate[middle] == pytest.approx(
            oracle.cost_rate(EXAMPLE_1, [patch.lead[middle], patch.companion[middle]])
        )
    mesh = traces(surface_3d.surface_figure(surface, [optimum]))["mesh3d"]
    for axis, edge in itertools.product("xy", (0.2, 0.4)):
        corners = mesh[axis][[mesh["i"], mesh["j"], mesh["k"]]]
        assert not ((corners.min(axis=0) < edge) & (corners.max(axis=0) > edge)).any()


def test_a_wall_joins_the_costs_on_the_two_sides_of_its_break():
    optimum = solve(EXAMPLE_2)
    figure = surface_3d.surface_figure(CostSurface(optimum), [optimum])
    walls = traces(figure)["Walls"]
    at = (walls["x"] == 0.4) & (walls["y"] == walls["y"][walls["x"] == 0.4].max())
    sides = [oracle.cost_rate(EXAMPLE_2, [0.4, walls["y"][at][0]], [over, False]) for over in (False, True)]
    assert walls["z"][at].tolist() == pytest.approx(sides)
    notes = {note["text"]: note for note in figure["layout"]["scene"]["annotations"]}
    assert [notes["★"][axis] for axis in "xyz"] == pytest.approx([*optimum.periods, optimum.cost_rate])
    assert oracle.cost_rate(EXAMPLE_2, [notes["H(10, 5)"][axis] for axis in "xy"]) == pytest.approx(
        notes["H(10, 5)"]["z"]
    )


def test_with_a_common_period_the_allowed_line_is_drawn_and_the_star_is_its_lowest_point():
    optimum = solve(common := EXAMPLE_2.replace({"common_period": True}))
    figure = traces(surface_3d.surface_figure(CostSurface(optimum), [optimum]))
    line = figure["Allowed: a common period"]
    cost_rates = np.array([oracle.cost_rate(common, point) for point in zip(line["x"], line["y"], strict=True)])
    shown = np.isfinite(line["z"])
    assert line["x"][shown].min() < optimum.periods[0] < line["x"][shown].max()
    assert line["z"][shown] == pytest.approx(cost_rates[shown], rel=0.01)
    assert figure["mesh3d"]["z"].min() < optimum.cost_rate <= cost_rates.min()


def test_the_contour_map_gives_other_companions_the_periods_that_it_says():
    optimum = solve(PRESETS["Camera kit"].scenario)
    contour = traces(contour_map.contour_figure(CostSurface(optimum, 2), [optimum]))["contour"]
    lead, shown = contour["x"][20], contour["y"][40]
    periods = [lead, max(lead, optimum.periods[1]), shown, max(lead, optimum.periods[3])]
    assert contour["z"][40, 20] == pytest.approx(oracle.cost_rate(optimum.scenario, periods))


def test_a_cross_section_has_a_closed_and_an_open_dot_at_a_jump():
    optimum = solve(EXAMPLE_2)
    drawn = traces(contour_map.cross_section_figure(CostSurface(optimum), 0, optimum.periods, optimum.just_over))
    assert drawn["Paid at the break"]["x"] == drawn["Only approached"]["x"] == (0.2, 0.4)
    assert drawn["Paid at the break"]["y"][1] == pytest.approx(oracle.cost_rate(EXAMPLE_2, optimum.periods))
    assert drawn["Only approached"]["y"][1] == pytest.approx(1141.2378187)


def test_one_cells_smooth_surface_is_lowest_at_its_solution_point():
    surface, words = one_cell_surface(EXAMPLE_1, [0, 1], (0, 0))
    assert "(0.3893, 0.5705): in H(9, 6)" in words
    assert "Exact optimum" not in traces(surface_3d.surface_figure(surface, [surface.optimum]))
