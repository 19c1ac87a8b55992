"""The charts of sales and forecasts."""

import numpy as np

from tests.sales.samples import DAYS
from twoitem.sales.expected_demand import forecast_and_backtest
from twoitem.sales.history import Sales
from twoitem.views.shop.sales_figures import forecast_figure


def test_the_figure_joins_history_and_forecast():
    history, coming = forecast_figure(forecast_and_backtest(Sales(DAYS, ("A",), np.full((1, 9), 4.0)), 2), 0)["data"]
    assert (history["x"][-1], coming["x"], coming["y"].tolist()) == ("2026-01-13", ["2026-01-14", "2026-01-15"], [4, 4])
