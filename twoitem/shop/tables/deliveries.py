"""The days on which a supplier can deliver, and the last day on which each delivery can be ordered."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import takewhile

from twoitem.shop.tables.shop import Event, Supplier

# How many days past the lead time deliveries are looked for.
DAYS_SEARCHED = 730


def bars_deliveries(event: Event, supplier: Supplier, today: date) -> bool:
    """Whether an event bars whole deliveries of this supplier, today or later."""
    applies = event.item is None and event.supplier in (None, supplier.name)
    return event.kind in ("closed", "no delivery") and applies and event.last >= today


def deliveries(supplier: Supplier, events: Iterable[Event], today: date) -> Iterator[date]:
    """Yield the date of each delivery that can still be ordered.

    One order gives one delivery: the first that is allowed after the lead time. So a shop that orders only on Mondays
    gets one delivery a week, even from a supplier who delivers every day.
    """
    stops = [event for event in events if bars_deliveries(event, supplier, today)]
    ordered = False
    for ahead in range(DAYS_SEARCHED):
        ordered |= (today.weekday() + ahead) % 7 in supplier.order_days
        day = today + timedelta(ahead + supplier.lead_time)
        stopped = stops and any(stop.first <= day <= stop.last for stop in stops)
        if ordered and day.weekday() in supplier.delivery_days and not stopped:
            yield day
            ordered = False


def last_order_day(supplier: Supplier, delivery: date) -> date:
    latest = delivery - timedelta(supplier.lead_time)
    return latest - timedelta(min((latest.weekday() - weekday) % 7 for weekday in supplier.order_days))


def possible_deliveries(supplier: Supplier, events: Iterable[Event], today: date, days: int) -> list[date]:
    """List the dates of the deliveries in the next ``days`` days."""
    return list(takewhile(lambda day: (day - today).days < days, deliveries(supplier, events, today)))
