"""Repeat a past season: fit a demand shape to each item's sales in it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from twoitem.progress import Progress
from twoitem.shop.forecast.findings import LeftOut, OddSales, in_words
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.plan.expected_demand import ExpectedDemand, as_totals, period_edges, plan_inputs
from twoitem.shop.plan.fitting import Fit, fit_item
from twoitem.shop.sales.history import Sales, launch_of
from twoitem.shop.sales.huge_sales import huge_sales


@dataclass(frozen=True, eq=False)
class PastSeason:
    """The ``sales`` from time 0 on, and a fit for each item. ``findings`` has the huge sales, left out or kept."""

    sales: Sales
    fits: list[Fit]
    expected: ExpectedDemand
    findings: tuple[OddSales, ...]


def fit_season(
    sales: Sales,
    first: int | None,
    attach_rates: Mapping[str, float],
    time_unit: str,
    marks: Marks | None = None,
    progress: Progress | None = None,
) -> PastSeason:
    """Fit every item, with time 0 at the period ``first``, which is by default the lead's first sale.

    ``attach_rates`` has those that are known.
    """
    first = int((sales.units[0] > 0).argmax()) if first is None else first
    marks, huge = marks or Marks.none(sales), huge_sales(sales.units, sales.periods.season_length)
    odd = [LeftOut(item, "huge sale", at, at, sales.units[item, at]) for item, at in np.argwhere(huge).tolist()]
    findings = in_words([each for each in odd if each.first >= first], sales.names, sales.periods, only_item=False)
    left_out = (huge & ~marks.kept) | marks.ignored
    sales = replace(sales, units=np.where(left_out, np.nan, sales.units)).between(first, sales.count)
    edges = period_edges(sales.periods, sales.count, time_unit)
    fits: list[Fit] = []
    for name, units in zip(sales.names, sales.units, strict=True):
        # r is one number for the whole season, so it is 0 for an item that came on sale after the lead.
        late = launch_of(units) > launch_of(sales.units[0])
        fits.append(fit_item(name, units, edges, fits[0] if fits else None, 0.0 if late else attach_rates.get(name)))
        if progress:
            progress(len(fits), len(sales.names))

    # The season ends with the lead's sales. An item that has no data for part of it gets a demand of totals.
    rows = int(np.flatnonzero(fits[0].used)[-1]) + 1
    edges, demands, rates = edges[: rows + 1], {}, {}
    for name, fit in zip(sales.names, fits, strict=True):
        covered = fit.used[0] and fit.used[rows - 1 :].any()
        own = np.maximum(fit.totals - fit.attach_rate * fits[0].totals, 0)[:rows]
        demands[name], rates[name] = fit.demand if covered else as_totals(own, edges, time_unit), fit.attach_rate
    notes = tuple(fit.note for fit in fits if fit.note)
    return PastSeason(sales, fits, ExpectedDemand(time_unit, demands, rates, plan_inputs(edges, None), notes), findings)
