"""The chart of the cost breakdown."""

import pytest

from benchmarks.generated import random_scenario
from tests.views.traces import traces
from twoitem import solve
from twoitem.views.policy import curves


def test_the_breakdown_adds_up():
    policy = solve(random_scenario(1, items=6))
    assert sum(traces(curves.breakdown_figure(policy))["bar"]["x"]) == pytest.approx(
        policy.cost_rate * sum(policy.periods)
    )
