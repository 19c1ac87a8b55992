"""Run a shop through its last days again, ordering every morning, and count what it would have earned.

The past sales stand for demand. Each way of ordering sees only its own sales, so its sell-outs hide demand from it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.model.numerics import Floats
from twoitem.progress import Progress
from twoitem.shop.forecast.futures import days_per_period
from twoitem.shop.order.holding import HoldingCosts
from twoitem.shop.order.result import OrderLine
from twoitem.shop.order.rule import order_for
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import lots_today
from twoitem.shop.stock.shelf import Shelves, Timeline, lot_table
from twoitem.shop.tables.shop import Event, Lot, Shop

# The shelves start empty, and the days until they are filled are not counted.
FILLING_DAYS = 7
# The hand rule orders the mean of so many same weekdays, times this.
_HAND_WEEKS, _HAND_FACTOR = 4, 1.1
_FEWEST_DAYS, _FEWEST_DAYS_BEFORE = 7, 14
CAVEATS = (
    "The replay assumes that customers wanted exactly what you sold. On days when you sold out, they wanted more.",
    "It uses today's costs, prices and delivery terms, and a perfect stock count every morning.",
    "The hand rule orders for the same deliveries, and takes no notice of minimum order values.",
)
_RECORD_SELL_OUTS = "You have marked no day as sold out, so the replay's orders do without that help."


@dataclass(frozen=True)
class ReplayOutcome:
    """``profit`` is the margin on the sales, less waste, holding and ordering costs.

    ``days_sold_out`` counts each item's days on which demand was lost.
    """

    profit: float
    waste_units: float
    waste_cost: float
    days_sold_out: int


@dataclass(frozen=True)
class Replay:
    first_day: date
    days: int
    rule: ReplayOutcome
    hand_rule: ReplayOutcome
    caveats: tuple[str, ...]


def replay(sales: Sales, shop: Shop, days: int = 28, progress: Progress | None = None) -> Replay | None:
    """Replay up to the last ``days`` of daily sales, or return None if there is too little history."""
    if days_per_period(sales) > 1:
        raise TwoItemError("A replay needs sales by day, and these are by week.")
    shop = replace(shop, items=tuple(item for item in shop.items if item.name in sales.names))
    filling = FILLING_DAYS + max((item.supplier.lead_time for item in shop.items), default=0)
    days = min(days, sales.count - filling - _FEWEST_DAYS_BEFORE)
    if days < _FEWEST_DAYS or not shop.items:
        return None
    told = any(event.kind == "sold out" for event in shop.events)
    runs = run_both(sales, shop, filling + days, told, filling, progress)
    caveats = CAVEATS if told else (*CAVEATS, _RECORD_SELL_OUTS)
    return Replay(runs[0].date_of(filling), days, runs[0].outcome(filling), runs[1].outcome(filling), caveats)


def run_both(
    sales: Sales, shop: Shop, days: int, tell_sell_outs: bool, real_days: int = 0, progress: Progress | None = None
) -> tuple["SimulatedShop", "SimulatedShop"]:
    """Run the rule and the hand rule on the last ``days``. Each order is placed on its last possible morning."""
    ours, by_hand = SimulatedShop(sales, shop, days, real_days), SimulatedShop(sales, shop, days, real_days)
    places = {item.name: place for place, item in enumerate(shop.items)}
    for day in range(days):
        today = ours.date_of(day)
        lines = order_for(*ours.morning(day, tell_sell_outs), today).rows
        by_rule = np.array([line.quantity for line in lines])
        for run, quantities in ((ours, by_rule), (by_hand, hand_rule(*by_hand.morning(day), today, lines))):
            for line, quantity in zip(lines, quantities.tolist(), strict=True):
                if line.order_date == today and quantity:
                    run.place(places[line.item], Lot(quantity, line.delivery_date))
        if progress:
            progress(day + 1, days)
    return ours, by_hand


def hand_rule(sales: Sales, shop: Shop, today: date, lines: Sequence[OrderLine]) -> Floats:
    """Order the mean of the last four such weekdays plus 10%, less the stock that will be left, in whole packs."""
    by_name = {item.name: item for item in shop.items}
    shop = replace(shop, items=tuple(by_name[line.item] for line in lines))
    arrival = np.array([(line.delivery_date - today).days for line in lines])
    end = np.array([(line.covers_until - today).days + 1 for line in lines])
    weeks = min(_HAND_WEEKS, sales.count // 7)
    recent = sales.only([item.name for item in shop.items]).units[:, -7 * weeks :].reshape(len(lines), weeks, 7)
    week = np.nansum(recent, axis=1) / np.maximum(np.isfinite(recent).sum(axis=1), 1)
    day = np.arange(end.max())
    expected = _HAND_FACTOR * week.T[day % 7]
    stock = lot_table(lots_today(shop.items, lambda days: np.zeros((len(lines), days)), today))
    left = Shelves(Timeline(shop.items, expected[..., None]), stock).left(arrival).sum(axis=0)
    usable = np.minimum(end, arrival + [item.life for item in shop.items])
    need = (expected * ((day[:, None] >= arrival) & (day[:, None] < usable))).sum(axis=0) - left
    pack_size, minimum = np.array([(item.pack_size, item.minimum_quantity) for item in shop.items]).T
    return np.where(need > 1e-9, np.ceil(np.maximum(need, minimum) / pack_size - 1e-9) * pack_size, 0)


class SimulatedShop:
    """One way of ordering, run on the last ``days`` of some daily sales. Arrays are (day, item), from the first.

    For the first ``real_days`` it sees the real sales, so that it does not learn from its own empty shelves.
    """

    def __init__(self, sales: Sales, shop: Shop, days: int, real_days: int = 0) -> None:
        self._real_days = real_days
        self._sales, self._shop, self._start = sales, shop, sales.count - days
        self._rows = [sales.place(item.name) for item in shop.items]
        units = sales.units[self._rows, self._start :].T
        # A day whose sales are unknown has the average demand, and stays unknown to the forecast.
        self._known = np.isfinite(units)
        self.demand = np.where(self._known, units, np.nansum(units, axis=0) / np.maximum(self._known.sum(axis=0), 1))
        self._timeline = Timeline(shop.items, self.demand[..., None])
        self._delivered = np.zeros(units.shape)
        self._placed: list[list[Lot]] = [[] for _ in shop.items]

    def date_of(self, day: int) -> date:
        return self._sales.periods.start(self._start + day)

    def place(self, place: int, lot: Lot) -> None:
        self._placed[place].append(lot)
        if (day := (lot.delivery_date - self.date_of(0)).days) < len(self._delivered):
            self._delivered[day, place] += lot.quantity

    def _shelves(self) -> Shelves:
        arrival = np.indices(self._delivered.shape, dtype=float)[0]
        expiry = arrival + [item.life for item in self._shop.items]
        return Shelves(self._timeline, np.array([self._delivered, arrival, expiry]))

    def morning(self, day: int, tell_sell_outs: bool = False) -> tuple[Sales, Shop]:
        """Return the sales and the shop as they are known on the morning of a day."""
        shelves, today = self._shelves(), self.date_of(day)
        lost, left = (self.demand - shelves.served[..., 0])[:day].round(6), shelves.left(day)
        lost[: self._real_days] = 0
        units = self._sales.units[:, : self._start + day].copy()
        units[self._rows, self._start :] = np.where(self._known[:day], self.demand[:day] - lost, np.nan).T
        items, events = [], list(self._shop.events)
        for place, item in enumerate(self._shop.items):
            stock = [Lot(left[lot, place], self.date_of(lot)) for lot in np.flatnonzero(left[:, place]).tolist()]
            stock += [lot for lot in self._placed[place] if lot.delivery_date > today]
            items.append(replace(item, on_hand=None, stock=tuple(stock), placed=(), overruled=()))
            sold_out = map(self.date_of, np.flatnonzero(lost[:, place]).tolist()) if tell_sell_outs else ()
            events += [Event("sold out", each, each, item.name) for each in sold_out]
        return replace(self._sales, units=units), replace(self._shop, items=tuple(items), events=tuple(events))

    def sold_and_wasted(self, first: int) -> tuple[Floats, Floats]:
        """Return each item's units from a day on."""
        shelves = self._shelves()
        sold = shelves.served[first:, :, 0].sum(axis=0)
        opening, closing = (shelves.left(day).sum(axis=0) for day in (first, len(self.demand)))
        return sold, np.maximum(opening + self._delivered[first + 1 :].sum(axis=0) - sold - closing, 0)

    def outcome(self, first: int) -> ReplayOutcome:
        """Add up all items, from a day on."""
        items, shelves = self._shop.items, self._shelves()
        sold, wasted = self.sold_and_wasted(first)
        margin = sold @ [item.price - item.unit_cost for item in items]
        waste_cost = float(wasted @ [item.unit_cost for item in items])
        holding = HoldingCosts(items).of_lots(shelves)[first:].sum()
        made = {(day, items[place].supplier) for day, place in np.argwhere(self._delivered[first:]).tolist()}
        profit = margin - waste_cost - holding - sum(supplier.ordering_cost for _, supplier in made)
        sold_out = (self.demand - shelves.served[..., 0])[first:] > 1e-6
        return ReplayOutcome(float(profit), float(wasted.sum()), waste_cost, int(sold_out.sum()))
