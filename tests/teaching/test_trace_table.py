"""``twoitem.trace`` and ``twoitem.example``."""

import numpy as np
import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from twoitem import ScenarioError, TwoItemError, example, solve, trace
from twoitem.model.presets import PRESETS
from twoitem.solvers.paper import trace_procedure

SOLUTION = ["stage", "holding_rate_1", "holding_rate_2", "period_1", "period_2"]
CANDIDATE = ["candidate_period_1", "candidate_period_2", "candidate_cost_rate"]


def test_example_1_has_the_printed_points_in_the_papers_order():
    table = trace(example("Example 1"))
    assert table[SOLUTION].head(5).round(4).to_numpy().tolist() == [
        [1, 8, 4, 0.3893, 0.5705],
        [1, 9, 6, 0.3889, 0.4416],
        [2, 8, 6, 0.4202, 0.4309],
        [2, 8, 5, 0.4074, 0.4896],
        [2, 9, 5, 0.3757, 0.5010],
    ]
    assert table["outcome"].tolist() == [
        "not realizable",
        "realizable",
        *["nearest point taken"] * 3,
        "excluded: open edge",
    ]
    assert table.loc[table["chosen"], CANDIDATE].round(2).to_numpy().tolist() == [[0.38, 0.4, 1155.23]]


def test_an_oscillation_is_named():
    table = trace(example("Oscillation")).query("outcome == 'oscillation'")
    assert table[["cell", "lands_in"]].to_numpy().tolist() == [["H(9, 6)", "H(9, 5)"], ["H(9, 5)", "H(9, 6)"]]


@pytest.mark.parametrize("seed", range(30))
def test_each_candidate_is_on_one_row_with_its_true_cost(seed):
    scenario = random_scenario(seed, steps=(2, 3, 8)[seed % 3])
    table = trace(scenario).dropna()
    assert table["candidate"].tolist() == [f"C{n + 1}" for n in range(len(trace_procedure(scenario).candidates))]
    for *periods, cost_rate in table[CANDIDATE].to_numpy():
        assert cost_rate == pytest.approx(oracle.cost_rate(scenario, periods))
    assert np.allclose(table.loc[table["chosen"], CANDIDATE[:2]], [solve(scenario, method="paper").periods])


def test_a_scenario_that_the_procedure_does_not_take_is_refused_with_the_remedy():
    with pytest.raises(ScenarioError, match="make every item retroactive"):
        trace(example("Incremental costs"))
    with pytest.raises(TwoItemError, match="Scenario"):
        trace("Example 1")


def test_every_preset_is_an_example_in_any_letter_case():
    assert [example(name.upper()) for name in PRESETS] == [preset.scenario for preset in PRESETS.values()]
    for wrong in ("Example 3", 1):
        with pytest.raises(TwoItemError) as refusal:
            example(wrong)
        assert all(name in str(refusal.value) for name in PRESETS)


def test_the_answer_says_where_the_search_stopped_short_of_a_holding_step():
    assert set(trace(example("Example 1"))["notes"]) == {""}
    (note,) = trace(example("Fading demand")).query("chosen")["notes"]
    assert note.startswith("The search stopped at 0.3333 years for Item 1")
