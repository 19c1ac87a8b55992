"""The order plan against reference plans, every possible schedule, and the stock followed in small ticks."""

import math
from datetime import date

import numpy as np
import pytest

from benchmarks.generated import CURVES, extreme_scenario, random_scenario
from tests import oracle
from tests.samples import GROCER, cases, constant_item, scenario_of
from twoitem import Scenario, ScenarioError, plan, solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.planning import plan_sentences
from twoitem.views.shop.plan_figures import plan_stock_figure


def generated(seed, **inputs):
    modes, kinds = ("retroactive", "incremental"), (*CURVES, "totals")
    return random_scenario(seed, items=1 + seed % 3, modes=modes, kinds=kinds, wild=seed % 2).replace({"plan": inputs})


def totals(*units, **more):
    return constant_item(**more) | {"demand": {"kind": "totals", "interval": 1, "units": units}}


@pytest.mark.parametrize(
    "case", cases("plans.json") + cases("wagner-whitin.json"), ids=lambda case: case["scenario"]["name"]
)
def test_reference_plans(case):
    found, expected = plan(Scenario.from_dict(case["scenario"])), case["expected"]
    assert [found.total_cost, found.optimal_cost] == pytest.approx([expected["total_cost"]] * 2, rel=1e-7)
    assert found.deliveries["time"].unique().tolist() == expected["times"]
    assert found.deliveries["quantity"].tolist() == pytest.approx(np.ravel(expected["quantities"]), rel=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_no_schedule_of_a_short_horizon_is_cheaper(seed):
    step = (0.1, 0.15, 0.13, 1 / 7)[seed % 4]
    scenario = generated(seed, horizon=8.5 * step, step=step)
    best = oracle.cheapest_schedule(scenario, [*(round(k * step, 15) for k in range(9)), 8.5 * step])
    found = plan(scenario)
    assert [found.optimal_cost, found.total_cost] == pytest.approx([best] * 2, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("mode", ["retroactive", "incremental"])
def test_steady_demand_settles_on_the_common_period(mode):
    changes = {
        f"items.{i}.{key}": value for i in (0, 1) for key, value in (("demand.decay", 0), ("holding.mode", mode))
    }
    scenario = EXAMPLE_1.replace({**changes, "common_period": True, "period_step": 0.01})
    single = solve(scenario)
    found = plan(scenario.replace({"plan.horizon": 12 * single.periods[0]}))
    assert found.deliveries["lasts"].tolist() == pytest.approx([single.periods[0]] * 24)
    assert found.total_cost == pytest.approx(12 * single.total_cost)


@pytest.mark.parametrize("seed", range(12))
def test_orders_are_never_short_and_have_no_pack_to_spare(seed):
    scenario = generated(seed, horizon=1.5, step=0.1, margin=seed % 3 / 10)
    for place in range(len(scenario.items)):
        stock = {"pack_size": (7, 40, 150)[(seed + place) % 3], "on_hand": 90 * ((seed + place) % 4)}
        scenario = scenario.replace({f"items.{place}.{key}": value for key, value in stock.items()})
    found = plan(scenario)
    arrivals = found.orders.arrivals.tolist()
    for place, item in enumerate(scenario.items):
        rows = found.deliveries.iloc[place :: len(scenario.items)]
        brought = dict(zip(rows["time"], rows["quantity"], strict=True))
        assert (rows["packs"] * item.pack_size).tolist() == rows["quantity"].tolist()
        short, wasted, holding = oracle.run_shelf(scenario, place, brought, 1.5)
        assert short < 1e-3
        assert [rows["units_wasted"].sum(), rows["holding_cost"].sum()] == pytest.approx(
            [wasted, holding], rel=2e-3, abs=0.01
        )
        for time, following in zip(arrivals, [*arrivals[1:], 1.5], strict=True):
            assert oracle.run_shelf(scenario, place, brought, following, time, ticks=300)[0] < 0.01
            if brought.get(time):
                fewer = brought | {time: brought[time] - item.pack_size}
                assert oracle.run_shelf(scenario, place, fewer, following, time, ticks=300)[0] > 0
    table = found.deliveries
    assert table[["holding_cost", "waste_cost", "ordering_cost"]].sum().sum() == pytest.approx(found.total_cost)
    assert table[["units_sold", "units_wasted", "units_left"]].sum(axis=1).tolist() == pytest.approx(table["quantity"])


def test_the_grocer_has_four_weeks_of_dated_orders_in_whole_packs():
    found = plan(GROCER)
    table = found.deliveries
    assert plan_sentences.first_order(found) == (
        f"Order {table['packs'][0]} packs of Strawberries and {table['packs'][1]} of Cream by Saturday 2 January, "
        "to arrive on Monday 4 January."
    )
    for row in table.itertuples():
        arrives, ordered = date.fromisoformat(row.date), date.fromisoformat(row.order_date)
        assert ((arrives - date(2027, 1, 4)).days, (arrives - ordered).days) == (row.time, 2)
        assert arrives.weekday() < 6
    for place in (0, 1):
        brought = dict(zip(table["time"][place::2], table["quantity"][place::2], strict=True))
        assert oracle.run_shelf(GROCER, place, brought, 28)[0] == 0


@pytest.mark.parametrize(
    ("more", "times", "quantities"),
    [
        ({"on_hand": 20}, [2], [20]),
        ({"on_hand": 15}, [1], [25]),
        # What is on hand expires after two days, however much there is.
        ({"on_hand": 500, "max_period": 2}, [2], [20]),
        ({"on_hand": 40}, [], []),
        # The first pack lasts through the second delivery's time, so that delivery is not made.
        ({"pack_size": 100, "rates": [20]}, [0], [100]),
        ({"pack_size": 100, "max_period": 2}, [0, 2], [100, 100]),
    ],
)
def test_stock_on_hand_and_large_packs(more, times, quantities):
    table = plan(scenario_of(totals(10, 10, 10, 10, **more), plan={"horizon": 4, "step": 1})).deliveries
    assert (table["time"].tolist(), table["quantity"].tolist()) == (times, pytest.approx(quantities))


def test_what_expires_is_thrown_away_at_cost():
    found = plan(scenario_of(totals(10, 10, pack_size=100, max_period=2, unit_cost=3), plan={"horizon": 3, "step": 1}))
    assert found.total_cost == pytest.approx(100 + 2 * (100 + 80) / 2 * 2 + 3 * 80)
    assert "ends after 2" in found.notes[0]


def test_three_steps_of_a_tenth_end_on_the_break_and_within_the_shelf_life():
    item = constant_item(breaks=[0.3], rates=[1, 50], max_period=0.3)
    table = plan(scenario_of(item, plan={"horizon": 3, "step": 0.1})).deliveries
    assert (table["lasts"].tolist(), set(table["holding_rate"])) == ([0.3] * 10, {1})


@pytest.mark.parametrize(
    ("unit", "step", "dates"),
    [
        ("week", 1, ["2027-01-31", "2027-02-07"]),
        ("Months", 1, ["2027-01-31", "2027-02-28"]),
        ("year", 1, ["2027-01-31", "2028-01-31"]),
    ],
)
def test_dates_follow_the_calendar(unit, step, dates):
    inputs = {"horizon": 2 * step, "step": step, "start": "2027-01-31"}
    assert (
        plan(scenario_of(constant_item(max_period=step), time_unit=unit, plan=inputs)).deliveries["date"].tolist()
        == dates
    )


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


def test_the_saving_is_over_the_best_fixed_rhythm():
    scenario = GROCER.replace({"plan": {"horizon": 28}, "items.0.pack_size": None, "items.1.pack_size": None})
    costs = {
        every: sum(oracle.delivery_cost(scenario, day, min(day + every, 28)) for day in range(0, 28, every))
        for every in range(1, 8)
    }
    every, found = min(costs, key=costs.get), plan(scenario)
    assert f"saves {costs[every] - found.total_cost:.2f} €" in plan_sentences.saving(found)
    assert f"every {every} days" in plan_sentences.saving(found)


def test_the_figure_plots_the_stock_and_marks_each_delivery():
    scenario = scenario_of(constant_item(deterioration=0.5, max_period=1), ordering_cost=1e4, plan={"horizon": 2})
    curve, marks = plan_stock_figure(plan(scenario), [0])["data"]
    inside = curve["x"] % 1 > 0
    assert curve["y"][inside] == pytest.approx(200 * np.expm1(0.5 * (1 - curve["x"][inside] % 1)))
    assert (marks["x"].tolist(), marks["y"]) == ([0, 1], pytest.approx([200 * math.expm1(0.5)] * 2))


@pytest.mark.parametrize("scenario", [*(p.scenario for p in PRESETS.values()), scenario_of(constant_item(rates=[0]))])
def test_there_is_a_plan_without_any_of_its_inputs(scenario):
    found = plan(scenario.replace({"plan": {}}))
    assert 1 <= found.deliveries["delivery"].max() <= 12
    assert "No horizon is set" in found.notes[0]


@pytest.mark.parametrize("seed", range(60))
def test_extreme_values_give_a_plan_that_adds_up_or_a_message(seed):
    try:
        found = plan(extreme_scenario(seed, items=1 + seed % 2, steps=1 + seed % 3).replace({"period_step": None}))
    except ScenarioError as error:
        assert "too large" in str(error)
        return
    assert found.total_cost == pytest.approx(found.optimal_cost, rel=1e-6)
