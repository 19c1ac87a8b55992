"""What is said about the best prices, checked against the oracle's profit."""

import re

import numpy as np
import pytest

from benchmarks.generated import random_scenario, with_prices, with_stock_effects
from tests import oracle
from tests.samples import constant_item, scenario_of
from twoitem import ScenarioError, price
from twoitem.analysis.price_comparisons import at_todays_prices, earned_on_companions, other_elasticities
from twoitem.analysis.price_sentences import against_cost, answer, bargain_warning, gain
from twoitem.model.presets import LOSS_LEADER

FIXED = {"items.0.elasticity": 0, "items.1.elasticity": 0}


def said(changes, scenario=LOSS_LEADER):
    best = price(scenario.replace(changes))
    return " ".join([answer(best), gain(best, at_todays_prices(best.scenario)), against_cost(best)])


def profit(scenario, best, prices=None):
    period = best.period * (1 + 1e-12 * best.just_over)
    return oracle.profit_rates(scenario, np.array([period]), np.array(prices or best.prices)[:, None])[0, 0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Sell Item 1 at 13.29 and Item 2 at 12.86, and order every 0.29 years. That earns 9238.16 per year"),
        ({"items.1.attach_rate": 6}, "Item 1 sells 8.00 below its cost, because each sale earns"),
        ({"period_step": 0.125}, "order every 0.25 years"),
        ({"period_step": 1}, "order every year."),
        # Rounding to 0.29 would pass the shelf life.
        ({"items.0.max_period": 0.289}, "order every 0.2879 years"),
        ({"items.0.holding.rates": [20, 20, 1], "items.1.holding.rates": [9, 9, 8]}, "intervals of just over 0.4"),
        (FIXED, "These are today's prices"),
        (FIXED | {"items.0.price": 9}, "Sold below cost, because no higher price is allowed: Item 1."),
        ({"items.1.price_range": [3, 4]}, "no higher price is allowed: Item 2."),
        ({"items.1.price_range": [6, 7]}, "less than today's prices, which are outside the allowed range"),
        ({"items.1.unit_cost": 22}, ", stop selling Item 2, and order"),
        ({"items.0.price": 10, "items.1.price": 5, "items.1.elasticity": 0.3}, "while today's prices lose"),
    ],
)
def test_each_case_has_its_own_words(changes, words):
    assert words in said(changes)


def test_a_loss_is_neither_advice_to_sell_nor_a_percentage():
    words = said({"ordering_cost": 50_000})
    assert words.startswith("No allowed prices make a profit.")
    assert not re.search("Sell|%", words)


def test_prices_that_are_already_the_best():
    item = constant_item(price=10, elasticity=0.5, price_range=[5, 10])
    assert "as today's prices do." in said({}, scenario_of(item))


def test_many_items_make_no_longer_sentence():
    lead, companion = LOSS_LEADER.to_dict()["items"]
    assert re.fullmatch(
        r"Sell Item 1 at 2.00 and 49 other items at the prices in the table, and order every [\d.]+ years\.",
        answer(price(LOSS_LEADER.replace({"items": [lead, *[companion] * 49]}))),
    )


def test_the_gain_is_over_todays_prices_with_their_own_best_period():
    today = oracle.brute_force_profit(LOSS_LEADER.replace(FIXED), periods=2000, horizon=1)
    more, percent = map(float, re.search(r": ([\d.]+) \(([\d.]+)%\) more", said({})).groups())
    assert (more, percent) == pytest.approx((9238.16 - today, 100 * (9238.16 / today - 1)), abs=0.06)


def test_the_reason_for_a_price_below_cost_is_the_real_one():
    reasons = set()
    for seed in range(30):
        scenario = with_prices(with_stock_effects(random_scenario(seed), seed), seed)
        scenario = scenario.replace({"items.1.attach_rate": 4, "items.0.max_period": 0.5})
        scenario = scenario.replace({"items.0.unit_cost": scenario.items[0].price * (0.6, 1.1)[seed % 2]})
        try:
            best = price(scenario)
        except ScenarioError:
            continue
        words, lead = against_cost(best), scenario.items[0]
        below = best.prices[0] < lead.unit_cost and best.units_sold[0] > 0
        pulls, held = "below its cost, because" in words, "allowed: Item 1" in words
        assert pulls + held == below
        assert bool(bargain_warning(best)) == pulls
        reasons.add((pulls, held))
        if held:
            assert best.prices[0] == pytest.approx(oracle.price_grid(lead, 2)[-1])
        if pulls:
            # Without the extra sales, a higher price is better.
            alone = scenario.replace({"items.1.attach_rate": 0})
            assert profit(alone, best, [best.prices[0] * 1.001, best.prices[1]]) > profit(alone, best)
            from_extra_sales = (profit(scenario, best) - profit(alone, best)) * best.period
            assert earned_on_companions(best) == pytest.approx(from_extra_sales / best.units_sold[0], rel=1e-6)
    assert len(reasons) == 3


def test_other_elasticities_against_brute_force():
    best = price(LOSS_LEADER)
    others = other_elasticities(best)
    assert [[case.elasticity for case in cases] for cases in others.values()] == [[1.875, 3.125], [1.125, 1.875]]
    for item, cases in others.items():
        for case in cases:
            true = LOSS_LEADER.replace({f"items.{item}.elasticity": case.elasticity})
            most = oracle.brute_force_profit(true, periods=100, prices=300, horizon=0.5)
            assert case.lost == pytest.approx(most - profit(true, best), abs=1)
            assert case.price == price(true).prices[item]
