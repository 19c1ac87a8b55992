"""What a shop's events and stock mean for its forecast. Today's order and the plan both follow them in this way."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.series import or_zero
from twoitem.shop.tables.shop import Event, Shop, ShopItem

# By the number of periods in a season: a week has 7 days, and a year 52 weeks.
_DAYS_IN_PERIOD = {7: 1, 52: 7}


def events_by_place(shop: Shop, kinds: Sequence[str]) -> Iterator[tuple[Event, list[int]]]:
    """Yield each event of some kinds, with the places of the items that it concerns."""
    place_of = {item.name: place for place, item in enumerate(shop.items)}
    for event in shop.events:
        if event.kind in kinds and (event.item is None or event.item in place_of):
            places = range(len(shop.items)) if event.item is None else [place_of[event.item]]
            yield event, [place for place in places if event.concerns(shop.items[place])]


def days_of(event: Event, first_day: date) -> slice:
    return slice(max((event.first - first_day).days, 0), max((event.last - first_day).days + 1, 0))


def marks_of_shop(sales: Sales, shop: Shop, today: date) -> Marks:
    """Mark the periods of the sales in which events lie, and those with stock. Sales without dates have none."""
    if not isinstance(sales.periods.first, date):
        return Marks.none(sales)
    row_of = {name: row for row, name in enumerate(sales.names)}

    def marked(*kinds: str) -> Mask:
        marks = np.zeros(sales.units.shape, dtype=bool)
        for event, places in events_by_place(shop, kinds):
            rows = [row_of[name] for place in places if (name := shop.items[place].name) in row_of]
            marks[rows, max(sales.period_at(event.first), 0) : sales.period_at(event.last) + 1] = True
        return marks

    in_stock = np.zeros(sales.units.shape, dtype=bool)
    if not (length := _DAYS_IN_PERIOD.get(sales.periods.season_length)):
        # One closed or busy day spoils a week's total, but not a month's.
        return Marks(marked("sold out"), marked("unusual"), marked("normal"), in_stock)
    # Stock matters only to an item with a recent zero.
    has_zero = (sales.units[:, -28:] == 0).any(axis=1)
    for item in shop.items:
        if (row := row_of.get(item.name)) is not None and has_zero[row] and (item.on_hand or item.lots):
            sold = np.repeat(or_zero(sales.units[row]) / length, length)
            in_stock[row] = _days_in_stock(item, sold, sales.periods.first, today).reshape(-1, length).all(axis=1)
    return Marks(marked("sold out"), marked("unusual", "closed", "expect"), marked("normal"), in_stock)


class _KnownStock(NamedTuple):
    """So many ``units`` were there on the morning of the day ``known_on``. Days are numbered from the sales' first."""

    units: float
    known_on: int
    on_shelf_from: int
    expiry: float


def _days_in_stock(item: ShopItem, sold: Floats, first_day: date, today: date) -> Mask:
    """Mark the days on which the item was on the shelf: each lot's, until it was sold or out of date."""
    after_last_sale = int(np.flatnonzero(np.r_[1, sold])[-1])
    in_stock = np.zeros(len(sold), dtype=bool)
    for stock in _known_stock(item, after_last_sale, first_day, today):
        start = max(stock.known_on, 0)
        sold_by = start + int(np.searchsorted(sold[start:].cumsum(), stock.units))
        in_stock[max(stock.on_shelf_from, 0) : int(max(min(sold_by, stock.expiry), 0))] |= stock.units > 0
    return in_stock


def _known_stock(item: ShopItem, after_last_sale: int, first_day: date, today: date) -> list[_KnownStock]:
    """Return the lots that have arrived, and the count."""
    count_day, found = ((item.counted or today) - first_day).days, []
    for lot in item.lots:
        known_on = on_shelf_from = arrival = (lot.delivery_date - first_day).days
        expiry = arrival + item.life
        if lot in item.stock:
            known_on = max(arrival, ((lot.counted or today) - first_day).days)
            # If a lot is about to expire unsold, unlisted older lots may have filled the shelf since the last sale.
            if known_on >= expiry - 1:
                on_shelf_from = min(arrival, after_last_sale)
        counted_as_gone = item.on_hand == 0 and known_on < count_day < expiry
        if lot.delivery_date <= today and not counted_as_gone:
            found.append(_KnownStock(lot.quantity, known_on, on_shelf_from, expiry))
    if item.on_hand:
        # Counted stock has been there since the last sale, unless a delivery since then explains it.
        explained = any(after_last_sale < stock.on_shelf_from < count_day for stock in found)
        on_shelf_from = count_day if explained else min(count_day, after_last_sale)
        found.append(_KnownStock(item.on_hand, count_day, on_shelf_from, count_day + item.life))
    return found


def follow_events(daily: Floats, shop: Shop, first_day: date, closed_weekdays: Collection[int]) -> None:
    """Write the busy and the closed days into a forecast, which has a row for each of the shop's items."""
    is_open = ~np.isin((first_day.weekday() + np.arange(daily.shape[1])) % 7, list(closed_weekdays))
    for event, places in events_by_place(shop, ["expect"]):
        days = days_of(event, first_day)
        if event.factor is not None:
            daily[places, days] *= event.factor
        else:
            # A shop may open for a fair on a day when it is usually closed, but not for an event of a week or more.
            is_short = (event.last - event.first).days + 1 < 7
            daily[places, days] = (is_open[days] | is_short) * (event.units or 0)
    for event, places in events_by_place(shop, ["closed"]):
        daily[places, days_of(event, first_day)] = 0
