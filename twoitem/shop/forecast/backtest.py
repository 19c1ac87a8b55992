"""Test a forecast on the last rows of a history, by hiding them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.shop.forecast.all_items import Forecasts, forecast_all
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import Sales, launch_of
from twoitem.shop.sales.series import by_period, by_phase, filled, known_mean


@dataclass(frozen=True)
class Backtest:
    """How well the last ``rows`` of a history are forecast from those before them.

    ``error`` is the forecast's mean absolute error over the mean sales. ``baseline`` is the same for repeating the last
    season, or the rows before if there is no whole season. Neither counts the periods that were left out.
    """

    rows: int
    error: float
    baseline: float
    repeats_a_season: bool


def backtests(sales: Sales, names: Sequence[str], found: Forecasts, marks: Marks) -> list[Backtest | None]:
    """Test the items that were forecast, as far ahead. An item gets None if it has too little history."""
    lengths = [sales.count - launch_of(demand) for demand in found.demand]
    hidden_rows = np.minimum(found.units.shape[1], np.array(lengths) // 4)
    tests: list[Backtest | None] = [None] * len(names)
    for rows in np.unique(hidden_rows[hidden_rows >= 2]).tolist():
        places, past = np.flatnonzero(hidden_rows == rows).tolist(), sales.between(0, sales.count - rows)
        past_marks = marks.part(np.s_[:, :-rows])
        guesses = forecast_all(past, rows, marks=past_marks, items=[names[place] for place in places]).units
        for place, guess in zip(places, guesses, strict=True):
            tests[place] = _scored(guess, found.demand[place, -lengths[place] :], sales.periods.season_length)
    return tests


def repeated(past: Floats, length: int, count: int) -> Floats:
    """Repeat one item's last ``length`` periods. An unknown one is taken from the cycle before, or else is the mean."""
    again = by_period(filled(by_phase(past[None], length)), len(past))[0, -length:]
    return np.resize(np.where(np.isnan(again), known_mean(past), again), count)


def _scored(guess: Floats, history: Floats, season: int) -> Backtest | None:
    rows = len(guess)
    past, hidden = history[:-rows], history[-rows:]
    if not (mean := known_mean(hidden)) > 0:
        return None
    whole_season = 1 < season <= len(past)
    guesses = guess, repeated(past, season if whole_season else rows, rows)
    error, baseline = (float(known_mean(np.abs(each - hidden)) / mean) for each in guesses)
    return Backtest(rows, error, baseline, whole_season)
