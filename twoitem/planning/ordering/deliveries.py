"""The days on which a supplier can deliver, and the last day on which each delivery can be ordered."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import takewhile
from typing import NamedTuple

from twoitem.planning.ordering.shop import Event, Supplier

# How many days past the lead time deliveries are looked for.
DAYS_SEARCHED = 730


class Delivery(NamedTuple):
    delivery_date: date
    order_date: date


def stops_deliveries(event: Event) -> bool:
    return event.kind in ("closed", "no delivery")


def deliveries(supplier: Supplier, events: Iterable[Event], today: date) -> Iterator[Delivery]:
    """Yield each delivery that can still be ordered, with the last day on which it can.

    One order gives one delivery: the first that is allowed after the lead time. So a shop that orders only on Mondays
    gets one delivery a week, even from a supplier who delivers every day.
    """
    stops = [event for event in events if stops_deliveries(event) and event.last >= today and event.item is None]
    stops = [event for event in stops if event.supplier in (None, supplier.name)]
    last_order, lead_time = None, timedelta(supplier.lead_time)
    for ordered in map(date.fromordinal, range(today.toordinal(), today.toordinal() + DAYS_SEARCHED)):
        if ordered.weekday() in supplier.order_days:
            last_order = ordered
        day = ordered + lead_time
        stopped = stops and any(stop.first <= day <= stop.last for stop in stops)
        if last_order and day.weekday() in supplier.delivery_days and not stopped:
            yield Delivery(day, last_order)
            last_order = None


def possible_deliveries(supplier: Supplier, events: Iterable[Event], today: date, days: int) -> list[date]:
    """List the dates of the deliveries in the next ``days`` days."""
    dates = (each.delivery_date for each in deliveries(supplier, events, today))
    return list(takewhile(lambda day: (day - today).days < days, dates))
