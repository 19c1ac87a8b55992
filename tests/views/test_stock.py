"""The picture of the stock running down above its holding steps."""

import numpy as np
import plotly.graph_objects as go
import pytest

from tests import oracle
from twoitem import solve
from twoitem.model.presets import EXAMPLE_2, PRESETS
from twoitem.views import theme
from twoitem.views.policy.stock import StockAxes, stock_figures


def figure_of(policy):
    (figure,) = stock_figures([policy], StockAxes.around([policy], (0, 1)))
    go.Figure(figure)
    return figure


def test_stock_runs_from_the_order_to_zero_as_the_equations_say():
    policy = solve(PRESETS["Where π misleads"].scenario)
    curves = [trace for trace in figure_of(policy)["data"] if "customdata" in trace]
    assert curves[0]["y"].min() > curves[1]["y"].max()
    for item, curve in enumerate(curves):
        times, stock, heights = curve["x"], curve["customdata"], curve["y"] - curve["y"][-1]
        quantity, stock_time, _ = oracle.integrate_stock(policy.scenario, policy.periods, item, 0)
        assert (stock[0], stock[-1], times[-1]) == pytest.approx((quantity, 0, policy.periods[item]))
        assert np.trapezoid(stock, times) == pytest.approx(stock_time, rel=1e-3)
        assert heights / heights[0] == pytest.approx(stock / quantity, abs=1e-3)


@pytest.mark.parametrize(
    ("scenario", "paid"),
    [(EXAMPLE_2, [[0.4], [0.4]]), (PRESETS["Incremental costs"].scenario, [[0, 0.2], [0, 0.2, 0.4]])],
)
def test_the_steps_whose_rates_are_paid_are_yellow(scenario, paid):
    yellow = [trace for trace in figure_of(solve(scenario))["data"] if trace.get("fillcolor") == theme.FOCUS]
    assert [trace["x"][::6] for trace in yellow] == paid


def test_the_labels_keep_just_over():
    words = [note["text"] for note in figure_of(solve(EXAMPLE_2))["layout"]["annotations"]]
    assert words[:5] == ["Item 1: 120.17 units", "T₁ just over 0.4", "h₁ = 11", "h₁ = 10", "h₁ = 9"]
