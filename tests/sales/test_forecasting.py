"""Forecasts and their backtests."""

import calendar
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from tests.sales.samples import DAYS, MONTHS
from tests.samples import DATA
from twoitem import TwoItemError, forecast, read_sales
from twoitem.files.export import csv_bytes
from twoitem.sales import sample_sales
from twoitem.sales.forecasting import backtest, forecast_item


def ahead(name, periods, item):
    return forecast(read_sales(DATA / "sales" / f"{name}.csv"), periods, items=[item])


def test_the_weekly_pattern_and_the_closed_day_carry_on(tmp_path):
    (tmp_path / "till.csv").write_bytes(csv_bytes(sample_sales.till_log()))
    coming = forecast(read_sales(tmp_path / "till.csv"), 14)
    berries = coming[coming["item"] == "Strawberries"]
    truth = [sample_sales.CUSTOMERS[day.weekday()] * sample_sales.STRAWBERRIES * 1.5 for day in berries["start"]]
    assert (str(berries["start"].iloc[0].date()), berries["units"].tolist()) == (
        "2027-01-03",
        pytest.approx(truth, rel=0.2),
    )
    assert not coming[coming["start"].dt.day_of_week == 6]["units"].any()


def test_forecasts_of_awkward_histories():
    assert ahead("closed_weekends", 7, "Sandwich")["units"].tolist() == [0, 0, 100, 100, 100, 100, 100]
    assert ahead("sold_days_only", 7, "Truffle oil")["units"].mean() == pytest.approx(26 / 42, rel=0.01)
    assert ahead("long_history", 1, "Oat milk")["units"][0] == pytest.approx(460, abs=5)
    launches = [ahead(f"late_launch_{how}", 4, "Kettle")["units"].tolist() for how in ("blank", "zero", "reference")]
    assert launches[0] == launches[1] == launches[2]


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([50] * 30 + [0] * 30, 0),
        ([50] * 30 + [np.nan] * 30, 0),
        # A holiday is not a fall in demand.
        ([50] * 56 + [0] * 5, 50),
        ([50] * 20 + [np.nan] * 3, 50),
        ([7], 7),
        ([0, 0], 0),
    ],
)
def test_ends_of_histories(history, expected):
    assert forecast_item(np.array(history, dtype=float), DAYS, 3).units == pytest.approx([expected] * 3)


def test_on_generated_seasons_it_beats_repeating_the_last_and_sees_no_hidden_row():
    errors = []
    for seed in range(6):
        months = np.arange(72)
        units = (
            np.random.default_rng(seed).poisson((200 + seed * months) * (1 + 0.4 * np.sin(months * np.pi / 6))) * 1.0
        )
        tested, hidden = backtest(units, MONTHS, 12), units[-12:]
        assert tested.baseline == pytest.approx(np.abs(units[-24:-12] - hidden).mean() / hidden.mean())
        assert tested.error == pytest.approx(
            np.abs(forecast_item(units[:-12], MONTHS, 12).units - hidden).mean() / hidden.mean()
        )
        errors.append(tested.error / tested.baseline)
    assert np.mean(errors) < 0.9


@pytest.mark.parametrize(
    ("periods", "items", "words"), [(0, None, "whole number"), (2, ["Ry loaf"], "Did you mean 'Rye loaf'")]
)
def test_a_forecast_refuses_bad_arguments(periods, items, words):
    with pytest.raises(TwoItemError, match=words):
        forecast(read_sales(DATA / "sales" / "one_item.csv"), periods, items=items)


def test_a_falling_trend_ends_at_zero():
    # Sales fall by 10 a month down to 15, so a trend passes 0 within a few months.
    units = forecast_item(np.arange(205.0, 10, -10), MONTHS, 8).units
    assert units[0] == pytest.approx(5, abs=3)
    assert units[3:].tolist() == [0] * 5


@pytest.mark.parametrize("launch", [8, 10, 12])
def test_an_item_launched_late_keeps_the_shops_closed_day(launch):
    days = [DAYS.first + timedelta(day) for day in range(49)]
    week_by_week = np.array([0.0 if day.weekday() == calendar.SUNDAY else 50.0 for day in days])
    history = np.where(np.arange(42) < launch, np.nan, week_by_week[:42])
    assert forecast_item(history, replace(DAYS, closed=(6,)), 7).units.tolist() == week_by_week[42:].tolist()
