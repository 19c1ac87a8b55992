"""What the forecast leaves out, and what it must not."""

from dataclasses import replace

import numpy as np
import pytest

from tests.shop.forecast.samples import WEEK, forecast_of, sales_of
from tests.shop.sales.samples import DAYS, MONTHS
from twoitem.shop.forecast.api import keeping
from twoitem.shop.plan.past_season import fit_season
from twoitem.shop.sales.cleaning import without_short_ends
from twoitem.shop.sales.history import Periods, Receipts

NAN, BARCODE = np.nan, 4006381333931


def kinds(found):
    return [(each.kind, each.first, each.last) for each in found.findings]


@pytest.mark.parametrize(
    ("history", "expected", "left_out"),
    [
        ([50] * 30 + [0] * 30, 0, [("ended", 30, 59)]),
        ([50] * 30 + [NAN] * 30, 0, [("ended", 30, 59)]),
        # A holiday is not a fall in demand.
        ([50] * 56 + [0] * 5, 50, [("closed", 56, 60)]),
        ([50] * 20 + [NAN] * 3, 50, []),
        ([50] * 20 + [0] * 16 + [50], 50, [("closed", 20, 35)]),
        ([3] + [0] * 340 + [20] * 30, 20, [("stray date", 0, 0)]),
        ([20] + [NAN] * 340 + [20] * 30, 20, []),
        ([20] * 20 + [BARCODE, 20, BARCODE, 500], 20, [("huge sale", day, day) for day in (23, 22, 20)]),
        ([20, BARCODE, 20], 20, [("huge sale", 1, 1)]),
        ([0] * 20 + [BARCODE], 0, [("huge sale", 20, 20)]),
        ([0, 1, 0, 0, 1, 0, 40], 1 / 3, [("huge sale", 6, 6)]),
        ([7], 7, []),
        ([0, 0], 0, []),
        ([NAN, NAN], 0, []),
    ],
)
def test_odd_histories(history, expected, left_out):
    found = forecast_of(history, 3)
    assert (found.ahead.units[0], kinds(found)) == (pytest.approx([expected] * 3, rel=1e-3), left_out)


@pytest.mark.parametrize("periods", [MONTHS, Periods("week", 1), Periods(None, 1)])
def test_a_huge_sale_is_left_out_of_any_periods(periods):
    found = forecast_of([20] * 9 + [500], 2, periods)
    assert (found.ahead.units[0], kinds(found)) == (pytest.approx([20, 20]), [("huge sale", 9, 9)])


@pytest.mark.parametrize("periods", [MONTHS, Periods("week", 1)])
@pytest.mark.parametrize("rows", [(7, 9), (8, 9), (0, 1)])
def test_two_huge_sales_do_not_hide_each_other(periods, rows):
    found = forecast_of(np.where(np.isin(np.arange(10), rows), 500, 20), 2, periods)
    assert (found.ahead.units[0], kinds(found)) == (
        pytest.approx([20, 20]),
        [("huge sale", row, row) for row in rows[::-1]],
    )


def test_a_huge_sale_on_a_quiet_weekday_is_judged_by_that_weekday():
    found = forecast_of([*WEEK * 3, 150, *WEEK[1:]])
    assert (found.ahead.units[0], kinds(found)) == (pytest.approx(WEEK), [("huge sale", 21, 21)])


@pytest.mark.parametrize("days_before", range(11, 25))
def test_a_step_up_has_no_huge_sales_wherever_it_comes(days_before):
    assert forecast_of([20] * days_before + [100] * (35 - days_before)).findings == ()


@pytest.mark.parametrize(("usual", "days"), [(4, 3), (20, 13)])
def test_zeros_at_the_end_look_sold_out_while_others_sell(usual, days):
    found = forecast_of([[usual] * 40 + [0] * days, [30] * (40 + days)])
    assert (found.ahead.units[0], kinds(found)) == (pytest.approx([usual] * 7), [("sold out", 40, 39 + days)])


def test_a_sold_out_run_says_what_its_own_weekdays_usually_sell():
    found = forecast_of([WEEK * 3 + [20] * 5 + [0, 0], [30] * 28])
    assert "about 70 per day is usual" in found.findings[0].sentence


@pytest.mark.parametrize(("last_day", "days_left"), [([0, 9], 35), ([0, 1], 34), ([8, 2], 34)])
def test_a_best_seller_that_sold_out_does_not_make_the_last_day_look_cut_short(last_day, days_left):
    assert without_short_ends(sales_of(np.array([[40, 10]] * 34 + [last_day]).T)).count == days_left


def test_one_open_sunday_in_three_does_not_open_them_all():
    found = forecast_of(([20] * 6 + [0]) * 2 + [20] * 7)
    assert (found.ahead.units[0].tolist(), kinds(found)) == ([20] * 6 + [0], [("usually closed", 20, 20)])


def test_chance_and_lumpy_demand_give_almost_no_findings():
    rng = np.random.default_rng(0)
    slow = rng.poisson(rng.uniform(0.02, 6, (100, 1)), (100, 200))
    lumpy = (rng.random((100, 200)) < rng.uniform(0.05, 0.6, (100, 1))) * rng.choice([6, 12, 24], (100, 200))
    skewed = rng.geometric(0.1, (100, 200)) - 1
    found = forecast_of(np.vstack([slow, lumpy, skewed]))
    assert len(found.findings) < 15
    assert (found.ahead.units == 0).any(axis=1).sum() < 3


def test_a_busy_weekday_is_no_huge_sale():
    found = forecast_of([10, 10, 10, 10, 10, 400, 10] * 2)
    assert (found.ahead.units[0, 5], found.findings) == (pytest.approx(400), ())


@pytest.mark.parametrize("launch", [8, 10, 12, 38])
def test_an_item_launched_late_keeps_the_shops_closed_day(launch):
    week_by_week = np.resize([50.0] * 6 + [0], 42)
    history = [np.where(np.arange(42) < launch, NAN, week_by_week), week_by_week]
    assert forecast_of(history).ahead.units[0].tolist() == [50] * 6 + [0]


def test_a_weekday_closes_and_opens():
    closed, is_open = [20] * 6 + [0], [20] * 7
    assert forecast_of(is_open * 20 + closed * 3).ahead.units[0].tolist() == closed
    assert forecast_of(closed * 20 + is_open * 2).ahead.units[0].tolist() == is_open


@pytest.mark.parametrize("mark", ["ignored", "sold_out"])
def test_zeros_on_marked_days_do_not_close_a_weekday(mark):
    units = np.resize([20] * 6 + [0], 28)
    found = forecast_of(units, periods=replace(DAYS, closed=(6,)), **{mark: units == 0})
    assert (found.ahead.units[0].tolist(), found.findings) == ([20] * 7, ())


def test_a_sold_out_day_is_never_a_finding():
    units = np.array([20] * 27 + [500])
    assert forecast_of(units, sold_out=units == 500).findings == ()


def test_a_barcode_wrecks_neither_the_ranking_nor_r_nor_a_past_season():
    units = np.array([WEEK * 4, [5] * 25 + [BARCODE, 5, 5]])
    lines = Receipts(np.repeat(np.arange(4), 2), np.tile([0, 1], 4), np.array([2, 1, BARCODE, 1, 2, BARCODE, 2, 1.0]))
    sales = replace(sales_of(units), receipts=lines)
    assert (sales.best_sellers()[0], sales.bought_with("Item 0")) == ("Item 0", {"Item 1": (1, 0.5)})
    past = fit_season(sales.only(["Item 1"]), None, {}, "day")
    assert past.fits[0].totals == pytest.approx(5)
    assert "4,006,381,333,931 sold on 30 January 2026" in past.findings[0].sentence
    kept = fit_season(sales.only(["Item 1"]), None, {}, "day", keeping(sales.only(["Item 1"]), past.findings))
    assert kept.sales.units.max() == BARCODE
