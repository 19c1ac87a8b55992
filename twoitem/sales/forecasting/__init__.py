"""What each item will sell after the last row. ``all_items.py`` has the steps in order."""

from twoitem.sales.forecasting.all_items import forecast_all
from twoitem.sales.forecasting.one_item import Backtest, ItemForecast, backtest, forecast, forecast_item, forecasts
from twoitem.sales.forecasting.result import Finding, Forecasts

__all__ = [
    "Backtest",
    "Finding",
    "Forecasts",
    "ItemForecast",
    "backtest",
    "forecast",
    "forecast_all",
    "forecast_item",
    "forecasts",
]
