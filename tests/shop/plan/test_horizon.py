"""The plan's dates, and its defaults."""

import re

import pytest

from tests.samples import GROCER, ROOT, constant_item, scenario_of
from twoitem import ScenarioError, plan
from twoitem.model.dates import DAYS_IN
from twoitem.model.presets import PRESETS
from twoitem.shop.plan.horizon import horizon_of


@pytest.mark.parametrize(
    ("unit", "step", "dates"),
    [
        ("hour", 24, ["2027-01-31", "2027-02-01"]),
        ("day", 1, ["2027-01-31", "2027-02-01"]),
        ("week", 1, ["2027-01-31", "2027-02-07"]),
        ("Months", 1, ["2027-01-31", "2027-02-28"]),
        ("quarter", 1, ["2027-01-31", "2027-04-30"]),
        ("year", 1, ["2027-01-31", "2028-01-31"]),
    ],
)
def test_dates_follow_the_calendar(unit, step, dates):
    inputs = {"horizon": 2 * step, "step": step, "start": "2027-01-31"}
    assert (
        plan(scenario_of(constant_item(max_period=step), time_unit=unit, plan=inputs)).deliveries["date"].tolist()
        == dates
    )


@pytest.mark.parametrize("scenario", [*(p.scenario for p in PRESETS.values()), scenario_of(constant_item(rates=[0]))])
def test_there_is_a_plan_without_any_of_its_inputs(scenario):
    found = plan(scenario.replace({"plan": {}}))
    assert 1 <= found.deliveries["delivery"].max() <= 12
    assert "No plan length is set" in found.notes[0]


def test_the_refusal_and_the_manual_name_every_time_unit_that_has_dates():
    with pytest.raises(ScenarioError) as caught:
        plan(GROCER.replace({"time_unit": "shift"}))
    listed = re.search("time unit of (.*), not", str(caught.value))[1]
    assert set(re.split(", | or ", listed)) == set(DAYS_IN)
    assert f"time unit of {listed}." in (ROOT / "docs" / "shop" / "planning.md").read_text("utf-8")


def test_the_plan_keeps_to_the_dates_on_which_it_can_order_and_deliver():
    inputs = {"horizon": 5, "step": 1, "start": "2027-03-01", "lead_time": 1, "no_delivery_dates": ["2027-03-03"]}
    inputs |= {"order_weekdays": ["mon", "wed", "thu", "fri"], "no_order_dates": ["2027-03-03"]}
    rows = plan(scenario_of(constant_item(), ordering_cost=1e-6, time_unit="day", plan=inputs)).deliveries
    assert [day[5:] for day in rows["date"]] == ["03-01", "03-02", "03-04", "03-05"]
    assert [day[5:] for day in rows["order_date"]] == ["02-26", "03-01", "03-01", "03-04"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"no_order_dates": [20270303]}, "Use a date such as"),
        ({"no_delivery_dates": ["2027-03-03"] * 2001}, "2,000 dates"),
        ({"order_weekdays": []}, "at least 1"),
        ({"start": "0001-01-01", "order_weekdays": ["tue"]}, "beyond the calendar"),
    ],
)
def test_a_calendar_that_cannot_be_used_is_refused(inputs, message):
    with pytest.raises(ScenarioError, match=message):
        plan(scenario_of(constant_item(), time_unit="day", plan=inputs))


def test_rounding_adds_no_delivery_time_at_the_horizon():
    assert 2.1 / 0.3 > 7
    horizon = horizon_of(scenario_of(constant_item(), plan={"horizon": 2.1, "step": 0.3}))
    assert horizon.times.tolist() == [0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1]
