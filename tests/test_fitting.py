"""Sales tables, and fits that recover known parameters from generated noisy data."""

import numpy as np
import pytest
from scipy.integrate import quad

from twoitem import TwoItemError
from twoitem.analysis.fit_words import attach_verdict
from twoitem.analysis.fitting import fit_item, with_fits
from twoitem.analysis.sales import Sales, generated_sample
from twoitem.files.export import csv_bytes, xlsx_bytes
from twoitem.files.sales import read_sales
from twoitem.model.dates import days_in
from twoitem.model.presets import EXAMPLE_1


def totals(rate, rows):
    return np.array([quad(rate, row, row + 1)[0] for row in range(rows)])


def sales_of(**units):
    starts = np.arange(len(units["lead"]), dtype=float)
    return Sales(starts, starts + 1, {name: np.array(values, dtype=float) for name, values in units.items()}, None, [])


@pytest.mark.parametrize(
    ("shape", "rate", "truth"),
    [
        ("constant", lambda t: 400, [400]),
        ("linear", lambda t: 900 - 20 * t, [900, -20]),
        ("quadratic", lambda t: 200 + 40 * t - t * t, [200, 40, -1]),
        ("exponential", lambda t: 900 * np.exp(-0.09 * t), [900, 0.09]),
        ("power", lambda t: 700 * t**-0.5, [700, 0.5]),
        (
            "table",
            lambda t: np.interp(t, [0, 8, 16, 24, 32, 40], [100, 600, 200, 700, 100, 300]),
            [100, 600, 200, 700, 100, 300],
        ),
    ],
)
def test_each_shape_is_recognised_and_recovered(shape, rate, truth):
    units = np.random.default_rng(1).poisson(totals(rate, 40)).astype(float)
    units[[5, 17]] = np.nan
    best = fit_item(sales_of(lead=units), "lead").fits[0]
    assert best.shape == shape
    for estimate, value in zip(best.estimates, truth, strict=True):
        assert abs(estimate.value - value) < 1.5 * estimate.margin < 0.4 * abs(value)


def test_sales_are_totals_not_rates_at_a_point():
    best = fit_item(sales_of(lead=totals(lambda t: 1000 * np.exp(-1.5 * t), 6)), "lead").fits[0]
    assert best.demand == {
        "kind": "exponential",
        "initial": pytest.approx(1000, rel=1e-4),
        "decay": pytest.approx(1.5, rel=1e-4),
    }


def test_intervals_for_the_attach_rate_cover_the_truth_about_as_often_as_they_say():
    lead, covered = np.append(totals(lambda t: 120 * np.exp(-0.04 * t), 20), np.zeros(10)), 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        sales = sales_of(lead=rng.poisson(lead), other=rng.poisson(80 + 0.6 * lead))
        lead_fits = fit_item(sales, "lead")
        assert lead_fits.stops_at == 20
        rate = next(
            fit for fit in fit_item(sales, "other", lead_fits.fits[0]).fits if fit.shape == "constant"
        ).attach_rate
        covered += abs(rate.value - 0.6) < rate.margin < 0.25
    assert covered >= 34


def test_it_says_when_r_cannot_be_told_from_own_demand():
    rng = np.random.default_rng(0)
    sales = sales_of(lead=rng.poisson(100, 30), other=rng.poisson(140, 30))
    lead = fit_item(sales, "lead").fits[0]
    assert "cannot tell r" in attach_verdict(fit_item(sales, "other", lead))
    assert fit_item(sales, "other", lead, known_rate=0.6).fits[0].estimates[0].value == pytest.approx(80, rel=0.1)


def test_too_few_rows():
    with pytest.raises(TwoItemError, match="at least 4"):
        fit_item(sales_of(lead=[5, 6, 7, np.nan]), "lead")


@pytest.mark.parametrize("write", [csv_bytes, xlsx_bytes])
def test_the_sample_goes_into_a_scenario_in_its_time_unit(write):
    sales = read_sales(write(generated_sample()), "sample").rescaled(1 / days_in("Years"))
    lead = fit_item(sales, "Cameras").fits[0]
    companion = fit_item(sales, "Memory cards", lead)
    assert not companion.attach_unclear
    cameras, cards = with_fits(EXAMPLE_1, {"Cameras": lead, "Memory cards": companion.fits[0]}).items
    weeks = 365.25 / 7
    assert (cameras.demand.initial, cameras.demand.decay) == pytest.approx((120 * weeks, 0.04 * weeks), rel=0.1)
    assert (cards.name, cards.attach_rate, cards.holding) == (
        "Memory cards",
        pytest.approx(0.6, abs=0.1),
        EXAMPLE_1.items[1].holding,
    )


@pytest.mark.parametrize(
    ("table", "starts", "ends", "unit"),
    [
        ("Week;A;B\n1;1;4\n4;3;\n2;2,0;5\nTotal;6;9", [0, 1, 3], [1, 2, 4], "week"),
        ("period,A,note,B\n0,1,x,4\n1,2,y,5\n2,3,z,n/a", [0, 1, 2], [1, 2, 3], None),
        ("Month\tA\tB\nJan 2026\t1\t4\nFeb 2026\t2\t5\nApr 2026\t3\t", [0, 31, 90], [31, 59, 120], "day"),
        ("A,B,Datum\n1,4,31.01.2026\n2,5,28.02.2026\n3,,31.03.2026", [0, 31, 59], [31, 59, 90], "day"),
        ("When,A,B\n2026-01-01,1,4\n2026-01-04,2,5\n2026-01-09,3,", [0, 3, 8], [3, 8, 12], "day"),
        ("date,item,units\n46023,A,1\n46023,B,4\n46030,A,2\n46030,B,5\n46037,A,3", [0, 7, 14], [7, 14, 21], "day"),
    ],
)
def test_layouts_of_sales_tables(table, starts, ends, unit):
    sales = read_sales(table.encode(), "sales")
    assert (sales.starts.tolist(), sales.ends.tolist(), sales.unit) == (starts, ends, unit)
    np.testing.assert_equal(sales.units, {"A": [1, 2, 3], "B": [4, 5, np.nan]})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("week,A\n1,5\n1,6", "rows 2 and 3 give 'A' twice"),
        ("week,A\n1,5\n2,-6", "row 3, column A: units sold cannot be -6"),
        ("week,A\n1,5\n2,6\n3,lots", "row 4, column A: 'lots' is not a number"),
        ('week,A\n1,"1,234"\n2,6', "could mean"),
        ("date,A\n2026-01-01,5\n2026-02-30,6", "row 3: '2026-02-30' is not a date"),
        ("1,5\n2,6", "no header row"),
    ],
)
def test_faults_in_sales_tables(table, words):
    with pytest.raises(TwoItemError, match=f"sales: .*{words}"):
        read_sales(table.encode(), "sales")
