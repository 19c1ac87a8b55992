"""Checks that several tests of the solver share."""

import pytest

from tests import oracle


def assert_unbeaten(policy, points):
    """Brute force finds nothing cheaper, and the oracle agrees on the policy's cost."""
    scenario = policy.scenario
    assert policy.cost_rate <= oracle.brute_force(scenario, points, horizon=5) * (1 + 1e-9)
    assert policy.cost_rate == pytest.approx(oracle.cost_rate(scenario, policy.periods, policy.just_over), rel=1e-9)
