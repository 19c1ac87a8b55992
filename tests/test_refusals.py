"""A list past its limit is refused for its size whatever it holds, and a wrong argument is told its remedy."""

import inspect
import json
from pathlib import Path

import pytest

import twoitem
from tests.samples import EXAMPLES, read_whole
from twoitem import Scenario, ScenarioError, TwoItemError
from twoitem.files import link
from twoitem.files.scenario_file import read_scenario
from twoitem.model.presets import EXAMPLE_1
from twoitem.model.scenario import locate

BAD = [{}] * 2001
WAYS_IN = {
    "dict": Scenario.from_dict,
    "file": lambda data: read_scenario(json.dumps(data).encode(), "file"),
    "link": lambda data: link.decode_link(link._pack(data)),
}


@pytest.mark.parametrize("way", WAYS_IN)
@pytest.mark.parametrize(
    ("path", "value", "key", "words"),
    [
        ("items", BAD, "", "limit of 50 items"),
        ("items.1.holding.breaks", BAD, "", "limit of 100 steps an item"),
        ("items.1.holding.rates", BAD, "", "limit of 100 steps an item"),
        ("items.1.price_range", BAD, "", "limit of 100 entries"),
        ("items.1.demand", {"kind": "polynomial", "coefficients": BAD}, ".coefficients", "polynomial degree 6"),
        ("items.1.demand", {"kind": "table", "times": BAD, "rates": [1, 1]}, ".times", "2,000 table points"),
        ("items.1.demand", {"kind": "table", "times": [0, 1], "rates": BAD}, ".rates", "2,000 table points"),
        ("items.1.demand", {"kind": "totals", "interval": 1, "units": BAD}, ".units", "2,000 totals"),
        ("plan", {"weekdays": BAD}, ".weekdays", "limit of 100 entries"),
        ("items.1", dict.fromkeys(map(str, range(500))), "", "There are 500 keys"),
    ],
)
def test_sizes_are_checked_before_contents(way, path, value, key, words):
    data = EXAMPLE_1.to_dict()
    parent, last = locate(data, path)
    parent[last] = value
    with pytest.raises(ScenarioError, match=words) as caught:
        WAYS_IN[way](data)
    assert [problem.path for problem in caught.value.problems] == [path + key]


def test_long_lists_of_bad_numbers_do_not_become_as_many_faults():
    table = {"kind": "table", "times": [-1] * 2000, "rates": [-1] * 2000}
    with pytest.raises(ScenarioError) as caught:
        EXAMPLE_1.replace(
            {"items.0.demand": table, "items.1.demand": {"kind": "totals", "interval": 1, "units": BAD[1:]}}
        )
    assert len(caught.value.problems) == 3


def test_a_file_with_millions_of_values_is_refused_unparsed():
    with pytest.raises(ScenarioError, match="limit of 50 items"):
        read_scenario(b'{"items": [' + b"[]," * 2_000_000, "file")


def test_a_batch_counts_a_scenarios_rows_before_it_reads_them():
    header, row, *_ = (EXAMPLES / "batch.csv").read_text().splitlines()
    (fault,) = read_whole("\n".join([header, *[row.replace("500", "x")] * 60]).encode(), "file").faults
    assert "limit of 50 items" in fault.message


TAKE_A_SCENARIO = [
    function
    for function in map(vars(twoitem).get, twoitem.__all__)
    if inspect.isfunction(function) and "scenario" in inspect.signature(function).parameters
]


@pytest.mark.parametrize("function", TAKE_A_SCENARIO)
@pytest.mark.parametrize(
    ("value", "remedy"),
    [("a.json", "load_scenario"), (Path("a.json"), "load_scenario"), ({}, "from_dict"), ([EXAMPLE_1], "solve_many")],
)
def test_what_is_no_scenario_is_told_how_to_become_one(function, value, remedy):
    required = sum(each.default is each.empty for each in inspect.signature(function).parameters.values())
    with pytest.raises(TwoItemError, match=f"A Scenario is needed.*{remedy}"):
        function(*[value] * required)


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (twoitem.solve_many, [EXAMPLE_1], "Give a list of scenarios"),
        (twoitem.solve_many, ["a.json"], "Give a list of scenarios"),
        (twoitem.solve_many, [None], "Give a list of scenarios"),
        (twoitem.solve_many, [[EXAMPLE_1, "a.json"]], "Read the file first"),
        (twoitem.sweep, [EXAMPLE_1, "ordering_cost"], "in a dict"),
        (twoitem.load_scenario, [{}], "A path is needed"),
        (twoitem.save_scenario, [EXAMPLE_1, None], "A path is needed"),
        (lambda: twoitem.evaluate(EXAMPLE_1, [0.2, 0.4], just_over=True), [], "True or False for each item"),
    ],
)
def test_other_arguments_of_the_wrong_type(function, arguments, words):
    with pytest.raises(TwoItemError, match=words):
        function(*arguments)
