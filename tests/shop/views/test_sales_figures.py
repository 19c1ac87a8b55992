"""The charts of sales and forecasts."""

import numpy as np

from tests.shop.sales.samples import DAYS
from twoitem.shop.plan.expected_demand import forecast_and_backtest
from twoitem.shop.sales.history import Sales
from twoitem.shop.views.sales_figures import forecast_figure


def test_the_figure_joins_history_and_forecast():
    sales = Sales(DAYS, ("A",), np.full((1, 9), 4.0))
    history, coming = forecast_figure(forecast_and_backtest(sales, ["A"], 2), 0)["data"]
    assert (history["x"][-1], coming["x"], coming["y"].tolist()) == ("2026-01-13", ["2026-01-14", "2026-01-15"], [4, 4])


def test_a_barcode_is_marked_at_the_top_and_does_not_flatten_the_figure():
    sales = Sales(DAYS, ("A",), np.array([[20.0] * 25 + [4006381333931, 20, 20]]))
    history, _, marks = forecast_figure(forecast_and_backtest(sales, ["A"], 7), 0)["data"]
    assert (np.nanmax(history["y"]), marks["x"], marks["y"].tolist()) == (20, ["2026-01-30"], [23])
    assert marks["hovertext"] == ["4,006,381,333,931 sold, left out"]


def test_each_kind_of_mark_has_its_own_name_in_the_legend():
    sales = Sales(DAYS, ("A",), np.array([[20.0] * 20 + [500, 20, 20, 0, 0]]))
    marks = forecast_figure(forecast_and_backtest(sales, ["A"], 7), 0)["data"][2:]
    assert {each["name"]: each["y"].tolist() for each in marks} == {"Left out": [0, 0], "Left out, higher": [23]}
