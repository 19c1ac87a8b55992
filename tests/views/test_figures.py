"""The numbers that figures plot, and the documents made from them."""

import itertools
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import HOSTILE_NAMES, OSCILLATION, named
from twoitem import solve, sweep
from twoitem.analysis import sensitivity
from twoitem.analysis.cost_surface import CostSurface, one_cell_surface
from twoitem.analysis.explain import cell_name
from twoitem.analysis.inputs import inputs_of
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching.walkthrough import walkthrough
from twoitem.views import theme
from twoitem.views.documents import handout
from twoitem.views.latex import latex_table
from twoitem.views.policy import curves
from twoitem.views.policy.grid import grid_figure, grid_plane
from twoitem.views.sensitivity.sensitivity_figures import line_figure, map_figure, tornado_figure
from twoitem.views.surface import contour_map, surface_3d
from twoitem.views.teaching.method_figures import MoveFigures


def traces(figure):
    """By name, or by type if unnamed. Plotly itself checks that the figure is valid."""
    go.Figure(figure)
    return {trace.get("name") or trace["type"]: trace for trace in figure["data"]}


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


def test_stock_runs_from_the_order_to_zero_as_the_equations_say():
    policy = solve(PRESETS["Where π misleads"].scenario)
    drawn = traces(curves.stock_figure(policy))
    for item, name in enumerate(policy.scenario.item_names):
        times, stock = drawn[name]["x"], drawn[name]["y"]
        quantity, stock_time, _ = oracle.integrate_stock(policy.scenario, policy.periods, item, 0)
        assert (stock[0], stock[-1], times[-1]) == pytest.approx((quantity, 0, policy.periods[item]))
        assert np.trapezoid(stock, times) == pytest.approx(stock_time, rel=1e-3)


def test_the_breakdown_adds_up():
    policy = solve(random_scenario(1, items=6))
    assert sum(traces(curves.breakdown_figure(policy))["bar"]["x"]) == pytest.approx(
        policy.cost_rate * sum(policy.periods)
    )


def test_patches_meet_at_cliffs_and_stay_above_the_diagonal():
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
    rates = np.array([oracle.cost_rate(common, point) for point in zip(line["x"], line["y"], strict=True)])
    shown = np.isfinite(line["z"])
    assert line["x"][shown].min() < optimum.periods[0] < line["x"][shown].max()
    assert line["z"][shown] == pytest.approx(rates[shown], rel=0.01)
    assert figure["mesh3d"]["z"].min() < optimum.cost_rate <= rates.min()


@pytest.mark.parametrize("preset", PRESETS)
def test_no_label_on_the_grid_lies_across_the_diagonal_or_an_edge(preset):
    optimum = solve(PRESETS[preset].scenario)
    plane = grid_plane(optimum, cell_optima(optimum))
    for label, least_width in plane.cell_labels.values():
        right, foot = label["x"] + 6 * len(label["text"]) / least_width, label["y"] - 0.05
        assert not ((label["x"] < plane.x.places) & (plane.x.places < right)).any()
        assert np.interp(right, plane.x.places, plane.x.edges) <= np.interp(foot, plane.y.places, plane.y.edges)


def test_the_map_loads_round_values():
    assert sensitivity.round_near(381.40704, 100, 1500, 200) == 380
    assert sensitivity.round_near(0.1234, 0.1234, 0.5, 200) == 0.1234


def test_the_contour_map_holds_other_companions_as_it_says():
    optimum = solve(PRESETS["Camera kit"].scenario)
    contour = traces(contour_map.contour_figure(CostSurface(optimum, 2), [optimum]))["contour"]
    lead, shown = contour["x"][20], contour["y"][40]
    periods = [lead, max(lead, optimum.periods[1]), shown, max(lead, optimum.periods[3])]
    assert contour["z"][40, 20] == pytest.approx(oracle.cost_rate(optimum.scenario, periods))


def test_a_slice_has_a_closed_and_an_open_dot_at_a_jump():
    optimum = solve(EXAMPLE_2)
    drawn = traces(contour_map.slice_figure(CostSurface(optimum), 0, optimum.periods, optimum.just_over))
    assert drawn["Paid at the break"]["x"] == drawn["Only approached"]["x"] == (0.2, 0.4)
    assert drawn["Paid at the break"]["y"][1] == pytest.approx(oracle.cost_rate(EXAMPLE_2, optimum.periods))
    assert drawn["Only approached"]["y"][1] == pytest.approx(1141.2378187)


def test_one_cells_smooth_surface_is_lowest_at_its_solution_point():
    surface, words = one_cell_surface(EXAMPLE_1, [0, 1], (0, 0))
    assert "(0.3893, 0.5705): in H(9, 6)" in words
    assert "Exact optimum" not in traces(surface_3d.surface_figure(surface, [surface.optimum]))


@pytest.mark.parametrize("scenario", [EXAMPLE_1, EXAMPLE_2, OSCILLATION], ids=lambda scenario: scenario.name)
def test_labels_of_nearby_points_never_overlap(scenario):
    optimum, trace = solve(scenario), trace_procedure(scenario)
    drawings, most = MoveFigures(optimum, trace), 0
    for move in walkthrough(optimum, trace):
        figure = drawings.figure(move)
        labels = [note for note in figure["layout"]["annotations"] if "ax" in note and note["text"]]
        boxes = [
            (
                note["x"] * 480 + note["ax"],
                note["y"] * 440 - note["ay"],
                3.5 * len(re.sub("</?b>", "", note["text"])) + 3,
            )
            for note in labels
        ]
        most = max(most, len(boxes))
        for one, other in itertools.combinations(boxes, 2):
            assert abs(one[0] - other[0]) > one[2] + other[2] or abs(one[1] - other[1]) > 18
        cells = " ".join(note["text"] for note in figure["layout"]["annotations"] if "bgcolor" in note)
        assert all(cell_name(scenario, cell) in cells for cell in move.focus)
    assert most >= 4
    assert len(traces(figure)["Candidate"]["x"]) == len(trace.candidates)


def test_sensitivity_figures():
    optimum = solve(EXAMPLE_1)
    inputs = inputs_of(optimum, [0, 1])
    cost, rate = inputs[0], next(each for each in inputs if each.path == "items.1.attach_rate")
    changes = sensitivity.changes(optimum, inputs, (-0.2, 0.2))
    bars = traces(tornado_figure(changes, "cost_rate", optimum.cost_rate, "π"))
    dearer = solve(EXAMPLE_1.replace({"ordering_cost": 600}))
    assert bars["Input +20%"]["x"][0] == pytest.approx(100 * (dearer.cost_rate / optimum.cost_rate - 1))

    line = sensitivity.along(EXAMPLE_1, "ordering_cost", 600, 1000)
    assert not np.isnan(traces(line_figure(optimum, line, cost, "cost_rate", [0, 1]))["Exact optimum"]["y"]).any()
    periods = traces(line_figure(optimum, line, cost, "period", [0, 1]))["Item 2"]["y"]
    (gap,) = np.isnan(periods).nonzero()[0]
    assert periods[gap - 1] == 0.4 < 0.5 < periods[gap + 1]

    frame = sweep(EXAMPLE_1, {rate.path: [0.1, 0.2], cost.path: [500, 600, 700]})
    assert traces(map_figure(optimum, frame, cost, rate, [0, 1], False))["heatmap"]["z"][1, 1] == pytest.approx(
        dearer.cost_rate
    )
    assert "H(9, 5)" in [
        note["text"] for note in map_figure(optimum, frame, cost, rate, [0, 1], True)["layout"]["annotations"]
    ]


def test_latex_escapes_names_and_sets_symbols():
    assert r"50\% \& \textbackslash{}input\{x\} & $\theta$$_{12}$ \\" in latex_table([[r"50% & \input{x}", "θ₁₂"]])


@pytest.mark.parametrize("name", HOSTILE_NAMES)
def test_names_stay_text(name):
    assert not re.search("[<>]", theme.safe(name))
    page = handout(solve(named(name))).decode()
    assert page.count("</script>") == 2
    assert "<img src=x" not in page
    assert "1155.18" in page
