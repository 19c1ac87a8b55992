"""The errors that the forecast made from past mornings, kept as sequences of days, to be added to today's forecast.

An error is larger on a busy day, so it is stored divided by the *scale* of its forecast, and multiplied by the scale of
the forecast that it is added to.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from twoitem.model.numerics import Floats, Indices
from twoitem.sales.forecasting import Forecasts
from twoitem.sales.series import known_mean

# One future for each of this many past mornings.
FUTURES = 112
# The scale is the forecast to this power. Pure chance gives 0.5, and weather that moves all sales together gives 1.
_POWER = 0.5
# A forecast below this share of the item's average has the scale of that share, so that no error is divided by near 0.
_LEAST_SHARE = 0.25
# With errors from fewer mornings than this, how much an item's sales vary is a guess.
FEWEST_ERRORS = 10


class ForecastErrors:
    """``counts`` says how many past mornings have an error, for each item."""

    def __init__(self, found: Forecasts, by_week: bool) -> None:
        self._earlier, self._by_week = found.earlier, by_week
        mornings, days = found.earlier.shape[1:]
        demand = found.demand[:, -mornings:]
        self._demand = np.pad(demand, ((0, 0), (mornings - demand.shape[1], days)), constant_values=np.nan)
        self._least = _LEAST_SHARE * known_mean(demand) / (7 if by_week else 1) + 1e-12

        forecasts = found.earlier[..., 0].copy()
        # A new item has few past forecasts, so its first days are compared with today's forecast for those weekdays.
        is_new = np.isfinite(forecasts).sum(axis=1, keepdims=True) < FEWEST_ERRORS
        weekday = np.arange(-mornings, 0) % (1 if by_week else 7)
        np.copyto(forecasts, found.units[:, weekday], where=is_new & np.isnan(forecasts))
        first_day = self._scaled(self._demand[:, :mornings], forecasts, self._least[:, None])
        self.counts = np.isfinite(first_day).sum(axis=1)
        # For each item, the mornings that have an error come first.
        self._mornings = np.argsort(np.isnan(first_day), axis=1, kind="stable")
        self._first_day = np.nan_to_num(np.take_along_axis(first_day, self._mornings, axis=1))

    @staticmethod
    def _scaled(demand: Floats, forecast: Floats, least: Floats) -> Floats:
        """Return the errors over their scale, or NaN where either number is unknown or the shop was closed."""
        return np.where(forecast > 0, (demand - forecast) / np.maximum(forecast, least) ** _POWER, np.nan)

    def added_to(self, forecast: Floats, places: Indices, gap: int, count: int) -> Floats:
        """Return ``count`` futures as (day, item, future). The forecast starts ``gap`` days after the sales end."""
        days, least = forecast.shape[1], self._least[places, None]
        item, known = places[:, None], np.maximum(self.counts[places, None], 1)
        rank = np.arange(count) * known // count
        errors = np.full((len(places), count, days), np.nan)
        if not self._by_week:
            recorded, morning = self._earlier.shape[2], self._mornings[item, rank]
            # The gap is shortened if the errors do not reach that far.
            first = min(gap, max(recorded - days, 0))
            ahead = item, morning, slice(first, first + days)
            demand = sliding_window_view(self._demand, recorded, axis=1)[ahead]
            errors[..., : demand.shape[2]] = self._scaled(demand, self._earlier[ahead], least[..., None])
        # Where a morning's sequence has no error for a day, another morning's error for its first day is used.
        row, future, day = np.nonzero(np.isnan(errors))
        errors[row, future, day] = self._first_day[places[row], (rank[row, future] + day) % known[row, 0]]
        errors = np.ascontiguousarray(errors.transpose(2, 0, 1))
        # The forecast has already learnt from the errors' mean. Adding that again would speed up any fall in sales.
        errors -= errors.mean(axis=2, keepdims=True)
        scale = (forecast > 0) * np.maximum(forecast, least) ** _POWER
        return np.maximum(forecast.T[..., None] + errors * scale.T[..., None], 0)
