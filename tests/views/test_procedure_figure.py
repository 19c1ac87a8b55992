"""The whole of the paper's Figure 2 or 3, for any scenario."""

import itertools
import re

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests.views.traces import traces
from twoitem import ScenarioError, example, figure, solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.paper import obstacles, trace_procedure
from twoitem.views import theme
from twoitem.views.teaching.procedure_figure import ProcedurePicture

FREE_AT_FIRST = {f"items.{item}.{key}": 1e-4 for item in (0, 1) for key in ("holding.rates.0", "deterioration")}
SCENARIOS = [
    *(preset.scenario for preset in PRESETS.values() if not obstacles(preset.scenario)),
    EXAMPLE_1.replace({"name": "First point far outside", **FREE_AT_FIRST}),
    EXAMPLE_1.replace({"name": "All points far outside", "ordering_cost": 1e6}),
    EXAMPLE_1.replace({"name": "All points near 0", "ordering_cost": 1e-3}),
    *(random_scenario(seed, steps=(None, 3, 8, 40)[seed % 4], wild=seed % 3 == 0) for seed in range(24)),
]
PHONE = (288, 210)


def label_boxes(drawn, size):
    """Each label's words and its left, bottom, right and top in pixels, with the widths of Arial's letters."""
    for note in filter(lambda note: note["text"], drawn["layout"]["annotations"]):
        lines = re.sub("</?b>", "", note["text"]).split("<br>")
        widths = {"H": 0.72, "Q": 0.78, "C": 0.72, "P": 0.67, "(": 0.33, ")": 0.33, " ": 0.28, ",": 0.28, ".": 0.28}
        width = max(
            sum(widths.get(letter, 0.42 if "₀" <= letter <= "₉" else 0.57) for letter in line) for line in lines
        )
        extent = note["font"]["size"] * np.array([width, 1.2 * len(lines)])
        if "ax" in note:
            corner = np.multiply([note["ax"], note["ay"]], size) - extent / 2
        else:
            corner = np.multiply([note["x"], note["y"]], size) - [0, extent[1]]
        yield " ".join(lines), (*corner, *(corner + extent))


def overlaps(boxes):
    return [
        (first, second)
        for (first, one), (second, other) in itertools.combinations(boxes, 2)
        if (first or second) and all(one[at] < other[at + 2] and other[at] < one[at + 2] for at in (0, 1))
    ]


def test_the_scenarios_include_the_hard_kinds():
    procedures = list(map(trace_procedure, SCENARIOS))
    assert sum(bool(each.cycle) for each in procedures) >= 5
    assert max(each.iterations[0].point[1] / each.policy.periods[1] for each in procedures) > 100


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.name)
def test_every_point_has_a_label_that_covers_no_other_label_and_no_mark(scenario):
    procedure = trace_procedure(scenario)
    picture = ProcedurePicture(solve(scenario), procedure, PHONE)
    drawn = picture.figure(540)
    least = np.subtract(PHONE, 42 * ("xaxis2" in drawn["layout"]))
    for size in (least, least * [2, 1], least * [1.3, 2]):
        boxes = list(label_boxes(drawn, size))
        marks = [each for each in drawn["data"] if "marker" in each]
        centres = np.concatenate([np.transpose([each["x"], each["y"]]) * size for each in marks])
        assert overlaps([*boxes, *(("", (*(centre - 5), *(centre + 5))) for centre in centres)]) == []
        assert all(min(box) >= 0 and (box[2:] <= size).all() for _, box in boxes)
    solved = [near.solution for near in procedure.neighbours if near.solution]
    expected = {
        "P": [each.point for each in procedure.iterations],
        "Q": [each.point for each in solved],
        "C": [each.periods for each in procedure.candidates],
    }
    notes = [note for note in drawn["layout"]["annotations"] if "ax" in note]
    for letter, points in expected.items():
        for number, point in enumerate(points, start=1):
            name = letter + "".join(chr(ord("₀") + int(digit)) for digit in str(number))
            (note,) = [note for note in notes if name in re.split(" = | =<br>", note["text"])]
            scales = zip("xy", (picture.plane.x.scale, picture.plane.y.scale), strict=True)
            assert [np.interp(note[key], *scale[::-1]) for key, scale in scales] == pytest.approx(point, rel=1e-3)
    arrows = [note for note in notes if not note["text"]]
    assert len(arrows) == len(procedure.iterations) + bool(procedure.cycle)


@pytest.mark.parametrize(
    ("scenario", "shaded"),
    [(EXAMPLE_1, {"H(8, 6)", "H(8, 5)", "H(9, 5)"}), (EXAMPLE_2, {"H(11, 5)", "H(11, 6)", "H(10, 6)"})],
)
def test_the_papers_figures_have_every_cell_and_its_shaded_ones(scenario, shaded):
    drawn = figure(scenario, "procedure").to_plotly_json()
    names = [note for note in drawn["layout"]["annotations"] if note["text"].startswith("H")]
    x, y = (np.reshape(drawn["data"][0][key], (-1, 6))[:, :4] for key in "xy")
    inside = {
        name["text"]
        for name, (across, up) in itertools.product(names, zip(x, y, strict=True))
        if min(across) < name["x"] < max(across) and min(up) < name["y"] < max(up)
    }
    assert (len(names), inside) == (6, shaded)
    for axis in ("xaxis", "yaxis"):
        assert {"0", "0.2", "0.4"} <= set(drawn["layout"][axis]["ticktext"])
        assert "(years)" in drawn["layout"][axis]["title"]["text"]


def test_the_figure_explains_itself_without_colour():
    drawn = figure(EXAMPLE_1, "procedure").to_plotly_json()
    title, named = drawn["layout"]["title"], traces(drawn)
    assert title["text"] == "Example 1 · The paper's procedure"
    assert "(0.3757, 0.4), π = 1155.23" in title["subtitle"]["text"]
    marks = ["Best periods", "Candidate", "Excluded", "Paper's procedure", "Exact optimum"]
    assert len({named[name]["marker"]["symbol"] for name in marks}) == len(marks)
    assert (
        len({named[name]["line"].get("dash") for name in ("Step 1's path", "To nearest point", "Next h starts")}) == 3
    )
    assert named["Nearby cell, kept"]["fillpattern"] == drawn["data"][0]["fillpattern"]
    assert named["Not allowed"]["marker"]["color"] == theme.FORBIDDEN


def test_there_is_no_figure_where_the_procedure_does_not_apply():
    with pytest.raises(ScenarioError, match="make every item retroactive"):
        figure(example("Incremental costs"), "procedure")
