"""A shop with one item, Lamb, whose sales end on the Sunday before ``MONDAY``."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

import twoitem
from twoitem.model.scenario import Holding
from twoitem.shop.sales.history import Periods, Sales
from twoitem.shop.tables.shop import ShopItem

MONDAY = date(2027, 1, 4)
LAMB = ShopItem("Lamb", unit_cost=1, price=3, holding=Holding(rates=(0,)))


def day(ahead):
    return MONDAY + timedelta(ahead)


def history(units=10, days=56, names=("Lamb",), end=MONDAY):
    """``units`` is repeated to fill each item's days, unless it has a row for each item."""
    table = np.array(units if np.ndim(units) == 2 else [np.resize(units, days)] * len(names), dtype=float)
    return Sales(Periods("day", end - timedelta(table.shape[1])), tuple(names), table)


def order(sales=None, stock=(), events=(), today=MONDAY, **terms):
    """Order for every item of the sales on the same terms, or on a list of them. Lots are (quantity, day)."""
    sales = sales or history()
    items = pd.DataFrame({"item": sales.names, "unit_cost": 1, "price": 3} | terms)
    lots = pd.DataFrame([("Lamb", units, day(k)) for units, k in stock], columns=["item", "quantity", "delivery_date"])
    return twoitem.order(sales.frame(), items, stock=lots, events=pd.DataFrame(list(events)), today=today)


def line(*arguments, **terms):
    return order(*arguments, **terms).rows[0]
