"""Put in words how an item was forecast, and what was left out."""

import calendar
from collections.abc import Sequence
from datetime import date
from functools import cache

import numpy as np

from twoitem import text
from twoitem.model.numerics import Mask
from twoitem.sales.forecasting.result import LEFT_OUT, Finding, LeftOut
from twoitem.sales.history import Periods

NEVER_SOLD = "it never sold, so nothing is forecast"
ENDED = "its sales have stopped, so none are forecast"
_WHY_ODD = {
    "huge sale": "far more than usual",
    "usually closed": "when it usually sells nothing",
    "stray date": "long before its other sales, so the date may be wrong",
}


def method(periods: Periods, trend: bool, pattern: bool, yearly: bool, closed: Mask) -> str:
    daily = periods.season_length == 7
    features = {"a fading trend": trend, "a weekly pattern": pattern and daily}
    features["a yearly pattern"] = yearly or (pattern and not daily)
    used = text.listed([name for name, is_used in features.items() if is_used])
    words = f"exponential smoothing {f'with {used}' if used else 'of its level'}"
    if not closed.any():
        return words
    if daily and isinstance(periods.first, date):
        weekdays = sorted(periods.start(day).weekday() for day in np.flatnonzero(closed).tolist())
        return f"{words}, and nothing on {text.listed([f'{calendar.day_name[day]}s' for day in weekdays])}"
    return f"{words}, and nothing {'on closed days' if daily else 'in its off season'}"


def findings(left_out: list[LeftOut], names: Sequence[str], periods: Periods, only_item: bool) -> tuple[Finding, ...]:
    """Write a sentence for each thing left out, the latest first. ``only_item`` says that the sales have no other."""
    one_period = periods.duration(1).removeprefix("1 ")

    @cache
    def when(first: int, last: int) -> str:
        if first < last:
            return f"in the {periods.duration(last - first + 1)} from {periods.name(first)} to {periods.name(last)}"
        start = periods.name(first)
        if not start[0].isdigit():
            return f"in {start}"
        return f"on {start}" if one_period == "day" else f"in the {one_period} from {start}"

    def sentence(item: int, kind: str, first: int, last: int, amount: float) -> str:
        name, time = names[item], when(first, last)
        if kind == "closed" and not only_item:
            return f"Nothing at all was sold {time}. The shop seems to have been closed.{LEFT_OUT}"
        if kind in _WHY_ODD:
            sold = f"{amount:,.0f}" if amount >= 1000 else text.number(amount)
            return f"{name}: {sold} sold {time}, {_WHY_ODD[kind]}.{LEFT_OUT}"
        if kind == "closed":
            return f"{name}: 0 sold {time}. It looks sold out, or the shop was closed.{LEFT_OUT}"
        verdict = "It seems to be no longer on sale." if kind == "ended" else f"It looks sold out.{LEFT_OUT}"
        return f"{name}: 0 sold {time}, where about {text.rough(amount)} per {one_period} is usual. {verdict}"

    latest_first = sorted(left_out, key=lambda each: (-each.last, each.item))
    return tuple(Finding(names[each.item], each.kind, each.first, each.last, sentence(*each)) for each in latest_first)
