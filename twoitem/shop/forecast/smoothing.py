"""Exponential smoothing of a level and a trend, at several speeds, averaged by how well each has forecast so far.

Each period has sales and a *factor* from the patterns. The level is the discounted sum of the sales over that of the
factors. That is simple exponential smoothing, but it needs no starting value, so no forecast has seen its own period.
Smoothing the level again gives Brown's linear trend, which is Holt's with α(2 − α) and α / (2 − α) as its parameters.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.shop.sales.series import discounted_sums, or_zero, ratio, running_totals


class Speed(NamedTuple):
    """``alpha`` is the weight of the newest period. ``prior`` is the speed's share before any errors are known."""

    alpha: float
    trend: bool
    prior: float


class Settings(NamedTuple):
    """Each older error counts ``memory`` of the next. Each period ahead keeps ``damping`` of the last one's trend."""

    speeds: tuple[Speed, ...]
    memory: float
    damping: float


DAYS = Settings(
    (
        Speed(0.002, False, 0.6),
        Speed(0.02, False, 0.25),
        Speed(0.07, False, 0.1),
        Speed(0.25, False, 0.02),
        Speed(0.04, True, 0.03),
    ),
    memory=0.99,
    damping=0.95,
)
LONGER_PERIODS = Settings(
    (
        Speed(0.02, False, 0.2),
        Speed(0.2, False, 0.25),
        Speed(0.5, False, 0.2),
        Speed(0.85, False, 0.05),
        Speed(0.08, True, 0.15),
        Speed(0.25, True, 0.1),
        Speed(0.5, True, 0.05),
    ),
    memory=0.95,
    damping=0.95,
)
# A period with a lower factor says little about the level, so the item's long-run level makes up the difference.
_LOW_FACTOR = 0.3
# Errors are measured against their recent size, this one included, so that no single period decides the weights.
_SIZE_DISCOUNT = 0.95
_TINY = 1e-100


@dataclass(frozen=True, eq=False)
class Smoothed:
    """Each array is (item, morning). ``seen`` counts the known periods before the morning."""

    level: Floats
    trend: Floats
    seen: Indices


def level_and_trend(sales: Floats, factors: Floats, speed: Speed) -> tuple[Floats, Floats]:
    """Return the level at each period and its change per period. Periods whose factor is 0 do not count."""
    discount = 1 - speed.alpha
    weights = discounted_sums(factors, discount) + _TINY

    def smoothed(weighted: Floats) -> Floats:
        return discounted_sums(weighted, discount) / weights

    level = smoothed(sales)
    if not speed.trend:
        return level, np.zeros(level.shape)
    # Smoothing the period numbers in the same way shows how far each smoothed value lags.
    now = np.arange(sales.shape[1])
    then = smoothed(factors * now)
    trend = ratio(level - smoothed(factors * level), (then - smoothed(factors * then)).round(9))
    return level + trend * (now - then), trend


def smooth(units: Floats, factors: Floats, settings: Settings, mornings: Indices) -> Smoothed:
    """Return the average of all speeds on some mornings, each from the periods before it."""
    # ``take`` is quicker than an index for each axis. It counts through all rows, which begin at these places.
    known, row_start = np.isfinite(units), units.shape[1] * np.arange(len(units))[:, None]
    seen = running_totals(known)[:, mornings].astype(int)
    # Each item's known periods are moved to the front, so that a gap changes nothing.
    order = row_start + np.argsort(~known, axis=1, kind="stable")
    sales, factors = or_zero(units).take(order), (factors * known).take(order)
    shortfall = np.maximum(_LOW_FACTOR - factors, 0)
    topped_up = sales + shortfall * ratio(sales.cumsum(axis=1), factors.cumsum(axis=1)), factors + shortfall

    last, levels, trends = row_start + np.maximum(seen - 1, 0), [], []
    squares = np.zeros((len(settings.speeds), *units.shape))
    for speed, square in zip(settings.speeds, squares, strict=True):
        level, trend = level_and_trend(*topped_up, speed)
        square[:, 1:] = (sales[:, 1:] - factors[:, 1:] * (level + trend)[:, :-1]) ** 2
        levels.append(level.take(last))
        trends.append(trend.take(last))
    weights = _weights(squares, sales, settings, last)
    return Smoothed((weights * levels).sum(axis=0), (weights * trends).sum(axis=0), seen)


def _weights(squares: Floats, sales: Floats, settings: Settings, last: Indices) -> Floats:
    """Return (speed, item, morning): each prior times the normal likelihood of that speed's errors, adding up to 1."""
    # The second term keeps rounding errors from counting.
    size = discounted_sums(squares.mean(axis=0) + 1e-18 * sales**2, _SIZE_DISCOUNT) + _TINY
    size /= discounted_sums(np.ones(size.shape[1]), _SIZE_DISCOUNT)
    losses = discounted_sums(squares / size, settings.memory).reshape(len(squares), -1).take(last, axis=1)
    weights = np.array([speed.prior for speed in settings.speeds])[:, None, None]
    weights = weights * np.exp((losses.min(axis=0) - losses) / 2)
    return weights / weights.sum(axis=0)


def projected(level: Floats, trend: Floats, damping: float, count: int) -> Floats:
    """Add a last axis of ``count`` periods ahead, over which the trend fades."""
    return np.maximum(level[..., None] + trend[..., None] * (damping ** np.arange(1, count + 1)).cumsum(), 0)
