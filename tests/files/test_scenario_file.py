"""Scenario files: round trips through every format, saved formats, messages and fuzzing."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.generated import extreme_scenario
from tests.samples import DATA, EXAMPLES, GROCER, HOSTILE_NAMES, constant_item, named, read_whole
from twoitem import Scenario, ScenarioError, TwoItemError, load_scenario, save_scenario, solve
from twoitem.files.link import decode_link, encode_link
from twoitem.files.scenario_file import read_scenario, scenario_json
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.ui.form import Form

SCENARIOS = [
    *(preset.scenario for preset in PRESETS.values()),
    *map(named, HOSTILE_NAMES),
    *(extreme_scenario(seed, items=3) for seed in range(8)),
]
FUZZ = settings(max_examples=250, derandomize=True, deadline=None)


def test_the_presets_are_the_papers_examples():
    assert [load_scenario(EXAMPLES / f"example{number}.json") for number in (1, 2)] == [EXAMPLE_1, EXAMPLE_2]
    assert load_scenario(EXAMPLES / "grocer.json") == GROCER


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_files_links_and_the_form_give_back_an_identical_scenario(scenario, tmp_path):
    save_scenario(scenario, tmp_path / "saved.json")
    assert load_scenario(tmp_path / "saved.json") == scenario
    assert decode_link(encode_link(scenario)) == scenario
    assert Form.of(scenario).scenario() == scenario


def test_what_format_1_saved_still_opens_whole():
    folder = DATA / "format1"
    saved = json.loads((folder / "scenario.json").read_text(encoding="utf-8"))
    opened = [load_scenario(folder / "scenario.json"), decode_link((folder / "link.txt").read_text())]
    opened += [read_whole((folder / name).read_bytes(), name).scenarios[0] for name in ("batch.csv", "batch.xlsx")]
    assert [scenario.to_dict() for scenario in opened] == [saved] * 4


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
def test_as_notepad_saves_it(encoding):
    scenario = named("Crème €")
    opened, notes = read_scenario(
        scenario_json(scenario).decode().replace("\n", "\r\n").encode(encoding), "notepad.json"
    )
    assert opened == scenario
    assert bool(notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("ordering_costs", 5, "ordering_costs: Unknown key. Did you mean 'ordering_cost'?"),
        ("items.0.demand.decy", 1, "items.0.demand.decy: Unknown key. Did you mean 'decay'?"),
        ("items.1.holding.rate", 1, "Did you mean 'rates'?"),
        ("remarks", "none", "remarks: Unknown key. Remove it, or use one of: format, name,"),
        ("format", 2, "reads format 1, not 2"),
        ("ordering_cost", 0, "cannot be 0. Use a number above 0"),
        ("ordering_cost", "500", "This is '500'. Use a number"),
        ("ordering_cost", True, "This is True. Use a number"),
        ("ordering_cost", float("nan"), "cannot be nan"),
        ("items.1.holding.rates.2", -1, "items.1.holding.rates.2: Holding rate cannot be -1"),
        ("items.1.holding.breaks", [0.4, 0.2], "0.2 follows 0.4"),
        ("items.1.holding.rates", [1], "one rate more than breaks"),
        ("items.1.holding.mode", "retro", "'retroactive' or 'incremental'"),
        ("items.0.attach_rate", 1, "The lead cannot have an attach rate"),
        ("items.0.demand", {"kind": "cubic"}, "Use one of: exponential, polynomial, power, table"),
        ("items.0.demand", {"kind": "polynomial", "coefficients": [0, 1]}, "Starting demand cannot be 0"),
        ("items.0.demand", {"kind": "table", "times": [1, 2], "rates": [1, 1]}, "start at time 0"),
        ("items.0.demand", {"kind": "totals", "interval": 1, "units": [0, 0]}, "Every total is 0"),
        ("items.0.demand", {"kind": "totals", "interval": 1, "units": [1, -1]}, "units.1: Units sold cannot be -1"),
        ("items.0.demand", {"kind": "totals", "interval": 1, "units": [1] * 2001}, "2,000 totals"),
        ("plan.horizn", 1, "Did you mean 'horizon'?"),
        ("plan.start", "2027-02-30", "Use a date such as 2027-01-04"),
        ("plan.start", 86400, "Use a date such as 2027-01-04"),
        ("plan.weekdays", ["monday"], "'mon', 'tue'"),
        ("plan.margin", -1, "Safety margin cannot be -1"),
        ("items", [], "at least 1"),
        ("items", [constant_item()] * 51, "limit of 50 items"),
        ("items.0.holding", {"breaks": list(range(1, 101)), "rates": [1] * 101}, "limit of 100 steps"),
        ("items.0.demand", {"kind": "polynomial", "coefficients": [1] * 8}, "degree 6"),
        ("items.0.demand", {"kind": "table", "times": list(range(2001)), "rates": [1] * 2001}, "2,000 table points"),
    ],
)
def test_messages_name_the_field_the_value_and_the_remedy(path, value, words):
    with pytest.raises(ScenarioError) as caught:
        EXAMPLE_1.replace({path: value})
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'{"ordering_cost": 1,5}', "line 1, column 21"),
        (b'{"name": "a", "name": "b"}', "appears twice"),
        (b"[" * 100_000, "too deep"),
        (b" " * (50 * 1024 * 1024 + 1), "50 MB"),
    ],
    ids=["comma", "repeat", "deep", "large"],
)
def test_unreadable_files(data, words):
    with pytest.raises(TwoItemError, match=f"bad.json: .*{words}"):
        read_scenario(data, "bad.json")


json_values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(st.characters(), max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["kind", "rates", "x", "0"]), inner, max_size=2)
    ),
    max_leaves=4,
)
PARTS = [
    "format",
    "name",
    "items",
    "items.0",
    "items.0.demand",
    "items.0.demand.kind",
    "items.1.holding",
    "common_period",
]


@FUZZ
@given(
    st.sampled_from([*EXAMPLE_1.numbers(), *PARTS, "items.0.holding.rates", "items.0.max_period", "period_step"]),
    json_values,
)
def test_any_value_anywhere_is_solved_or_refused(path, value):
    with contextlib.suppress(TwoItemError):
        assert solve(EXAMPLE_1.replace({path: value})).cost_rate > 0


@FUZZ
@given(st.integers(0, 700), st.integers(0, 20), st.binary(max_size=12))
def test_spliced_files_and_links_open_or_are_refused(start, length, junk):
    data, token = scenario_json(EXAMPLE_1), encode_link(EXAMPLE_1)
    with contextlib.suppress(TwoItemError):
        assert isinstance(read_scenario(data[:start] + junk + data[start + length :], "fuzz")[0], Scenario)
    with contextlib.suppress(TwoItemError):
        assert decode_link(token[: start // 2] + junk.decode("latin-1") + token[start // 2 + length :]) == EXAMPLE_1


def test_what_format_1_saved_of_a_plan_still_opens_whole():
    folder = DATA / "format1"
    opened = [load_scenario(folder / "plan.json"), decode_link((folder / "plan-link.txt").read_text())]
    opened += read_whole((folder / "plan.csv").read_bytes(), "plan.csv").scenarios
    assert [scenario.to_dict() for scenario in opened] == [json.loads((folder / "plan.json").read_bytes())] * 3


def test_what_format_1_saved_of_prices_and_stock_effects_still_opens_whole():
    folder = DATA / "format1"
    opened = [load_scenario(folder / "prices.json"), decode_link((folder / "prices-link.txt").read_text())]
    opened += [read_whole((folder / name).read_bytes(), name).scenarios[0] for name in ("prices.csv", "prices.xlsx")]
    assert [scenario.to_dict() for scenario in opened] == [json.loads((folder / "prices.json").read_bytes())] * 4
