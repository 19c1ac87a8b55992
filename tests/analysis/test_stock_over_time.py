"""The demand curves that the sidebar and the theorems plot."""

import numpy as np
import pytest

from benchmarks.generated import CURVES, random_scenario
from tests import oracle
from twoitem.analysis.stock_over_time import demand_rates


@pytest.mark.parametrize("kind", [*CURVES, "totals"])
def test_the_demand_rate_and_its_slope_are_those_of_the_definition(kind):
    scenario = random_scenario(3, kinds=[kind], wild=True)
    demand, times = scenario.items[1].demand, np.linspace(0.013, 0.987, 9) * min(oracle.limit(scenario.items[1]), 1)
    f, log_slope = demand_rates(scenario, 1, times)
    before, after = (oracle.demand(demand, times * factor) for factor in (1 - 1e-6, 1 + 1e-6))
    assert f == pytest.approx(oracle.demand(demand, times))
    assert log_slope == pytest.approx((after - before) / 2e-6, abs=1e-4)
