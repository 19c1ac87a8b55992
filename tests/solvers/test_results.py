"""What a scenario, a policy and a pricing give to someone in a notebook."""

import io

import pandas as pd
import pytest

from tests.samples import YOGHURT, constant_item, named, scenario_of
from twoitem import evaluate, price, solve
from twoitem.files import export
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, LOSS_LEADER


def test_the_lowest_cost_rate_can_earn_a_third_of_what_full_shelves_do():
    least, in_stock = solve(YOGHURT), solve(YOGHURT.replace({"common_period": True}))
    assert [round(each.profit_rate, 2) for each in (least, in_stock)] == [14.30, 45.86]


def test_the_profit_is_per_calendar_time_and_needs_every_price():
    scenario = scenario_of(constant_item(price=5), constant_item(price=2), ordering_cost=30)
    policy = evaluate(scenario, [1, 2])
    assert policy.profit_rate == pytest.approx((5 * 100 + 2 * 200 - policy.total_cost) / 2)
    assert evaluate(scenario.replace({"items.1.price": None}), [1, 2]).profit_rate is None


@pytest.mark.parametrize(
    ("result", "rows_of"),
    [
        (solve(YOGHURT), export.policy_rows),
        (solve(EXAMPLE_2), export.policy_rows),
        (price(YOGHURT), export.pricing_rows),
    ],
    ids=["with prices", "without", "pricing"],
)
def test_a_frame_has_the_rows_of_the_csv(result, rows_of):
    written = pd.read_csv(io.BytesIO(export.csv_bytes(rows_of([result]))))
    pd.testing.assert_frame_equal(result.to_frame(), written.fillna({"notes": ""}), check_dtype=False)


@pytest.mark.parametrize(
    ("value", "phrases"),
    [
        (EXAMPLE_1, ["A = 500", "8, 9, 10", "0.2, 0.4"]),
        (solve(EXAMPLE_2), ["1141.24", "just over 0.4 years"]),
        (solve(YOGHURT), ["profit 14.30", "96.6% of the time"]),
        (price(LOSS_LEADER), ["most profitable prices", "Item 2"]),
    ],
    ids=["scenario", "just over", "sold out", "pricing"],
)
def test_each_prints_as_a_few_lines_and_as_a_table(value, phrases):
    lines = repr(value).splitlines()
    assert (str(value), 3 <= len(lines) <= 6, max(map(len, lines)) <= 120) == (repr(value), True, True)
    assert value._repr_html_().count("<tr>") == 3
    assert [phrase for phrase in phrases if phrase not in repr(value) or phrase not in value._repr_html_()] == []


def test_a_large_scenario_prints_shortly_and_names_stay_text():
    item = constant_item(breaks=list(range(1, 100)), rates=[1] * 100)
    scenario = named("<b>", scenario_of(*[item] * 50))
    assert "The first 10 of 50 items" in repr(scenario)
    assert len(repr(scenario)) < 2500
    assert "<b>" not in scenario._repr_html_()
