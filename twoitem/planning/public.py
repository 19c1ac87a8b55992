"""The shop's public names, which ``twoitem`` loads on first use."""

from twoitem.planning.order_plan import Plan, plan
from twoitem.planning.ordering.api import order
from twoitem.planning.ordering.result import Order
from twoitem.sales.forecasting import forecast
from twoitem.sales.reading.reader import read_sales

__all__ = ["Order", "Plan", "forecast", "order", "plan", "read_sales"]
