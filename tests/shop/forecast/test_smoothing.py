"""The smoothing against statsmodels with equal parameters, and against sums done one by one."""

import numpy as np
import pytest

from twoitem.shop.forecast.pattern import WEEK_DISCOUNT, learn_pattern
from twoitem.shop.forecast.smoothing import Speed, level_and_trend, projected
from twoitem.shop.sales.series import discounted_sums

# The two start differently, so the history is long enough for both to forget their start.
SALES = 200 + np.random.default_rng(0).normal(0.1, 2, 700).cumsum()


def statsmodels(sales, parameters, **start):
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    return ExponentialSmoothing(sales, initialization_method="known", **start).fit(optimized=False, **parameters)


@pytest.mark.parametrize("alpha", [0.07, 0.25, 0.85])
def test_the_level_is_simple_exponential_smoothing(alpha):
    level, _ = level_and_trend(SALES[None], np.ones((1, 700)), Speed(alpha, False, 1))
    theirs = statsmodels(SALES, {"smoothing_level": alpha}, initial_level=SALES[0])
    assert level[0, 400:] == pytest.approx(theirs.level[400:], rel=1e-9)


@pytest.mark.parametrize("alpha", [0.08, 0.25, 0.5])
def test_the_trend_is_holts(alpha):
    level, trend = level_and_trend(SALES[None], np.ones((1, 700)), Speed(alpha, True, 1))
    parameters = {"smoothing_level": alpha * (2 - alpha), "smoothing_trend": alpha / (2 - alpha)}
    theirs = statsmodels(SALES, parameters, trend="add", initial_level=SALES[0], initial_trend=0)
    assert (level + trend)[0, 400:-1] == pytest.approx(theirs.fittedvalues[401:], rel=1e-9)
    assert projected(level[:, -1], trend[:, -1], 1.0, 12)[0] == pytest.approx(theirs.forecast(12), rel=1e-9)


def test_a_trend_fades_as_holts_damped_trend_does():
    parameters = {"smoothing_level": 0.3, "smoothing_trend": 0.2, "damping_trend": 0.9}
    theirs = statsmodels(SALES, parameters, trend="add", damped_trend=True, initial_level=200, initial_trend=0)
    assert projected(theirs.level[-1:], theirs.trend[-1:], 0.9, 12)[0] == pytest.approx(theirs.forecast(12))


def test_the_factors_are_close_to_holt_winters_on_a_steady_level():
    """Holt and Winters divide each day by the level, and we by the week's mean, which has a little noise."""
    sales = np.random.default_rng(0).poisson(np.resize([300, 400, 500, 500, 600, 700, 500], 1400)).astype(float)
    parameters = {"smoothing_level": 0, "smoothing_seasonal": 1 - WEEK_DISCOUNT}
    theirs = statsmodels(
        sales, parameters, seasonal="mul", seasonal_periods=7, initial_level=500, initial_seasonal=[1] * 7
    )
    factors = theirs.season[-7:] / theirs.season[-7:].mean()
    assert learn_pattern(sales[None], 7).ahead(np.array([1400]), 7)[0, 0] == pytest.approx(factors, rel=0.005)


@pytest.mark.parametrize("discount", [0.15, 0.998])
def test_discounted_sums(discount):
    sums = [0.0]
    for value in SALES:
        sums.append(value + discount * sums[-1])
    assert discounted_sums(SALES, discount) == pytest.approx(sums[1:], rel=1e-12)
