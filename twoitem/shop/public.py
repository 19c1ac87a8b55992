"""The shop's public names, which ``twoitem`` loads on first use."""

from twoitem.shop.forecast.api import forecast
from twoitem.shop.order.api import order
from twoitem.shop.order.result import Order
from twoitem.shop.plan.order_plan import Plan, plan
from twoitem.shop.sales.reading.reader import read_sales

__all__ = ["Order", "Plan", "forecast", "order", "plan", "read_sales"]
