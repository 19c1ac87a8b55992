"""Forecast every item at once, by smoothing a level and a factor for each day of the week."""

import numpy as np

from twoitem.model.numerics import Mask
from twoitem.progress import Progress
from twoitem.sales.forecasting.result import Forecasts
from twoitem.sales.history import Sales


def forecast_all(
    sales: Sales,
    count: int,
    *,
    sold_out: Mask | None = None,
    ignored: Mask | None = None,
    kept: Mask | None = None,
    past_mornings: int = 0,
    progress: Progress | None = None,
) -> Forecasts:
    demand = sales.units.copy() if ignored is None else np.where(ignored, np.nan, sales.units)
    items, season = len(demand), 7 if sales.periods.season_length == 7 else 1
    means, seen = np.zeros((items, season)), np.zeros((items, season))
    ratio, variance = np.ones(items), np.zeros(items)
    earlier = np.full((items, past_mornings, count), np.nan)
    for period in range(sales.count):
        phase, morning = period % season, period - sales.count + past_mornings
        if morning >= 0 and period >= max(season, 2):
            earlier[:, morning] = ratio[:, None] * means[:, (period + np.arange(count)) % season]
        expected = ratio * means[:, phase]
        if sold_out is not None:
            hidden = np.maximum(demand[:, period], expected) + 0.6 * np.sqrt(variance)
            demand[:, period] = np.where(sold_out[:, period], hidden, demand[:, period])
        known = np.isfinite(demand[:, period])
        error = np.where(known & (seen[:, phase] > 0), demand[:, period] - expected, 0)
        variance += 0.05 * known * (error**2 - variance)
        ratio += 0.05 * (1 - ratio) + 0.05 * error / np.maximum(means.mean(axis=1), 1)
        seen[:, phase] += known
        means[:, phase] += np.nan_to_num(demand[:, period] - means[:, phase]) / np.clip(seen[:, phase], 1, 12)
    units = np.maximum(ratio[:, None] * means[:, (sales.count + np.arange(count)) % season], 0)
    if progress:
        progress(items, items)
    return Forecasts(units, demand, np.maximum(earlier, 0), np.sqrt(variance), ("exponential smoothing",) * items, ())
