"""The weekly pattern of daily sales, or the yearly pattern of longer periods, as it was known on each morning.

A phase's *factor* is its sales over the mean sales of the cycle that ends with it, with older cycles discounted. The
factors are then moved towards 1 by the share of their spread that noise would explain, as in James and Stein's
estimator. So two clear cycles give the whole pattern, and pure chance gives almost none.
"""

from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.shop.sales.series import (
    by_period,
    by_phase,
    discounted_sums,
    filled,
    or_zero,
    ratio,
    running_totals,
    smallest_sale,
)

# Each older cycle counts this much of the next.
WEEK_DISCOUNT, YEAR_DISCOUNT = 0.95, 0.75
_NOISE_DISCOUNT = 0.99
# Less noise than a Poisson demand has is probably luck, so it is raised towards that, by at most this factor.
_LUCK = 3


def fewest_periods(season: int) -> int:
    """Return how many periods it takes to judge a pattern: one cycle, and half of the next to compare with it."""
    return season + max(season // 2, 3)


@dataclass(frozen=True, eq=False)
class Pattern:
    """Morning t comes before period t. The last morning comes after the history."""

    season: int
    factors: Floats  # (item, period + season): the ``season`` values from t on are the latest on morning t
    strength: Floats  # (item, morning): from 0 for no pattern to 1 for the factors as they are
    mean: Floats  # (item, morning): the mean of the latest factors
    first_morning: Indices  # (item,): before it, the pattern was not yet known

    def ahead(self, mornings: Indices, count: int) -> Floats:
        """Return the factors for ``count`` periods from each morning, as (item, morning, period ahead)."""
        latest = self.factors[:, mornings[:, None] + np.arange(min(count, self.season))]
        relative = ratio(latest, self.mean[:, mornings, None], 1.0)
        shrunk = 1 + self.strength[:, mornings, None] * np.where(np.isnan(latest), 0, relative - 1)
        return shrunk[..., np.arange(count) % self.season]


def no_pattern(items: int, count: int) -> Pattern:
    ones = np.ones((items, count + 1))
    return Pattern(1, ones, 0 * ones, ones, np.full(items, count + 1))


def learn_pattern(units: Floats, season: int) -> Pattern:
    count = units.shape[1]
    if season == 1 or count < fewest_periods(season):
        return no_pattern(*units.shape)
    discount = WEEK_DISCOUNT if season == 7 else YEAR_DISCOUNT
    table = by_phase(units, season)
    known = np.isfinite(table)
    cycle_mean = _cycle_means(_after_a_copy_of_the_first_cycle(filled(table), count), season)[:, 1:]
    base = or_zero(by_phase(cycle_mean, season)) * known
    raw = filled(ratio(discounted_sums(or_zero(table), discount), discounted_sums(base, discount), np.nan))
    factors = _after_a_copy_of_the_first_cycle(raw, count)
    mean = _cycle_means(factors, season)
    spread = _cycle_means(factors**2, season) - mean**2

    # The noise is measured by how far each period fell from its phase's factor of the cycle before.
    cycles = by_period(discounted_sums(known, discount), count)
    cycles_before = np.pad(cycles, ((0, 0), (season, 0)))
    compared = np.isfinite(units) & np.isfinite(factors[:, :count]) & (cycles_before[:, :count] > 0)
    # A factor from n cycles has 1 / n of the noise itself.
    own_noise = 1 / np.maximum(cycles_before, 1)
    squares = np.where(compared, (units - factors[:, :count] * cycle_mean) ** 2 / (1 + own_noise[:, :count]), 0)
    poisson = compared * cycle_mean * smallest_sale(units)[:, None]
    squares, poisson, size = (
        discounted_sums(each, _NOISE_DISCOUNT) for each in (squares, poisson, compared * cycle_mean**2)
    )
    noise = np.pad(ratio(np.clip(poisson, squares, _LUCK * squares), size), ((0, 0), (1, 0)))
    noise *= _cycle_means(np.where(np.isnan(factors), np.nan, own_noise), season)

    comparisons, fewest = running_totals(compared), fewest_periods(season) - season
    # Noise that was measured on few periods may be too low by chance.
    caution = 1 + 4 / np.maximum(comparisons, 1)
    strength = np.maximum(1 - caution * ratio(noise, spread - 1e-12, 1.0), 0)
    # The periods before the pattern could be judged are adjusted by it as it was first judged.
    strength = or_zero(filled(np.where(comparisons >= fewest, strength, np.nan)))
    return Pattern(season, factors, strength, mean, (comparisons < fewest).sum(axis=1))


def _after_a_copy_of_the_first_cycle(table: Floats, count: int) -> Floats:
    return by_period(np.concatenate([table[..., :1], table], axis=2), count + table.shape[1])


def _cycle_means(values: Floats, season: int) -> Floats:
    """Return the mean of the known values in each ``season`` periods in a row."""
    totals, counts = running_totals(or_zero(values)), np.isfinite(values[:, :season]).sum(axis=1, keepdims=True)
    # A phase is known in every cycle or in none, so the counts do not change.
    return (totals[:, season:] - totals[:, :-season]) / np.maximum(counts, 1)
