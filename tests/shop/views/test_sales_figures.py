"""The charts of sales and forecasts."""

import numpy as np
import pytest

from tests.shop.sales.samples import DAYS
from twoitem.shop.forecast import forecast_all
from twoitem.shop.plan.past_season import fit_season
from twoitem.shop.sales.history import Sales
from twoitem.shop.views.sales_figures import forecast_figure, season_figure


def test_the_figure_joins_history_and_forecast():
    sales = Sales(DAYS, ("A",), np.full((1, 9), 4.0))
    history, coming = forecast_figure(sales, forecast_all(sales, 2).ahead, "A")["data"]
    assert (history["x"][-1], coming["x"], coming["y"].tolist()) == ("2026-01-13", ["2026-01-14", "2026-01-15"], [4, 4])


def test_a_barcode_does_not_flatten_the_figure():
    sales = Sales(DAYS, ("A",), np.array([[20.0] * 25 + [4006381333931, 20, 20]]))
    assert forecast_figure(sales, forecast_all(sales, 7).ahead, "A")["layout"]["yaxis"]["range"] == [0, 23]


def test_a_season_shows_the_chosen_items_sales_and_its_fit():
    sales = Sales(DAYS, ("A", "B"), np.array([np.full(12, 9.0), np.arange(40.0, 28, -1)]))
    sold, fitted = season_figure(fit_season(sales, None, {"B": 0}, "day"), "B")["data"]
    assert (sold["y"].tolist(), fitted["name"]) == (sales.units[1].tolist(), "Fitted linear demand")
    assert fitted["y"] == pytest.approx(sales.units[1], rel=1e-3)
