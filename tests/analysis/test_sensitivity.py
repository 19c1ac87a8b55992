"""Changes of one input at a time, stable ranges, and the jumps along one input."""

import numpy as np
import pytest

from tests import oracle
from tests.samples import constant_item, scenario_of
from twoitem import TwoItemError, sensitivity, solve
from twoitem.analysis.inputs import changed_inputs, inputs_of
from twoitem.analysis.ranges.stable_ranges import stable_ranges
from twoitem.analysis.ranges.study import along, evenly_spaced
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2

EOQ = scenario_of(constant_item())


def test_changes_and_the_cost_of_keeping_a_policy_follow_the_eoq_formulas():
    frame = sensitivity(EOQ, ["ordering_cost"], [-0.75, 3])
    assert frame["cost_rate"].tolist() == pytest.approx([100, 400])
    assert (frame["kept_cost_rate"] / frame["cost_rate"]).tolist() == pytest.approx([1.25, 1.25])


def test_a_kept_policy_stays_just_over_its_break():
    optimum = solve(EXAMPLE_2)
    frame = sensitivity(EXAMPLE_2, ["ordering_cost"], [0.1])
    dearer = EXAMPLE_2.replace({"ordering_cost": 550})
    assert frame["kept_cost_rate"][0] == pytest.approx(oracle.cost_rate(dearer, optimum.periods, optimum.just_over))


def test_a_stable_range_ends_where_the_cell_changes():
    optimum = solve(EXAMPLE_1)
    ranges = stable_ranges(optimum, inputs_of(optimum, [0, 1], short=True)).to_dict("records")
    ends = [(row, end, outward) for row in ranges for end, outward in (("low", 0.999), ("high", 1.001))]
    changing = [(row, end, outward) for row, end, outward in ends if row[f"{end}_ends"] == "cell changes"]
    assert len(changing) > 15
    for row, end, outward in changing:
        assert solve(EXAMPLE_1.replace({row["path"]: row[end]})).steps == optimum.steps
        assert solve(EXAMPLE_1.replace({row["path"]: row[end] * outward})).steps != optimum.steps


def test_a_line_finds_its_jump():
    # With the rate 2 up to T = 1 and 8 beyond, A + 100 = 2·√(400 A) where A = 100·(7 + √48).
    scenario = scenario_of(constant_item(breaks=[1], rates=[2, 8]))
    frame = along(scenario, "ordering_cost", 50, 2000)
    assert frame["ordering_cost"][frame["jump"]].tolist() == pytest.approx([100 * (7 + 48**0.5)], rel=1e-4)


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
    kept = sensitivity(optimum.scenario, ["items.1.max_period"], [-0.1, -0.3])["kept_cost_rate"]
    assert kept.tolist() == pytest.approx([optimum.cost_rate, np.nan], nan_ok=True)


def test_rows_come_in_the_order_given_even_if_a_parameter_repeats():
    paths, factors = ["items.0.holding.factor", "ordering_cost", "items.0.holding.factor"], [4, 0.25]
    frame = sensitivity(EOQ, paths, changes=[3, -0.75])
    assert list(frame)[:4] == ["parameter", "change", "value", "cost_rate"]
    assert frame["parameter"].tolist() == np.repeat(paths, 2).tolist()
    assert frame["value"].tolist() == [*factors, 400, 25, *factors]
    assert frame["cost_rate_change"].tolist() == pytest.approx([1, -0.5] * 3)


def test_by_default_a_rate_table_is_one_input_and_the_length_of_a_total_is_none():
    totals = {"kind": "totals", "interval": 0.5, "units": [150, 140]}
    frame = sensitivity(EXAMPLE_1.replace({"items.0.demand": totals}))
    paths = set(frame["parameter"])
    assert {"items.0.holding.factor", "items.1.holding.factor", "items.0.demand.units.1"} <= paths
    assert not [path for path in paths if "holding.rates" in path or "interval" in path]
    assert frame["change"].tolist() == [-0.5, -0.25, 0.25, 0.5] * len(paths)


@pytest.mark.parametrize(
    ("parameters", "changes", "message"),
    [
        (["ordering_cots"], None, "ordering_cost"),
        (["items.0.max_period"], None, "not set"),
        ([], None, "one or more parameters"),
        ({"ordering_cost": [1, 2]}, None, "one or more parameters"),
        (["ordering_cost"], ["half"], "changes: give a flat list"),
        (None, np.zeros(100_000), "past the limit"),
    ],
)
def test_bad_arguments_are_refused(parameters, changes, message):
    with pytest.raises(TwoItemError, match=message):
        sensitivity(EXAMPLE_1, parameters, changes)


def test_changed_values_carry_no_rounding_error():
    frame = sensitivity(EXAMPLE_2, changes=np.arange(-0.9, 1, 0.1)).dropna(subset="cost_rate")
    assert all(len(repr(value)) < 9 for column in ("value", "holding_rate_1") for value in frame[column])
    assert evenly_spaced(-0.3, 0.7, 11).tolist() == [tenths / 10 for tenths in range(-3, 8)]


def test_every_row_of_a_line_has_the_papers_answer_and_its_gap():
    frame = along(EXAMPLE_2, "ordering_cost", 100, 1500)
    assert frame["paper_cost_rate"].notna().all()
    worst = frame.loc[frame["gap_percent"].idxmax()]
    there = EXAMPLE_2.replace({"ordering_cost": worst["ordering_cost"]})
    gap = oracle.cost_rate(there, solve(there, "paper").periods) / solve(there).cost_rate - 1
    assert worst["gap_percent"] == pytest.approx(100 * gap) == pytest.approx(5.71, abs=0.005)
