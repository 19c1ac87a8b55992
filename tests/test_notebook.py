"""The cells of the example notebook run, and its sentences are true of what they compute."""

import json

import pytest

from tests.samples import EXAMPLES
from twoitem import cells, solve


@pytest.fixture(scope="module")
def computed():
    names = {}
    for cell in json.loads((EXAMPLES / "paper.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec(compile("".join(cell["source"]), cell["id"], "exec"), names)
    return names


def test_every_printed_number_but_one_is_reproduced(computed):
    first, second = computed["checked_1"], computed["checked_2"]
    assert (first["agree"].sum(), len(first), len(second)) == (19, 19, 19)
    assert second.query("printed != ours").to_numpy().tolist() == [["1247.71", "1319.76", False]]


def test_the_optima_are_those_that_it_names(computed):
    assert round(solve(computed["example_1"]).cost_rate, 2) == 1155.18
    best = cells(computed["example_2"]).round(2).iloc[0]
    assert best[["cell", "cost_rate", "procedure"]].tolist() == ["H(9, 5)", 1141.24, "excluded"]
    gaps = computed["gaps"].set_index("ordering_cost")["gap"]
    assert gaps[500] == pytest.approx(100 * (1162.88 / 1141.24 - 1), abs=0.001)
    assert len(computed["table"].dropna(subset="cost_rate")) == 16


def test_incremental_rates_cost_less_where_they_rise_and_more_where_they_fall(computed):
    modes = computed["modes"]
    assert modes["π"]["Example 1", "incremental"] < modes["π"]["Example 1", "retroactive"]
    assert modes["π"]["Example 2", "incremental"] > modes["π"]["Example 2", "retroactive"]
    assert modes["T₂"]["Example 1", "retroactive"] == modes["T₁"]["Example 2", "retroactive"] == 0.4
