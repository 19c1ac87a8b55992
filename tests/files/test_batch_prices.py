"""The stock effect and the price inputs in batch tables."""

import pytest

from benchmarks.generated import random_scenario, with_prices, with_stock_effects
from tests.files.samples import EXPECTED, ROWS, workbook, written
from tests.samples import read_whole
from twoitem import TwoItemError, price
from twoitem.files import export
from twoitem.files.batch.columns import PLAN_INPUTS, PRICE_INPUTS, batch_rows
from twoitem.files.batch.reading import read_batch
from twoitem.files.batch.report import solve_table, template
from twoitem.files.table import ReadOptions


def table(columns, write=lambda rows: written(rows).encode()):
    """The first scenario of the clean table, with more columns. Only its companion has a value in them."""
    header, lead, companion = ROWS[:3]
    return write([[*header, *columns], [*lead, *[""] * len(columns)], [*companion, *columns.values()]])


def companion(columns):
    read = read_whole(table(columns), "x", needs=PRICE_INPUTS)
    assert (read.faults, read.notes) == ([], [])
    return read.scenarios[0].items[1]


@pytest.mark.parametrize("pricing", [False, True])
@pytest.mark.parametrize("write", [export.csv_bytes, export.xlsx_bytes])
def test_they_read_back(write, pricing):
    generated = (with_prices(with_stock_effects(random_scenario(seed), seed), seed) for seed in range(12))
    rows = [[round(cell, 6) if type(cell) is float else cell for cell in row] for row in batch_rows(generated)]
    read = read_whole(write(rows), "x", needs=PRICE_INPUTS if pricing else set())
    assert batch_rows(read.scenarios) == rows
    assert {"stock_effect", "price", "elasticity", "price_response", "price_range_2"} <= {*rows[0]} & {*template()[0]}


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ("price_range_1", "price_range_2"),
        ("price_range_0", "price_range_1"),
        ("min_price", "max_price"),
        ("Price min", "Price max"),
        ("Lowest price (€)", "Highest price (€)"),
    ],
)
def test_each_name_for_the_range_is_read_and_has_its_own_faults(low, high):
    assert companion({high: "30", low: "4"}).price_range == (4, 30)
    for ends, column, words in [
        (("30", "4"), low, "is above the highest"),
        (("-1", "4"), low, "cannot be -1"),
        (("4", "-1"), high, "cannot be -1"),
        (("4", "lots"), high, "not a number"),
        (("4", ""), high, "The highest price is empty"),
        (("", "4"), low, "The lowest price is empty"),
    ]:
        (fault,) = read_whole(table(dict(zip((low, high), ends, strict=True))), "x", needs=PRICE_INPUTS).faults
        assert (fault.row, fault.column, words in fault.message) == (3, column, True)


def test_one_end_of_a_range_leaves_the_other_at_its_default():
    assert companion({"price": "12", "min_price": "1"}).price_range == (1, 24)
    assert companion({"price": "12", "max_price": "13"}).price_range == (6, 13)


@pytest.mark.parametrize("columns", [{"elasticity": "2.5%"}, {"Elasticity (%)": "2.5"}, {"Price elasticity": "2,5 %"}])
def test_an_elasticity_is_a_percentage_with_or_without_its_sign(columns):
    read = read_whole(table(columns), "x", needs=PRICE_INPUTS)
    assert (read.scenarios[0].items[1].elasticity, read.notes) == (2.5, [])


def test_an_elasticity_that_a_spreadsheet_may_have_divided_by_100_gets_a_note():
    assert (
        "shows 2.5% holds 0.025"
        in read_whole(table({"elasticity": "0.025"}, workbook), "x", needs=PRICE_INPUTS).notes[-1]
    )


@pytest.mark.parametrize(
    ("column", "cell"), [("price", "0"), ("price", "on request"), ("elasticity", "-2"), ("price_response", "steep")]
)
def test_a_bad_price_input_fails_only_the_choice_of_prices(column, cell):
    data = table({column: cell, "margin": "high"})
    assert [fault[:2] for fault in read_whole(data, "x", needs=PRICE_INPUTS).faults] == [(3, column)]
    read = read_whole(data, "x")
    assert (read.scenarios, read.faults) == (EXPECTED[:1], [])
    assert f"the column {column} is not an input of the choice of prices" in " ".join(read.notes)


@pytest.mark.parametrize("planning", [False, True])
@pytest.mark.parametrize(
    "columns",
    [{"Prices": "3", "Stock left": "7", "max prices": "1"}, {"Price": "?", "Price (net)": "2"}, {"price": "ask 1,5"}],
)
def test_a_catalogues_own_columns_still_open(columns, planning):
    read = read_whole(table(columns), "x", needs=PLAN_INPUTS if planning else set())
    assert (read.scenarios, read.faults) == (EXPECTED[:1], [])


def test_a_misspelt_or_bad_stock_effect_is_never_passed_over():
    with pytest.raises(TwoItemError, match="Did you mean stock_effect"):
        read_whole(table({"stock_efect": "1"}), "x")
    assert [fault[:2] for fault in read_whole(table({"stock_effect": "-1"}), "x").faults] == [(3, "stock_effect")]


def test_a_missing_price_is_reported_at_its_cell():
    batch = read_batch(table({"price": "12"}), "x", needs=PRICE_INPUTS)
    assert list(batch.map(lambda scenario, _: price(scenario))) == []
    assert [fault[:2] for fault in batch.faults] == [(2, "price")]


def test_a_solved_table_says_once_what_the_cost_rate_makes_of_a_stock_effect():
    for cell, times in (("0.5", 1), ("0", 0)):
        report = solve_table(table({"stock_effect": cell}), "x", ReadOptions(), "exact", lambda *_: None)
        assert sum("looks like a burden" in note for note in report.notes) == times
