"""What is said about empty shelves and about the two cost rates, checked by its numbers."""

import html
import re

import pytest
from scipy.integrate import quad

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import YOGHURT, constant_item, records, scenario_of
from twoitem import evaluate, solve, text
from twoitem.analysis import explain, stockouts
from twoitem.analysis.batch_warnings import BatchWarnings
from twoitem.files.export import csv_bytes, policy_rows
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.views.documents import handout
from twoitem.views.terminal import policy_lines

MISLEADING = PRESETS["Where π misleads"].scenario
STEADY = constant_item()["demand"]


@pytest.mark.parametrize(("scenario", "share", "serious"), [(EXAMPLE_1, "4.9%", False), (MISLEADING, "75%", True)])
def test_every_view_tells_of_the_empty_shelf(scenario, share, serious):
    policy = solve(scenario)
    unserved = quad(lambda t: oracle.demand(scenario.items[0].demand, t), *policy.periods)[0]
    lines, page = "\n".join(policy_lines(stockouts.check(policy))), handout(policy).decode()
    for view in (lines, page):
        assert f"({share} of the time), and {unserved:.2f} units" in view
    assert ("Warning" in lines, 'class="warning"' in page) == (serious, serious)
    gaps = [float(row["time_out_of_stock"]) for row in records(csv_bytes(policy_rows([policy])))]
    assert gaps == [policy.periods[1] - policy.periods[0], 0]


def test_the_cost_of_keeping_everything_in_stock():
    policy = solve(MISLEADING)
    least = oracle.brute_force(MISLEADING.replace({"common_period": True}))
    assert f"You pay {2 * least:.2f} € per day." in stockouts.answer_parts(stockouts.check(policy))


@pytest.mark.parametrize("name", ["Strawberries and cream", "Coats and scarves", "Camera kit"])
def test_the_shops_never_run_out(name):
    assert not any(solve(PRESETS[name].scenario).time_out_of_stock)


def test_example_2_says_that_its_optimum_is_the_dearer_by_the_calendar():
    note = explain.calendar_note(solve(EXAMPLE_2, "paper"), solve(EXAMPLE_2))
    assert "2051.61 per year, against 1956.42" in note


@pytest.mark.parametrize("seed", range(40))
def test_the_reason_given_for_a_higher_calendar_cost_is_true(seed):
    scenario = random_scenario(seed)
    paper, optimum = solve(scenario, "paper"), solve(scenario)
    note = explain.calendar_note(paper, optimum)
    more, less = (policy.calendar_cost_rate for policy in (optimum, paper))
    assert bool(note) == (more > less and text.cost(more) != text.cost(less))
    if note:
        stocked = [float(share) for share in re.findall(r"([\d.]+)%", note)]
        assert stocked == pytest.approx([50 + 50 * p.periods[0] / p.periods[1] for p in (optimum, paper)], abs=0.06)
        assert stocked[0] >= stocked[1]


@pytest.mark.parametrize(
    ("demand", "lead_period", "serious"),
    [
        (STEADY, 0.8, False),
        (STEADY, 0.7, True),
        (STEADY, 0.5, True),
        # Empty for a fifth of the time, but that is when half of the demand comes.
        ({"kind": "totals", "interval": 0.2, "units": [1, 1, 1, 1, 4]}, 0.8, True),
        # Empty for half of the time, but nobody asks for it then.
        ({"kind": "totals", "interval": 0.5, "units": [9]}, 0.5, False),
    ],
)
def test_one_policy_and_a_table_of_them_are_warned_of_by_the_same_rule(demand, lead_period, serious):
    policy = evaluate(scenario_of(constant_item() | {"demand": demand}, constant_item()), [lead_period, 1])
    counter = BatchWarnings()
    list(counter.check([policy]))
    assert (bool(stockouts.check(policy).serious), bool(counter.notes())) == (serious, serious)


def test_the_warning_for_a_table_names_the_first_scenario_and_counts_the_others():
    counter = BatchWarnings()
    list(counter.check([solve(EXAMPLE_1), solve(MISLEADING)] * 1201))
    assert counter.notes()[0].startswith("In Where π misleads and 1,200 more, the lowest π leaves")


def test_the_item_that_is_sold_out_longest_comes_first():
    policy = evaluate(scenario_of(*[constant_item()] * 4), [1, 3, 2, 4])
    assert [(each.item, each.unserved) for each in stockouts.check(policy).stockouts] == [(0, 300), (2, 200), (1, 100)]


def views_of(policy):
    return "\n".join(policy_lines(stockouts.check(policy))), html.unescape(
        handout(policy).decode().partition("<script")[0]
    )


def test_the_terminal_and_the_handout_give_both_answers_and_advise_only_one():
    for view in views_of(solve(YOGHURT)):
        assert re.search(
            r"To keep every item in stock, order [\d.]+ units of Yoghurt and [\d.]+ of Granola every 5.479", view
        )
        assert "You pay 14.74 € per day, for a profit of 45.86 € per day." in view
        assert ("14.30" in view, "96.6%" in view) == (True, True)
        assert not re.search(r"Order [\d(]|instead of 2", view)


def test_the_handout_draws_the_advised_stock_and_names_each_pictures_order():
    page = handout(solve(YOGHURT)).decode()
    titles = dict(map(reversed, re.findall(r'<h3>(\w[\w ]*):[^<]*</h3><div class="figure" id="(\w+)"', page)))
    assert titles == {"stock": "Advised"} | dict.fromkeys(("grid", "contour", "surface"), "Not advised")
    assert "Yoghurt: 450.53 units" in page


def test_an_advised_period_that_is_just_over_a_break_is_explained():
    for view in views_of(solve(YOGHURT.replace({"items.0.holding.rates": [0.05, 0.02, 0.01]}))):
        assert "intervals of just over 7 days" in view
        assert "the holding rate is 0.01 only if the order lasts longer than 7 days" in view


def test_the_papers_procedure_gets_the_second_answer_too():
    lines = "\n".join(policy_lines(stockouts.check(solve(YOGHURT, "paper"))))
    assert "paper's procedure" in lines
    assert "You pay 14.74 € per day" in lines


def test_with_many_items_every_quantity_of_the_advice_is_given():
    items = YOGHURT.to_dict()["items"]
    scenario = YOGHURT.replace({"items": [*items, items[1] | {"name": "Honey", "unit_cost": 3}]})
    common = solve(scenario.replace({"common_period": True}))
    for view in (*views_of(solve(scenario)), stockouts.in_stock_parts(common)[0]):
        assert [each for each in map(text.quantity, common.quantities) if each not in view] == []


def test_the_advice_admits_it_when_the_empty_shelf_earns_more():
    checked = stockouts.check(solve(YOGHURT.replace({"items.0.price": 0.3})))
    assert checked.in_stock.profit_rate < 0 < checked.policy.profit_rate
    _, paid, remark = stockouts.answer_parts(checked)
    assert re.search(r"for a loss of [\d.]+ € per day", paid) and remark == "Here the empty shelf earns more."


def test_without_a_best_common_period_nothing_is_advised():
    free_to_keep = constant_item(rates=[0])
    checked = stockouts.check(evaluate(scenario_of(free_to_keep, free_to_keep), [1, 4]))
    lines = "\n".join(policy_lines(checked))
    assert ("There is no best order that keeps every item in stock" in lines, "order 100" in lines.lower()) == (
        True,
        False,
    )


@pytest.mark.parametrize(
    ("scenario", "phrases"),
    [
        (YOGHURT, ["Sold out 96.6% of the time", ""]),
        (EXAMPLE_1, ["", ""]),
        (EXAMPLE_2, ["just over", ""]),
        (EXAMPLE_1.replace({"items.1.max_period": 0.39}), ["", "its limit"]),
        (EXAMPLE_1.replace({"items.1.max_period": 0.39, "period_step": 0.05}), ["", "its limit"]),
        (EXAMPLE_1.replace({"items.1.stock_effect": 0.1}), ["", "draws buyers"]),
        (PRESETS["Fading demand"].scenario, ["Enter a shelf life", "Enter a shelf life"]),
    ],
    ids=["sold out", "none", "just over", "limit", "whole periods", "stock effect", "unsearched"],
)
def test_each_row_of_the_csv_has_its_own_items_warnings(scenario, phrases):
    rows = records(csv_bytes(policy_rows([solve(scenario)])))
    for row, phrase in zip(rows, phrases, strict=True):
        assert phrase in row["notes"] if phrase else not row["notes"]
        assert row["profit_rate"][:5] == ("14.30" if scenario is YOGHURT else "")
