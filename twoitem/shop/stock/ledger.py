"""The stock ledger: from counts, deliveries and sales to what is on the shelf this morning, by age, and on its way.

Time is in days, with today as 0. Each morning goes in this order:

1. A count says how much of the stock so far is really there. The oldest is gone first, and any surplus is fresh.
2. That morning's deliveries are added, and the lots of the stock table that were counted then.
3. The day's sales are taken off the oldest stock.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import date

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.shop.stock.shelf import DatedLot, Shelves, Timeline, lot_table
from twoitem.shop.tables.shop import ShopItem

# A count or a delivery that is older than this many days is taken to be only this old.
OLDEST = 365


def lots_today(items: Sequence[ShopItem], recent_sales: Callable[[int], Floats], today: date) -> list[list[DatedLot]]:
    """Return each item's lots, oldest first. ``recent_sales`` gives (item, day) for so many days before today."""
    entries = [_entries(item, today) for item in items]
    counts = [None if item.on_hand is None else max(_morning(item.counted, today), -OLDEST) for item in items]
    first = min((int(lot.since) for lots in entries for lot in lots), default=0)
    # The shelves are followed from each morning on which something was counted to the next.
    count_mornings = {*counts, *(_morning(lot.counted, today) for item in items for lot in item.stock)}
    mornings = sorted({max(morning, -OLDEST) for morning in (min(first, 0), *count_mornings, 0) if morning is not None})
    sales = recent_sales(-mornings[0])
    shelves: list[list[DatedLot]] = [[] for _ in items]
    for start, end in zip(mornings, [*mornings[1:], math.inf], strict=True):
        for place, item in enumerate(items):
            lots = _after_count(item, shelves[place], start, today) if counts[place] == start else shelves[place]
            shelves[place] = oldest_first([*lots, *(lot for lot in entries[place] if start <= lot.since < end)])
        if start < 0:
            days = sales[:, start - mornings[0] : int(end) - mornings[0]]
            shelves = _after_sales(items, shelves, days, start)
    return shelves


def last_count(item: ShopItem, today: date) -> tuple[float, date | None]:
    """Return the units and the morning of the item's count, or else of its lots on the shelf, or else 0 and None."""
    if item.on_hand is not None:
        return item.on_hand, item.counted or today
    found = [(lot.counted or today, lot.quantity) for lot in item.stock if lot.delivery_date < (lot.counted or today)]
    last = max((morning for morning, _ in found), default=None)
    return sum(quantity for morning, quantity in found if morning == last), last


def oldest_first(lots: Iterable[DatedLot]) -> list[DatedLot]:
    """Sort lots in the order in which they are sold, without those that are empty or out of date."""
    good = (lot for lot in lots if lot.quantity > 1e-9 and lot.expiry > lot.since)
    return sorted(good, key=lambda lot: (lot.since, lot.expiry))


def _morning(counted: date | None, today: date) -> int:
    """A count without a date is today's."""
    return min((counted - today).days, 0) if counted else 0


def _entries(item: ShopItem, today: date) -> list[DatedLot]:
    """Return the orders placed and the lots of the stock table, each from the morning when its quantity was true."""
    count_morning = -math.inf if item.on_hand is None else _morning(item.counted, today)
    # An order's quantity is true when it arrives. A stock row's is true when it was counted, if that is later.
    dated = [(lot, lot.delivery_date) for lot in item.placed]
    dated += [(lot, max(lot.delivery_date, min(lot.counted or today, today))) for lot in item.stock]
    entries = []
    for lot, true_on in dated:
        since, expiry = (true_on - today).days, (lot.delivery_date - today).days + item.life
        # What came before the count is part of it. It tells how old the counted stock is, if it could still expire.
        dates_the_count = count_morning < expiry < math.inf and since >= -OLDEST
        if since >= count_morning or dates_the_count:
            entries.append(DatedLot(lot.quantity, max(since, -OLDEST), expiry))
    return entries


def _after_count(item: ShopItem, lots: list[DatedLot], morning: int, today: date) -> list[DatedLot]:
    """Share a count among what can be left of the lots, newest first. The rest is fresh."""
    rest, found = item.on_hand or 0.0, []
    for lot in reversed(lots):
        found.append(lot._replace(quantity=min(lot.quantity, rest)))
        rest -= found[-1].quantity
    return [*found, DatedLot(rest, morning, _morning(item.counted, today) + item.life)]


def _after_sales(
    items: Sequence[ShopItem], lots: list[list[DatedLot]], sales: Floats, start: int
) -> list[list[DatedLot]]:
    """Return what is left of the lots after the sales of some days, of which ``start`` is the first."""
    end = start + sales.shape[1]
    timeline = Timeline(items, sales.T[..., None], np.arange(start, end + 1.0))
    left = Shelves(timeline, lot_table(lots)).left(end).T.tolist()
    return [
        oldest_first(DatedLot(quantity, end, lot.expiry) for lot, quantity in zip(own, quantities, strict=False))
        for own, quantities in zip(lots, left, strict=True)
    ]
