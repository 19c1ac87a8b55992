"""The table reader and batch tables, as people really save them."""

import contextlib
import csv
import io
import re
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.generated import extreme_scenario
from tests.samples import EXAMPLES, HOSTILE_NAMES, named, read_whole, solve_whole
from twoitem import Scenario, TwoItemError, solve
from twoitem.files import export
from twoitem.files.batch_columns import batch_rows
from twoitem.files.batch_report import template
from twoitem.files.decoding import code_page_samples
from twoitem.files.numbers import parse_number, parse_typed, split_list
from twoitem.files.table import ReadOptions
from twoitem.model.presets import EXAMPLE_2, PRESETS
from twoitem.sales.reading.layout_detection import ReaderChoices
from twoitem.sales.reading.reader import read
from twoitem.sales.sample_sales import till_log

CLEAN = (EXAMPLES / "batch.csv").read_text().replace("Camera", "Caméra").replace(",500,", ",1500,")
ROWS = list(csv.reader(CLEAN.splitlines()))
EXPECTED = read_whole(CLEAN.encode(), "clean").scenarios
FUZZ = settings(max_examples=300, derandomize=True, deadline=None)


def written(rows, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows(rows)
    return buffer.getvalue()


def workbook(rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append([float(cell) if re.fullmatch(r"[\d.]+", str(cell)) else cell or None for cell in row])
    book.save(buffer)
    return buffer.getvalue()


GERMAN = CLEAN.replace(",", ";").replace(".", ",")
VARIANTS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": written(ROWS, delimiter="\t"),
    "all quoted": written(ROWS, quoting=csv.QUOTE_ALL),
    "spaces": CLEAN.replace(",", " , "),
    "decimal commas": GERMAN,
    "sep line": "sep=;\r\n" + GERMAN,
    "euros and thousands": GERMAN.replace("1500", "1.500,00 €").replace("0,01", "1 %"),
    "thousands settled by other cells": GERMAN.replace("1500", "1.500"),
    "thin spaces": GERMAN.replace("1500", "1\u202f500"),
    "dollars": CLEAN.replace("1500", '"$1,500.00"').replace("0.01", "1%"),
    "percent header": CLEAN.replace("deterioration", "Deterioration (%)").replace("0.01", "1"),
    "title and gaps": "Catalogue, spring; draft\n\n"
    + written([["", *row, "", ""] for row in ROWS]).replace("\n", "\n,,,\n"),
    "header case": written([[name.upper().replace("_", " ") for name in ROWS[0]], *ROWS[1:]]),
    "column order": written([row[::-1] for row in ROWS]),
    "extra column": written([[*row, "note" if row is ROWS[0] else "two\nlines"] for row in ROWS]),
    "first row only": re.sub(r"Example \d,(Memory card|Cartridge),1500", r",\1,", CLEAN),
    "workbook": workbook([["A title"], [], *ROWS]),
}


def test_the_clean_table_is_the_papers_examples():
    policies, faults = solve_whole((EXAMPLES / "batch.csv").read_bytes(), "batch.csv")
    assert [policy.cost_rate for policy in policies] == pytest.approx([1155.1778262, 1141.2378187])
    assert not faults


@pytest.mark.parametrize("data", VARIANTS.values(), ids=VARIANTS)
def test_variants_read_like_the_clean_file(data):
    batch = read_whole(data if isinstance(data, bytes) else data.encode(), "variant")
    assert (batch.scenarios, batch.faults) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[("Фотоаппарат", "cp1251"), ("デジタルカメラ", "cp932"), ("Masło", "cp1250"), ("Čerstvé máslo", "cp1250")],
        *[("Yoğurt", "cp1254"), ("Φράουλες", "cp1253"), ("草莓", "gb18030"), ("記憶卡", "big5hkscs")],
        *[("Crème brûlée", "mac-roman"), ("Pâté", "cp1252"), ("Piña", "cp1252"), ("Thé", "cp1252")],
    ],
)
def test_other_code_pages_are_guessed_aloud_or_named(name, encoding):
    data = CLEAN.replace("Caméra", name).encode(encoding)
    guessed = read_whole(data, "x")
    assert guessed.scenarios[0].items[0].name == name
    assert encoding in guessed.notes[0]
    assert read_whole(data, "x", ReadOptions(encoding=encoding)).notes == []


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
    "needs the column unit_cost": lambda: CLEAN.replace("unit_cost", "price"),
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


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1'234.5", 1234.5), ("12,34,567", 1234567), ("0,125", 0.125)],
        *[("−2", -2), ("(2.5)", -2.5), ("2-", -2), ("EUR 5", 5), ("-$5", -5), ("5 zł", 5), ("0,7%", 0.007)],
        *[("1,5E-03", 0.0015), (".5", 0.5), ("１２", 12), ("1.234", 1.234)],
    ],
)
def test_numbers(cell, value):
    assert parse_number(cell) == value


@pytest.mark.parametrize(
    "cell", ["1,2,3", "1 2", "10²", "5k", "inf", "1e999", "1_000", "--1", ".", True, date(2026, 1, 2)]
)
def test_not_numbers(cell):
    with pytest.raises(TwoItemError):
        parse_number(cell)


def test_typed_numbers():
    assert [parse_typed(typed) for typed in ("2,5", "2,000,000", " 0.0003 ", "1.234")] == [2.5, 2e6, 0.0003, 1.234]
    with pytest.raises(TwoItemError, match="could mean"):
        parse_typed("2,000")


def test_the_policy_csv_keeps_precision_and_flags():
    policy = solve(EXAMPLE_2)
    frame = pd.read_csv(io.BytesIO(export.csv_bytes(export.policy_rows([policy]))), dtype={"cost_rate": str})
    assert ", ".join(frame.columns) == (
        "scenario, method, item, selling_period, just_over, at_limit, order_quantity, holding_rate, units_sold, "
        "units_deteriorated, holding_cost, deterioration_cost, ordering_cost, total_cost, cost_rate, "
        "calendar_cost_rate, time_unit, time_out_of_stock"
    )
    assert (frame["just_over"].tolist(), float(frame["cost_rate"][0])) == ([True, False], policy.cost_rate)
    assert 500 + (frame["holding_cost"] + frame["deterioration_cost"]).sum() == pytest.approx(frame["total_cost"][0])


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1", "{=1+1}"])
def test_names_are_never_formulas(name):
    rows = list(export.policy_rows([solve(named(name))]))
    first = list(csv.reader(export.csv_bytes(rows).decode().splitlines()))[1]
    assert first[0] == first[2] == first[-2] == (name if name[0] == "{" else f"'{name}")
    cell = openpyxl.load_workbook(io.BytesIO(export.xlsx_bytes(rows))).active["C2"]
    assert (cell.value, cell.data_type) == (name, "s")


SEEDS = [CLEAN.encode(), GERMAN.encode("utf-16"), workbook(ROWS), export.csv_bytes(till_log(1)[1::20])]
JUNK = st.binary(max_size=8) | st.text('0123456789,;."\n\r\t-/%e€ ', max_size=8).map(str.encode)


@FUZZ
@given(st.sampled_from(SEEDS), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), JUNK), min_size=1, max_size=3))
def test_damaged_tables_are_read_or_refused(data, splices):
    for share, length, junk in splices:
        start = int(share * len(data))
        data = data[:start] + junk + data[start + length :]
    with contextlib.suppress(TwoItemError):
        batch = read_whole(data, "fuzz")
        assert batch.faults or all(isinstance(scenario, Scenario) for scenario in batch.scenarios)
    with contextlib.suppress(TwoItemError):
        reading = read(data, "fuzz", ReaderChoices(), ReadOptions())
        assert reading.problem or not (reading.sales.units < 0).any()


@pytest.mark.parametrize("column", ["start", "margin", "margins", "step", "on hand", "interval", "units 2026"])
def test_a_catalogue_with_a_column_of_its_own_by_a_name_of_the_plan_still_solves(column):
    data = written([[*row, column if row is ROWS[0] else "spring"] for row in ROWS]).encode()
    batch = read_whole(data, "x")
    assert (batch.scenarios, batch.faults) == (EXPECTED, [])


@pytest.mark.parametrize("days", ["mon tue wed", "Monday, Tuesday and Wednesday", "Mon-Wed", "mo/tu/we"])
def test_weekdays_in_a_table(days):
    data = written([[*row, "Weekdays" if row is ROWS[0] else days] for row in ROWS]).encode()
    assert read_whole(data, "x", planning=True).scenarios[0].plan.weekdays == ("mon", "tue", "wed")


@pytest.mark.parametrize(
    ("typed", "totals"),
    [
        *((typed, [38, 41.5, 0]) for typed in ("38 41.5 0", "38, 41.5, 0", "38,41.5,0", "38;41,5;0", "38\t41,5\t0\n")),
        ("1 200\r\n950\r\n", [1200, 950]),
        ("120 130 140\n150 160", [120, 130, 140, 150, 160]),
        ("120 130\n150 160", [120, 130, 150, 160]),
    ],
)
def test_totals_typed_or_pasted(typed, totals):
    assert [parse_typed(entry) for entry in split_list(typed)] == totals


@pytest.mark.parametrize(("name", "encoding"), [("Käse", "mac-roman"), ("חלב", "cp1255"), ("Braškės", "cp1257")])
def test_the_right_reading_is_among_the_choices_even_where_the_guess_is_wrong(name, encoding):
    data = CLEAN.replace("Caméra", name).encode(encoding)
    (picked,) = [page for page, words in code_page_samples(data).items() if words == name]
    assert read_whole(data, "x", ReadOptions(encoding=picked)).scenarios[0].items[0].name == name


def with_formula(engine, sheet="Data", column="attach_rate"):
    """As pandas writes a workbook: neither of its engines can compute a formula."""
    frame, buffer = pd.read_csv(io.StringIO(CLEAN)).assign(note="").astype(object), io.BytesIO()
    sheets = {"Data": frame, "Notes": frame[["attach_rate"]].copy()}
    sheets[sheet].loc[1, column] = "=1/5"
    with pd.ExcelWriter(buffer, engine=engine) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize("engine", ["xlsxwriter", "openpyxl"])
def test_a_formula_that_was_never_computed_is_refused_only_where_it_is_read(engine):
    for column, cell in (("attach_rate", "F3"), ("item", "B3")):
        (policy,), (fault,) = solve_whole(with_formula(engine, column=column), "x")
        assert (policy.scenario.name, fault.scenario) == ("Example 2", "Example 1")
        assert f"cell {cell} of the sheet 'Data' was never computed" in fault.message
    for unread in ({"sheet": "Notes"}, {"column": "note"}):
        assert read_whole(with_formula(engine, **unread), "x").scenarios == EXPECTED


def test_a_formula_that_a_spreadsheet_computed_as_zero_is_zero():
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(with_formula("xlsxwriter"))) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert read_whole(saved.getvalue(), "x").scenarios[0].items[1].attach_rate == 0


@pytest.mark.parametrize("row", ["Total,,3000", ",Grand total,3000", "Example 2 Total,,1500"])
def test_a_row_of_totals_is_left_out_but_a_scenario_may_be_called_total(row):
    batch = read_whole(f"{CLEAN}{row}\n".encode(), "x")
    assert (batch.scenarios, batch.faults, batch.notes) == (EXPECTED, [], ["x: row 6 is a total and was left out."])
    assert read_whole(CLEAN.replace("Example 1", "Total").encode(), "x").scenarios[0].name == "Total"


@pytest.mark.parametrize("write", [workbook, export.xlsx_bytes, lambda rows: with_formula("xlsxwriter")])
def test_a_workbook_past_the_limit_is_refused_before_its_rows_are_read(write, monkeypatch):
    monkeypatch.setattr("twoitem.files.batch.MAX_BATCH_SCENARIOS", 2)
    assert read_whole(write(ROWS), "x").scenarios
    monkeypatch.setattr("twoitem.files.batch.MAX_BATCH_SCENARIOS", 1)
    monkeypatch.delattr("twoitem.files.batch.Batch._gather")
    with pytest.raises(TwoItemError, match="limit of 1 scenarios"):
        read_whole(write(ROWS), "x")


def test_chunks_change_nothing_even_for_rows_that_stand_apart(monkeypatch):
    monkeypatch.setattr("twoitem.files.batch._CHUNK_CELLS", 1)
    assert read_whole(written([ROWS[row] for row in (0, 1, 3, 2, 4)]).encode(), "x").scenarios == EXPECTED
