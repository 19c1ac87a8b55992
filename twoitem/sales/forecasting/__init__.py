"""What each item will sell after the last row. ``all_items.py`` has the steps in order."""

from twoitem.sales.forecasting.all_items import Forecasts, forecast_all
from twoitem.sales.forecasting.api import forecast
from twoitem.sales.forecasting.findings import OddSales

__all__ = ["Forecasts", "OddSales", "forecast", "forecast_all"]
