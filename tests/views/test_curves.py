"""The charts of stock and of the cost breakdown."""

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.views.traces import traces
from twoitem import solve
from twoitem.model.presets import PRESETS
from twoitem.views.policy import curves


def test_stock_runs_from_the_order_to_zero_as_the_equations_say():
    policy = solve(PRESETS["Where π misleads"].scenario)
    drawn = traces(curves.stock_figure(policy))
    for item, name in enumerate(policy.scenario.item_names):
        times, stock = drawn[name]["x"], drawn[name]["y"]
        quantity, stock_time, _ = oracle.integrate_stock(policy.scenario, policy.periods, item, 0)
        assert (stock[0], stock[-1], times[-1]) == pytest.approx((quantity, 0, policy.periods[item]))
        assert np.trapezoid(stock, times) == pytest.approx(stock_time, rel=1e-3)


def test_the_breakdown_adds_up():
    policy = solve(random_scenario(1, items=6))
    assert sum(traces(curves.breakdown_figure(policy))["bar"]["x"]) == pytest.approx(
        policy.cost_rate * sum(policy.periods)
    )
