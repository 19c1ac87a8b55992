"""Sweeps, against solving each point alone and against the square-root law."""

import math

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests.samples import constant_item, scenario_of
from twoitem import ScenarioError, TwoItemError, solve, sweep
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS

EOQ = scenario_of(constant_item())


def assert_agrees_with_solve(scenario, parameters, method="exact"):
    frame = sweep(scenario, parameters, method)
    assert len(frame) == math.prod(map(len, parameters.values()))
    for row in frame.to_dict("records"):
        try:
            policy = solve(scenario.replace({path: row[path] for path in parameters}), method)
        except ScenarioError:
            assert row["error"]
            assert math.isnan(row["cost_rate"])
            continue
        assert row["error"] == ""
        assert row["cost_rate"] == pytest.approx(policy.cost_rate, rel=1e-9)
        assert row["calendar_cost_rate"] == pytest.approx(policy.calendar_cost_rate, rel=1e-5)
        for item in range(len(scenario.items)):
            assert row[f"period_{item + 1}"] == pytest.approx(policy.periods[item], rel=1e-5)
            assert row[f"quantity_{item + 1}"] == pytest.approx(policy.quantities[item], rel=1e-5)
            assert (row[f"just_over_{item + 1}"], row[f"at_limit_{item + 1}"]) == (
                policy.just_over[item],
                policy.at_limit[item],
            )


@pytest.mark.parametrize("seed", [0, 3, 4, 5])
def test_every_number_of_a_scenario_can_be_swept(seed):
    scenario = random_scenario(seed, items=1 + seed % 3, modes=("retroactive", "incremental"), wild=True)
    for path, value in scenario.numbers().items():
        assert_agrees_with_solve(scenario, {path: [-1, 1.6 * value]})


def test_two_parameters_with_unset_fields_and_invalid_points():
    assert_agrees_with_solve(EXAMPLE_2, {"period_step": [0, 0.01, 0.5], "items.1.max_period": [0.3, 2, math.nan]})
    assert_agrees_with_solve(
        EXAMPLE_2, {"items.0.holding.breaks.0": [0.1, 0.5], "items.0.holding.breaks.1": [0.3, 0.6]}
    )
    assert_agrees_with_solve(EOQ, {"items.0.holding.rates.0": [0, 1], "items.0.attach_rate": [0, 1]})


def test_a_sweep_of_many_chunks_follows_the_square_root_law():
    costs, rates = np.linspace(-10, 1000, 400), np.linspace(0.5, 9, 400)
    frame = sweep(EOQ, {"ordering_cost": costs, "items.0.holding.rates.0": rates})
    expected = np.sqrt(2 * 100 * np.outer(np.where(costs > 0, costs, np.nan), rates)).ravel()
    np.testing.assert_allclose(frame["cost_rate"], expected, rtol=1e-12)
    assert frame["error"][0] == "ordering_cost: Ordering cost cannot be -10. Use a number above 0."


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({}, "at least one"),
        ({"items.1.atach_rate": [1]}, "Did you mean 'items.1.attach_rate'"),
        ({"ordering_cost": ["many"]}, "numbers"),
        ({"ordering_cost": range(1001), "items.0.unit_cost": range(1000)}, "1,000,000"),
    ],
)
def test_refusals(parameters, words):
    with pytest.raises(TwoItemError, match=words):
        sweep(EXAMPLE_1, parameters)


def test_totals_are_swept_like_any_number():
    scenario = EXAMPLE_1.replace({"items.0.demand": {"kind": "totals", "interval": 0.25, "units": [0, 90, 0]}})
    axes = {"items.0.demand.interval": [0.1, 0.3], "items.0.demand.units.1": [0, 40]}
    for row in sweep(scenario, axes).to_dict("records"):
        if row["items.0.demand.units.1"]:
            assert row["cost_rate"] == pytest.approx(
                solve(scenario.replace({path: row[path] for path in axes})).cost_rate
            )
        else:
            assert "Every total is 0" in row["error"]


def test_the_factor_multiplies_all_of_one_items_holding_rates():
    factor = "items.0.holding.factor"
    assert sweep(EOQ, {factor: [0.25, 1, 4]})["cost_rate"].tolist() == pytest.approx([100, 200, 400])
    scaled = EXAMPLE_1.replace({factor: 0.7, "items.0.holding.rates.0": 3})
    assert [item.holding.rates for item in scaled.items] == [(2.1, 6.3, 7), EXAMPLE_1.items[1].holding.rates]
    assert_agrees_with_solve(EXAMPLE_1, {factor: [-1, 0, 0.7, 2], "items.0.holding.rates.0": [3, 8]})
    assert sweep(EXAMPLE_1, {"items.1.holding.factor": [1.1]})["holding_rate_2"].tolist() == [5.5]


def test_the_factor_is_no_key_of_the_scenario_file():
    data = EXAMPLE_1.to_dict()
    data["items"][0]["holding"]["factor"] = 2
    with pytest.raises(ScenarioError, match="Unknown key"):
        type(EXAMPLE_1).from_dict(data)


@pytest.mark.parametrize("name", ["Example 1", "Example 2", "Oscillation", "On the diagonal", "Fading demand"])
def test_a_sweep_by_the_papers_procedure_agrees_with_each_point_alone(name):
    parameters = {"ordering_cost": [-1, 90, 500, 2000], "items.0.holding.factor": [0, 0.5, 2]}
    assert_agrees_with_solve(PRESETS[name].scenario, parameters | {"items.0.deterioration": [0, 0.05]}, "paper")


def test_a_sweep_says_where_the_papers_procedure_does_not_apply():
    frame = sweep(EXAMPLE_2.replace({"items.0.stock_effect": 1}), {"items.0.stock_effect": [0, 0.1]}, method="paper")
    assert frame["cost_rate"][0] == pytest.approx(1162.88, abs=0.005)
    assert "no stock effect" in frame["error"][1]
    with pytest.raises(ScenarioError, match="two items"):
        sweep(EOQ, {"ordering_cost": [1]}, method="paper")
    with pytest.raises(ScenarioError, match="whole periods"):
        sweep(EXAMPLE_1, {"period_step": [0.1]}, method="paper")
    with pytest.raises(TwoItemError, match="no method"):
        sweep(EXAMPLE_1, {"ordering_cost": [1]}, method="Paper's")
