"""What each item will sell after the last row. ``all_items.py`` has the steps in order."""

from twoitem.shop.forecast.all_items import Forecasts, forecast_all
from twoitem.shop.forecast.api import forecast
from twoitem.shop.forecast.findings import OddSales

__all__ = ["Forecasts", "OddSales", "forecast", "forecast_all"]
