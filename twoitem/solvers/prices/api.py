"""Find the most profitable prices, and the profit around them."""

import numpy as np

from twoitem.errors import Problem, ScenarioError
from twoitem.model.arrays import LEAD
from twoitem.model.limits import limits_without_bound
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Item, Scenario, require_scenario
from twoitem.model.tolerances import LARGEST_RESULT, SAME_TIME
from twoitem.solvers.failures import OUT_OF_RANGE, no_whole_period
from twoitem.solvers.prices.period_search import BestPeriod, best_period
from twoitem.solvers.prices.profit import ProfitModel
from twoitem.solvers.prices.response import allowed_prices
from twoitem.solvers.prices.result import PriceFlag, Pricing


def missing_prices(scenario: Scenario) -> list[Problem]:
    remedy = "Give the price at which it has its given demand."
    return [
        Problem(f"items.{place}.price", f"{name} has no price. {remedy}", names_item=True)
        for place, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True))
        if item.price is None
    ]


# The arithmetic passes through infinities on purpose. A result that overflowed is refused at the end.
@np.errstate(all="ignore")
def price(scenario: Scenario) -> Pricing:
    """Find the selling prices, and the one period for all items, with the highest profit per unit of time.

    Parameters
    ----------
    scenario
        Every item needs a ``price``. One with an ``elasticity`` above 0 may get another, within its ``price_range``.

    Returns
    -------
    Pricing
        If no prices make a profit, it has those that lose the least, and its ``notes`` say so.

    Raises
    ------
    ScenarioError
        If a price is missing, or if there is no best period, as when ever longer orders earn more, or lose less.

    Examples
    --------
    >>> import twoitem
    >>> result = twoitem.price(twoitem.load_scenario("examples/loss-leader.json"))
    >>> [round(each, 2) for each in result.prices], round(result.period, 2), round(result.profit_rate, 2)
    ([13.29, 12.86], 0.29, 9238.16)
    """
    require_scenario(scenario)
    if problems := missing_prices(scenario):
        raise ScenarioError(problems)
    model = ProfitModel(scenario)
    best = best_period(model)
    if best is None:
        raise ScenarioError([no_whole_period(model.arrays, 0) or OUT_OF_RANGE])
    if best.without_end:
        raise ScenarioError([_no_best_period(scenario, best)])
    if not abs(best.profit_rate) < LARGEST_RESULT:
        raise ScenarioError([OUT_OF_RANGE])
    return _described(scenario, model, best)


def _no_best_period(scenario: Scenario, best: BestPeriod) -> Problem:
    if best.profit_rate <= 0:
        remedy = "Check the prices, their ranges and the costs."
        return Problem("", f"No allowed prices make a profit, so it is best to order nothing. {remedy}")
    limited = min(limits_without_bound(scenario)) < np.inf
    if limited and not scenario.has_stock_effect:
        return OUT_OF_RANGE
    cause = "more stock draws more sales than it costs to hold" if scenario.has_stock_effect else "demand keeps growing"
    shorter = "shorter " if any(item.max_period for item in scenario.items) else ""
    return Problem(
        "items.0.max_period",
        f"The profit grows without end: a longer order always earns more. That happens if {cause}, or if the last "
        f"holding rate is 0. Check those, or give an item a {shorter}shelf life (max_period).",
    )


def _described(scenario: Scenario, model: ProfitModel, best: BestPeriod) -> Pricing:
    arrays, column = model.arrays, np.zeros(1, dtype=np.intp)
    period = arrays.onto_breaks(column, best.steps, np.full(best.steps.shape, best.period))[LEAD]
    orders = model.orders(period, best.steps)
    prices = orders.best_prices()
    sold, cost, stock_time = orders.amounts(prices)
    just_over = bool(arrays.on_open_edge(column, best.steps, period).any())
    # An incremental cost does not jump at a break, so the search may have come to it from either side.
    steps = best.steps if just_over else model.steps_at(period)

    def by_item(values: Floats) -> tuple[float, ...]:
        return tuple(values[:, 0].tolist())

    return Pricing(
        scenario=scenario,
        profit_rate=float(orders.profit_rate(prices)[0]),
        period=float(period[0]),
        just_over=just_over,
        at_limit=bool(best.period >= model.limit * (1 - 2 * SAME_TIME)),
        prices=by_item(prices),
        price_flags=tuple(map(_flag, scenario.items, by_item(prices), by_item(sold))),
        quantities=by_item(sold + arrays.deterioration * stock_time),
        units_sold=by_item(sold),
        item_profit_rates=by_item((prices * sold - cost) / period),
        steps=tuple(steps[:, 0].tolist()),
        holding_rates=by_item(arrays.in_steps(arrays.holding_rates, steps, column)),
    )


def _flag(item: Item, chosen: float, sold: float) -> PriceFlag:
    low, high = allowed_prices(item)
    if low == high:
        return "fixed"
    return "no sales" if not sold else "lowest" if chosen == low else "highest" if chosen == high else ""


@np.errstate(all="ignore")
def profit_map(scenario: Scenario, lead_prices: Floats, periods: Floats) -> Floats:
    """(price, period): the profit rate, with each companion at its best price. It is NaN where it overflows.

    A period on a break pays the earlier holding rate. For the later one, give a time ``just_past`` it.
    """
    if problems := missing_prices(scenario):
        raise ScenarioError(problems)
    model = ProfitModel(scenario)
    orders = model.orders(periods, model.steps_at(periods))
    rates = orders.profit_rate(orders.with_best_companions(lead_prices[:, None, None] + 0 * periods))
    return np.where(np.isfinite(rates), rates, np.nan)
