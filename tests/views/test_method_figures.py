"""The figures and questions of the Method page."""

import re

import pytest

from benchmarks.generated import random_scenario
from tests.samples import OSCILLATION
from tests.views.test_procedure_figure import label_boxes, overlaps
from tests.views.traces import traces
from twoitem import cells, solve
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.paper import obstacles, trace_procedure
from twoitem.teaching.walkthrough import walkthrough
from twoitem.views.teaching.method_figures import best_points_figure, row_figures
from twoitem.views.teaching.method_frames import move_frames


@pytest.mark.parametrize("scenario", [EXAMPLE_1, EXAMPLE_2, OSCILLATION], ids=lambda scenario: scenario.name)
def test_labels_of_nearby_points_never_overlap(scenario):
    optimum, trace = solve(scenario), trace_procedure(scenario)
    most = 0
    for figure in (frame["figure"] for frame in move_frames(optimum, trace, cells(scenario))[:-2]):
        labels = [box for box in label_boxes(figure, (288, 210)) if box[0][0] in "PQC" and "limit" not in box[0]]
        most = max(most, len(labels))
        assert overlaps(labels) == []
    assert most >= 4
    assert len(traces(figure)["Candidate"]["x"]) == len(trace.candidates)


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if not obstacles(preset.scenario)])
def test_each_move_names_its_cells_and_has_a_legend_of_what_is_drawn(name):
    scenario = PRESETS[name].scenario
    optimum, trace = solve(scenario), trace_procedure(scenario)
    frames, legends, margins = move_frames(optimum, trace, cells(scenario)), [], []
    for move, frame in zip(walkthrough(optimum, trace)[:-2], frames, strict=False):
        figure, layout = frame["figure"], frame["figure"]["layout"]
        assert layout["xaxis"]["ticktext"] == frames[-1]["figure"]["layout"]["xaxis"]["ticktext"]
        in_view = [note for note in layout["annotations"] if 0 <= note["x"] <= 1 >= note["y"] >= 0]
        names = {re.sub("</?b>", "", note["text"]) for note in in_view}
        blue = [near.cell for near in trace.neighbours if near.solution and move.shaded]
        assert names >= {
            *re.findall(r"H\(.*?\)", move.narration),
            *(cell_name(scenario, c) for c in [*move.focus, *blue]),
        }
        in_legend = [each for each in figure["data"] if each["showlegend"]]
        assert all(each["x"][0] is not None for each in in_legend)
        legends.append({each["name"] for each in in_legend})
        margins.append(layout["margin"])
    assert legends[:2] == [set(), {"Best periods"}]
    assert margins == [margins[0]] * len(margins)


def test_the_questions_and_the_marked_candidate_agree_with_the_papers_example_1():
    frames = move_frames(solve(EXAMPLE_1), trace_procedure(EXAMPLE_1), cells(EXAMPLE_1))
    questions = [frame["question"] for frame in frames if frame["question"]]
    answers = [[each["label"] for each in question["choices"] if each["right"]] for question in questions]
    assert answers[:2] == [["H(9, 6)"], ["H(9, 6)"]]
    asked = [re.search(r"Does (H.+) give", question["words"])[1] for question in questions[2:]]
    kept = {cell for cell, answer in zip(asked, answers[2:], strict=True) if answer == ["Yes"]}
    assert kept == {"H(8, 5)", "H(8, 6)", "H(9, 5)"}
    (marked,) = re.findall(r'class="marked".*?</tr>', frames[-2]["table"], flags=re.S)
    assert "1155.23" in marked


@pytest.mark.parametrize("seed", range(6))
def test_each_row_of_the_table_marks_the_cell_that_holds_its_point(seed):
    scenario = random_scenario(seed, items=2 + seed % 2, steps=(3, 40)[seed > 3])
    table, items = cells(scenario), (0, len(scenario.items) - 1)
    figures = row_figures(*best_points_figure(solve(scenario), table, items), table)
    assert len(figures) == min(len(table), 10)
    for row, figure in enumerate(figures):
        # The first row's point has the star.
        yellow, point = figure["data"][0], figure["data"][-1]
        assert point["marker"]["symbol"] == ("triangle-up" if row else "star")
        for axis in "xy":
            assert min(yellow[axis][:4]) <= point[axis][0] <= max(yellow[axis][:4])


def test_the_last_two_moves_show_the_whole_procedure():
    *_, before, answer, last = move_frames(solve(EXAMPLE_2), trace_procedure(EXAMPLE_2), cells(EXAMPLE_2))
    assert "Paper's procedure" not in traces(before["figure"])
    for figure in (answer["figure"], last["figure"], *last["row_figures"]):
        counts = [len(traces(figure)[name]["x"]) for name in ("Best periods", "Candidate", "Paper's procedure")]
        assert (counts, figure["layout"]["xaxis"]["ticktext"][0]) == ([6, 4, 1], "0")
