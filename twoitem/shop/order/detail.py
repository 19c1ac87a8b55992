"""What one line's picture shows: recent sales, the range of the forecast, and the stock ahead."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.shop.forecast.futures import futures_of
from twoitem.shop.order import sentences
from twoitem.shop.order.result import Order, OrderLine
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import lots_today, oldest_first
from twoitem.shop.stock.shelf import DatedLot, Shelves, Timeline, lot_table

_PAST_DAYS = 28
# Demand lies between these quantiles in eight of ten futures.
_RANGE = 0.1, 0.9


@dataclass(frozen=True, eq=False)
class LineDetail:
    """What one line's picture shows, and one sentence of why.

    ``sales`` has one value a day from ``first_day``, NaN where unknown. The other arrays have one value a day from
    today. Demand lies between ``low`` and ``high`` in eight of ten futures. ``stock`` is the average at opening time,
    after any delivery.
    """

    line: OrderLine
    reason: str
    first_day: date
    sales: Floats
    today: date
    forecast: Floats
    low: Floats
    high: Floats
    stock: Floats


def line_detail(sales: Sales, order: Order, line: OrderLine) -> LineDetail:
    """Follow one item to the last day that its line covers. Later deliveries are not yet known, so it ends there."""
    shop, today = order.shop, order.today
    decision, only = order.decisions[line], next(each for each in shop.items if each.name == line.item)
    days = (line.covers_until - today).days + 1
    futures = futures_of(sales.until(today), replace(shop, items=(only,)), today, days)
    lots = lots_today([only], futures.recent_sales, today)[0]
    new = {(each.delivery_date - today).days: each.quantity for each in order.rows if each.item == line.item}
    lots = oldest_first([*lots, *(DatedLot(units, day, day + only.life) for day, units in new.items() if day < days)])
    timeline = Timeline([only], futures.demand(np.array([0]), days))
    shelves = Shelves(timeline, lot_table([lots]))
    past = futures.past[0, -_PAST_DAYS:]
    low, high = np.quantile(timeline.demand[:, 0], _RANGE, axis=1)
    return LineDetail(
        line=line,
        reason=sentences.reason(decision, only),
        first_day=futures.sales_end - timedelta(len(past)),
        sales=past,
        today=today,
        forecast=futures.forecast[0],
        low=low,
        high=high,
        stock=np.array([shelves.left(day).sum() for day in range(days)]),
    )
