"""Today's order, step by step.

1. ``Morning`` forecasts demand as many possible futures, finds the stock, and picks each supplier's next delivery.
2. ``PackChoice`` finds the packs of each item that do best over those futures.
3. The user's own quantities replace those, and ``raised_or_dropped`` meets each minimum order value with the others.
"""

from collections.abc import Container
from datetime import date, timedelta

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress, progress_within
from twoitem.shop.forecast.events import days_of, events_by_place
from twoitem.shop.forecast.futures import in_batches, sales_before
from twoitem.shop.order import sentences
from twoitem.shop.order.delivery_outcome import NewDelivery
from twoitem.shop.order.morning import Morning
from twoitem.shop.order.quantities import raised_or_dropped
from twoitem.shop.order.result import Cause, Decision, Order, OrderLine
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.threads import two_at_a_time
from twoitem.shop.tables.shop import Shop, Supplier

# An item's sell-outs count as recorded if so many days of them lie in its last so many days of sales.
_FEWEST_SELL_OUTS, _RECENT_DAYS = 2, 28
# With sales in whole units, a shortage counts as running out from this many units.
_HALF_A_UNIT = 0.5


def order_for(sales: Sales, shop: Shop, today: date, progress: Progress | None = None) -> Order:
    """Work out each supplier's next order. Raises ``TwoItemError`` if the sales or the calendar allow none."""
    history = sales_before(sales, today)
    if not shop.items:
        return Order(today, (), shop.notes, (), shop, {})
    morning = Morning(history, shop, today, progress_within(progress, 0, 2))
    decided = _decide(morning, progress_within(progress, 1, 2))
    decisions = list(decided.values())
    notes, warnings = sentences.notes_and_warnings(sales, morning, decisions)
    while later := morning.then({place: decision.line.quantity for place, decision in decided.items()}):
        morning, decided = later, _decide(later)
        decisions += decided.values()
        more = tuple(sentences.supplier_warnings(later, decided))
        notes, warnings = (*more, *notes), (*more, *warnings)
    by_line = {decision.line: decision for decision in decisions}
    return Order(today, tuple(by_line), notes, warnings, shop, by_line)


def _decide(morning: Morning, progress: Progress | None = None) -> dict[int, Decision]:
    """Return the decision for each of the morning's items, in the order of their places."""
    places, needs_floor = np.sort(np.concatenate([*morning.places.values()])), ~_sell_outs_recorded(morning)
    # Items are worked out in batches, each as slow as its longest wait for a delivery and its largest number of packs.
    pack_size = [item.pack_size for item in morning.shop.items]
    packs = morning.futures.usual_day * (morning.following - morning.arrival) / pack_size
    # The slowest go first, so that both threads end together.
    batches = in_batches(places[np.lexsort((packs[places], morning.following[places] // 14))])[::-1]
    decided: dict[int, Decision] = {}
    for found in two_at_a_time(lambda some: _best(morning, some, needs_floor[some]), batches):
        decided |= found
        if progress:
            progress(len(decided), len(places))
    decided |= _changed(morning, _overruled(morning, decided), "overruled")
    for supplier in morning.places:
        decided |= _with_minimum_value(morning, supplier, decided)
    return dict(sorted(decided.items()))


def _sell_outs_recorded(morning: Morning) -> Mask:
    end, sold_out = morning.futures.sales_end, np.zeros((len(morning.shop.items), _RECENT_DAYS), dtype=bool)
    for event, places in events_by_place(morning.shop, ["sold out"]):
        sold_out[places, days_of(event, end - timedelta(_RECENT_DAYS))] = True
    return sold_out.sum(axis=1) >= _FEWEST_SELL_OUTS


def _best(morning: Morning, places: Indices, needs_floor: Mask) -> dict[int, Decision]:
    choice = morning.choice(places)
    best, can_arrive = choice.best(), morning.can_arrive[places]
    packs = np.where(needs_floor & choice.pays, np.maximum(best, choice.floor()), best) * can_arrive
    cases = [~can_arrive, packs > best, (packs == 0) & ~choice.pays]
    causes = np.select(cases, ["cannot arrive", "floor", "never pays"], "best").tolist()
    return _decisions(morning, places, choice.delivery, packs, causes)


def _with_minimum_value(morning: Morning, supplier: Supplier, decided: dict[int, Decision]) -> dict[int, Decision]:
    """Return the decisions that the supplier's minimum order value changes."""
    places = morning.places[supplier]
    value = sum(decided[place].line.cost for place in places)
    if not 0 < value < supplier.minimum_order_value:
        return {}
    shortfall = supplier.minimum_order_value - value - morning.value_on_order(supplier)
    if shortfall < 1e-9:
        return {}
    packs = np.array([decided[place].line.packs for place in places], dtype=float)
    choices = list(map(morning.choice, in_batches(places)))
    own = np.array([decided[place].cause == "overruled" for place in places])
    sells = morning.futures.forecast[places].any(axis=1)
    new = raised_or_dropped(choices, packs, morning.can_arrive[places] & sells & ~own, shortfall)
    if not new.any() and packs[own].any():
        return {}  # The user's own quantities stand, with a warning.
    changes = dict(zip(places[new != packs].tolist(), new[new != packs].tolist(), strict=True))
    return _changed(morning, changes, "raised to minimum value" if new.any() else "below minimum value")


def _overruled(morning: Morning, places: Container[int]) -> dict[int, float]:
    return {
        place: np.ceil(quantity / item.pack_size - 1e-9)
        for place, item in enumerate(morning.shop.items)
        if item.overruled and place in places and (quantity := morning.own_quantity(place)) is not None
    }


def _changed(morning: Morning, packs: dict[int, float], cause: Cause) -> dict[int, Decision]:
    found: dict[int, Decision] = {}
    for places in in_batches(np.array([*packs], dtype=int)):
        new = np.array([packs[place] for place in places])
        found |= _decisions(morning, places, morning.choice(places).delivery, new, [cause] * len(places))
    return found


def _decisions(
    morning: Morning, places: Indices, delivery: NewDelivery, packs: Floats, causes: list[Cause]
) -> dict[int, Decision]:
    """Say what would come of some packs, for the items at some places."""
    pack_size = np.array([item.pack_size for item in delivery.items])
    quantity = packs * pack_size
    demand, shortage, outcome = delivery.demand_covered(), delivery.shortage(quantity), delivery.outcome(quantity)
    least_shortage = np.where(morning.futures.whole_units[places], _HALF_A_UNIT, 1e-6)[:, None]
    runs_out = (shortage >= least_shortage).mean(axis=1)
    runs_out_earlier = (delivery.shortage_before_arrival() >= least_shortage).mean(axis=1)
    expected_demand, lost, need = demand.mean(axis=1), shortage.mean(axis=1), delivery.need.mean(axis=1)
    earns = delivery.margin * (outcome.sold_in_time + outcome.sold_later) - outcome.extra_cost
    days, found = delivery.days_worth_serving, {}
    for k, (place, item) in enumerate(zip(places.tolist(), delivery.items, strict=True)):
        arrival, lots = morning.today + timedelta(int(morning.arrival[place])), morning.stock[place]
        line = OrderLine(
            supplier=item.supplier.name,
            item=item.name,
            order_date=morning.calendar.last_order_day(item.supplier, arrival),
            delivery_date=arrival,
            packs=int(packs[k]),
            quantity=_rounded(quantity[k], 6),
            cost=_rounded(quantity[k] * item.unit_cost, 6),
            on_hand=_rounded(sum(lot.quantity for lot in lots if lot.since <= 0), 2),
            on_order=_rounded(sum(lot.quantity for lot in lots if lot.since > 0), 6),
            covers_until=morning.today + timedelta(int(morning.following[place]) - 1),
            expected_sales=_rounded(expected_demand[k] - lost[k], 2),
            expected_waste=_rounded(outcome.wasted[k], 2),
            chance_of_running_out=_rounded(runs_out[k], 3),
            pack_size=item.pack_size,
            unit_cost=item.unit_cost,
        )
        selling = np.flatnonzero(morning.futures.forecast[place, morning.arrival[place] : morning.following[place]])
        last_sale = arrival + timedelta(int(selling[-1])) if len(selling) else line.covers_until
        found[place] = Decision(
            line,
            causes[k],
            demand=float(expected_demand[k]),
            need=float(need[k]),
            days_worth_serving=int(days[k]),
            chance_of_running_out_earlier=float(runs_out_earlier[k]),
            earns=float(earns[k]),
            last_sale=last_sale,
            is_second=morning.is_second,
        )
    return found


def _rounded(value: float, decimals: int) -> float:
    return max(round(float(value), decimals), 0.0) + 0.0
