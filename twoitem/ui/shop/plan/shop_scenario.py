"""From a shop to a scenario, with the defaults, the calendar and the stock that today's order has. Time is in days."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import islice, takewhile
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.fields import MAX_LABEL_LENGTH
from twoitem.model.numerics import Floats
from twoitem.model.scenario import WEEKDAYS, Scenario
from twoitem.shop.forecast.futures import futures_of
from twoitem.shop.plan.demand_shapes import rounded
from twoitem.shop.plan.expected_demand import ExpectedDemand
from twoitem.shop.plan.horizon import date_of
from twoitem.shop.plan.order_plan import Plan
from twoitem.shop.plan.scenario_from_sales import scenario_for
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import lots_today
from twoitem.shop.stock.shelf import DatedLot, lot_table, sell_oldest_first
from twoitem.shop.tables import COLUMNS, CellProblem, ShopTables, checked_shop
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.shop import EVERY_DAY, Shop, ShopItem, Supplier

# A forecast needs no cost and a plan needs no price, but checking the tables needs both. These pass with any other.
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
    plan, notes = _calendar(lead.supplier, sales, shop, expected, today)
    stock, coming = _stock_on(max(plan.get("start", today), today), sales, shop, today)
    items = {
        item.name: {
            "unit_cost": item.unit_cost,
            "deterioration": item.deterioration,
            "max_period": item.shelf_life,
            "pack_size": item.pack_size,
            "on_hand": on_hand or None,
            "holding": item.holding.model_dump() | {"rates": rounded(np.array(item.holding.rates))},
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


def _calendar(
    supplier: Supplier, sales: Sales, shop: Shop, expected: ExpectedDemand, today: date
) -> tuple[dict[str, Any], list[str]]:
    """Return the plan's inputs, and notes. It starts with the first delivery that can still be ordered."""
    if not (first_day := expected.plan.get("start")):
        limited = supplier.delivery_days & supplier.order_days != EVERY_DAY
        notes = ["This plan has no dates, so it allows a delivery on any day."] if limited else []
        return {"lead_time": supplier.lead_time}, notes
    calendar = Calendar(sales.closed_weekdays, shop.events)
    weekdays, lead_time = _usual_week(supplier, sales, shop.items, today)

    end = first_day + timedelta(expected.plan["horizon"])
    dates = takewhile(
        lambda day: day < end, calendar.deliveries(supplier, first_day - lead_time, _do_not_keep(shop.items))
    )
    possible = [day for day in dates if day >= first_day and day.weekday() in weekdays]
    if not possible:
        raise TwoItemError(f"No delivery is possible before {text.day(end)}. Forecast further ahead.")
    order_day = partial(calendar.last_order_day, supplier)
    start = next((day for day in possible if min(day - lead_time, order_day(day)) >= today), possible[0])
    plan = {"start": start, "horizon": (end - start).days, "lead_time": lead_time.days}
    if weekdays != EVERY_DAY:
        plan["weekdays"] = [WEEKDAYS[day] for day in weekdays]
    days = (start + timedelta(day) for day in range((end - start).days))
    stopped = [text.day(day) for day in days if day.weekday() in weekdays and day not in possible]
    notes = []
    if stopped:
        days_named = text.listed_up_to(3, stopped)
        notes.append(f"Nothing can be delivered on {days_named}. If the plan has a delivery then, move it.")
    if lead_time.days > supplier.lead_time:
        notes.append(f"The plan's lead time is {lead_time.days} days, since you cannot order on every day.")
    if earlier := [day for day in possible if day < start and order_day(day) >= today]:
        notes.append(f"The plan starts on {text.day(start)}. For the delivery on {text.day(earlier[0])}, see Order.")
    return plan, notes


def _do_not_keep(items: Sequence[ShopItem]) -> bool:
    """Return whether a delivery that is skipped, because the shop is closed on its order day, could empty a shelf."""
    return any(item.life < items[0].supplier.lead_time for item in items)


def _usual_week(supplier: Supplier, sales: Sales, items: Sequence[ShopItem], today: date) -> tuple[set[int], timedelta]:
    """Return the weekdays with a delivery, and the longest lead time. A scenario has one, and that is never late."""
    every_week = Calendar(sales.closed_weekdays)
    # The first week is skipped, since its orders have no earlier days to be placed on.
    usual = list(islice(every_week.deliveries(supplier, today, _do_not_keep(items)), 7, 14))
    return {day.weekday() for day in usual}, max(day - every_week.last_order_day(supplier, day) for day in usual)


def with_order_dates(plan: Plan, sales: Sales, tables: ShopTables, today: date) -> Plan:
    """If the plan is of this shop's items, date each order on the last day when the shop can place it."""
    scenario, names = plan.scenario, plan.scenario.item_names
    shop = checked_for_plan(tables, sales, names, today)[0]
    if scenario.time_unit != "day" or not {*names} <= {item.name for item in shop.items}:
        return plan
    items, lead_time = shop.only(names).items, math.ceil(scenario.plan.lead_time or 0)
    supplier, calendar = items[0].supplier, Calendar(sales.closed_weekdays, shop.events)
    if lead_time != _usual_week(supplier, sales, items, today)[1].days:  # The user has typed another.
        supplier = replace(supplier, lead_time=lead_time)
    days = filter(None, (date_of(scenario, time) for time in plan.orders.arrivals.tolist()))
    return replace(plan, order_dates={day: calendar.last_order_day(supplier, day) for day in days})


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
    futures = futures_of(sales, shop, day, max(item.shelf_life or 1 for item in items))
    shelves = lots_today(items, futures.recent_sales, day)
    stock = list(map(_sold_in_time, shelves, futures.forecast))
    return stock, [item.name for item, lots in zip(items, shelves, strict=True) if any(lot.since > 0 for lot in lots)]


def _sold_in_time(lots: list[DatedLot], forecast: Floats) -> float:
    """The plan takes its stock to be fresh, so it is given only what will be sold before it goes out of date."""
    quantity, _, expiry = lot_table([[lot for lot in lots if lot.since <= 0]])
    wanted = np.array([[forecast[: int(day)].sum() if day < np.inf else np.inf] for day in expiry[:, 0]])
    return round(float(sell_oldest_first(quantity, np.zeros(quantity.shape), wanted)[1].max()), 2)
