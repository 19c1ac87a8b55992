"""A shop's one calendar: the days on which it is open, can order, and gets deliveries."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from twoitem.shop.tables.shop import Event, Supplier

# How many days past the lead time deliveries are looked for.
DAYS_SEARCHED = 730
# Up to this many order days or delivery days were named on purpose, so they hold even if the shop is closed then.
_FEW_WEEKDAYS = 3
_DAY = timedelta(1)


class Calendar:
    """``closed_weekdays`` are those found in the sales. ``stops`` are the events that can stop a delivery."""

    def __init__(self, closed_weekdays: frozenset[int], events: Iterable[Event] = ()) -> None:
        self.closed_weekdays = closed_weekdays
        self.stops = [event for event in events if event.kind in ("closed", "no delivery")]
        self._closures = [stop for stop in self.stops if stop.kind == "closed" and stop.item is None]

    def weekdays(self, offered: frozenset[int]) -> frozenset[int]:
        """Return those of a supplier's order days or delivery days that the shop uses."""
        return offered if len(offered) <= _FEW_WEEKDAYS else offered - self.closed_weekdays or offered

    def is_open(self, day: date) -> bool:
        return day.weekday() not in self.closed_weekdays and not _within(self._closures, day)

    def _can_order(self, supplier: Supplier, day: date) -> bool:
        return day.weekday() in self.weekdays(supplier.order_days) and not _within(self._closures, day)

    def stops_of(self, supplier: Supplier, item: str | None = None) -> list[Event]:
        """Return the events that stop whole deliveries of this supplier, or the ``item`` in them."""
        return [stop for stop in self.stops if stop.item in (None, item) and stop.supplier in (None, supplier.name)]

    def deliveries(self, supplier: Supplier, today: date, early: bool = False) -> Iterator[date]:
        """Yield the date of each delivery that can still be ordered.

        One order gives one delivery: the first that is allowed after the lead time. So a shop that orders only on
        Mondays gets one delivery a week, even from a supplier who delivers every day. With ``early``, a delivery
        whose order falls on a closed day is made too. It is ordered before the shop closes, beside that day's own.
        """
        stops = [stop for stop in self.stops_of(supplier) if stop.last >= today]
        weekdays, ordered = self.weekdays(supplier.delivery_days), False
        early, has_ordered = early and len(supplier.order_days) > _FEW_WEEKDAYS, False
        lead_time = timedelta(supplier.lead_time)
        for order_day in map(date.fromordinal, range(today.toordinal(), today.toordinal() + DAYS_SEARCHED)):
            if self._can_order(supplier, order_day) or (early and has_ordered and not self.is_open(order_day)):
                ordered = has_ordered = True
            day = order_day + lead_time
            if ordered and day.weekday() in weekdays and not _within(stops, day):
                yield day
                ordered = False

    def last_order_day(self, supplier: Supplier, delivery: date) -> date:
        day = delivery - timedelta(supplier.lead_time)
        while not self._can_order(supplier, day):
            day -= _DAY
        return day

    def arrival(self, supplier: Supplier, item: str, due: date) -> date:
        """Return the day when an order arrives: when it is ``due``, or the supplier's next day if that is ruled out."""
        stops, weekdays, day = self.stops_of(supplier, item), self.weekdays(supplier.delivery_days), due
        if _within(stops, day) or day.weekday() in self.closed_weekdays - weekdays:
            while _within(stops, day) or day.weekday() not in weekdays:
                day = max((stop.last for stop in stops if stop.first <= day <= stop.last), default=day) + _DAY
        return day


def _within(events: list[Event], day: date) -> bool:
    return bool(events) and any(event.first <= day <= event.last for event in events)
