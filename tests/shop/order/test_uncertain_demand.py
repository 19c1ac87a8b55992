from datetime import timedelta

import numpy as np
import pytest
from scipy import stats

from benchmarks.ordering import generated_sales
from tests.shop.order.samples import MONDAY, day, history, line, order
from twoitem.model.scenario import WEEKDAYS, Holding
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.order.rule import order_for
from twoitem.shop.tables.shop import Event, Lot, Shop, ShopItem, Supplier


def poisson_history(mean, items):
    return history(np.random.default_rng(0).poisson(mean, (items, 364)), names=[f"Item {k}" for k in range(items)])


def test_the_newsvendor_answer():
    """A unit too many costs 0.18 and one too few 0.70, so stockpyl's example orders 56."""
    lines = order(poisson_history(50, 15), shelf_life=1, unit_cost=0.18, price=0.88, rate_1=0).lines
    assert lines["quantity"].median() == 56
    assert (abs(lines["quantity"] - 56) <= 2).mean() >= 0.9
    demand = stats.poisson(50)
    assert lines["chance_of_running_out"].mean() == pytest.approx(demand.sf(lines["quantity"]).mean(), abs=0.03)
    wasted = [demand.cdf(np.arange(quantity)).sum() for quantity in lines["quantity"]]
    assert lines["expected_waste"].mean() == pytest.approx(np.mean(wasted), abs=0.5)


def test_a_thin_margin_orders_below_the_mean_only_if_sell_outs_are_recorded():
    sales, terms = poisson_history(50, 1), {"shelf_life": 1, "price": 1.25}
    told = [{"date": day(-k), "event": "sold out"} for k in (3, 9)]
    assert line(sales, events=told, **terms).quantity < 48 < line(sales, **terms).quantity
    assert line(sales, events=told[:1] * 2, **terms).quantity > 48


def test_the_floor_rounds_up_to_a_pack_that_may_sell():
    """Rounded down, the order would be 40, which sells out nine days in ten and hides all demand above it."""
    assert line(poisson_history(50, 1), shelf_life=1, price=1.25, pack_size=20).quantity == 60


def test_the_first_week_of_sales_already_gives_safety_stock():
    assert line(history([[14, 26, 18, 25, 15, 22, 20]]), shelf_life=1, price=10).quantity >= 25


def test_a_fall_that_the_forecast_has_followed_is_not_taken_off_again():
    units = np.r_[np.linspace(90, 50, 150), np.full(60, 50)] + np.random.default_rng(0).normal(0, 2, 210)
    found = order(history([units]), shelf_life=1, price=10)
    forecast = forecast_all(history([units]), 2).ahead.units[0, 1]
    assert next(iter(found.decisions.values())).demand == pytest.approx(forecast, rel=0.002)


def test_the_floor_does_not_buy_for_days_on_which_spoilage_eats_the_margin():
    found = line(poisson_history(50, 1), deterioration=0.3, price=1.5, delivery_days="tue")
    assert found.expected_waste < 0.5 * found.expected_sales


def test_a_few_large_sales_of_goods_that_keep_get_nearly_the_best_order():
    """Three sales of 6 in 28 days suggest a rate with a gamma distribution. A unit costs 0.25 a year to hold."""
    rng = np.random.default_rng(0)
    sold = 6 * rng.poisson(rng.gamma(3, 1 / 28, (3000, 1)), (3000, 365)).cumsum(axis=1)
    value = np.array(
        [(2 * np.minimum(sold[:, 6], q) - np.maximum(q - sold, 0).sum(axis=1) * 0.25 / 365).mean() for q in range(100)]
    )
    units = rng.permuted(np.tile([6] * 3 + [0] * 25, (100, 1)), axis=1)
    units = units[units[:, :14].any(axis=1) & units[:, 14:].any(axis=1)]
    quantities = order(history(units, names=[f"Item {k}" for k in range(len(units))]), delivery_days="tue").lines
    assert value[quantities["packs"]].mean() >= 0.975 * value.max()


def test_a_long_gap_between_two_lone_sales_is_no_sell_out():
    found = order(history([[0, 0, 6, *[0] * 24, 6], [9] * 28], names=["Lamb", "Rice"]), delivery_days="tue")
    assert (found.rows[0].quantity <= 24, "sold out" in " ".join(found.notes)) == (True, False)


def test_the_same_inputs_give_the_same_order():
    assert order(generated_sales(3), shelf_life=3).rows == order(generated_sales(3), shelf_life=3).rows


def random_shop(rng, names):
    def weekdays():
        return frozenset(rng.choice(len(WEEKDAYS), rng.integers(1, 8)).tolist())

    suppliers = [
        Supplier(name, int(rng.integers(4)), weekdays(), weekdays(), rng.choice([0, 15.0]), rng.choice([0, 300.0]))
        for name in "AB"
    ]
    items = [
        ShopItem(
            name, rng.uniform(0.5, 2), rng.uniform(2, 6), Holding(breaks=(2.5,), rates=tuple(rng.uniform(0, 0.1, 2))),
            suppliers[rng.integers(2)], rng.choice([None, 1, 3, 40]), rng.choice([1, 0.25, 12]), rng.choice([0, 30.0]),
            rng.choice([0, 0.05, 1.0]), rng.uniform(0, 99), day(-int(rng.integers(9))),
            tuple(Lot(rng.uniform(0, 60), day(int(k))) for k in rng.integers(-4, 6, rng.integers(3))),
        )
        for name in names
    ]  # fmt: skip
    stops = [("closed", None), ("no delivery", "A")]
    events = [Event(kind, first := day(int(rng.integers(6))), first + timedelta(2), None, who) for kind, who in stops]
    return Shop(tuple(items), tuple(events))


@pytest.mark.parametrize("seed", range(15))
def test_every_line_obeys_the_shops_terms(seed):
    sales = history(generated_sales(5, 70, seed).units, names="VWXYZ")
    shop = random_shop(np.random.default_rng(seed), sales.names)
    found = order_for(sales, shop, MONDAY)
    items = {item.name: item for item in shop.items}
    assert [each.item for each in found.rows if not found.decisions[each].is_second] == [*items]
    for each in found.rows:
        item = items[each.item]
        supplier = item.supplier
        assert MONDAY <= each.order_date <= each.delivery_date - timedelta(supplier.lead_time)
        assert each.order_date.weekday() in supplier.order_days
        assert each.delivery_date.weekday() in supplier.delivery_days
        assert not any(stop.concerns(item) and stop.first <= each.delivery_date <= stop.last for stop in shop.events)
        assert each.quantity == each.packs * item.pack_size
        assert each.quantity == 0 or each.quantity >= item.minimum_quantity
        assert 0 <= each.expected_waste <= each.quantity + 0.01
        assert 0 <= each.chance_of_running_out <= 1
        same_day = [other for other in found.rows if other.delivery_date == each.delivery_date]
        value = sum(other.cost for other in same_day if other.supplier == supplier.name)
        coming = sum(
            lot.quantity * other.unit_cost
            for other in shop.items
            for lot in other.stock
            if other.supplier == supplier and lot.delivery_date == each.delivery_date
        )
        assert value == 0 or value + coming >= supplier.minimum_order_value - 1e-4
