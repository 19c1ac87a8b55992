"""What the tour says is true at every position of every slider."""

import math
import re

import numpy as np
import pytest

from tests import oracle
from twoitem.model.presets import EXAMPLE_1
from twoitem.teaching import tour


def number_in(words):
    return float(re.search(r"\d+(\.\d+)?", words)[0])


def test_one_order_is_what_sells_while_it_lasts():
    for position in tour.one_order().positions:
        policy = position.policy
        assert "About 300 units sell yearly" in position.words
        assert policy.quantities[0] == pytest.approx(300 * number_in(position.value), rel=0.002)
        assert f"costs {policy.holding_rates[0]:g}:" in position.words


def test_the_star_is_the_eoq():
    assert f"about {math.sqrt(2 * 500 * 300 / 8):.0f} units" in tour.its_cost().positions[0].words


def test_the_last_screen_tells_what_is_paid_from_pi():
    for position in tour.papers_steps().positions[-2:]:
        first, second = position.policy.periods
        pi, paid = map(float, re.fullmatch(r"π = (\S+)\. The shop pays (\S+) per year\.", position.result).groups())
        assert paid == pytest.approx(pi * (first + second) / second, abs=0.02)


def test_spoilage_takes_a_larger_order():
    for position in tour.spoilage().positions:
        growth = number_in(position.value) - 0.003
        ordered, sold = (300 * math.expm1(rate * 0.7) / rate for rate in (growth, -0.003))
        assert position.policy.quantities[0] == pytest.approx(ordered)
        assert position.result == f"{position.policy.units_deteriorated[0]:.2f} units spoil, at a cost of 10 each."
        assert number_in(position.result) == pytest.approx(ordered - sold, abs=0.0051)
        assert position.policy.deterioration_costs[0] == pytest.approx(10 * (ordered - sold))
        assert ordered > sold


def test_past_the_break_all_of_the_order_pays_the_higher_rate():
    for position in tour.a_break().positions:
        period = number_in(position.value)
        rate = 10 if period > 0.4 else 8
        assert position.policy.holding_costs[0] == pytest.approx(rate * 300 * period**2 / 2, rel=0.003)


def test_each_cells_best_is_that_of_brute_force():
    positions = tour.the_grid().positions
    assert len({position.value for position in positions}) == 6
    for position in positions:
        first, second = map(int, re.findall(r"\d+", position.value))
        best = oracle.brute_force(EXAMPLE_1, cell={0: first - 8, 1: second - 4})
        assert number_in(position.result) == pytest.approx(best, abs=0.1)


def test_the_optimum_moves_to_the_break_stays_on_it_and_jumps():
    said, periods = [], []
    for position in tour.staying_and_jumping().positions:
        scenario, period = EXAMPLE_1.replace({"ordering_cost": int(position.value)}), position.policy.periods[1]
        before, past = (oracle.brute_force(scenario, 150, 1, {1: step}) for step in (1, 2))
        claim = re.search("moves to|stays on|jumped past", position.words)[0]
        assert claim == ("jumped past" if past < before else "stays on" if period == 0.4 else "moves to")
        assert oracle.cost_rate(scenario, position.policy.periods) <= min(before, past) * (1 + 1e-9)
        if claim == "stays on":
            # The higher holding rate is the reason: without it, a longer period would be cheaper.
            flat = scenario.replace({"items.1.holding.rates.2": 5})
            assert oracle.cost_rate(flat, [position.policy.periods[0], 0.401]) < position.policy.cost_rate
        said.append(claim)
        periods.append(period)
    assert list(dict.fromkeys(said)) == ["moves to", "stays on", "jumped past"]
    assert (np.diff(periods[: said.index("stays on") + 1]) > 0).all()
    assert periods[said.index("jumped past")] > 0.55


def test_the_papers_steps():
    *steps, answer, check = tour.papers_steps().positions
    kept = 0
    for position in steps:
        cell, point = position.solution.cell, position.solution.point
        rates = {f"items.{item}.holding": {"rates": [first + cell[item]]} for item, first in enumerate((8, 4))}
        everywhere = EXAMPLE_1.replace(rates)
        assert oracle.cost_rate(everywhere, point) <= oracle.brute_force(everywhere, 150, 1)
        inside = tuple(np.searchsorted([0.2, 0.4], point)) == cell
        assert ("lies in its own cell" in position.words) == inside
        adds = bool(re.search("is (a|another) candidate", position.words))
        assert len(position.candidates) == (kept := kept + adds)
        if adds:
            assert position.candidates[-1].periods == (position.nearest or point)
        if "cell on the left" in position.words:
            assert point[0] < position.nearest[0] == (0, 0.2, 0.4)[cell[0]]
    assert kept == len(answer.candidates) == 4
    cheapest = min(oracle.cost_rate(EXAMPLE_1, candidate.periods) for candidate in answer.candidates)
    assert answer.result.split(". ")[0] == f"π = {cheapest:.2f}" == "π = 1155.23"
    assert check.result.split(". ")[0] == "π = 1155.18"
