"""What is known before any quantity is chosen: the futures, the stock, and each supplier's next two deliveries."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.model.numerics import Indices
from twoitem.progress import Progress
from twoitem.shop.forecast.events import events_by_place
from twoitem.shop.forecast.futures import Futures, futures_of, in_batches
from twoitem.shop.order.delivery_outcome import NewDelivery
from twoitem.shop.order.quantities import PackChoice
from twoitem.shop.order.schedule import FUTURES_USED, deliveries_worth_making
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import lots_today, oldest_first
from twoitem.shop.stock.shelf import DatedLot
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.shop import Shop, Supplier

# Days are forecast for this long after the last delivery that matters.
_DAYS_AFTER = 14


class Morning:
    """An item's *place* is its number in the shop, and each array has one value for each place.

    ``arrival`` is the days from today to the supplier's next delivery, and ``can_arrive`` says whether that can bring
    the item. ``following`` is the days to the first later delivery that can.

    With a lead time of 2, a shop that closes on Sundays can get goods on Tuesday only by ordering on Saturday, beside
    Monday's. Goods that do not keep until Wednesday need that *second delivery*, which ``then`` is about.
    """

    def __init__(self, sales: Sales, shop: Shop, today: date, progress: Progress | None = None) -> None:
        self.shop, self.today = shop, today
        by_supplier: dict[Supplier, list[int]] = {}
        for place, item in enumerate(shop.items):
            by_supplier.setdefault(item.supplier, []).append(place)
        self.places = {supplier: np.array(places) for supplier, places in by_supplier.items()}
        self._item_stops = [
            (places[0], self._days_to(event.first), self._days_to(event.last))
            for event, places in events_by_place(shop, ["closed", "no delivery"])
            if event.item is not None and places and event.last >= today
        ]
        self.calendar = Calendar(sales.closed_weekdays, shop.events)
        possible = {supplier: self._possible(supplier) for supplier in self.places}

        last = max(map(max, possible.values()))
        self.futures = futures_of(sales, shop, today, last + _DAYS_AFTER, progress)
        self.stock = lots_today(shop.items, self.futures.recent_sales, today)
        self.arrival, self.following = np.zeros((2, len(shop.items)), dtype=int)
        self.can_arrive = np.ones(len(shop.items), dtype=bool)
        for supplier, days in possible.items():
            self.arrival[self.places[supplier]], self.following[self.places[supplier]] = days[:2]
        self._skip_costly_deliveries(possible)
        for place, first, last in sorted(self._item_stops):
            days = possible[shop.items[place].supplier]
            self.can_arrive[place] &= not first <= self.arrival[place] <= last
            if first <= self.following[place] <= last:
                self.following[place] = min(days[days > last], default=days[-1])
        self.is_second = False
        self._usual_following = self.following.copy()
        self._allow_second_deliveries()

    def then(self, quantities: Mapping[int, float]) -> "Morning | None":
        """Return this morning once the quantities are ordered, for the items that need a second delivery, if any."""
        again = self.following < self._usual_following
        if not again.any():
            return None
        later = copy(self)
        later.is_second, later.stock = True, list(self.stock)
        later.places = {supplier: own[again[own]] for supplier, own in self.places.items() if again[own].any()}
        later.arrival, later.following = self.following, self._usual_following.copy()
        for place in np.flatnonzero(again).tolist():
            day = int(self.arrival[place])
            lot = DatedLot(quantities[place], day, day + self.shop.items[place].life)
            later.stock[place] = oldest_first([*self.stock[place], lot])
        later._allow_second_deliveries()
        return later

    def choice(self, places: Indices, futures: Futures | None = None) -> PackChoice:
        """Return the possible orders of the items at some places."""
        arrival, following = self.arrival[places], self.following[places]
        return PackChoice(NewDelivery(futures or self.futures, places, self.stock, arrival, following))

    def value_on_order(self, supplier: Supplier) -> float:
        """Return the cost of what has already been ordered for a supplier's next delivery."""
        return sum(
            lot.quantity * self.shop.items[place].unit_cost
            for place in self.places[supplier]
            for lot in self.shop.items[place].lots
            if self._days_to(lot.delivery_date) == self.arrival[place]
        )

    def own_quantity(self, place: int) -> float | None:
        """Return the quantity that the user chose for an item's next delivery, even if a holiday has moved that."""
        item, every_week = self.shop.items[place], Calendar(self.calendar.closed_weekdays)
        for lot in sorted(item.overruled, key=lambda lot: lot.due, reverse=True):
            in_time = every_week.last_order_day(item.supplier, lot.delivery_date) >= self.today
            in_time &= not self.is_second or self._days_to(lot.due) >= self.arrival[place]
            if in_time and self.can_arrive[place] and self._days_to(lot.due) < self.following[place]:
                return lot.quantity
        return None

    def _days_to(self, day: date) -> int:
        return (day - self.today).days

    def _possible(self, supplier: Supplier) -> Indices:
        """Return the days from today to each delivery that today's order can depend on."""
        found, last_stop = [], max((last for _, _, last in self._item_stops), default=0)
        for delivery in self.calendar.deliveries(supplier, self.today):
            found.append(self._days_to(delivery))
            if len(found) >= 2 and found[-1] > last_stop and not supplier.ordering_cost:
                break
        if len(found) < 2:
            who = supplier.name or "The supplier"
            remedy = "Check its order days and delivery days, and the 'closed' and 'no delivery' events."
            raise TwoItemError(f"{who} has fewer than two possible deliveries in the next two years. {remedy}")
        return np.array(found)

    def _skip_costly_deliveries(self, possible: Mapping[Supplier, Indices]) -> None:
        """Choose the next two deliveries of each supplier that has an ordering cost."""
        few = replace(self.futures, count=FUTURES_USED)
        # An item that is never worth ordering is always out of stock, and must not bring a delivery forward.
        counts = np.array([item.supplier.ordering_cost > 0 for item in self.shop.items])
        for some in in_batches(np.flatnonzero(counts)):
            counts[some] = self.choice(some, few).pays
        for supplier, places in self.places.items():
            if len(paying := places[counts[places]]):
                self.arrival[places], self.following[places] = self._next_two(few, paying, possible[supplier])

    def _allow_second_deliveries(self) -> None:
        """End the days covered at a second delivery, for the items that cannot do without it."""
        items, forecast = self.shop.items, self.futures.forecast
        for supplier, places in self.places.items():
            arrival = int(self.arrival[places[0]])
            ordered_on = self.calendar.last_order_day(supplier, self.today + timedelta(arrival))
            dates = self.calendar.deliveries(supplier, ordered_on, early=True)
            second = next((each for each in dates if self._days_to(each) > arrival), None)
            if not second or self.calendar.last_order_day(supplier, second) != ordered_on:
                continue
            day = self._days_to(second)
            stopped = {place for place, first, last in self._item_stops if first <= day <= last}
            short = [
                place
                for place in places[self.can_arrive[places]].tolist()
                if place not in stopped
                and items[place].shelf_life
                and forecast[place, arrival : self.following[place]][items[place].shelf_life :].any()
            ]
            # It must pay for itself.
            margin = sum(forecast[place, day] * (items[place].price - items[place].unit_cost) for place in short)
            if margin > supplier.ordering_cost:
                self.following[short] = day

    def _next_two(self, futures: Futures, places: Indices, possible: Indices) -> tuple[int, int]:
        """Choose the next delivery and the one after it, where each costs money.

        An order that was placed keeps the days that it was worked out for. Otherwise its safety stock would put off
        the following delivery, and the longer wait would ask for more.
        """
        items = self.shop.items
        ordered = {self._days_to(lot.delivery_date) for place in places for lot in items[place].lots} & {*possible}

        def chosen(paid: set[int], without: int = -1) -> list[int]:
            stock = list(self.stock)
            for place in places:
                left_out = [
                    (lot.quantity, without) for lot in items[place].lots if self._days_to(lot.delivery_date) == without
                ]
                stock[place] = [lot for lot in stock[place] if (lot.quantity, lot.since) not in left_out]
            return deliveries_worth_making(futures, places, stock, possible, paid)

        days = chosen(ordered)
        for day in sorted(day for day in ordered if day <= days[0]):
            if (before := chosen(ordered - {day}, without=day))[0] == day:
                return day, before[1]
        if days[0] in ordered:
            return days[0], next(day for day in chosen(ordered, without=days[0]) if day > days[0])
        return days[0], days[1]
