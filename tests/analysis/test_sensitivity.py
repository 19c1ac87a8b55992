"""Changes of one input at a time, stable ranges, and the jumps along one input."""

import numpy as np
import pytest

from tests import oracle
from tests.samples import constant_item, scenario_of
from twoitem import solve
from twoitem.analysis import sensitivity
from twoitem.analysis.inputs import changed_inputs, inputs_of
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS

EOQ = scenario_of(constant_item())


def test_changes_and_the_cost_of_keeping_a_policy_follow_the_eoq_formulas():
    optimum = solve(EOQ)
    frame = sensitivity.changes(optimum, inputs_of(optimum, [0])[:1], [-0.75, 3])
    assert frame["cost_rate"].tolist() == pytest.approx([100, 400])
    assert (frame["kept_cost_rate"] / frame["cost_rate"]).tolist() == pytest.approx([1.25, 1.25])


def test_a_kept_policy_stays_just_over_its_break():
    optimum = solve(EXAMPLE_2)
    frame = sensitivity.changes(optimum, inputs_of(optimum, [0])[:1], [0.1])
    dearer = EXAMPLE_2.replace({"ordering_cost": 550})
    assert frame["kept_cost_rate"][0] == pytest.approx(oracle.cost_rate(dearer, optimum.periods, optimum.just_over))


def test_a_stable_range_ends_where_the_cell_changes():
    optimum = solve(EXAMPLE_1)
    ranges = sensitivity.stable_ranges(optimum, inputs_of(optimum, [0, 1], short=True)).to_dict("records")
    ends = [(row, end, outward) for row in ranges for end, outward in (("low", 0.999), ("high", 1.001))]
    changing = [(row, end, outward) for row, end, outward in ends if row[f"{end}_ends"] == "cell changes"]
    assert len(changing) > 15
    for row, end, outward in changing:
        assert solve(EXAMPLE_1.replace({row["path"]: row[end]})).steps == optimum.steps
        assert solve(EXAMPLE_1.replace({row["path"]: row[end] * outward})).steps != optimum.steps


def test_a_line_finds_its_jump():
    # With the rate 2 up to T = 1 and 8 beyond, A + 100 = 2·√(400 A) where A = 100·(7 + √48).
    scenario = scenario_of(constant_item(breaks=[1], rates=[2, 8]))
    frame = sensitivity.along(scenario, "ordering_cost", 50, 2000).exact
    assert frame["ordering_cost"][frame["jump"]].tolist() == pytest.approx([100 * (7 + 48**0.5)], rel=1e-4)


def test_alternatives():
    results = {(mode, common): policy.cost_rate for mode, common, policy in sensitivity.alternatives(EXAMPLE_1)}
    assert results["retroactive", False] == pytest.approx(1155.1778262)
    assert results["retroactive", True] == pytest.approx(1155.8938673)
    assert results["incremental", False] == pytest.approx(1078.8931035)
    assert len(sensitivity.alternatives(PRESETS["Camera kit"].scenario)) == 6


def test_changed_inputs():
    after = EXAMPLE_1.replace({"ordering_cost": 600, "items.1.max_period": 2})
    assert changed_inputs(EXAMPLE_1, after) == [
        ("Ordering cost A", "500", "600"),
        ("Item 2: shelf life", "not set", "2"),
    ]
    after = EXAMPLE_1.replace({"common_period": True, "plan.weekdays": ["mon", "thu"], "plan.fixed_interval": True})
    assert changed_inputs(EXAMPLE_1, after) == [
        ("Common period", "no", "yes"),
        ("Delivery days", "not set", "mon, thu"),
        ("Fixed interval", "not set", "yes"),
    ]


def test_a_kept_policy_has_no_cost_once_any_of_its_periods_is_past_a_limit():
    optimum = solve(EXAMPLE_1.replace({"items.1.max_period": 0.5}))
    limit = [each for each in inputs_of(optimum, [1]) if each.path == "items.1.max_period"]
    kept = sensitivity.changes(optimum, limit, [-0.1, -0.3])["kept_cost_rate"]
    assert kept.tolist() == pytest.approx([optimum.cost_rate, np.nan], nan_ok=True)
