"""The yearly pattern of daily sales: a smooth curve through the weeks of the year, and peaks on single days.

The curve for each year comes from the other years, so that the errors of past forecasts are not made too small by it.
"""

from datetime import date

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.shop.sales.series import average_pattern, known_mean, or_zero, ratio

YEAR, _WEEKS = 365, 52
# Two years, less a few weeks.
FEWEST_DAYS = 700
_MOST_YEARS = 4
# The curve is not used if the years' correlation is below the first of these, and is used fully from the second.
_UNCLEAR, _CLEAR = 0.45, 0.75
# Weeks whose squared differences from their year's mean add up to less than this have no pattern to correlate.
_FLAT = 1e-3
# A peak is at least this many times the expected sales, and this many standard deviations above them, in every year.
_PEAK, _PEAK_DEVIATIONS = 1.5, 3.5


def yearly_factors(units: Floats, first: date | int, count: int) -> Floats:
    """Return a factor for each day of the history and ``count`` more. It is 1 where there is no yearly pattern."""
    days = units.shape[1]
    factors = np.ones((len(units), days + count))
    if days < FEWEST_DAYS:
        return factors
    years = min((days + 2 * YEAR - FEWEST_DAYS) // YEAR, _MOST_YEARS)
    start = max(days - years * YEAR, 0)
    units = units[:, start:]
    peaks = _peaks(units, _days_of_the_year(first, np.arange(start, days + count)))
    curve = _curve(np.where(peaks[:, :-count] > 1, np.nan, units), years, count)
    factors[:, start:] = curve * peaks
    # Older days repeat the first year that was used.
    factors[:, :start] = factors[:, start + np.arange(-start, 0) % YEAR]
    return factors


def _curve(units: Floats, years: int, count: int) -> Floats:
    missing, weekdays = years * YEAR - units.shape[1], average_pattern(units, 7)

    def by_week(values: Floats) -> Floats:
        """Add up as (item, year, week), and mix each week with its two neighbours."""
        starts = (YEAR * np.arange(years)[:, None] + 7 * np.arange(_WEEKS)).ravel()
        weeks = np.pad(np.add.reduceat(np.pad(values, ((0, 0), (missing, 0))), starts, axis=1), ((0, 0), (1, 1)))
        return (weeks[:, :-2] + 2 * weeks[:, 1:-1] + weeks[:, 2:]).reshape(len(values), years, _WEEKS)

    rates = ratio(by_week(or_zero(units)), by_week(weekdays * np.isfinite(units)), np.nan)
    rates[np.isfinite(rates).sum(axis=2) < 0.8 * _WEEKS] = np.nan
    means = known_mean(rates, otherwise=np.nan)
    # Growth is taken out along a curve through the years' means.
    growth = np.nan_to_num(np.gradient(np.log(np.maximum(means, 1e-9)), axis=1))
    by_year = ratio(rates, means[..., None], np.nan)
    relative = by_year / np.exp(growth[..., None] * np.linspace(-0.5, 0.5, _WEEKS))
    # Steady growth repeats in ``by_year``, and one step up repeats in ``relative``. A pattern repeats in both.
    strength = np.minimum(_agreement(by_year), _agreement(relative))

    others = _of_other_years(relative)
    # A week that no other year shows, such as one before the launch, follows its own sales.
    past = np.where(np.isnan(others), relative, others)
    weeks = np.concatenate([past, known_mean(relative, 1, np.nan)[:, None]], axis=1)
    weeks = 1 + strength[:, None] * np.nan_to_num(weeks - 1).reshape(len(units), -1)
    # Each day lies between the middles of two weeks. The years ahead all repeat the last row of ``weeks``.
    year, day = np.divmod(np.arange(missing, years * YEAR + count), YEAR)
    week, share = np.divmod((day - 3) * _WEEKS / YEAR, 1)
    row = np.minimum(year, years) * _WEEKS
    below, above = (row + (week.astype(int) + step) % _WEEKS for step in (0, 1))
    return weeks[:, below] * (1 - share) + weeks[:, above] * share


def _of_other_years(table: Floats) -> Floats:
    values, known = or_zero(table), np.isfinite(table)
    return ratio(values.sum(axis=1, keepdims=True) - values, known.sum(axis=1, keepdims=True) - known, np.nan)


def _agreement(table: Floats) -> Floats:
    """Return how much of the curve to use, from 0 to 1, by how well each year correlates with the others."""
    others = _of_other_years(table)
    own, others = (np.where(np.isfinite(table + others), each - 1, 0) for each in (table, others))
    sizes = np.sqrt((own**2).sum(axis=(1, 2)) * (others**2).sum(axis=(1, 2)))
    correlation = ratio((own * others).sum(axis=(1, 2)), np.where(sizes > _FLAT, sizes, 0)).clip(0, 1)
    return 2 * correlation / (1 + correlation) * np.clip((correlation - _UNCLEAR) / (_CLEAR - _UNCLEAR), 0, 1)


def _days_of_the_year(first: date | int, days: Indices) -> list[Indices]:
    """Number the days in each way that a peak can return: by date, or as in May's second Sunday."""
    if not isinstance(first, date):
        return [days % YEAR, days % (7 * _WEEKS)]
    dates = np.datetime64(first) + days
    months = dates.astype("datetime64[M]")
    month, day = months.astype(int) % 12, (dates - months).astype(int)
    return [31 * month + day, 35 * month + day // 7 * 7 + days % 7]


def _expected_and_deviation(units: Floats) -> tuple[Floats, Floats]:
    """Return what each day should sell, by its weekday and the four weeks that it is in, and the scatter about that."""
    days, known, weekdays = units.shape[1], np.isfinite(units), average_pattern(units, 7)
    starts = np.arange(0, days - 27, 28)

    def over_four_weeks(top: Floats, bottom: Floats) -> Floats:
        means = ratio(np.add.reduceat(top, starts, axis=1), np.add.reduceat(bottom, starts, axis=1))
        return np.repeat(means, np.diff(starts, append=days), axis=1)

    # Large days are capped, so that they do not raise what they are compared with.
    sales, weights = or_zero(units), weekdays * known
    capped = np.minimum(sales, 2 * weekdays * over_four_weeks(sales, weights) + 3)
    expected = weekdays * over_four_weeks(capped, weights)
    deviation = 1.25 * over_four_weeks(np.abs(capped - expected) * known, known * 1.0)
    return expected, np.maximum(deviation * np.sqrt(weekdays), np.sqrt(expected + 1))


def _peaks(units: Floats, numberings: list[Indices]) -> Floats:
    """Return the mean height of the days that stand far above the weeks around them in every year, and 1 elsewhere."""
    days, known, sales = units.shape[1], np.isfinite(units), or_zero(units)
    expected, deviation = _expected_and_deviation(units)
    # The first days of a season stand above the weeks before them, but not above those after.
    beside = np.pad(expected, ((0, 0), (28, 28)))
    around = np.maximum.reduce([beside[:, :days], expected, beside[:, -days:]])
    high = sales > np.maximum(_PEAK * around, expected + _PEAK_DEVIATIONS * deviation)

    found, others = [], units.copy()
    for item in np.flatnonzero(high.sum(axis=1) >= 2).tolist():
        unexplained = high[item].copy()
        for numbers in numberings:
            for number in np.flatnonzero(np.bincount(numbers[:days][unexplained]) >= 2).tolist():
                same = np.flatnonzero((numbers[:days] == number) & known[item])
                if high[item, same].mean() > 0.7 and expected[item, same].all():
                    found.append((item, numbers == number, same))
                    unexplained[same], others[item, same] = False, np.nan

    # A peak raises the mean of its own weekday, so its height is measured against the other days alone.
    peaks, peaked = np.ones((len(units), len(numberings[0]))), sorted({item for item, _, _ in found})
    if peaked:
        expected[peaked] = np.maximum(_expected_and_deviation(others[peaked])[0], expected[peaked] / 2)
    for item, every_year, same in found:
        peaks[item, every_year] = sales[item, same].sum() / expected[item, same].sum()
    return peaks
