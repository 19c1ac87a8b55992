"""Levels, trends and patterns, forecasts from past mornings, and hidden demand."""

from datetime import date, timedelta

import numpy as np
import pytest

from tests.shop.forecast.samples import WEEK, forecast_of, poisson
from tests.shop.sales.samples import DAYS, MONTHS
from twoitem.shop.sales.history import Periods

QUARTERS, WEEKS = Periods("quarter", date(2020, 1, 1)), Periods("week", date(2020, 1, 6))


@pytest.mark.parametrize(
    "week", [[7] * 7, WEEK, [10, 10, 10, 10, 11, 12, 10], [3, 3, 3, 3, 3, 3, 0], [0.5] * 6 + [1.5]]
)
@pytest.mark.parametrize("days", [14, 21, 31, 740])
def test_steady_sales_are_forecast_exactly_from_every_morning(week, days):
    demand = np.resize(week, days + 10)
    found = forecast_of(demand[:days], 10, past_mornings=40)
    assert found.ahead.units[0] == pytest.approx(demand[days:], abs=1e-7)
    made = np.flatnonzero(np.isfinite(found.earlier[0, :, 0]))
    assert len(made) >= min(days - 11, 40)
    assert found.earlier[0, made] == pytest.approx(demand[days - 40 + made[:, None] + np.arange(7)], abs=1e-7)


@pytest.mark.parametrize(
    ("periods", "year", "count"),
    [
        *((QUARTERS, [100, 60, 80, 200], count) for count in (8, 9, 10)),
        (MONTHS, [30, 30, 40, 50, 80, 120, 150, 140, 70, 40, 30, 60], 24),
        (MONTHS, [0, 0, 0, 50, 80, 120, 150, 140, 70, 0, 0, 0], 36),
        (MONTHS, [20] * 11 + [500], 24),
        (WEEKS, [100] * 50 + [900, 30], 104),
    ],
)
def test_two_clear_years_give_a_yearly_pattern(periods, year, count):
    demand = np.resize(year, count + len(year)).astype(float)
    noisy = demand[:count] * np.random.default_rng(0).normal(1, 0.02, count)
    found = forecast_of(noisy, len(year), periods)
    assert (found.ahead.units[0], found.findings) == (pytest.approx(demand[count:], rel=0.08), ())


def dates(count):
    return [DAYS.first + timedelta(day) for day in range(count)]


def test_two_years_of_days_give_a_yearly_curve_and_its_peaks():
    means = 40 * (1 + 0.6 * np.sin(np.arange(1095) * 2 * np.pi / 365)) * np.resize([0.8] * 5 + [1.5] * 2, 1095)
    peaks = np.array(
        [(day.month, day.day) == (2, 14) or f"{day:%m %a} {day.day // 8}" == "05 Sun 1" for day in dates(1095)]
    )
    means[peaks] *= 8
    found = forecast_of(poisson(means[:730], 5), 365)
    assert found.findings == ()
    assert np.abs(found.ahead.units / means[730:] - 1).mean() < 0.07
    assert found.ahead.units[:, peaks[730:]].mean(axis=0) == pytest.approx(means[730:][peaks[730:]], rel=0.15)


def test_an_off_season_of_daily_sales_ends():
    means = np.array([30.0 * (4 <= day.month <= 9) for day in dates(1000)])
    found = forecast_of(poisson(means[:790], 1), 150)
    coming = found.ahead.units[0]
    assert found.findings == ()
    assert (coming[:7].mean(), coming[60:].mean()) == (pytest.approx(0, abs=2), pytest.approx(30, rel=0.12))


@pytest.mark.parametrize("means", [np.full(730, 20), np.linspace(20, 60, 730), np.repeat([20, 40], 365)])
def test_growth_or_a_step_is_no_yearly_pattern(means):
    assert forecast_of(poisson(means, 10), 28).ahead.units.mean() == pytest.approx(means[-1], rel=0.05)


@pytest.mark.parametrize(("mean", "days"), [(0.1, 200), (0.5, 60), (5, 200)])
def test_a_poisson_demand_is_forecast_without_bias_and_steadily(mean, days):
    coming = forecast_of(poisson(mean, 300, days)).ahead.units
    assert coming.mean() == pytest.approx(mean, rel=0.06)
    # The weekdays' forecasts are as steady as an average of a third of the days.
    assert coming.std() < np.sqrt(mean / (days / 3))


@pytest.mark.parametrize(("after", "days"), [(40, 14), (100, 10), (10, 21)])
def test_a_lasting_change_is_followed(after, days):
    found = forecast_of(poisson([20] * 100 + [after] * days, 20))
    assert (found.ahead.units.mean(), found.findings) == (pytest.approx(after, rel=0.15), ())


def test_a_falling_trend_ends_at_zero():
    # Sales fall by 10 a month down to 15, so a trend passes 0 within a few months.
    units = forecast_of(np.arange(205.0, 10, -10), 8, MONTHS).ahead.units[0]
    assert units[0] == pytest.approx(5, abs=3)
    assert units[3:].tolist() == [0] * 5


@pytest.mark.parametrize(("periods", "count"), [(DAYS, 30), (MONTHS, 40)])
def test_a_past_morning_has_the_forecast_that_was_made_then(periods, count):
    units = poisson(np.resize(WEEK[-periods.season_length :] if periods is DAYS else [*WEEK, *WEEK[:5]], count), 3)
    earlier = forecast_of(units, 9, periods, past_mornings=50).earlier
    assert np.isnan(earlier[:, : 50 - count + 3]).all()
    for morning in (11, 17, count - 1):
        assert earlier[:, morning - count] == pytest.approx(forecast_of(units[:, :morning], 7, periods).ahead.units)


def test_on_generated_seasons_it_beats_repeating_the_last():
    months = np.arange(72)
    units = poisson((200 + np.arange(6)[:, None] * months) * (1 + 0.4 * np.sin(months * np.pi / 6)), 6, 72)
    guesses = np.array([forecast_of(units[:, :-12], 12, MONTHS).ahead.units, units[:, -24:-12]])
    ours, repeating = np.abs(guesses - units[:, -12:]).mean(axis=2)
    assert np.mean(ours / repeating) < 0.9


@pytest.mark.parametrize("share", [0.8, 1.0])
def test_a_shop_that_stocks_its_forecast_or_less_and_sells_out_for_months_keeps_its_level(share):
    demand = np.random.default_rng(0).normal(30, 7, (30, 210)).round()
    stock = np.full(demand.shape, 24.0)
    for day in range(14, 211, 7):
        found = forecast_of(np.minimum(demand, stock)[:, :day], sold_out=(demand >= stock)[:, :day])
        stock[:, day : day + 7] = (share * found.ahead.units[:, : 210 - day]).round()
    assert (demand >= stock).mean() > 0.5
    assert found.ahead.units.mean() == pytest.approx(30, rel=0.05)
    assert (found.demand >= np.minimum(demand, stock)).all()


def test_months_with_an_empty_shelf_change_nothing():
    units, empty = np.array(WEEK * 4 + [0] * 140), np.arange(168) >= 28
    found = forecast_of(units, sold_out=empty)
    assert (found.ahead.units[0], found.findings) == (pytest.approx(WEEK), ())


def test_progress_is_reported_up_to_the_last_item():
    reports = []
    forecast_of(np.ones((700, 100)), progress=lambda *report: reports.append(report))
    assert (len(reports) > 1, reports[-1]) == (True, (700, 700))
