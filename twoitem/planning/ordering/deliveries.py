"""The days on which a supplier can deliver, and the last day on which each delivery can be ordered."""

from collections.abc import Iterable
from datetime import date, timedelta

from twoitem.planning.ordering.shop import Event, Supplier

# How many days ahead deliveries are looked for.
DAYS_SEARCHED = 730


def stops_deliveries(event: Event) -> bool:
    return event.kind in ("closed", "no delivery")


def order_dates(supplier: Supplier, events: Iterable[Event], today: date, days: int) -> dict[date, date]:
    """Map each delivery in the next ``days`` days to the last day on which it can be ordered, in order of time.

    One order gives one delivery: the first that is allowed after the lead time. So a shop that orders only on Mondays
    gets one delivery a week, even from a supplier who delivers every day.
    """
    stops = [
        event
        for event in events
        if stops_deliveries(event) and event.item is None and event.supplier in (None, supplier.name)
    ]
    stops = [event for event in stops if event.last >= today]
    found, last_order = {}, None
    for ahead in range(supplier.lead_time, days):
        day = today + timedelta(ahead)
        if (ordered := day - timedelta(supplier.lead_time)).weekday() in supplier.order_days:
            last_order = ordered
        allowed = day.weekday() in supplier.delivery_days and not any(stop.first <= day <= stop.last for stop in stops)
        if last_order and allowed:
            found[day], last_order = last_order, None
    return found


def possible_deliveries(supplier: Supplier, events: Iterable[Event], today: date, days: int) -> list[date]:
    """List the deliveries in the next ``days`` days that can still be ordered."""
    return list(order_dates(supplier, events, today, days))
