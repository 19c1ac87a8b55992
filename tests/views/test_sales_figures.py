"""The charts and tables of sales, forecasts and replays."""

import numpy as np

from tests.sales.samples import DAYS
from twoitem.planning.replay import MarginResult, Replay
from twoitem.sales.expected_demand import forecast_and_backtest
from twoitem.sales.history import Sales
from twoitem.views.shop.sales_figures import forecast_figure, replay_figure, replay_rows


def test_the_figure_joins_history_and_forecast():
    history, coming = forecast_figure(forecast_and_backtest(Sales(DAYS, ("A",), np.full((1, 9), 4.0)), 2), 0)["data"]
    assert (history["x"][-1], coming["x"], coming["y"].tolist()) == ("2026-01-13", ["2026-01-14", "2026-01-15"], [4, 4])


def test_a_replay_shows_each_result_under_its_name():
    result = MarginResult(margin=0.1, served=0.75, unserved=30, wasted=12, wasted_share=0.5, cost=99)
    replay = Replay(DAYS, 10, [result])
    curves = {curve["name"]: (*curve["x"], *curve["y"]) for curve in replay_figure(replay)["data"]}
    assert curves == {"Demand not served": (10, 25), "Purchases wasted": (10, 50)}
    assert replay_rows(replay, "€") == [
        ["Margin", "Demand served", "Units short", "Units wasted", "Cost (€)"],
        ["10%", "75%", "30", "12", "99.00"],
    ]
