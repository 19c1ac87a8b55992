import pytest

import twoitem
from tests.samples import in_other_units
from twoitem.model.presets import EXAMPLE_1, PRESETS

DEMANDS = [
    {"kind": "exponential", "initial": 300.0, "decay": 0.4},
    {"kind": "polynomial", "coefficients": [300.0, -40.0, 25.0]},
    {"kind": "power", "scale": 300.0, "shape": 0.7},
    {"kind": "table", "times": [0.0, 0.25, 1.0], "rates": [300.0, 340.0, 120.0]},
    {"kind": "totals", "interval": 0.25, "units": [80.0, 70.0, 90.0, 40.0]},
]
SCENARIOS = [
    *(EXAMPLE_1.replace({"items.0.demand": demand}) for demand in DEMANDS),
    EXAMPLE_1.replace({"items.0.stock_effect": 0.3, "items.1.max_period": 0.39}),
    EXAMPLE_1.replace({"period_step": 0.05}),
    *(preset.scenario.replace({"time_unit": "year", "plan": {}}) for preset in PRESETS.values()),
]


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize(("unit", "in_a_year"), [("week", 365.25 / 7), ("Months", 12), ("hour", 8766)])
def test_the_orders_are_the_same_in_another_time_unit(scenario, unit, in_a_year):
    converted = scenario.in_time_unit(unit)
    assert converted.time_unit == unit
    assert converted.numbers() == pytest.approx(in_other_units(scenario, in_a_year).numbers(), rel=1e-13, abs=0)
    before, after = twoitem.solve(scenario), twoitem.solve(converted)
    assert after.quantities == pytest.approx(before.quantities, rel=1e-6)
    assert after.cost_rate * in_a_year == pytest.approx(before.cost_rate, rel=1e-9)
    assert after.just_over == before.just_over
    assert converted.in_time_unit("year") == scenario


def test_the_plans_times_are_converted_and_its_amounts_are_not():
    plan = {"horizon": 4.0, "step": 1.0, "lead_time": 2.0, "margin": 0.1}
    scenario = EXAMPLE_1.replace({"time_unit": "week", "plan": plan, "items.0.on_hand": 5.0}).in_time_unit("day")
    assert scenario.to_dict()["plan"] == {"horizon": 28, "step": 7, "lead_time": 14, "margin": 0.1}
    assert scenario.items[0].on_hand == 5


@pytest.mark.parametrize(("old", "new", "cause"), [("year", "shift", "'shift'"), ("", "day", "no time unit")])
def test_an_unknown_time_unit_is_refused(old, new, cause):
    with pytest.raises(twoitem.TwoItemError, match=cause):
        EXAMPLE_1.replace({"time_unit": old}).in_time_unit(new)
