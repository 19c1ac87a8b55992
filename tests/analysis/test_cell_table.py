"""The table of every cell, against brute force in each cell."""

import math

import numpy as np
import pytest

from benchmarks.generated import CURVES, random_scenario
from tests import oracle
from tests.samples import constant_item, scenario_of
from twoitem import TwoItemError, cells, solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2
from twoitem.solvers import cell_optima


def by_item(table, name):
    return [tuple(row) for row in table.filter(regex=rf"^{name}_\d").to_numpy().tolist()]


def assert_starts_with_the_optimum(table, scenario):
    best = solve(scenario)
    first = [by_item(table, name)[0] for name in ("step", "holding_rate", "period", "just_over")]
    assert first == [best.steps, best.holding_rates, best.periods, best.just_over]
    assert table["cost_rate"][0] == best.cost_rate
    assert table["cost_rate"].is_monotonic_increasing


@pytest.mark.parametrize("seed", range(36))
def test_every_cell_against_brute_force(seed):
    items, modes = 1 + seed % 3, ["retroactive", "retroactive", "incremental"]
    rules = [{}, {"period_step": 0.05}, {"common_period": True}, {"common_period": True, "period_step": 0.1}][seed % 4]
    scenario = random_scenario(seed, items=items, steps=3, kinds=[*CURVES, "totals"], modes=modes).replace(rules)
    table = cells(scenario)
    assert_starts_with_the_optimum(table, scenario)
    found = dict(zip(by_item(table, "step"), table["cost_rate"], strict=True))
    assert len(found) == len(table) == table["cell"].nunique()
    for cell in np.ndindex(*(len(item.holding.rates) for item in scenario.items)):
        best = oracle.brute_force(scenario, 40, horizon=5, cell=dict(enumerate(cell)))
        assert (cell in found) == math.isfinite(best)
        assert found.get(cell, math.inf) <= best * (1 + 1e-9)
    for cell, periods, over in zip(found, by_item(table, "period"), by_item(table, "just_over"), strict=True):
        assert found[cell] == pytest.approx(oracle.cost_rate(scenario, periods, over), rel=1e-9)
        times = np.where(over, np.nextafter(periods, np.inf), periods)
        assert cell == tuple(map(np.searchsorted, (item.holding.breaks for item in scenario.items), times))


def test_example_2_shows_the_cell_that_the_procedure_leaves_out():
    rows = cells(EXAMPLE_2).set_index("cell")
    assert rows["cost_rate"].head(2).round(2).to_dict() == {"H(9, 5)": 1141.24, "H(10, 5)": 1162.88}
    assert rows[["position", "procedure"]].T.to_dict("list") == {
        "H(9, 5)": ["just over an edge", "excluded"],
        "H(10, 5)": ["inside", "chosen"],
        **{name: ["on an edge", "candidate"] for name in ("H(11, 5)", "H(10, 6)", "H(11, 6)")},
        "H(11, 7)": ["on an edge", "Step 1 only"],
    }
    assert cells(EXAMPLE_1.replace({"ordering_cost": 5}))["procedure"].iloc[-1] == "never tried"
    assert set(cells(EXAMPLE_2.replace({"common_period": True}))["procedure"]) == {""}


@pytest.mark.parametrize(
    ("items", "rules", "position"),
    [
        ([constant_item()], {}, "inside"),
        ([constant_item(max_period=0.5)], {}, "on an edge"),
        ([constant_item(breaks=[0.3], rates=[2, 50])], {"period_step": 0.1}, "on an edge"),
        ([constant_item(), constant_item(rate=900)], {}, "on an edge"),
        ([constant_item(), constant_item(rate=900)], {"common_period": True}, "inside"),
    ],
)
def test_limits_breaks_and_the_diagonal_are_edges(items, rules, position):
    assert cells(scenario_of(*items, **rules))["position"][0] == position


@pytest.mark.parametrize("mode", ["retroactive", "incremental"])
@pytest.mark.parametrize("rules", [{}, {"common_period": True}])
def test_a_tie_goes_to_the_answer_of_solve(mode, rules):
    # The best periods are both 1, which is on a break between equal rates.
    scenario = scenario_of(*[constant_item(breaks=[1], rates=[2, 2], mode=mode)] * 2, ordering_cost=200, **rules)
    table = cells(scenario)
    assert_starts_with_the_optimum(table, scenario)
    assert table["cost_rate"].tolist() == pytest.approx([200] * (2 if rules else 3))


def test_cells_with_the_same_rates_have_different_names():
    table = cells(EXAMPLE_1.replace({"items.0.holding.rates.2": 8, "items.1.holding.rates.2": 4}))
    names = dict(zip(by_item(table, "step"), table["cell"], strict=True))
    assert (names[0, 0], names[1, 1], names[2, 2]) == ("H(8a, 4a)", "H(9, 5)", "H(8b, 4b)")
    alike = scenario_of(constant_item(breaks=list(range(1, 100)), rates=[2 + step * 1e-9 for step in range(100)]))
    assert cells(alike)["cell"].nunique() == 100


def test_a_cell_whose_cost_is_too_large_comes_last_without_numbers():
    table = cells(scenario_of(constant_item(breaks=[1000], rates=[2, 1], deterioration=1)))
    assert table["position"].tolist() == ["inside", "no best point"]
    assert table.loc[1, ["period_1", "cost_rate"]].isna().all()


def test_the_limit_counts_only_cells_that_allow_a_policy():
    steps = constant_item(breaks=list(range(1, 100)), rates=list(range(1, 101)))
    assert len(cells(scenario_of(*[steps] * 3, common_period=True))) == 100
    ten = constant_item(breaks=list(range(1, 10)), rates=list(range(1, 11)))
    assert len(cells(scenario_of(constant_item(), *[ten] * 4))) == 10_000
    for items in ([constant_item(breaks=[9], rates=[1, 2]), *[ten] * 4], [steps] * 50):
        with pytest.raises(TwoItemError, match="more than 10,000 cells"):
            cells(scenario_of(*items))


def test_solving_a_few_cells_at_a_time_gives_the_same_table_and_reports_progress(monkeypatch):
    whole, reports = cells(EXAMPLE_2), []
    monkeypatch.setattr(cell_optima, "_MOST_WORK", 2)
    in_parts = cells(EXAMPLE_2, progress=lambda *counts: reports.append(counts))
    assert in_parts["cost_rate"].tolist() == pytest.approx(whole["cost_rate"].tolist(), rel=1e-12)
    assert reports == [(2, 5), (4, 5), (5, 5)]
