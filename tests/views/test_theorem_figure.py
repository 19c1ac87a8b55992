"""The chart of Theorem 1."""

from tests.views.traces import traces
from twoitem import solve
from twoitem.model.presets import PRESETS
from twoitem.teaching.theorems import Theorems
from twoitem.views.teaching.theorem_figure import theorem_figure


def drawn(preset):
    scenario = PRESETS[preset].scenario
    return traces(theorem_figure(scenario, Theorems(solve(scenario)).convexity(), "f + T·f′", "Optimal period"))


def test_a_distant_bound_is_named_and_not_drawn():
    found = drawn("Example 1")
    assert max(max(trace["x"]) for trace in found.values()) < 1
    assert "Item 2 (bound: T = 500, off the chart)" in found


def test_a_near_bound_is_drawn():
    found = drawn("Fading demand")
    assert found["Bound"]["x"] == [1 / 3, 0.4]
    assert 0.4 < found["Item 2"]["x"][-1] < 1
