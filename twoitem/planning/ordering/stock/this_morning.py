"""What is on the shelf this morning, by age, and what is on its way."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.planning.ordering.shop import Lot, ShopItem
from twoitem.planning.ordering.stock.shelves import DatedLot, Lots, Shelves, Timeline

# A count or a delivery that is older than this many days is taken to be only this old.
OLDEST = 365
_ITEMS_AT_ONCE = 500


def days_followed(items: Sequence[ShopItem], today: date) -> int:
    """Return how many days of past sales must be taken off the counts and the orders placed."""
    return min(max((today - _known_from(item, today)).days for item in items), OLDEST)


def _known_from(item: ShopItem, today: date) -> date:
    """Return the morning of the count or, if there is none, of the first order placed."""
    if item.on_hand is not None:
        return min(item.counted or today, today)
    return min([today, *(lot.delivery_date for lot in item.placed)])


def lots_today(items: Sequence[ShopItem], recent_sales: Floats, today: date) -> list[list[DatedLot]]:
    """Return each item's lots, oldest first, with today as time 0.

    ``recent_sales`` is (item, day) for the ``days_followed``, which end yesterday.
    """
    found = []
    for first in range(0, len(items), _ITEMS_AT_ONCE):
        some = slice(first, first + _ITEMS_AT_ONCE)
        found += _left_after_sales(items[some], recent_sales[some], today)
    for item, lots in zip(items, found, strict=True):
        coming = [lot for lot in item.placed if lot.delivery_date > today]
        lots += [_dated(item, lot, today, today) for lot in (*item.stock, *coming)]
        lots[:] = oldest_first([lot for lot in lots if lot.quantity > 1e-9 and lot.expiry > 0])
    return found


def oldest_first(lots: list[DatedLot]) -> list[DatedLot]:
    return sorted(lots, key=lambda lot: (lot.since, lot.expiry))


def _dated(item: ShopItem, lot: Lot, known_from: date, time_0: date) -> DatedLot:
    since = max(lot.delivery_date, known_from, time_0)
    expiry = (lot.delivery_date - time_0).days + (item.shelf_life or math.inf)
    return DatedLot(lot.quantity, (since - time_0).days, expiry)


def _left_after_sales(items: Sequence[ShopItem], sales: Floats, today: date) -> list[list[DatedLot]]:
    """Take the sales off each count and the orders delivered since, and return what is left today."""
    days, by_item = sales.shape[1], []
    for item in items:
        first = _known_from(item, today)
        delivered = [lot for lot in item.placed if first <= lot.delivery_date <= today]
        dated = [_dated(item, lot, first, today - timedelta(days)) for lot in (*_count_by_age(item, first), *delivered)]
        by_item.append(oldest_first(dated))
    # Today is added as a day without sales, so that there is always at least one.
    timeline = Timeline(items, np.arange(days + 2.0), np.pad(sales.T, ((0, 1), (0, 0)))[..., None])
    shelves = Shelves(timeline, Lots.of(by_item))
    left = shelves.left(shelves.sell(), days).T.tolist()
    return [
        [DatedLot(quantity, 0, lot.expiry - days) for lot, quantity in zip(lots, quantities, strict=False)]
        for lots, quantities in zip(by_item, left, strict=True)
    ]


def _count_by_age(item: ShopItem, counted: date) -> list[Lot]:
    """Split a count among the latest orders delivered before it. With none that could still be good, it is fresh."""
    life = item.shelf_life or math.inf
    earlier = [lot for lot in item.placed if 0 < (counted - lot.delivery_date).days < life]
    earlier.sort(key=lambda lot: lot.delivery_date)
    rest, lots = item.on_hand or 0.0, []
    for lot in reversed(earlier[1:]):
        lots.append(Lot(min(lot.quantity, rest), lot.delivery_date))
        rest -= lots[-1].quantity
    return [*lots, Lot(rest, earlier[0].delivery_date if earlier else counted)]
