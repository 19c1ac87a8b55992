"""The numbers behind the pages when there is a stock effect, against the oracle."""

import numpy as np
import pytest
from scipy.integrate import quad

from tests import oracle
from twoitem import sensitivity, solve
from twoitem.analysis.cost_surface import CostSurface, one_cell_surface
from twoitem.analysis.inputs import inputs_of
from twoitem.analysis.own_periods import own_policies
from twoitem.analysis.stockouts import check
from twoitem.model.presets import EXAMPLE_1
from twoitem.solvers.cell_optima import cell_optima
from twoitem.teaching.theorems import Theorems

DRAWING = EXAMPLE_1.replace({"items.0.stock_effect": 1.5, "items.1.stock_effect": 0.4})
BEST = solve(DRAWING)


def test_the_surface_and_own_periods():
    points = [(0.1, 0.3), (0.3, 0.3), (0.45, 0.9)]
    expected = pytest.approx([oracle.cost_rate(DRAWING, point) for point in points], rel=1e-9)
    assert [CostSurface(BEST).at(point) for point in points] == expected
    assert [policy.cost_rate for policy in own_policies(BEST, [0, 1], points)] == expected


def test_the_best_of_each_cell():
    cells = cell_optima(BEST)
    expected = [oracle.brute_force(DRAWING, 300, horizon=1, cell=dict(enumerate(steps))) for steps in cells.steps.T]
    assert cells.cost_rate == pytest.approx(expected, rel=1e-4)


def test_the_papers_equations_are_not_said_to_give_the_lowest_point():
    solved = [one_cell_surface(scenario, [0, 1], [1, 2])[0].solves_19_and_20() for scenario in (EXAMPLE_1, DRAWING)]
    assert solved == [True, False]


def test_sensitivity_varies_it():
    inputs = [each for each in inputs_of(BEST, [0, 1]) if each.path.endswith("stock_effect")]
    frame = sensitivity(DRAWING, [each.path for each in inputs], (-1, 0.5))
    assert len(frame) == 4
    for row in frame.itertuples():
        changed = DRAWING.replace({row.parameter: row.value})
        assert row.cost_rate == pytest.approx(oracle.brute_force(changed, 300, horizon=1), rel=1e-4)
        assert row.kept_cost_rate == pytest.approx(oracle.cost_rate(changed, BEST.periods, BEST.just_over), rel=1e-9)


def test_the_theorem_checks_use_the_true_marginal_costs():
    def total(periods):
        return oracle.cost_rate(DRAWING, periods) * sum(periods)

    checks = Theorems(BEST)
    for item, nudge in enumerate(np.eye(2) * 1e-6):
        slope = (total(BEST.periods) - total(BEST.periods - nudge)) / 1e-6
        assert checks.marginal_at_optimum(item) == pytest.approx(slope, rel=1e-4)
    assert [checks.convexity().confirmed, checks.stationarity().confirmed] == [True, True]
    assert (checks.small_theta().confirmed, checks.small_theta().curves) == (False, [])


def test_an_empty_shelf_draws_no_buyers_to_go_unserved():
    (found,) = check(BEST).stockouts
    assert found.unserved == pytest.approx(quad(lambda t: oracle.demand(DRAWING.items[0].demand, t), *BEST.periods)[0])
