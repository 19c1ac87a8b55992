"""What each item will sell after the last row. ``all_items.py`` has the steps in order."""

from twoitem.sales.forecasting.all_items import forecast_all
from twoitem.sales.forecasting.api import forecast
from twoitem.sales.forecasting.result import Finding, Forecasts

__all__ = ["Finding", "Forecasts", "forecast", "forecast_all"]
