"""A replay runs the plan's ordering rule on the last rows of real sales, with a forecast from the rows before."""

from dataclasses import dataclass

import numpy as np

from twoitem.model.demand_kinds import TotalsDemand
from twoitem.planning.lot_costs import ItemDemand
from twoitem.planning.order_plan import place_orders, plan
from twoitem.progress import Progress, progress_within
from twoitem.sales.expected_demand import as_totals, demand_from_forecast, period_edges
from twoitem.sales.forecasting import forecasts
from twoitem.sales.history import Periods, Sales, launch_of
from twoitem.sales.scenario_from_sales import Costs, scenario_for

MARGINS = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5)
CAVEATS = (
    "Days on which you sold out hide demand, so the real share served may be lower. The replay also knows the stock at "
    "each delivery; with a long lead time you would not."
)
_FEWEST_ROWS = 2


@dataclass(frozen=True)
class MarginResult:
    """What one safety margin gives over all items.

    ``served`` is a share of the demand, and ``wasted_share`` a share of the units bought. ``unserved`` and ``wasted``
    are in units.
    """

    margin: float
    served: float
    unserved: float
    wasted: float
    wasted_share: float
    cost: float


@dataclass(frozen=True)
class Replay:
    """The results for each of ``MARGINS``, over so many ``rows`` of sales from the first of the ``periods``."""

    periods: Periods
    rows: int
    by_margin: list[MarginResult]


def replay(sales: Sales, costs: Costs, time_unit: str, rows: int, progress: Progress | None = None) -> Replay | None:
    """Replay the last ``rows`` from empty shelves, or return None if there is too little history.

    Sales that are unknown are taken to be as forecast.
    """
    rows = min(rows, (sales.count - launch_of(sales.units[0])) // 3)
    if rows < _FEWEST_ROWS:
        return None
    past, recent = sales.between(0, sales.count - rows), sales.between(sales.count - rows, sales.count)
    expected = np.array([each.units for each in forecasts(past, rows, progress_within(progress, 0, 2))])
    real = np.where(np.isnan(recent.units), expected, recent.units)
    if not expected[0].any() or not real.any():
        return None
    # Whatever r is, each item meets the same demand in all.
    scenario = scenario_for("", demand_from_forecast(sales.names, recent.periods, expected, {}, time_unit), costs)
    planned, edges = plan(scenario), period_edges(recent.periods, rows, time_unit)
    sold = [
        ItemDemand([(1, TotalsDemand(**as_totals(units, edges, time_unit)))], item.deterioration)
        for units, item in zip(real, scenario.items, strict=True)
    ]
    by_margin = []
    for margin in MARGINS:
        orders = place_orders(scenario.replace({"plan.margin": margin}), planned.orders.arrivals, planned.horizon, sold)
        unserved, wasted = sum(stock.unserved for stock in orders.stocks), orders.total("wasted")
        share = wasted / orders.total("quantity")
        by_margin.append(MarginResult(margin, 1 - unserved / float(real.sum()), unserved, wasted, share, orders.cost))
        if progress:
            progress(len(MARGINS) + len(by_margin), 2 * len(MARGINS))
    return Replay(recent.periods, rows, by_margin)
