"""Fits that recover known parameters from generated noisy data."""

import numpy as np
import pytest
from scipy.integrate import quad

from twoitem import TwoItemError
from twoitem.shop.plan.demand_shapes import shapes
from twoitem.shop.plan.fitting import SeasonSales, attach_verdict, fit_item


def totals(demand_rate, rows):
    return np.array([quad(demand_rate, row, row + 1)[0] for row in range(rows)])


def sales_of(**units):
    starts = np.arange(len(units["lead"]), dtype=float)
    return SeasonSales(starts, starts + 1, {name: np.array(values, dtype=float) for name, values in units.items()})


@pytest.mark.parametrize(
    ("shape", "demand_rate", "truth"),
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
def test_each_shape_is_recognised_and_recovered(shape, demand_rate, truth):
    units = np.random.default_rng(1).poisson(totals(demand_rate, 40)).astype(float)
    units[[5, 17]] = np.nan
    best = fit_item(sales_of(lead=units), "lead").fits[0]
    assert best.shape == shape
    for estimate, value in zip(best.estimates, truth, strict=True):
        assert abs(estimate.value - value) < 1.5 * estimate.half_width < 0.4 * abs(value)


def test_sales_are_totals_not_rates_at_a_point():
    best = fit_item(sales_of(lead=totals(lambda t: 1000 * np.exp(-1.5 * t), 6)), "lead").fits[0]
    assert best.demand == {
        "kind": "exponential",
        "initial": pytest.approx(1000, rel=1e-4),
        "decay": pytest.approx(1.5, rel=1e-4),
    }


def test_intervals_for_the_attach_rate_cover_the_truth_about_as_often_as_they_say(monkeypatch):
    lead, covered = np.append(totals(lambda t: 120 * np.exp(-0.04 * t), 20), np.zeros(10)), 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        sales = sales_of(lead=rng.poisson(lead), other=rng.poisson(80 + 0.6 * lead))
        lead_fits = fit_item(sales, "lead")
        assert lead_fits.used.tolist() == [True] * 20 + [False] * 10
        with monkeypatch.context() as patch:
            # Only the true shape's interval is judged, so the others need not be fitted.
            patch.setattr("twoitem.shop.plan.fitting.shapes", lambda *scale: shapes(*scale)[:1])
            estimate = fit_item(sales, "other", lead_fits.fits[0]).fits[0].attach_rate
        covered += abs(estimate.value - 0.6) < estimate.half_width < 0.25
    assert covered >= 34


def test_it_says_when_r_cannot_be_told_from_own_demand():
    rng = np.random.default_rng(0)
    sales = sales_of(lead=rng.poisson(100, 30), other=rng.poisson(140, 30))
    lead = fit_item(sales, "lead").fits[0]
    assert "cannot tell r" in attach_verdict(fit_item(sales, "other", lead))
    assert fit_item(sales, "other", lead, known_attach_rate=0.6).fits[0].estimates[0].value == pytest.approx(
        80, rel=0.1
    )


def test_too_few_rows():
    with pytest.raises(TwoItemError, match="at least 4"):
        fit_item(sales_of(lead=[5, 6, 7, np.nan]), "lead")
