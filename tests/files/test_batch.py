"""Batch tables: their columns, their faults and their refusals."""

import io
import zipfile

import pytest

from benchmarks.generated import extreme_scenario
from tests.files.samples import CLEAN, EXPECTED, ROWS, workbook, written
from tests.samples import EXAMPLES, HOSTILE_NAMES, read_whole, solve_whole
from twoitem import TwoItemError
from twoitem.files import export
from twoitem.files.batch.columns import PLAN_INPUTS, batch_rows
from twoitem.files.batch.report import template
from twoitem.files.table import ReadOptions
from twoitem.model.presets import EXAMPLE_2, PRESETS


def test_the_clean_table_is_the_papers_examples():
    policies, faults = solve_whole((EXAMPLES / "batch.csv").read_bytes(), "batch.csv")
    assert [policy.cost_rate for policy in policies] == pytest.approx([1155.1778262, 1141.2378187])
    assert not faults


@pytest.mark.parametrize("write", [export.csv_bytes, export.xlsx_bytes])
def test_the_template_and_awkward_names_read_back(write):
    assert read_whole(write(template()), "x").scenarios == [preset.scenario for preset in PRESETS.values()]
    scenarios = [EXAMPLE_2.replace({"name": name, "items.0.name": name}) for name in HOSTILE_NAMES]
    assert read_whole(write(batch_rows(scenarios)), "x").scenarios == scenarios


def test_extreme_numbers_read_back_exactly():
    scenarios = [extreme_scenario(seed, items=3) for seed in range(20)]
    assert read_whole(export.csv_bytes(batch_rows(scenarios)), "x").scenarios == scenarios


@pytest.mark.parametrize(
    ("old", "new", "row", "column", "words"),
    [
        ("450,0.002,0.2,0.4,4", "450,0.002,0.2,0.4,-4", 3, "rate_1", "cannot be -4"),
        ("0.2,0.4,8", "0.4,0.2,8", 2, "break_2", "must rise"),
        ("8,9,10", "8,,10", 2, "rate_2", "This is empty, but rate_3 is not"),
        ("Caméra,1500,10", "Caméra,1500,ten", 2, "unit_cost", "'ten' is not a number"),
        ("Caméra,1500,10", "Caméra,1500,", 2, "unit_cost", "missing"),
        ("card,1500", "card,99", 3, "ordering_cost", "differs"),
        ("Caméra,1500,10,0.01", "Caméra,1500,10,0,01", 2, "", "more cells than the header"),
        ("exponential,300,0.003,0.2,0.4,8", "linear,300,0.003,0.2,0.4,8", 2, "decay", "has no decay"),
        ("exponential,300,0.003,0.2,0.4,8", "expo,300,0.003,0.2,0.4,8", 2, "demand", "Use one of"),
        ("Memory card", "Caméra", 3, "item", "appears twice"),
        (
            "5,0.01,0.2,exponential,450,0.002,0.2,0.4,4,5,6",
            "0,0,0,exponential,450,0,0.2,0.4,4,5,0",
            3,
            "rate_1…",
            "no finite",
        ),
    ],
)
def test_a_bad_scenario_is_placed_and_the_other_is_solved(old, new, row, column, words):
    policies, faults = solve_whole(CLEAN.replace(old, new).encode(), "x")
    assert [policy.scenario.name for policy in policies] == ["Example 2"]
    assert (faults[0].row, faults[0].column, faults[0].scenario) == (row, column, "Example 1")
    assert words in faults[0].message


def test_an_ambiguous_number_is_named_and_can_be_settled():
    data = b'scenario,ordering_cost,unit_cost,deterioration,demand,coefficient_0,rate_1\nA,"1,234",1,0,constant,5,2\n'
    assert "could mean 1.234 or 1234" in read_whole(data, "x").faults[0].message
    assert read_whole(data, "x", ReadOptions(decimal="point")).scenarios[0].ordering_cost == 1234
    assert read_whole(data, "x", ReadOptions(decimal="comma")).scenarios[0].ordering_cost == 1.234
    assert read_whole(data.replace(b",", b";").replace(b"1;234", b"1.234"), "x").faults


def test_no_column_vanishes_unmentioned():
    assert "'supplier'" in read_whole(CLEAN.replace("attach_rate", "supplier").encode(), "x").notes[0]
    assert "'sales'" in read_whole(CLEAN.replace("attach_rate", "sales").encode(), "x").notes[0]
    assert "no name" in read_whole(CLEAN.replace("attach_rate", "").encode(), "x").notes[0]


def bomb():
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(1 << 20))
    return buffer.getvalue()


REFUSALS = {
    "Did you mean attach_rate": lambda: CLEAN.replace("attach_rate", "atach rate"),
    "Did you mean rate_3": lambda: CLEAN.replace("rate_3", "rte_3"),
    "rate_1 appears twice": lambda: CLEAN.replace("rate_3", "Rate 1"),
    "needs the column ordering_cost": lambda: CLEAN.replace("ordering_cost", "fee"),
    "line 6 is not valid UTF-8": lambda: CLEAN.replace("e", "é", 9).encode() + b"\xff",
    "no header row": lambda: "",
    "no rows below": lambda: CLEAN.splitlines()[0],
    "quotation mark": lambda: CLEAN.replace("Caméra", '"Caméra'),
    "100,000 scenarios": lambda: CLEAN + "".join(f"s{number}\n" for number in range(100_000)),
    "unpacks past the limit of 50 MB": bomb,
    "not a readable XLSX": lambda: workbook(ROWS)[:900],
}


@pytest.mark.parametrize("words", REFUSALS)
def test_whole_file_refusals(words):
    data = REFUSALS[words]()
    with pytest.raises(TwoItemError, match=f"table: .*{words}"):
        read_whole(data if isinstance(data, bytes) else data.encode(), "table")


@pytest.mark.parametrize("column", ["start", "margin", "margins", "step", "on hand", "interval", "units 2026"])
def test_a_catalogue_with_a_column_of_its_own_by_a_name_of_the_plan_still_solves(column):
    data = written([[*row, column if row is ROWS[0] else "spring"] for row in ROWS]).encode()
    batch = read_whole(data, "x")
    assert (batch.scenarios, batch.faults) == (EXPECTED, [])


@pytest.mark.parametrize("days", ["mon tue wed", "Monday, Tuesday and Wednesday", "Mon-Wed", "mo/tu/we"])
def test_weekdays_in_a_table(days):
    data = written([[*row, "Weekdays" if row is ROWS[0] else days] for row in ROWS]).encode()
    assert read_whole(data, "x", needs=PLAN_INPUTS).scenarios[0].plan.weekdays == ("mon", "tue", "wed")


@pytest.mark.parametrize("row", ["Total,,3000", ",Grand total,3000", "Example 2 Total,,1500"])
def test_a_row_of_totals_is_left_out_but_a_scenario_may_be_called_total(row):
    batch = read_whole(f"{CLEAN}{row}\n".encode(), "x")
    assert (batch.scenarios, batch.faults, batch.notes) == (EXPECTED, [], ["x: row 6 is a total and was left out."])
    assert read_whole(CLEAN.replace("Example 1", "Total").encode(), "x").scenarios[0].name == "Total"


def test_chunks_change_nothing_even_for_rows_that_stand_apart(monkeypatch):
    monkeypatch.setattr("twoitem.files.batch.reading._CHUNK_CELLS", 1)
    assert read_whole(written([ROWS[row] for row in (0, 1, 3, 2, 4)]).encode(), "x").scenarios == EXPECTED
