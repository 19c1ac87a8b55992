"""What is said about empty shelves and about the two cost rates, checked by its numbers."""

import re

import pytest
from scipy.integrate import quad

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import constant_item, records, scenario_of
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
    lines, page = "\n".join(policy_lines(policy)), handout(policy).decode()
    for view in (lines, page):
        assert f"({share} of the time), and {unserved:.2f} units" in view
    assert ("Warning" in lines, 'class="warning"' in page) == (serious, serious)
    gaps = [float(row["time_out_of_stock"]) for row in records(csv_bytes(policy_rows([policy])))]
    assert gaps == [policy.periods[1] - policy.periods[0], 0]


def test_the_cost_of_keeping_everything_in_stock():
    policy = solve(MISLEADING)
    least = oracle.brute_force(MISLEADING.replace({"common_period": True}))
    assert f"is {2 * least:.2f} € per day" in stockouts.remedy(policy, stockouts.all_in_stock(policy))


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
    assert (stockouts.is_serious(policy), bool(counter.notes())) == (serious, serious)


def test_the_warning_for_a_table_names_the_first_scenario_and_counts_the_others():
    counter = BatchWarnings()
    list(counter.check([solve(EXAMPLE_1), solve(MISLEADING)] * 1201))
    assert counter.notes()[0].startswith("Where π misleads and 1,200 more have an empty shelf")


def test_the_item_that_is_sold_out_longest_comes_first():
    policy = evaluate(scenario_of(*[constant_item()] * 4), [1, 3, 2, 4])
    assert [(each.item, each.unserved) for each in stockouts.stockouts(policy)] == [(0, 300), (2, 200), (1, 100)]
