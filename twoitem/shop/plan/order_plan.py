"""The order plan: every delivery over a horizon, at the least total cost, with nothing ever out of stock.

1. ``horizon_of`` lists the times at which a delivery can arrive.
2. ``delivery_costs`` costs one delivery between every two of them, and ``wagner_whitin`` picks the cheapest times.
3. ``follow_stock`` turns those times into quantities, in whole packs and with the safety margin.

Before that, ``counted_from_start`` cuts a dated forecast to the plan's start.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from twoitem import text
from twoitem.errors import Problem, ScenarioError
from twoitem.model.limits import demand_ends
from twoitem.model.scenario import Scenario, require_scenario
from twoitem.model.tolerances import LARGEST_RESULT, SAME_TIME, TRUSTED_EXPONENT
from twoitem.progress import Progress
from twoitem.shop.plan.fixed_schedule import FixedSchedules
from twoitem.shop.plan.forecast_dates import counted_from_start
from twoitem.shop.plan.horizon import Horizon, date_of, horizon_of, last_order_day
from twoitem.shop.plan.lot_costs import ItemDemand
from twoitem.shop.plan.stock_simulation import PlannedOrders, follow_stock, place_orders
from twoitem.shop.plan.wagner_whitin import LotCosts, delivery_costs, wagner_whitin

if TYPE_CHECKING:
    import pandas as pd

PLAN_COLUMNS = (
    *("scenario", "delivery", "time", "date", "order_date", "item", "quantity", "packs", "lasts", "holding_rate"),
    *("units_sold", "units_wasted", "holding_cost", "waste_cost", "ordering_cost", "total_cost", "time_unit"),
    *("units_left", "optimal_cost", "goods_cost", "total_goods_cost", "total_cost_covers"),
)
_TOTAL_COST_COVERS = "ordering, holding and waste, not the goods"
_NO_STOCK_EFFECT = (
    "The plan cannot use a stock effect, because it takes sales to be the same however much is on the shelf. "
    "To plan, set it to 0, and count the sales that the stock draws as part of the demand."
)
_TOO_LARGE = Problem(
    "plan.step", "The plan is too large to compute. Check the units of the inputs, or use a shorter step or plan."
)


@dataclass(frozen=True, eq=False)
class Plan:
    """All deliveries over a horizon. ``deliveries`` is a DataFrame with a row for each delivery and item.

    ``optimal_cost`` is the least possible cost, in exact amounts. ``total_cost`` is that of the orders as they
    stand, in whole packs and with the safety margin; without those the two are equal. Neither counts stock on hand,
    nor the price of the goods that are sold, which no timing changes. ``goods_cost`` is the price of all deliveries.

    If the scenario asks for a fixed interval, the orders are those of ``fixed_schedule``, and ``unfixed_cost`` is what
    they would cost otherwise.
    """

    scenario: Scenario = field(repr=False)
    horizon: float
    step: float
    total_cost: float
    optimal_cost: float
    notes: tuple[str, ...]
    orders: PlannedOrders = field(repr=False)
    fixed_schedule: PlannedOrders | None = field(repr=False)
    unfixed_cost: float = field(repr=False)
    schedules: FixedSchedules = field(repr=False)

    def order_date(self, time: float) -> date | None:
        """Return the last day on which to order the delivery that arrives at a time."""
        latest = date_of(self.scenario, time - (self.scenario.plan.lead_time or 0))
        return latest and last_order_day(self.scenario.plan, latest)

    @property
    def goods_cost(self) -> float:
        pairs = zip(self.scenario.items, self.orders.stocks, strict=True)
        return _tidy(sum(item.unit_cost * float(stock.delivered.quantity.sum()) for item, stock in pairs))

    def cheapest_fixed_schedule(self, progress: Progress | None = None) -> PlannedOrders | None:
        return self.fixed_schedule or self.schedules.cheapest(progress)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Yield the values of ``PLAN_COLUMNS`` for each delivery and item, with None where there is no value."""
        scenario = self.scenario
        lots = [{key: values.tolist() for key, values in vars(stock.delivered).items()} for stock in self.orders.stocks]
        whole = self.goods_cost, _TOTAL_COST_COVERS
        for number, delivery in enumerate(self.orders.made.nonzero()[0].tolist(), start=1):
            time = float(self.orders.arrivals[delivery])
            when = time, date_of(scenario, time), self.order_date(time)
            for place, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True)):
                lot = {key: _tidy(values[delivery]) for key, values in lots[place].items()}
                packs = round(lot["quantity"] / item.pack_size) if item.pack_size else None
                yield (
                    *(scenario.name, number, *when, name, lot["quantity"], packs, lot["lasts"], lot["holding_rate"]),
                    *(lot["sold"], lot["wasted"], lot["holding_cost"], lot["waste_cost"]),
                    *(0.0 if place else scenario.ordering_cost, self.total_cost, scenario.time_unit),
                    *(lot["left"], self.optimal_cost, _tidy(lot["quantity"] * item.unit_cost), *whole),
                )

    @cached_property
    def deliveries(self) -> "pd.DataFrame":
        import pandas as pd  # Slow to import, and the command line does not need it.

        frame = pd.DataFrame(self.rows(), columns=list(PLAN_COLUMNS))
        for column in ("date", "order_date"):
            frame[column] = frame[column].map(str, na_action="ignore")
        return frame


def _tidy(value: float) -> float:
    """Keep 12 digits. The rest are rounding error, as in 39.99999999999999."""
    return float(f"{value:.12g}")


def plan_rows(plans: Iterable[Plan]) -> Iterator[Sequence[Any]]:
    """Yield the plan CSV: its header, then one row for each delivery and item."""
    yield PLAN_COLUMNS
    for each in plans:
        yield from each.rows()


def plan_record(plan: Plan) -> dict[str, Any]:
    """Return a plan as it is written to JSON, with the CSV's rows as ``deliveries``."""
    whole = {
        key: getattr(plan, key) for key in ("horizon", "step", "total_cost", "optimal_cost", "goods_cost", "notes")
    }
    deliveries = [dict(zip(PLAN_COLUMNS, row, strict=True)) for row in plan.rows()]
    return {"scenario": plan.scenario.name, **whole, "deliveries": deliveries}


@np.errstate(all="ignore")
def plan(scenario: Scenario, *, progress: Progress | None = None) -> Plan:
    """Find the cheapest deliveries over a horizon that never leave an item out of stock.

    Parameters
    ----------
    scenario : Scenario
        The items and their costs. ``scenario.plan`` has the horizon, the times at which deliveries can arrive and the
        safety margin. Each has a default.
    progress : callable, optional
        It is called now and then with the work done and the work in all.

    Returns
    -------
    Plan
        Its ``deliveries`` has a row for each delivery and item, and its ``total_cost`` is their cost.

    Raises
    ------
    ScenarioError
        If no plan is possible, or an item has a stock effect. The message names the input and the remedy.

    Examples
    --------
    >>> import twoitem
    >>> plan = twoitem.plan(twoitem.load_scenario("examples/grocer.json"))
    >>> round(plan.total_cost, 2)
    1201.67
    >>> plan.deliveries[["date", "item", "packs"]].head(2).values.tolist()
    [['2027-01-04', 'Strawberries', 13], ['2027-01-04', 'Cream', 7]]
    """
    require_scenario(scenario)
    given, (scenario, notes) = scenario, counted_from_start(scenario)
    horizon, items = _checked(scenario)
    times = horizon.times
    deliveries = delivery_costs(items, times, scenario.ordering_cost, progress)
    if not horizon.opens_with_delivery:
        deliveries.cost[0, deliveries.delivers[0]] = np.inf
    optimal_cost, arrivals = deliveries.along(wagner_whitin(deliveries.cost))
    if not optimal_cost < LARGEST_RESULT:
        raise ScenarioError([_TOO_LARGE])
    unfixed = place_orders(scenario, times[arrivals], horizon.length)
    schedules = FixedSchedules(scenario, times, deliveries)
    fixed = schedules.cheapest(progress) if scenario.plan.fixed_interval and optimal_cost else None
    orders = fixed or unfixed
    if not orders.cost + orders.total("quantity") < LARGEST_RESULT or _loses_precision(scenario, horizon, orders):
        raise ScenarioError([_TOO_LARGE])
    return Plan(
        scenario=given,
        horizon=horizon.length,
        step=horizon.delivery_step,
        total_cost=_tidy(orders.cost),
        optimal_cost=_tidy(optimal_cost),
        notes=(*notes, *_notes(scenario, horizon, orders)),
        orders=orders,
        fixed_schedule=fixed,
        unfixed_cost=unfixed.cost,
        schedules=schedules,
    )


@np.errstate(all="ignore")
def checked_horizon(scenario: Scenario) -> Horizon:
    """Return the horizon, or raise what ``plan`` would for inputs that do not fit together. Nothing is planned."""
    return _checked(counted_from_start(scenario)[0])[0]


def _checked(scenario: Scenario) -> tuple[Horizon, list[LotCosts]]:
    """Return the horizon and each item's lot costs, if a plan is possible."""
    if drawing := [place for place, item in enumerate(scenario.items) if item.stock_effect]:
        raise ScenarioError([Problem(f"items.{place}.stock_effect", _NO_STOCK_EFFECT) for place in drawing])
    horizon, items, problems = horizon_of(scenario), [], list[Problem]()
    for place, item in enumerate(scenario.items):
        demand = ItemDemand(scenario, place)
        lasts = follow_stock(item, demand, np.empty(0), horizon.length).on_hand.lasts[0] if item.on_hand else 0.0
        items.append(LotCosts(item, demand, horizon.times, min(lasts, horizon.length)))
        problems += _gaps(scenario, place, items[-1], horizon)
    if problems:
        raise ScenarioError(problems)
    return horizon, items


def is_large(scenario: Scenario, horizon: Horizon) -> bool:
    """Return whether planning may take more than about a second."""
    count = len(horizon.times)
    return sum(count * (count + 30 * len(item.holding.rates)) for item in scenario.items) > 5_000_000


def _loses_precision(scenario: Scenario, horizon: Horizon, orders: PlannedOrders) -> bool:
    """Return whether e^(θt) may pass the cap on exponents, in one lot or in the integral of a power demand."""
    for item, stock in zip(scenario.items, orders.stocks, strict=True):
        hidden = item.demand.hides_overflow or (item.attach_rate and scenario.items[0].demand.hides_overflow)
        coarse = hidden and item.deterioration * np.diff(horizon.times).max() > 2
        if item.deterioration * (horizon.length if coarse else stock.delivered.lasts.max(initial=0)) > TRUSTED_EXPONENT:
            return True
    return False


def _date_or_time(scenario: Scenario, time: float) -> str:
    """Write a time as its date, if the plan has dates."""
    day = date_of(scenario, time)
    return text.day(day) if day else f"time {text.period(time)}"


def _gaps(scenario: Scenario, place: int, lots: LotCosts, horizon: Horizon) -> Iterator[Problem]:
    """Yield the reason why an item cannot be kept in stock even with a delivery at every possible time, if any."""
    name, times, unit = scenario.item_names[place], horizon.times, scenario.time_unit
    if not horizon.opens_with_delivery and lots.last_sale[1] > 0:
        first = f"the first delivery day, {_date_or_time(scenario, times[1])}" if len(times) > 2 else "any delivery day"
        remedy = "Start on a delivery day, allow an earlier one, or enter more stock on hand."
        if (lots.item.max_period or np.inf) < lots.last_sale[1]:
            remedy = "Start on a delivery day, or allow an earlier one."
        message = f"{name} would be out of stock before {first}. {remedy}"
        yield Problem(f"items.{place}.on_hand", message, names_item=True)
    elif (too_long := lots.too_long(times[:-1], lots.last_sale[1:])).any():
        gap = int(too_long.argmax())
        life = text.duration(lots.item.max_period or 0, unit)
        needed = text.duration(lots.last_sale[gap + 1] - times[gap], unit)
        remedy = "Add a delivery day" if scenario.plan.weekdays else "Use a shorter delivery step"
        yield Problem(
            f"items.{place}.max_period",
            f"{name} keeps for {life}, but the delivery at {_date_or_time(scenario, times[gap])} must last for "
            f"{needed}, because none can come sooner. {remedy}, or raise its shelf life (max_period).",
            names_item=True,
        )


def _notes(scenario: Scenario, horizon: Horizon, orders: PlannedOrders) -> Iterator[str]:
    unit, inputs = scenario.time_unit, scenario.plan
    if not inputs.horizon:
        yield f"No plan length is set, so this plan is for {text.duration(horizon.length, unit)}."
    for name, end, stock in zip(scenario.item_names, demand_ends(scenario), orders.stocks, strict=True):
        if end < horizon.length * (1 - SAME_TIME):
            yield (
                f"The demand given for {name} ends after {text.duration(end, unit)}, and is taken as 0 from then on. "
                "Extend it, or shorten the plan."
            )
        expired = float(stock.on_hand.wasted[0] + stock.on_hand.left[0])
        if expired > stock.on_hand.quantity[0] / 4:
            yield f"Of the stock on hand of {name}, {text.quantity(expired)} units are not sold within the plan."
    start, last_day = inputs.start, date_of(scenario, horizon.length)
    if start and last_day and (stops := [day for day in inputs.no_delivery_dates or () if start <= day < last_day]):
        yield f"The plan has no delivery on {text.listed_up_to(3, list(map(text.day, stops)))}, as none can arrive."
    days = [date_of(scenario, time) for time in orders.arrivals.tolist()]
    if inputs.start and len(set(days)) < len(days):
        yield "Some deliveries fall on the same day. For one a day at most, set the step to a whole day."
