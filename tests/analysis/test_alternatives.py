"""The optimum under other holding modes and kinds of periods."""

import pytest

from twoitem import solve
from twoitem.analysis.alternatives import alternatives
from twoitem.model.presets import EXAMPLE_1, PRESETS


def test_each_rule_has_its_optimum_and_its_change_against_the_same_kind_of_periods():
    found = {(each.mode, each.common_period): each for each in alternatives(solve(EXAMPLE_1))}
    assert found["retroactive", False].policy.cost_rate == pytest.approx(1155.1778262)
    assert found["retroactive", True].policy.cost_rate == pytest.approx(1155.8938673)
    assert found["retroactive", True].changes == [None] * 3
    assert found["incremental", False].changes[0] == pytest.approx(1078.8931035 / 1155.1778262 - 1)


def test_mixed_holding_modes_are_an_alternative_of_their_own():
    assert len(alternatives(solve(PRESETS["Camera kit"].scenario))) == 6
