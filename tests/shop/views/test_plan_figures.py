"""The plan's chart and tables."""

import math

import numpy as np
import pytest

from tests.samples import GROCER, constant_item, scenario_of
from tests.shop.plan.samples import totals
from tests.shop.sales.samples import DAYS
from twoitem import plan
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.plan.past_season import fit_season
from twoitem.shop.sales.history import Sales
from twoitem.shop.views.plan_figures import delivery_rows, forecast_figure, plan_stock_figure, season_figure, waste_rows


def test_the_figure_plots_the_stock_and_marks_each_delivery():
    scenario = scenario_of(constant_item(deterioration=0.5, max_period=1), ordering_cost=1e4, plan={"horizon": 2})
    curve, marks = plan_stock_figure(plan(scenario), [0])["data"]
    inside = curve["x"] % 1 > 0
    assert curve["y"][inside] == pytest.approx(200 * np.expm1(0.5 * (1 - curve["x"][inside] % 1)))
    assert (marks["x"].tolist(), marks["y"]) == ([0, 1], pytest.approx([200 * math.expm1(0.5)] * 2))


def test_an_order_is_placed_the_lead_time_before_it_arrives():
    # The grocer opens on Monday 4 January, and orders two days ahead.
    header, first, *_ = delivery_rows(plan(GROCER), [0])
    assert (header[1:3], first[1:3]) == (["Order by", "Arrives"], ["Sat 2 Jan", "Mon 4 Jan"])
    undated = scenario_of(constant_item(max_period=1), plan={"horizon": 2, "step": 1, "lead_time": 0.25})
    assert [row[1:3] for row in delivery_rows(plan(undated), [0])[1:]] == [["−0.25", "0"], ["0.75", "1"]]


def test_the_tables_count_packs_and_put_each_amount_under_its_heading():
    item = totals(10, 10, name="Tea", pack_size=10, max_period=2, unit_cost=3, rates=[1])
    found = plan(scenario_of(item, currency="€", plan={"horizon": 2, "step": 1, "margin": 0.2}))
    assert [row[-1] for row in delivery_rows(found, [0])] == ["Tea (packs of 10)", "3"]
    # The stock falls from 30 to 10 in two days, and then expires.
    assert dict(zip(*waste_rows(found), strict=True)) == {
        "Item": "Tea",
        "Bought (units)": "30.00",
        "Sold (units)": "20.00",
        "Left at the end (units)": "0.00",
        "Wasted (units)": "10.00",
        "Share wasted": "33.3%",
        "Waste (€)": "30.00",
        "Holding (€)": "40.00",
    }


"""The charts of sales and forecasts."""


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
