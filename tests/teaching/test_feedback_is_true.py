"""Each claim in an exercise's feedback is read from the sentence and checked against the oracle."""

import math
import re
from itertools import product

import pytest
from scipy.integrate import quad

from tests import oracle
from tests.teaching.samples import generated
from twoitem.teaching import hand_method
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.teaching.marking import step_by_step
from twoitem.teaching.marking.final_answer import mark_answers
from twoitem.teaching.marking.mistakes import Mistake
from twoitem.views.teaching.exercise_tables import hand_rows, procedure_in_brief

CELL = r"H\((\d+), (\d+)\)"
# The first seeds of each kind, and some in which the hand method and the exact value lie on either side of a break.
PROBLEMS = [*product(range(1, 7), KINDS), (15, "Oscillation"), (29, "Oscillation"), (76, "Procedure misses")]


def rounded(values, decimals=2):
    return [round(value, decimals) for value in values]


def rates_paid(scenario, periods, just_over=(False, False)):
    sides = ("right" if over else "left" for over in just_over)
    return [oracle._rate(*each) for each in zip(scenario.items, periods, sides, strict=True)]


def named_rates(found):
    return [float(rate) for rate in found.groups()[-2:]]


def with_fixed_rates(scenario, rates):
    return scenario.replace({f"items.{item}.holding": {"rates": [rate]} for item, rate in enumerate(rates)})


def exact_orders(scenario, periods):
    """q₁, q₂, and q₂ without r·f₁."""

    def bought(stock, demand):
        theta, spec = scenario.items[stock].deterioration, scenario.items[demand].demand
        return quad(lambda u: oracle.demand(spec, u) * math.exp(theta * u), 0, periods[demand])[0]

    return bought(0, 0), bought(1, 1) + scenario.items[1].attach_rate * bought(1, 0), bought(1, 1)


def is_local_minimum(scenario, periods):
    """Of periods that are given to four decimals."""
    near = ([periods[0] + a, periods[1] + b] for a, b in product((-3e-4, 0, 3e-4), repeat=2))
    return oracle.cost_rate(scenario, periods) <= min(oracle.cost_rate(scenario, p) for p in near if p[0] <= p[1])


def answers(problem):
    """Right and wrong periods, each with whether it is an exact point to four decimals."""
    trace, (first, second) = problem.trace, problem.optimum.periods
    exact = [problem.optimum.periods, *(each.point for each in trace.iterations)]
    exact += [each.periods for each in trace.candidates]
    rough = [best.periods for best in problem.by_hand]
    rough += [hand_method.HandCell(problem.scenario, (0, 0)).solution_point().periods]
    rough += [(0.8 * first, second), (first, 1.25 * second)]
    return {tuple(rounded(each)): False for each in rough} | {tuple(rounded(each, 4)): True for each in exact}


def check_periods(problem, least, typed, is_exact):
    scenario, optimum = problem.scenario, problem.optimum
    marks = mark_answers(problem, [*typed, "", ""])
    right, said = marks.periods_right, marks.remarks[0].words
    read = re.search(r"read as \((just over )?[\d.]+, (just over )?", said)
    over = [bool(each) for each in read.groups()] if read else [False, False]
    cost, paid = oracle.cost_rate(scenario, typed, over), rates_paid(scenario, typed, over)
    best_rates = rates_paid(scenario, optimum.periods, optimum.just_over)
    assert float(re.search(r"π = ([\d.]+\d)", said)[1]) == pytest.approx(cost, abs=0.006), said
    assert right == (cost <= 1.004 * least), said
    if not right:
        assert named_rates(re.search(f"lie in {CELL}", said)) == paid, said
        assert float(re.search(r"([\d.]+)% above", said)[1]) == pytest.approx(100 * (cost / least - 1), abs=0.06)
        assert ("The cell is right" in said, "another cell" in said) == (paid == best_rates, paid != best_rates), said
    if "another cell" in said:
        on_edge = any(period in scenario.items[0].holding.breaks for period in optimum.periods)
        assert ("on an edge" in said) == on_edge, said
    for symbol, length in re.findall(r"T(.) is too (long|short)", said):
        item = "₁₂".index(symbol)
        assert (typed[item] > optimum.periods[item]) == (length == "long"), said
    if "ends here too" in said:
        assert typed == pytest.approx(problem.trace.policy.periods, abs=0.005)
    if "best in that cell" in said:
        cell = {place: item.holding.rates.index(paid[place]) for place, item in enumerate(scenario.items)}
        assert cost <= 1.002 * oracle.brute_force(scenario, 150, horizon=3, cell=cell), said
    if other := re.search(f"rates of {CELL}", said):
        assert named_rates(other) != paid, said
        fixed = with_fixed_rates(scenario, named_rates(other))
        assert oracle.cost_rate(fixed, typed) <= 1.002 * oracle.brute_force(fixed, 150, horizon=3), said
        # A period on a break has two decimals, and so may be a rounded one.
        assert not is_exact or any(over) or is_local_minimum(fixed, typed), said
    return said


def check_orders(problem):
    """The exact answer and the one by hand pass to two decimals, and fail without r·f₁."""
    scenario = problem.scenario
    by_hand = min(problem.by_hand, key=lambda best: best.cost_rate).periods

    def hand_orders(scenario, periods):
        (d1, d2), r = (item.demand.initial for item in scenario.items), scenario.items[1].attach_rate
        return d1 * periods[0], d2 * periods[1] + r * d1 * periods[0], d2 * periods[1]

    for periods, orders in ((problem.optimum.periods, exact_orders), (by_hand, hand_orders)):
        # The orders may be worked out before or after the periods are rounded.
        for used in (periods, rounded(periods)):
            first, second, without_r = rounded(orders(scenario, used))
            assert mark_answers(problem, [*rounded(periods), first, second]).score == 2
            assert mark_answers(problem, [*rounded(periods), round(first), round(second)]).score == 2
            said = mark_answers(problem, [*rounded(periods), 1.2 * first + 1, without_r]).feedback
            assert "q₁ is too high" in said
            assert "q₂ leaves out r·f₁" in said


def check_parts(problem):
    """The working agrees with the oracle, with the option that is called right, and with the problem's kind."""
    scenario, (slopes, point, lands, ends, best) = problem.scenario, step_by_step.parts(problem)
    (lead, other), (a,), (b,) = scenario.items, *slopes.numbers.values()
    without_r = (lead.holding.rates[0] + lead.unit_cost * lead.deterioration) * lead.demand.initial
    assert slopes.slips([str(without_r), str(b)])[0] == "a is too low."
    exact = [f"{period:.2f}" for period in problem.trace.iterations[0].point]
    assert slopes.slips([f"{a:.0f}", f"{b:.0f}"]) == point.slips(exact) == []
    moves = []
    for line in ends.working:
        start, end = re.findall(r"H\(.*?\)", line)
        over_1, first, over_2, second = re.search(r"(over )?([\d.]+), (just over )?([\d.]+)\), which", line).groups()
        paid = rates_paid(scenario, [float(first), float(second)], [over_1, over_2])
        assert paid == named_rates(re.search(CELL, end)), line
        moves.append((start, end))
    settles = moves[-1][0] == moves[-1][1]
    assert not (settles and problem.kind == "Oscillation")
    assert ("ends there" in procedure_in_brief(problem)) == settles
    cheapest = "H({:g}, {:g})".format(*rates_paid(scenario, problem.optimum.periods, problem.optimum.just_over))
    assert cheapest in best.working[-1]
    for part, answer in (
        (lands, moves[0][1]),
        (ends, moves[-1][1] if settles else step_by_step.OSCILLATES),
        (best, cheapest),
    ):
        assert [option for option, verdict in part.options.items() if verdict == "Right."] == [answer]
        assert len(part.right) < len(part.options)
    for option, verdict in best.options.items():
        if "within 0.4%" in verdict:
            rates = named_rates(re.search(CELL, option))
            cell = {0: lead.holding.rates.index(rates[0]), 1: other.holding.rates.index(rates[1])}
            assert oracle.brute_force(scenario, 600, horizon=3, cell=cell) <= 1.00405 * problem.optimum.cost_rate


@pytest.mark.parametrize(("seed", "kind"), PROBLEMS)
def test_every_claim_about_periods_is_true(seed, kind):
    problem = generated(seed, kind)
    least = oracle.cost_rate(problem.scenario, problem.optimum.periods, problem.optimum.just_over)
    assert least <= oracle.brute_force(problem.scenario, 150, horizon=3) * (1 + 1e-9)
    for typed, is_exact in answers(problem).items():
        check_periods(problem, least, typed, is_exact)


@pytest.mark.parametrize(("kind", "count"), [("Falling costs", 100), ("Procedure misses", 60), ("Diagonal", 40)])
def test_each_cells_best_point_is_read_in_that_cell_when_typed_as_the_task_says(kind, count):
    """Unless it is the same text as a cheaper cell's best point, or its cheaper side earns the mark."""
    on_a_break = 0
    for problem in (generated(seed, kind) for seed in range(1, count + 1)):
        scenario, cell_of = problem.scenario, {}
        lead = scenario.items[0].holding
        for name, _, _, point, _ in hand_rows(problem)[1:]:
            point = point.replace("just over ", "") if lead.rates[1] < lead.rates[0] else point
            cell_of.setdefault(tuple(point.strip("()").split(", ")), name)
        for typed, name in cell_of.items():
            if any(float(each.split()[-1]) in lead.breaks for each in typed):
                marks = mark_answers(problem, [*typed, "", ""])
                assert marks.periods_right or f"lie in {name}" in marks.feedback, (problem.seed, typed)
                on_a_break += 1
    assert on_a_break > 3 * count


@pytest.mark.parametrize("kind", KINDS)
def test_r_times_the_wrong_demand_is_refused_and_is_not_said_to_be_left_out(kind):
    for problem in (generated(seed, kind) for seed in range(1, 21)):
        (first, second), (lead, other) = rounded(problem.optimum.periods, 4), problem.scenario.items
        d1, d2, r = lead.demand.initial, other.demand.initial, other.attach_rate
        marks = mark_answers(problem, [first, second, d1 * first, round(d2 * second + r * d2 * first, 2)])
        assert marks.mistakes == (() if d1 == d2 else (Mistake.WRONG_EXTRA_SALES,)), problem.seed


@pytest.mark.parametrize(
    ("seed", "kind", "periods", "mistaken", "rounded_right"),
    [
        # By hand, r·d₂·T₁ gives q₂ = 342.00. The exact orders are 131.53 and 342.3.
        (18, "Rising costs", [0.24, 0.66], ["132.00", "342.00"], [132.0, 342.0]),
        (18, "Rising costs", [0.24, 0.66], [131.53, 342], ["132", "342"]),
        (122, "Falling costs", [0.405, 0.4684], [162, 229], [163, 229]),
    ],
)
def test_q1_and_the_decimals_tell_a_mistake_from_a_rounded_right_answer(seed, kind, periods, mistaken, rounded_right):
    problem = generated(seed, kind)
    (lead, other), (first, second) = problem.scenario.items, periods
    assert other.demand.initial * (second + other.attach_rate * first) == pytest.approx(float(mistaken[1]), abs=0.005)
    assert lead.demand.initial != other.demand.initial
    assert rounded(exact_orders(problem.scenario, periods)[:2], 0) == list(map(float, rounded_right))
    assert mark_answers(problem, [*periods, *mistaken]).mistakes == (Mistake.WRONG_EXTRA_SALES,)
    assert mark_answers(problem, [*periods, *rounded_right]).score == 2


@pytest.mark.parametrize(("seed", "kind"), PROBLEMS[::3])
def test_right_orders_pass_and_those_without_the_extra_sales_fail(seed, kind):
    check_orders(generated(seed, kind))


@pytest.mark.parametrize(("seed", "kind"), PROBLEMS)
def test_the_working_agrees_with_its_verdicts(seed, kind):
    check_parts(generated(seed, kind))


@pytest.mark.parametrize(
    ("seed", "kind", "typed", "phrases"),
    [
        (1, "Diagonal", [0.3748, 0.3748], ["lie in H(8, 12)", "the best in that cell"]),
        (2, "Falling costs", [0.45, 0.69], ["read as (just over 0.45, 0.69), lie in H(12, 5)"]),
        (14, "Falling costs", [0.09, 0.4, 56.82, 181.92], ["periods are right", "q₁ is right", "q₂ is right"]),
        (4, "Falling costs", [0.2073, 0.527, 1, 290.6], ["q₂ leaves out r·f₁"]),
        (1, "Procedure misses", [0.35, 0.6309, 157.5, 410], ["lie in H(10, 2)", "best in that cell", "another cell"]),
        (1, "Procedure misses", [0.1601, 0.38], ["ends here too. The optimum is in another cell"]),
    ],
)
def test_answers_that_are_easy_to_misjudge(seed, kind, typed, phrases):
    said = mark_answers(generated(seed, kind), [*typed, "", ""][:4]).feedback
    assert [phrase for phrase in phrases if phrase not in said] == [], said
