"""The figures and questions of the Method page."""

import itertools
import re

import pytest

from tests.samples import OSCILLATION
from tests.views.traces import traces
from twoitem import solve
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching.walkthrough import walkthrough
from twoitem.views.teaching.method_figures import MoveFigures


@pytest.mark.parametrize("scenario", [EXAMPLE_1, EXAMPLE_2, OSCILLATION], ids=lambda scenario: scenario.name)
def test_labels_of_nearby_points_never_overlap(scenario):
    optimum, trace = solve(scenario), trace_procedure(scenario)
    figures, most = MoveFigures(optimum, trace), 0
    for move in walkthrough(optimum, trace):
        figure = figures.figure(move)
        labels = [note for note in figure["layout"]["annotations"] if "ax" in note and note["text"]]
        extents = [
            (
                note["x"] * 480 + note["ax"],
                note["y"] * 440 - note["ay"],
                3.5 * len(re.sub("</?b>", "", note["text"])) + 3,
            )
            for note in labels
        ]
        most = max(most, len(extents))
        for one, other in itertools.combinations(extents, 2):
            assert abs(one[0] - other[0]) > one[2] + other[2] or abs(one[1] - other[1]) > 18
        cells = " ".join(note["text"] for note in figure["layout"]["annotations"] if "bgcolor" in note)
        assert all(cell_name(scenario, cell) in cells for cell in move.focus)
    assert most >= 4
    assert len(traces(figure)["Candidate"]["x"]) == len(trace.candidates)
