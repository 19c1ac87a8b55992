"""The order plan as a whole: its rows, its costs and its refusals."""

from datetime import date

import pytest

from benchmarks.generated import extreme_scenario
from tests import oracle
from tests.samples import GROCER, scenario_of
from tests.shop.plan.samples import totals
from twoitem import ScenarioError, plan


def test_the_grocer_has_four_weeks_of_dated_orders_in_whole_packs():
    found = plan(GROCER)
    table = found.deliveries
    assert table[["order_date", "date"]].iloc[0].tolist() == ["2027-01-02", "2027-01-04"]
    for row in table.itertuples():
        arrives, ordered = date.fromisoformat(row.date), date.fromisoformat(row.order_date)
        assert ((arrives - date(2027, 1, 4)).days, (arrives - ordered).days) == (row.time, 2)
        assert arrives.weekday() < 6
    for place in (0, 1):
        brought = dict(zip(table["time"][place::2], table["quantity"][place::2], strict=True))
        assert oracle.run_shelf(GROCER, place, brought, 28)[0] == 0


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"plan.weekdays": ["mon"]}, "items.0.max_period", "Strawberries keeps for 5 days.*6 days.*Add a delivery day"),
        ({"plan.weekdays": None, "plan.step": 6}, "items.0.max_period", "Strawberries .*shorter delivery step"),
        ({"plan.weekdays": ["wed", "sat"]}, "items.0.on_hand", "Strawberries .*Wednesday 6 January.*stock on hand"),
        ({"plan.start": None}, "plan.weekdays", "need a start date"),
        ({"plan.step": 2}, "plan.step", "step of one day"),
        ({"time_unit": "shift"}, "plan.start", "hour, day, week, month, quarter or year"),
        ({"plan.horizon": 2001}, "plan.step", "limit of 2,000"),
        ({"plan.lead_time": 1e9}, "plan.lead_time", "beyond the calendar"),
    ],
)
def test_an_impossible_plan_names_the_item_and_the_remedy(changes, path, words):
    with pytest.raises(ScenarioError, match=words) as caught:
        plan(GROCER.replace(changes))
    assert caught.value.problems[0].path == path


def test_stock_on_hand_bridges_the_wait_for_the_first_delivery_day():
    changes = {"plan.weekdays": ["wed", "sat"], "items.0.on_hand": 100, "items.1.on_hand": 100}
    assert plan(GROCER.replace(changes)).deliveries["date"][0] == "2027-01-06"


@pytest.mark.parametrize("seed", range(60))
def test_extreme_values_give_a_plan_that_adds_up_or_a_message(seed):
    try:
        found = plan(extreme_scenario(seed, items=1 + seed % 2, steps=1 + seed % 3).replace({"period_step": None}))
    except ScenarioError as error:
        assert "too large" in str(error)
        return
    assert found.total_cost == pytest.approx(found.optimal_cost, rel=1e-6)


def test_a_delivery_that_whole_packs_make_needless_is_not_charged():
    found = plan(scenario_of(totals(10, 10, 10, 10, pack_size=100, rates=[20]), plan={"horizon": 4, "step": 1}))
    assert len(found.orders.arrivals) > 1
    # One order, and a stock that falls from 100 to 60 in four days.
    assert found.total_cost == pytest.approx(100 + 20 * 4 * (100 + 60) / 2)


def test_the_rows_have_no_rounding_error_and_tell_the_bill_from_the_other_costs():
    table = plan(scenario_of(totals(0.1, 0.2, 39.7, unit_cost=3), plan={"horizon": 3, "step": 0.3})).deliveries
    row = table[["quantity", "units_sold", "lasts", "goods_cost", "total_goods_cost"]]
    assert (row.map(lambda value: round(value, 6)) == row).all(axis=None)
    assert (row["goods_cost"].sum(), row["total_goods_cost"][0]) == (pytest.approx(120), 120)
    assert "not the goods" in table["total_cost_covers"][0]
