"""The plan in words."""

from datetime import date

import pytest

from tests import oracle
from tests.samples import GROCER, scenario_of
from tests.shop.plan.samples import totals
from twoitem import plan
from twoitem.shop.plan import plan_sentences


def test_the_saving_is_over_the_best_fixed_schedule():
    scenario = GROCER.replace({"plan": {"horizon": 28}, "items.0.pack_size": None, "items.1.pack_size": None})
    costs = {
        every: sum(oracle.delivery_cost(scenario, day, min(day + every, 28)) for day in range(0, 28, every))
        for every in range(1, 8)
    }
    every, found = min(costs, key=costs.get), plan(scenario)
    comparison = plan_sentences.comparison(found, found.cheapest_fixed_schedule())
    assert f"costs {costs[every] - found.total_cost:.2f} € more" in comparison
    # The last day is a Sunday, when the shop is closed and needs no delivery.
    assert f"({len(range(0, 27, every))} deliveries)" in comparison


def test_the_waste_is_a_share_of_purchases_and_rounding_is_measured_from_the_optimum():
    item = totals(10, 10, pack_size=25, max_period=2, unit_cost=2, rates=[0])
    found = plan(scenario_of(item, plan={"horizon": 2, "step": 1}))
    assert plan_sentences.waste(found) == "Waste is 5.00 units, 20% of what you buy, and costs 10.00."
    assert "would cost 100.00" in plan_sentences.rounding(found)
    assert "changes by +10%" in plan_sentences.rounding(found)


@pytest.mark.parametrize(
    ("units", "words"),
    [
        ((9, 9, 9), "Order every day: 3 deliveries in 3 days."),
        ((9, 9, 0, 0, 9), "Order every 1 to 3 days: 3 deliveries in 5 days."),
        ((0, 9), "Order once: 1 delivery in 2 days."),
    ],
)
def test_the_first_words_say_how_often_to_order(units, words):
    assert (
        plan_sentences.how_often(plan(scenario_of(totals(*units, max_period=1), time_unit="day", plan={"step": 1})))
        == words
    )


@pytest.mark.parametrize(
    ("today", "words"),
    [
        (date(2027, 1, 2), ""),
        # Nothing is delivered on Sunday the 10th.
        (date(2027, 1, 8), "can arrive on Monday 11 January, so start the plan then."),
        (date(2027, 3, 1), "Forecast again from newer sales, or choose another start date."),
    ],
)
def test_an_order_date_passes_when_its_day_is_over(today, words, monkeypatch):
    monkeypatch.setattr(plan_sentences, "today", lambda: today)
    warning = plan_sentences.too_late(plan(GROCER))
    assert (warning.endswith(words), bool(warning)) == (True, bool(words))
