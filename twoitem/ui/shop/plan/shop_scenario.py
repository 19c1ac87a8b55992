"""From a shop to a scenario, with the defaults, the calendar and the stock that today's order has. Time is in days."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress, takewhile
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.fields import MAX_LABEL_LENGTH, SMALLEST
from twoitem.model.numerics import Floats, Mask
from twoitem.model.scenario import WEEKDAYS, Scenario
from twoitem.shop.forecast.futures import futures_of
from twoitem.shop.plan.expected_demand import ExpectedDemand, as_totals, scenario_for
from twoitem.shop.sales.history import Sales, rough
from twoitem.shop.stock.ledger import lots_today
from twoitem.shop.stock.shelf import DatedLot, lot_table, sell_oldest_first
from twoitem.shop.tables import COLUMNS, CellProblem, ShopTables, checked_shop
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.shop import EVERY_DAY, Shop, ShopItem

# A forecast needs no cost and a plan needs no price, but checking the tables needs both. With these, a price is never
# below its cost.
_STAND_INS = {"unit_cost": "0", "price": f"{COLUMNS['items']['price'].largest:.0f}"}


def checked_for_plan(
    tables: ShopTables, sales: Sales, names: Sequence[str], today: date
) -> tuple[Shop, list[CellProblem]]:
    """Return the shop and the faults in its cells. The named items need no cost or price."""
    rows = [_STAND_INS | row if row.get("item") in names else row for row in tables.items]
    shop, problems = checked_shop(replace(tables, items=rows), sales.names, today, sales.closed_weekdays)
    return shop, [problem for problem in problems if not problem.warning]


def scenario_of_shop(
    name: str, sales: Sales, shop: Shop, expected: ExpectedDemand, ordering_cost: float, today: date
) -> tuple[Scenario, list[str]]:
    """Return the scenario of the shop's items, on the terms of the first one's supplier, and notes."""
    lead = shop.items[0]
    plan: dict[str, Any] = {"lead_time": lead.supplier.lead_time}
    notes: list[str] = []
    if first_day := expected.plan.get("start"):
        calendar = _PlanCalendar(sales, shop, first_day, expected.plan["horizon"], today)
        plan |= calendar.inputs()
        expected, notes = calendar.without_lost_sales(expected)
    elif lead.supplier.delivery_days & lead.supplier.order_days != EVERY_DAY:
        notes.append("This plan has no dates, so it allows a delivery on any day.")
    stock, coming = _stock_on(max(plan.get("start", today), today), sales, shop, today)
    items = {
        item.name: {
            "unit_cost": item.unit_cost,
            "deterioration": item.deterioration,
            "max_period": item.shelf_life,
            "pack_size": item.pack_size,
            "on_hand": on_hand or None,
            "holding": item.holding.model_dump() | {"rates": [float(f"{rate:.6g}") for rate in item.holding.rates]},
        }
        for item, on_hand in zip(shop.items, stock, strict=True)
    }
    if others := [item.name for item in shop.items if item.supplier != lead.supplier]:
        notes.append(f"The plan delivers all items together, so {text.listed(others)} will come with {lead.name}.")
    if coming:
        notes.append(f"Orders of {text.listed(coming)} that arrive after the plan starts are not taken off it.")
    if sales.periods.unit is None:
        notes.append("Your file does not say how long a period is, so a day in these tables stands for one period.")
    costs = {"currency": shop.currency[:MAX_LABEL_LENGTH], "ordering_cost": ordering_cost, "items": items}
    return scenario_for(name, expected, costs).replace({f"plan.{key}": value for key, value in plan.items()}), notes


class _PlanCalendar:
    """The shop's calendar over a forecast of so many ``days``. All items come together, from the first's supplier."""

    def __init__(self, sales: Sales, shop: Shop, first_day: date, days: float, today: date) -> None:
        self._items, self._supplier = shop.items, shop.items[0].supplier
        self._calendar = Calendar(sales.closed_weekdays, shop.events)
        self._days = [first_day + timedelta(day) for day in range(round(days))]
        # The delivery dates without any events, those that can bring each item, and those that can bring all.
        self._usual, deliveries = self._deliveries(Calendar(sales.closed_weekdays)), self._deliveries(self._calendar)
        self._own = {item: {day for day in deliveries if not self._is_stopped(item, day)} for item in shop.items}
        self._possible = set(self._days).intersection(*self._own.values())
        if not self._possible:
            raise TwoItemError(f"No delivery is possible up to {text.day(self._days[-1])}. Forecast further ahead.")
        in_time = (day for day in self._possible if self._calendar.last_order_day(self._supplier, day) >= today)
        self._start = min(in_time, default=min(self._possible))

    def _deliveries(self, calendar: Calendar) -> set[date]:
        """Starting two weeks early gives every weekday that has a delivery, however short the forecast is."""
        dates = calendar.deliveries(self._supplier, self._days[0] - timedelta(self._supplier.lead_time + 14), True)
        return set(takewhile(lambda day: day <= self._days[-1], dates))

    def _is_stopped(self, item: ShopItem, day: date) -> bool:
        return any(stop.concerns(item) and stop.first <= day <= stop.last for stop in self._calendar.stops)

    def inputs(self) -> dict[str, Any]:
        """Return the plan's inputs. It starts with the first delivery that can still be ordered."""
        calendar, days = self._calendar, [day for day in self._days if day >= self._start]
        weekdays = {day.weekday() for day in self._usual | self._possible}
        order_weekdays = calendar.weekdays(self._supplier.order_days)
        first_order = calendar.last_order_day(self._supplier, min(self._possible))
        order_days = (first_order + timedelta(day) for day in range((days[-1] - first_order).days + 1))
        closed = [day for day in order_days if not Calendar(frozenset(), calendar.stops).is_open(day)]
        stopped = [day for day in self._days if day.weekday() in weekdays and day not in self._possible]
        return {
            "start": self._start,
            "horizon": len(days),
            "weekdays": _names(weekdays),
            "order_weekdays": _names(order_weekdays),
            "no_order_dates": closed or None,
            "no_delivery_dates": stopped or None,
        }

    def without_lost_sales(self, expected: ExpectedDemand) -> tuple[ExpectedDemand, list[str]]:
        """Leave out the demand that a stopped delivery leaves without stock, and return notes that say so."""
        lead = np.array(expected.demands[self._items[0].name]["units"])
        demands, notes = {}, []
        for item in self._items:
            units = np.array(expected.demands[item.name]["units"]) + expected.attach_rates.get(item.name, 0) * lead
            usually_served = (units > SMALLEST) & self._in_stock(item, self._usual)
            lost = usually_served & ~self._in_stock(item, self._possible)
            days = text.listed_up_to(3, [text.day(day) for day in compress(self._days, lost)]) if lost.any() else ""
            if (lost & self._in_stock(item, self._own[item])).any():
                cause = "The plan delivers all items together, and an event stops another's delivery"
                raise TwoItemError(f"{cause}, so {item.name} would be out of stock on {days}. Plan it on its own.")
            if days:
                cause = f"{item.name} will be out of stock on {days}, as no delivery can come in time"
                notes.append(f"{cause}. The plan leaves out those sales, about {rough(units[lost].sum())} units.")
            demands[item.name] = as_totals(units * ~lost, np.arange(len(units) + 1.0), "day")
        if not notes:
            return expected, notes
        if any(expected.attach_rates.values()):
            notes.append("Extra sales with the main item now count as each item's own demand, so r is 0 in this plan.")
        return replace(expected, demands=demands, attach_rates={}), notes

    def _in_stock(self, item: ShopItem, deliveries: set[date]) -> Mask:
        """Mark the days that one of the deliveries keeps until. Those before the start are not the plan's concern."""
        latest, found = self._start, []
        for day in self._days:
            latest = max(latest, day) if day in deliveries else latest
            found.append((day - latest).days < item.life)
        return np.array(found)


def _names(weekdays: Collection[int]) -> list[str] | None:
    return [WEEKDAYS[day] for day in weekdays] if len(weekdays) < 7 else None


def _stock_on(day: date, sales: Sales, shop: Shop, today: date) -> tuple[list[float], list[str]]:
    """Return each item's stock on that morning, and the names of the items of which more arrives later."""
    if not (isinstance(sales.periods.first, date) and sales.periods.season_length in (7, 52)):
        # Longer periods do not show what was sold since a count.
        counts = [item.on_hand if (item.counted or today) == today else 0 for item in shop.items]
        return [count or 0 for count in counts], []
    # Seen from a later day, a count without a date would pass for one of that day.
    items = [
        replace(
            item,
            counted=item.counted or today,
            stock=tuple(replace(lot, counted=lot.counted or today) for lot in item.stock),
        )
        for item in shop.items
    ]
    futures = futures_of(sales, replace(shop, items=tuple(items)), day, max(item.shelf_life or 1 for item in items))
    shelves = lots_today(items, futures.recent_sales, day)
    stock = list(map(_sold_in_time, shelves, futures.forecast))
    return stock, [item.name for item, lots in zip(items, shelves, strict=True) if any(lot.since > 0 for lot in lots)]


def _sold_in_time(lots: list[DatedLot], forecast: Floats) -> float:
    """The plan takes its stock to be fresh, so it is given only what will be sold before it goes out of date."""
    quantity, _, expiry = lot_table([[lot for lot in lots if lot.since <= 0]])
    wanted = np.array([[forecast[: int(day)].sum() if day < np.inf else np.inf] for day in expiry[:, 0]])
    return round(float(sell_oldest_first(quantity, np.zeros(quantity.shape), wanted)[1].max()), 2)
