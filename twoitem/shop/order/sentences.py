"""Today's order in plain words: why each quantity was chosen, and what the user should know before ordering."""

import calendar
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.shop.forecast.futures import FEWEST_SALES, days_per_period
from twoitem.shop.order.morning import Morning
from twoitem.shop.order.result import Decision
from twoitem.shop.sales.history import Sales, rough
from twoitem.shop.tables.names import some_names
from twoitem.shop.tables.shop import ShopItem

# Sales that end longer ago than this many days get a warning.
VERY_OLD = 14
_MOST_FINDINGS = 20
# Days without sales from longer ago than this hardly change today's order.
_RECENT_DAYS = 91
_WHY_NOT_ORDERED = {
    "unsold": "There were no sales for a week or more, although your counts or deliveries show stock.",
    "ended": "No sales for 14 open days or more suggest an item that is no longer on sale.",
}


def reason(decision: Decision, item: ShopItem) -> str:
    """Say in one sentence what decided a line's quantity."""
    line = decision.line
    days = f"from {text.day(line.delivery_date)} to {text.day(decision.last_sale)}"
    if decision.last_sale == line.delivery_date:
        days = f"on {text.day(line.delivery_date)}"
    if decision.cause == "cannot arrive":
        return f"It cannot be delivered on {text.day(line.delivery_date)}, because of one of your events."
    if decision.demand < 0.005 and not line.packs:
        return f"No sales are forecast {days}."
    wanted = f"Customers will want about {_about(decision.demand)} {days}"
    return f"{wanted}{_need(decision, item)}; {_why(decision, item)}."


def _about(units: float) -> str:
    return rough(round(units, 0 if units >= 10 else 1 if units >= 0.1 else 2))


def _need(decision: Decision, item: ShopItem) -> str:
    """Say why the amount to be bought differs from the demand, if it does."""
    need, days = _about(decision.need), decision.days_worth_serving
    if days <= (decision.last_sale - decision.line.delivery_date).days:
        why = "keeps" if days == item.shelf_life else "is worth keeping"
        return f", but it {why} for only {text.count(days, 'day')}, so about {need} are needed"
    if decision.need < 0.95 * decision.demand:
        return ", and your stock covers all of them" if need == "0" else f", about {need} more than your stock covers"
    return f", which takes about {need} as some will spoil" if decision.need > 1.05 * decision.demand else ""


def _why(decision: Decision, item: ShopItem) -> str:
    line, units = decision.line, text.number(decision.line.quantity)
    loss = "waste and holding costs" if item.shelf_life or item.deterioration else "holding costs"
    smallest = max(item.pack_size, item.minimum_quantity)
    by_cause = {
        "overruled": f"you chose to order {units if line.packs else 'no more'}",
        "floor": f"the order is {units}, a little more than your sales justify, since days that sold out hide demand",
        "never pays": f"even the smallest order would lose more in {loss} than it earns",
        "raised to minimum value": f"the order is raised to {units} to reach the supplier's minimum order value",
        "below minimum value": "it waits, since reaching the minimum order value would cost more than it earns",
    }
    if decision.cause in by_cause:
        return by_cause[decision.cause]
    if not line.packs:
        enough = line.chance_of_running_out == 0
        return "nothing more is needed" if enough else f"an order would lose more in {loss} than it saves in lost sales"
    if line.quantity < smallest + item.pack_size and smallest > max(decision.need, 1):
        return f"{units} is the smallest order that is allowed"
    if line.chance_of_running_out == 0 and line.quantity < decision.need + item.pack_size:
        return f"so the order is {units}" + (", in whole packs" if item.pack_size != 1 else "")
    if line.quantity > decision.need:
        return f"the order is {units}, since running out on a busy day would lose more than the extra {loss}"
    return f"the order is {units}, since more would lose more in {loss} than it saves in lost sales"


def notes_and_warnings(
    sales: Sales, morning: Morning, decisions: Sequence[Decision]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return all notes, and those of them that are warnings. The warnings come first."""
    last_day = morning.futures.sales_end - timedelta(1)
    age = (morning.today - last_day).days
    ended = f"end on {text.day(last_day, year=True)}, {text.count(age, 'day')} ago"
    warnings, notes = [*supplier_warnings(morning, decisions)], [*_item_notes(decisions), *morning.shop.notes]
    warnings += _moved_orders(morning)
    warnings += [*_starts_and_stops(morning, decisions), *_sold_out_or_unsold(sales, morning, decisions)]
    if age > VERY_OLD:
        warnings.insert(
            0, f"Warning: your sales are old. They {ended}, so this order is a guess. Use a newer sales file."
        )
    elif age > 1:
        notes.append(f"The sales {ended}. The days since then are forecast.")
    return (*warnings, *notes, *_sales_notes(sales, morning), *_left_out(sales, morning)), tuple(warnings)


def _sales_notes(sales: Sales, morning: Morning) -> Iterator[str]:
    futures = morning.futures
    if sales.periods.start(sales.count) > futures.sales_end:
        yield f"Sales from {text.day(futures.sales_end, year=True)} on are left out, as they are not before today."
    if days_per_period(sales) > 1:
        yield "The sales are by week, so each week is spread evenly over its days. Daily sales give a better order."
    offered = (days for supplier in morning.places for days in (supplier.order_days, supplier.delivery_days))
    if unused := {day for days in offered for day in days - morning.calendar.weekdays(days)}:
        days = text.listed([f"{calendar.day_name[day]}s" for day in sorted(unused)])
        remedy = "To use such a day, name it as one of up to three order days or delivery days."
        yield f"You sell nothing on {days}, so nothing is ordered or delivered then. {remedy}"


def _starts_and_stops(morning: Morning, decisions: Sequence[Decision]) -> Iterator[str]:
    futures, unwanted = morning.futures, {each.line.item for each in decisions if not each.line.packs}
    for kind, why in _WHY_NOT_ORDERED.items():
        if names := [each.item for each in futures.findings if each.kind == kind and each.item in unwanted]:
            remedy = "If the shelf was really empty, add a 'sold out' event for those days."
            yield f"Not ordered: {some_names(names)}. {why} {remedy}"
    sold = futures.past > 0
    days = (sold.shape[1] - sold.argmax(axis=1)).tolist()
    if new := np.flatnonzero(sold.any(axis=1) & np.less(days, FEWEST_SALES)).tolist():
        names = [f"{futures.items[place].name} ({text.count(days[place], 'day')})" for place in new]
        yield f"Sales have only just started for {some_names(names)}. Demand is still uncertain, so check the order."


def _sold_out_or_unsold(sales: Sales, morning: Morning, decisions: Sequence[Decision]) -> Iterator[str]:
    """Stock that has expired leaves no trace in a count, so a week without sales can have either cause."""
    futures, week_ago = morning.futures, morning.futures.sales_end - timedelta(7)
    unsold = np.flatnonzero(~(futures.past[:, -7:] > 0).any(axis=1)).tolist()
    quiet = {decisions[place].line.item for place in unsold if decisions[place].line.packs}
    quiet -= {event.item for event in morning.shop.events if event.kind == "sold out" and event.last >= week_ago}
    runs = (each for each in futures.findings if each.kind == "sold out" and each.item in quiet)
    if names := [each.item for each in runs if sales.periods.start(each.last) >= week_ago]:
        remedy = "If it went unsold instead, list its last delivery in the stock table, even if that has expired."
        yield f"Ordered as if sold out, after a week without sales: {some_names(names)}. {remedy}"


def _left_out(sales: Sales, morning: Morning) -> Iterator[str]:
    """Name the huge sales and the recent odd days that the forecast left out, and count the others."""
    findings, since = morning.futures.findings, morning.futures.sales_end - timedelta(_RECENT_DAYS)
    matter = (each for each in findings if each.kind == "huge sale" or sales.periods.start(each.last) >= since)
    named = [*dict.fromkeys(each.sentence for each in matter)][:_MOST_FINDINGS]
    yield from named
    if others := len({each.sentence for each in findings}) - len(named):
        yield f"The forecast left out {text.count(others, 'earlier run')} of odd days, such as sell-outs."


def _moved_orders(morning: Morning) -> Iterator[str]:
    names: dict[tuple[date, date], dict[str, None]] = {}
    for item in morning.shop.items:
        for lot in item.lots:
            if lot.moved_from and lot.delivery_date >= morning.today:
                names.setdefault((lot.due, lot.delivery_date), {})[item.name] = None
    for (due, arrival), items in names.items():
        yield (
            f"Your order of {some_names([*items])} cannot arrive on {text.day(due)}, so it is expected on "
            f"{text.day(arrival)}. Check with the supplier, and correct the order's date if need be."
        )


def _item_notes(decisions: Sequence[Decision]) -> Iterator[str]:
    if names := [each.line.item for each in decisions if each.chance_of_running_out_earlier > 0.5]:
        yield f"{some_names(names)} will probably run out before the next delivery arrives."
    if names := [each.line.item for each in decisions if each.cause == "never pays" and each.need > 0.005]:
        yield (
            f"{some_names(names)}: not ordered, since even the smallest order would lose more in waste and holding "
            "than it earns. Check the price, pack size and minimum."
        )


def supplier_warnings(morning: Morning, decisions: Sequence[Decision] | dict[int, Decision]) -> Iterator[str]:
    for supplier, places in morning.places.items():
        own, currency = [decisions[place] for place in places], morning.shop.currency
        order = f"The order from {supplier.name}" if supplier.name else "The order"
        order += f" for {text.day(own[0].line.delivery_date)}" if morning.is_second else ""
        value = sum(each.line.cost for each in own)
        minimum = f"the minimum order value of {text.money(supplier.minimum_order_value, currency)}"
        if 0 < value < supplier.minimum_order_value - morning.value_on_order(supplier) - 1e-6:
            yield f"{order} is below {minimum} with your own quantities."
        elif any(each.cause == "below minimum value" and each.line.chance_of_running_out > 0.5 for each in own):
            yield f"{order} is empty, although you will run out: reaching {minimum} would cost more than it earns."
        earned = sum(each.earns for each in own)
        if value and supplier.ordering_cost > max(earned, 0) and not morning.value_on_order(supplier):
            cost = text.money(supplier.ordering_cost, currency)
            yield f"{order} earns about {text.money(earned, currency)}, which is less than its ordering cost of {cost}."
