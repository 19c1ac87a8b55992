"""Theorem checks and exercises."""

import hashlib
import math
import re

import pytest

from tests import oracle
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.teaching import exercises, hand_method, marking
from twoitem.teaching.equations import cited_in
from twoitem.teaching.theorems import Theorems
from twoitem.views.documents import exercise_sheet, handout


def test_theorems_on_example_1():
    optimum = solve(EXAMPLE_1)
    checks = Theorems(optimum)
    assert [curve.mark[0] for curve in checks.convexity().curves] == pytest.approx([1000 / 3, 500])
    lead, companion = checks.stationarity().curves
    assert lead.mark[1] == pytest.approx(optimum.cost_rate)
    assert companion.mark[1] == pytest.approx(5.05 / 0.01 * math.expm1(0.004) * 450 * math.exp(-0.0008))
    root = checks.lead_balance().curves[0].mark[0]
    assert (9.1 + 0.2 * 5.05) / 0.01 * math.expm1(0.01 * root) * 300 * math.exp(-0.003 * root) == pytest.approx(
        companion.mark[1]
    )
    assert checks.small_theta().curves[1].mark[1] == pytest.approx(100 * (1 - 0.004 / math.expm1(0.004)))


def test_verdicts_follow_the_scenario():
    assert Theorems(solve(EXAMPLE_1)).stationarity().confirmed
    fading = Theorems(solve(PRESETS["Fading demand"].scenario)).stationarity()
    assert not fading.confirmed
    assert "Theorem 4 does not hold" in fading.verdict
    assert not Theorems(solve(EXAMPLE_1.replace({"items.0.deterioration": 3}))).small_theta().confirmed
    assert "stays below 0" in Theorems(solve(PRESETS["On the diagonal"].scenario)).lead_balance().verdict


@pytest.mark.parametrize("kind", exercises.KINDS)
def test_problems_are_round_different_and_of_their_kind(kind):
    problems = exercises.generate_set(1, kind, 8)
    assert len({problem.scenario.items for problem in problems}) == 8
    assert exercises.generate(3, kind) == problems[2]
    for problem in problems:
        scenario, paper = problem.scenario, solve(problem.scenario, "paper")
        best = oracle.brute_force(scenario, 300, horizon=2)
        assert all(value == round(value, 2) for value in scenario.numbers().values())
        rates = [list(item.holding.rates) for item in scenario.items]
        assert {
            "Rising costs": all(values == sorted(values) for values in rates) and paper.cost_rate <= best * (1 + 1e-9),
            "Falling costs": all(values == sorted(values)[::-1] for values in rates)
            and paper.cost_rate <= best * (1 + 1e-9),
            "Oscillation": not any(move.cell == move.lands_in for move in problem.trace.iterations),
            "Diagonal": len(set(problem.optimum.periods)) == 1,
            "Procedure misses": paper.cost_rate > best * 1.004,
        }[kind]


# Of the numbers of the problems with seeds 1 to 100, as release 95ca715 generates them.
RELEASED = dict(zip(exercises.KINDS, ("e8879da9", "11c2c474", "4d139982", "38bd0ac5", "b21e9a3a"), strict=True))


@pytest.mark.parametrize("kind", exercises.KINDS)
def test_seeds_keep_their_problems_and_the_hand_method_passes_them(kind):
    digest = hashlib.sha1()
    for seed in range(1, 101):
        problem = exercises.generate(seed, kind)
        digest.update(repr(problem.scenario.numbers()).encode())
        cells = sorted(hand_method.every_cell(problem.scenario), key=lambda each: each[1].cost_rate)
        for place, (_, best) in enumerate(cells):
            periods = [round(period, 2) for period in best.periods]
            orders = [round(quantity) for quantity in hand_method.orders(problem.scenario, periods)[0]]
            marks = [right for right, _ in marking.feedback(problem, periods, orders)]
            # A point on a break is shared with the cell beyond, and counts as the cheaper of the two.
            sides = [each.cost(periods).cost_rate for each, _ in cells if _touches(each, periods)]
            if not place:
                assert marks == [True] * 3, seed
            elif min(sides) > 1.01 * cells[0][1].cost_rate:
                assert not marks[0], seed
    assert digest.hexdigest()[:8] == RELEASED[kind]


def _touches(cell, periods):
    return all(low <= period <= high for period, (low, high) in zip(periods, cell.ranges, strict=True))


@pytest.mark.parametrize("seed", range(10))
def test_the_shortcut_is_exact_without_spoilage_or_fading(seed):
    flat = {f"items.{item}.{path}": 0 for item in (0, 1) for path in ("deterioration", "demand.decay")}
    scenario = exercises.generate(seed + 1, list(exercises.KINDS)[seed % 5]).scenario.replace(flat)
    for cell, best in hand_method.every_cell(scenario):
        least = oracle.brute_force(scenario, 600, horizon=2, cell=dict(enumerate(cell.cell)))
        assert best.cost_rate == pytest.approx(least, rel=1e-4)


def test_the_arithmetic_that_is_shown_adds_up():
    checked = 0
    for cell, best in hand_method.every_cell(EXAMPLE_1):
        for line in (*cell.slopes, *best.lines, *cell.solution_point().lines):
            if found := re.search(r"= ([^=a-zπT]+) = ([\d.]+)$", line):
                sum_ = found[1].translate(str.maketrans({"·": "*", "²": "**2", "−": "-", "√": "sqrt"}))
                assert eval(sum_, {"sqrt": math.sqrt}) == pytest.approx(float(found[2]), rel=5e-4), line
                checked += 1
    assert checked > 25


@pytest.mark.parametrize("kind", exercises.KINDS)
def test_each_step_takes_the_exact_answer_and_refuses_a_slip(kind):
    problem = exercises.generate(2, kind)
    _, point, *_, cheapest = marking.steps(problem)
    exact = problem.trace.iterations[0].point
    assert point.slips([round(period, 2) for period in exact]) == []
    assert point.slips([exact[0] * 1.2, exact[1]]) == ["T₁ is too high."]
    assert f"H({problem.optimum.holding_rates[0]:g}, {problem.optimum.holding_rates[1]:g})" in cheapest.right
    assert len(cheapest.right) < len(cheapest.options)


def test_what_is_printed_carries_the_equations_that_it_cites():
    problems = exercises.generate_set(1, "Oscillation", 2)
    for page in (handout(solve(EXAMPLE_1)), exercise_sheet(problems, key=False)):
        body = re.sub(r"<(script|style|math).*?</\1>", "", page.decode(), flags=re.S)
        shown = {int(number) for number in re.findall(r"<b>\((\d+)\)</b>", body)}
        assert shown >= {10, *cited_in(body)}


def test_feedback_names_the_slip():
    problem = exercises.generate(1, "Procedure misses")
    optimum, trace = problem.optimum, problem.trace

    def said(periods, quantities=optimum.quantities):
        return " ".join(message for right, message in marking.feedback(problem, periods, quantities) if not right)

    assert said([round(period, 3) for period in optimum.periods]) == ""
    assert "followed the paper's procedure correctly" in said(trace.policy.periods)
    rising = exercises.generate(1, "Rising costs")
    assert "not realizable" in marking.feedback(rising, rising.trace.iterations[0].point, [1, 1])[0][1]
    assert "another has a lower π" in said(max(trace.candidates, key=lambda policy: policy.cost_rate).periods)
    assert "at least as long as the lead" in said([0.9, 0.1])
    assert "another cell" in said([0.01, 0.01])
    own_only = oracle.integrate_stock(problem.scenario.replace({"items.1.attach_rate": 0}), optimum.periods, 1, 0)[0]
    assert "q₂ leaves out the demand that the lead brings" in said(optimum.periods, [optimum.quantities[0], own_only])
    assert "q₁ is too high" in said(optimum.periods, [1e4, optimum.quantities[1]])
