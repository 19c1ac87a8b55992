"""With an ordering cost, the interval between deliveries is the one that the paper's solver finds in whole days."""

import numpy as np
import pytest

import twoitem
from tests.shop.order.samples import day, history, line, order


def days_covered(found):
    return (found.covers_until - found.delivery_date).days + 1


@pytest.mark.parametrize("seed", range(12))
def test_the_interval_is_the_papers_best_whole_period(seed):
    rng = np.random.default_rng(seed)
    ordering_cost, theta = float(rng.uniform(3, 60)), float(rng.choice([0, 0.02, 0.08]))
    breaks, rates = [float(rng.choice([2, 3.5, 5]))], rng.uniform(0.01, 0.2, 2).round(3).tolist()
    holding = {"mode": ["retroactive", "incremental"][seed % 2], "breaks": breaks, "rates": rates}
    demand = {"kind": "polynomial", "coefficients": [10]}
    item = {"unit_cost": 1, "deterioration": theta, "demand": demand, "holding": holding}
    best = twoitem.solve(
        twoitem.Scenario.from_dict({"ordering_cost": ordering_cost, "period_step": 1, "items": [item]})
    )
    steps = {"break_1": breaks[0], "rate_1": rates[0], "rate_2": rates[1], "holding_mode": holding["mode"]}
    found = line(price=30, ordering_cost=ordering_cost, deterioration=theta, **steps)
    assert days_covered(found) == best.periods[0]
    assert found.quantity == pytest.approx(best.quantities[0], abs=1)


def test_a_long_interval_is_the_economic_order_quantity():
    assert line(ordering_cost=20).quantity == pytest.approx((2 * 20 * 10 / (0.25 / 365)) ** 0.5, abs=10)


@pytest.mark.parametrize(("on_hand", "arrival"), [(0, 1), (40, 4), (45, 4), (2000, 200)])
def test_the_delivery_waits_until_the_stock_runs_out(on_hand, arrival):
    found = line(ordering_cost=18, rate_1=0.1, on_hand=on_hand, price=100)
    assert (found.order_date, found.delivery_date) == (day(arrival - 1), day(arrival))
    assert found.quantity + on_hand % 10 == 10 * days_covered(found) == 60


def test_a_shelf_life_bounds_the_interval_and_a_loss_is_pointed_out():
    found = order(ordering_cost=500, shelf_life=4)
    assert (days_covered(found.rows[0]), found.rows[0].quantity) == (4, 40)
    assert "less than its ordering cost of 500" in found.warnings[0]


def test_one_minor_item_does_not_force_a_daily_delivery():
    sales = history([[100] * 56, [1] * 56], names=["Rice", "Parsley"])
    found = order(sales, ordering_cost=45, rate_1=0.1, shelf_life=[None, 1])
    assert found.lines["quantity"].tolist() == [300, 1]


def test_only_the_suppliers_days_are_chosen():
    found = line(ordering_cost=20, rate_1=0.1, delivery_days="tue fri")
    assert (found.delivery_date, found.covers_until, found.quantity) == (day(1), day(7), 70)


@pytest.mark.parametrize(("coming", "days"), [(2, 1), (4, 3), (5, 4), (31, 6)])
def test_a_delivery_that_is_already_coming_costs_nothing_more(coming, days):
    """The best interval is 6 days, unless the next lot can come with one unit that is already on its way."""
    assert days_covered(line(ordering_cost=18, rate_1=0.1, price=100, stock=[(1, coming)])) == days
