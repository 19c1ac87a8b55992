"""The cost surface: in 3-D, as a contour map and in cross-sections."""

import itertools
import re

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.views.traces import traces
from twoitem import solve
from twoitem.analysis.cost_surface import CostSurface, describe_minimum, one_cell_surface
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.views import theme
from twoitem.views.surface import contour_map, surface_3d

SCENARIOS = {
    **{name: preset.scenario for name, preset in PRESETS.items()},
    "equal rates": EXAMPLE_1.replace({"items.0.holding.rates": [8, 8, 8], "items.1.holding.rates": [4, 4, 4]}),
    "breaks out of view": EXAMPLE_1.replace({"ordering_cost": 5}),
    **{
        f"generated {seed}": random_scenario(
            seed, items=2 + (seed % 7 == 0), steps=2, modes=["retroactive", "incremental"], wild=seed % 2 == 1
        ).replace({"common_period": seed % 5 == 0, "period_step": 0.05 if seed % 6 == 0 else None})
        for seed in range(30)
    },
}
every_scenario = pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)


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
    line = figure["Allowed: equal periods"]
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
    assert drawn["At the jump"]["x"] == drawn["Just after it"]["x"] == (0.2, 0.4)
    assert drawn["At the jump"]["y"][1] == pytest.approx(oracle.cost_rate(EXAMPLE_2, optimum.periods))
    assert drawn["Just after it"]["y"][1] == pytest.approx(1141.2378187)


def test_one_cells_smooth_surface_is_lowest_at_its_solution_point():
    surface, words = one_cell_surface(EXAMPLE_1, [0, 1], (0, 0))
    assert "(0.3893, 0.5705). But there the real rates are 9 and 6." in words
    assert "Exact optimum" not in traces(contour_map.contour_figure(surface, [surface.optimum]))


def is_level(scenario, periods):
    """Whether (19) and (20) hold: each marginal cost, from either side, equals π."""
    cost_rate = oracle.cost_rate(scenario, periods)
    for step in 1e-6 * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]]) * periods:
        slope = (oracle.cost_rate(scenario, periods + step) - cost_rate) / step.sum()
        if abs(slope) * sum(periods) > 1e-4 * cost_rate:
            return False
    return True


@every_scenario
def test_what_is_said_of_each_cells_extended_surface_is_true(scenario):
    shown = scenario.items[:2]
    for cell in itertools.product(*(range(len(item.holding.rates)) for item in shown)):
        rates = [item.holding.rates[step] for item, step in zip(shown, cell, strict=True)]
        flat = scenario.replace({f"items.{item}.holding": {"rates": [rate]} for item, rate in enumerate(rates)})
        surface, words = one_cell_surface(scenario, [0, 1], cell)
        best = surface.optimum
        said = [float(each) for each in re.findall(r"\d+\.?\d*", words.partition(" too.")[0])]
        assert said[:2] == pytest.approx(rates, 5e-3)  # A computed rate has three digits.
        assert said[2:4] == pytest.approx(best.periods[:2], 1e-3)
        assert oracle.cost_rate(flat, best.periods, best.just_over) <= oracle.brute_force(flat, 40) * (1 + 1e-9)
        level = len(scenario.items) == 2 and is_level(flat, np.array(best.periods))
        assert surface.solves_19_and_20() == level
        if all(item.holding.mode == "retroactive" for item in shown):
            real = [oracle._rate(item, period) for item, period in zip(shown, best.periods, strict=False)]
            assert (said[4:6], "But there" in words) == (pytest.approx(real, 1e-4), real != rates)
        else:
            assert "real rate" not in words


@every_scenario
def test_walls_and_jumps_are_mentioned_only_if_there_are_some(scenario):
    surface = CostSurface(optimum := solve(scenario))
    figure = surface_3d.surface_figure(surface, [optimum])
    words, walls = surface_3d.describe_3d(surface, figure), traces(figure).get("Walls")

    def jumps(point):
        """Whether π differs on the two sides of the point, along either period."""
        periods = [*point, *np.maximum(optimum.periods[2:], point[0])]
        sides = [[item == over for item in range(len(periods))] for over in (-1, 0, 1)]
        return np.ptp([oracle.cost_rate(scenario, periods, side) for side in sides]) > 1e-6

    assert ("wall" in words) == bool(walls)
    if walls:
        assert any(map(jumps, zip(walls["x"], walls["y"], strict=True)))
    if "no jumps" in words:
        breaks = [edge for item in scenario.items for edge in item.holding.breaks]
        assert not any(jumps([edge, edge]) for edge in breaks)
    assert scenario.name != "Incremental costs" or "no jumps" in words
    # Without "allowed", the sentence claims that no point of the picture is lower.
    if "allowed" not in describe_minimum(optimum, [0, 1]):
        assert figure["data"][0]["z"].min() >= optimum.cost_rate * (1 - 1e-9)


@pytest.mark.parametrize("name", PRESETS)
def test_in_3d_pi_has_its_height_and_no_name_covers_another_cell(name):
    scenario = PRESETS[name].scenario
    surface = CostSurface(optimum := solve(scenario))
    scene = surface_3d.surface_figure(surface, [optimum])["layout"]["scene"]
    floor, ceiling = scene["zaxis"]["range"]
    assert np.ptp(surface_3d.on_screen(scene, np.array([[0, 0], [0, 0], [floor, ceiling]]))[1]) > 180
    names = [note for note in scene["annotations"] if note["text"].startswith("H(")]
    # The optimum's name comes first, and stands apart with a line to the star.
    best = names.pop(0)
    assert best["text"] == cell_name(scenario, optimum.steps)
    assert [best["x"], best["y"], best["showarrow"]] == [*optimum.periods[:2], True]
    for note, patch in itertools.product(names, surface.patches(70)):
        points = np.array([each[patch.cost_rate <= ceiling] for each in (patch.lead, patch.companion, patch.cost_rate)])
        across, up = abs(surface_3d.on_screen(scene, points - np.array([[note[axis]] for axis in "xyz"])))
        covers = ((across < 2.8 * len(note["text"])) & (up < 7)).any()
        assert covers == (note["text"] == cell_name(scenario, patch.steps))


@pytest.mark.parametrize("name", PRESETS)
def test_each_label_of_the_map_is_true_where_it_stands(name):
    scenario = PRESETS[name].scenario
    surface = CostSurface(optimum := solve(scenario))
    notes = contour_map.contour_figure(surface, [optimum])["layout"]["annotations"]
    levels, names = ([note for note in notes if re.match(start, note["text"])] for start in (r"\d", "H"))
    assert min(len(levels), len(names)) >= 3
    for note in levels:
        periods = [note["x"], note["y"], *np.maximum(optimum.periods[2:], note["x"])]
        assert oracle.cost_rate(scenario, periods) == pytest.approx(float(note["text"]), 2e-3)
    for note in names:
        rates = oracle._rate(scenario.items[0], note["x"], "right"), oracle._rate(scenario.items[1], note["y"])
        assert note["text"] == "H({:g}, {:g})".format(*rates)


@every_scenario
def test_the_optimums_cell_is_named_in_both_pictures_however_small(scenario):
    surface = CostSurface(optimum := solve(scenario))
    name = cell_name(scenario, optimum.steps)
    layout = contour_map.contour_figure(surface, [optimum])["layout"]
    assert (name, 0) in zip(
        (note["text"] for note in layout["annotations"]), layout["meta"]["least_widths"], strict=True
    )
    layout = surface_3d.surface_figure(surface, [optimum])["layout"]
    assert layout["scene"]["annotations"][0]["text"] == name
    assert layout["meta"]["names_room"][0] > 10


@every_scenario
def test_grey_is_what_is_not_allowed_in_both_pictures(scenario):
    surface = CostSurface(optimum := solve(scenario))
    flat, solid = (draw(surface, [optimum]) for draw in (contour_map.contour_figure, surface_3d.surface_figure))
    greys = [
        each for each in flat["data"] + solid["data"] if theme.FORBIDDEN in (each.get("fillcolor"), each.get("color"))
    ]
    assert len(greys) == (2 if surface.ranges[0][1] > surface.ranges[1][0] else 0)
    assert all((np.array(grey["x"]) >= grey["y"]).all() for grey in greys)
    on_the_map = [*(note["text"] for note in flat["layout"]["annotations"]), *traces(flat)]
    assert any(words.startswith("Not allowed") for words in on_the_map) == bool(greys)
    assert ("Grey: not allowed" in surface_3d.describe_3d(surface, solid)) == bool(greys)
