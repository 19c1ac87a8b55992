"""A printed period, typed back, is allowed and pays the printed holding rate."""

import random
import re

import pytest

from twoitem import Scenario, evaluate, price, sensitivity, solve
from twoitem.analysis import explain, price_sentences
from twoitem.analysis.inputs import inputs_of
from twoitem.analysis.stockouts import check
from twoitem.files.export import policy_rows
from twoitem.files.numbers import parse_typed
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.views.policy import tables
from twoitem.views.sensitivity.sensitivity_tables import change_rows
from twoitem.views.terminal import policy_lines

TIMES = [5 / 12, 1 / 7, 2 / 3, 1 / 24, 1 / 52, 0.4, 86_400 / 7, 1e-5 / 3]
PERIOD = r"(just over )?(\d[\d.e+-]*)"


def item(breaks, rates, **more):
    demand = {"kind": "polynomial", "coefficients": [100]}
    return {"unit_cost": 1, "deterioration": 0, "demand": demand, "holding": {"breaks": breaks, "rates": rates}, **more}


def awkward_scenario(seed):
    """Its optimum is often on a break, just over one, on a limit or a whole period, none of which is a round number."""
    rng = random.Random(seed)
    time = rng.choice(TIMES)
    items = [
        item([time * rng.choice([1, 1, 2])], rng.choice([[1, 3], [3, 1]]), max_period=time * rng.choice([1, 2, 3, 9]))
        for _ in range(2)
    ]
    whole = {"period_step": rng.choice([None, None, time, time / 3]), "common_period": rng.random() < 0.2}
    cost = 100 * time**2 * rng.uniform(0.3, 8)
    return Scenario.from_dict({"ordering_cost": cost, "time_unit": "year", "items": items, **whole})


def assert_types_back(policy, printed):
    found = [re.match(PERIOD, each).groups() for each in printed]
    periods, over = [parse_typed(number) for _, number in found], [bool(flag) for flag, _ in found]
    typed = evaluate(policy.scenario, periods, just_over=over)
    assert (typed.steps, typed.holding_rates, typed.just_over) == (policy.steps, policy.holding_rates, policy.just_over)
    assert typed.periods == pytest.approx(policy.periods, rel=1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_types_back_from_every_view(seed):
    optimum = solve(awkward_scenario(seed))
    batch = tables.batch_table([(optimum.scenario, "", list(policy_rows([optimum]))[1:])]).data
    over = ["just over " * ("just over" in words) for words in batch.get("T is", [""] * len(batch))]
    for printed in (
        re.findall(r"lasting ([^)]*)", explain.answer_parts(optimum)[0]),
        policy_point(optimum)[1:-1].split(", "),
        [row[2] for row in tables.item_rows(optimum, "Item")[1:]],
        [row[1] for row in tables.comparison_rows({"Best": optimum}) if ": period" in row[0]],
        [re.split(r"\s{3,}", line)[2] for line in list(policy_lines(check(optimum)))[3:5]],
        [f"{words}{period!r}" for words, period in zip(over, batch["Period T"], strict=True)],
    ):
        assert_types_back(optimum, printed)


def test_those_optima_are_of_every_awkward_sort():
    optima = [solve(awkward_scenario(seed)) for seed in range(60)]
    on_break = [each for each in optima if each.periods[0] in each.scenario.items[0].holding.breaks]
    assert {each.just_over[0] for each in on_break} == {True, False}
    assert any(any(each.at_limit) for each in optima)


@pytest.mark.parametrize("time", TIMES)
def test_periods_near_a_break_or_a_limit_type_back_in_order(time):
    rng = random.Random(0)

    def near():
        return time * (1 + rng.choice([-1, 0, 1]) * 10 ** rng.uniform(-13, -3))

    for _ in range(60):
        first, second, limit = sorted([near(), near(), near()])
        items = [item([near()], [1, 2]), item([near()], [2, 1], max_period=limit)]
        policy = evaluate(Scenario.from_dict({"ordering_cost": 1, "items": items}), [first, second])
        assert_types_back(policy, policy_point(policy)[1:-1].split(", "))


@pytest.mark.parametrize("seed", range(8))
def test_each_row_of_the_sensitivity_table_types_back_into_its_own_scenario(seed):
    optimum = solve(awkward_scenario(seed))
    changes = sensitivity(optimum.scenario, [each.path for each in inputs_of(optimum, [0, 1])], (-0.1, 0.1))
    for row, change in zip(change_rows(optimum, changes, [0, 1])[2:], changes.itertuples(), strict=True):
        if not change.error:
            assert_types_back(solve(optimum.scenario.replace({change.parameter: change.value})), row[3:5])


def test_the_period_of_the_best_prices_stays_before_its_break():
    items = [item([5 / 12], [1, 9], price=10, elasticity=1.5)]
    best = price(Scenario.from_dict({"ordering_cost": 20, "time_unit": "year", "items": items}))
    assert best.period == pytest.approx(5 / 12)
    assert "every 0.4166 years" in price_sentences.answer(best)


@pytest.mark.parametrize(
    ("edge", "step", "period", "printed"),
    [
        (5 / 12, None, 5 / 12, "0.4166"),
        (5 / 12, None, 0.38058, "0.3806"),
        (0.4, None, 0.40001, "0.4001"),
        (0.4, None, 0.39999, "0.4"),
        (0.12345, None, 0.12345, "0.12345"),
        (0.3, 0.1, 3 * 0.1, "0.3"),
        (1, 1 / 12, 1 / 12, "0.08333"),
        (1, None, 12_345.6, "12346"),
    ],
)
def test_a_period_has_no_more_digits_than_it_needs(edge, step, period, printed):
    scenario = Scenario.from_dict({"ordering_cost": 1, "period_step": step, "items": [item([edge], [1, 2])]})
    assert PeriodText(scenario).period(period) == printed
