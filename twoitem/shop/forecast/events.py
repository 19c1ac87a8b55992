"""What a shop's events mean for its forecast. Today's order and the plan both follow them in this way."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.forecast.in_stock import periods_in_stock
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import Sales
from twoitem.shop.tables.shop import Event, Shop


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

    # One closed or busy day spoils a week's total, but not a month's.
    spoiling = ("closed", "expect") if sales.periods.season_length in (7, 52) else ()
    in_stock = periods_in_stock(sales, shop.items, today)
    return Marks(marked("sold out"), marked("unusual", *spoiling), marked("normal"), in_stock)


def follow_events(daily: Floats, shop: Shop, first_day: date) -> None:
    """Write the busy and the closed days into a forecast, which has a row for each of the shop's items."""
    for event, places in events_by_place(shop, ["expect"]):
        days = days_of(event, first_day)
        daily[places, days] = daily[places, days] * event.factor if event.factor is not None else event.units
    for event, places in events_by_place(shop, ["closed"]):
        daily[places, days_of(event, first_day)] = 0
