"""Packs, the margin, stock on hand and the shelf life, against the stock followed in small ticks."""

import math

import numpy as np
import pytest

from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.shop.plan.samples import generated, totals
from twoitem import plan
from twoitem.shop.plan.stock_simulation import place_orders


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


@pytest.mark.parametrize(("shelf_life", "wasted", "left"), [(2, 80, 0), (2.5, 0, 80)])
def test_what_expires_exactly_at_the_horizon_is_wasted(shelf_life, wasted, left):
    item = totals(10, 10, pack_size=100, max_period=shelf_life)
    table = plan(scenario_of(item, plan={"horizon": 2, "step": 1})).deliveries
    assert table[["units_wasted", "units_left"]].sum().tolist() == pytest.approx([wasted, left])


@pytest.mark.parametrize(("theta", "decay"), [(3, 0), (0, 0.5), (3, 0.5)])
def test_late_lots_are_as_precise_as_early_ones(theta, decay):
    item = constant_item(deterioration=theta) | {"demand": {"kind": "exponential", "initial": 10, "decay": decay}}
    days = np.arange(600.0)
    lots = place_orders(scenario_of(item), days, 600).stocks[0].delivered
    first = 10 * math.expm1(theta - decay) / (theta - decay)
    assert lots.quantity / np.exp(-decay * days) == pytest.approx(first, rel=1e-9)
    assert (lots.sold + lots.wasted) / lots.quantity == pytest.approx(1, rel=1e-9)
    assert lots.lasts == pytest.approx(1)
