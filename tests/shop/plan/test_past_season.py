"""Fits that recover known parameters from generated noisy data."""

import numpy as np
import pytest
from scipy.integrate import quad

from twoitem import TwoItemError
from twoitem.shop.plan.past_season import fit_item, shapes


def totals(demand_rate, rows):
    return np.array([quad(demand_rate, row, row + 1)[0] for row in range(rows)])


def fit(units, lead=None, known_rate=None):
    return fit_item("Tea", np.array(units, dtype=float), np.arange(len(units) + 1.0), lead, known_rate)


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
    best = fit(units)
    values = [value for key, value in best.demand.items() if key not in ("kind", "times")]
    assert (best.shape, np.ravel(values)) == (shape, pytest.approx(truth, rel=0.15))


def test_sales_are_totals_not_rates_at_a_point():
    best = fit(totals(lambda t: 1000 * np.exp(-1.5 * t), 6))
    assert best.demand == {
        "kind": "exponential",
        "initial": pytest.approx(1000, rel=1e-4),
        "decay": pytest.approx(1.5, rel=1e-4),
    }


def test_intervals_for_the_attach_rate_cover_the_truth_about_as_often_as_they_say(monkeypatch):
    lead, covered = np.append(totals(lambda t: 120 * np.exp(-0.04 * t), 20), np.zeros(10)), 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        lead_fit = fit(rng.poisson(lead))
        assert lead_fit.used.tolist() == [True] * 20 + [False] * 10
        with monkeypatch.context() as patch:
            # Only the true shape's interval is judged, so the others need not be fitted.
            patch.setattr("twoitem.shop.plan.past_season.shapes", lambda *scale: shapes(*scale)[:1])
            found = fit(rng.poisson(80 + 0.6 * lead), lead_fit)
        covered += abs(found.attach_rate - 0.6) < found.attach_error < 0.25
    assert covered >= 34


def test_it_says_when_r_cannot_be_told_from_own_demand():
    rng = np.random.default_rng(0)
    lead, other = fit(rng.poisson(100, 30)), rng.poisson(140, 30)
    unclear = fit(other, lead)
    assert ("cannot tell r" in unclear.note, unclear.attach_rate) == (True, 0)
    assert fit(other, lead, known_rate=0.6).demand["coefficients"] == pytest.approx([80], rel=0.1)


def test_too_few_rows():
    with pytest.raises(TwoItemError, match="at least 4"):
        fit([5, 6, 7, np.nan])
