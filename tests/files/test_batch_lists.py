"""Lists of items as firms keep them. Right orders come from the EOQ formula, with units converted by hand."""

import io
from math import sqrt

import openpyxl
import pytest

from tests.files.samples import CLEAN, EXPECTED, ROWS, written
from tests.samples import ROOT, read_whole, solve_whole
from twoitem.files.batch.columns import PRICE_INPUTS
from twoitem.files.columns import ColumnsError
from twoitem.files.table import ReadOptions

LISTS = ROOT / "tests" / "data" / "lists"
WEEKS = 365.25 / 7
USUAL = {"demand": ("Annual demand", "1200"), "order": ("Ordering cost", "60"), "holding": ("Holding cost", "10")}
USUAL |= {"cost": ("Unit cost", "40")}


def eoq(demand=1200, ordering=60, holding=10):
    return sqrt(2 * demand * ordering / holding)


def bolt(**changes):
    columns = [("SKU", "Bolt"), *filter(None, (USUAL | changes).values())]
    return written(zip(*columns, strict=True)).encode()


def orders(data, *columns):
    policies, faults = solve_whole(data, "x", ReadOptions(columns=columns))
    assert faults == []
    return {policy.scenario.name: pytest.approx(policy.quantities[0]) for policy in policies}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("plain_list", {"Bolt": 120, "Nut": eoq(3000, 60, 1.5)}),
        *[(name, {"Bolt": 120}) for name in ("number_as_demand", "percent_in_cell", "percent_in_header", "thousands")],
        ("mixed_time_units", {"Bolt": eoq(3652.5)}),
        ("units_in_cells", {"Bolt": eoq(120 * WEEKS)}),
    ],
)
def test_the_generated_lists(name, expected):
    assert orders((LISTS / f"{name}.csv").read_bytes()) == expected


@pytest.mark.parametrize(
    ("column", "header", "cell"),
    [
        *[("demand", header, "1200") for header in ("Demand", "Demand (D)", "annual_demand", "AnnualDemand")],
        *[("demand", header, "1200") for header in ("Annual demand (units/year)", "Demand p.a.", "Yearly usage (pcs)")],
        *[("demand", header, "1200") for header in ("Demand units/yr", "Units sold per year", "Demand (kg a year)")],
        *[("demand", f"Annual demand {words}", "1.2") for words in ("in thousands", "'000", "(000s)", "(x1000)")],
        *[("demand", f"Annual demand {words}", "1.2") for words in ("(in 1,000s)", "['000 units]", "(in Tsd.)", "(k)")],
        ("demand", "Annual demand (millions)", "0.0012"),
        ("demand", "Demand (1000 units/year)", "1.2"),
        ("demand", "Demand", "1200 a year"),
        *[("order", header, "60") for header in ("Cost per order", "Setup cost (S)", "Order cost ($/order)")],
        *[("order", header, "60") for header in ("Ordering cost EUR", "order_cost_usd", "Ordering cost (€ per order)")],
        *[("order", f"Ordering cost {words}", "0.06") for words in ("(k€)", "($000)", "(£'000)", "(kEUR)", "($k)")],
        *[("holding", header, "10") for header in ("Annual holding cost per unit", "Carrying cost (zł/unit/year)")],
        *[("holding", header, "10") for header in ("Holding cost (H)", "Holding rate", "Holding cost/unit/year")],
        *[("holding", header, "25") for header in ("Holding cost (% of unit cost)", "Holding cost %", "holding_pct")],
        *[("holding", header, "25") for header in ("Carrying rate (% p.a.)", "Holding cost as % of value")],
        ("holding", "Holding cost (fraction of unit cost)", "0.25"),
        ("holding", "Holding cost (% per quarter)", "6.25"),
        ("holding", "Holding cost (%)", "25%"),
        ("holding", "Quarterly holding cost", "2.5"),
        ("holding", "Holding cost per month", "10 a year"),
        *[("cost", header, "40") for header in ("Cost per unit (¥)", "Unit cost (per kg)", "Colour")],
        ("more", "Lead time (working days)", "3"),
    ],
)  # fmt: skip
def test_the_same_item_under_other_headers(column, header, cell):
    assert orders(bolt(**{column: (header, cell)})) == {"Bolt": 120}


@pytest.mark.parametrize(
    ("header", "a_year", "time_unit"),
    [
        ("Demand (units/week)", WEEKS, "week"),
        ("Daily demand", 365.25, "day"),
        ("Avg monthly demand", 12, "month"),
        ("Demand per fortnight", WEEKS / 2, "week"),
        ("Demand (last 6 months)", 2, "month"),
        ("Demande hebdomadaire", WEEKS, "week"),
        ("Bedarf (Stück pro Woche)", WEEKS, "week"),
        ("Monatsbedarf", 12, "month"),
        ("Demanda por día", 365.25, "day"),
        ("Ventes en milliers par an", 1000, "year"),
    ],
)
def test_the_time_unit_is_the_demands(header, a_year, time_unit):
    data = bolt(demand=(header, "120"), holding=("Holding cost (% a year)", "22"))
    choices = [] if "emand " in f"{header} " else [("demand", header)]
    assert orders(data, *choices) == {"Bolt": eoq(120 * a_year, 60, 8.8)}
    assert read_whole(data, "x", ReadOptions(columns=tuple(choices))).scenarios[0].time_unit == time_unit


def test_spoilage_and_shelf_life_are_converted():
    data = bolt(spoils=("Spoilage (% per week)", "4"), keeps=("Shelf life (days)", "14"))
    (item,) = read_whole(data, "x").scenarios[0].items
    assert (item.deterioration, item.max_period) == pytest.approx((0.04 * WEEKS, 14 / 365.25))


@pytest.mark.parametrize(
    ("column", "header"),
    [
        *[("demand", f"Annual demand {words}") for words in ("(cases)", "in dozens", "($)", "(lakh)", "(m)", "(%)")],
        *[("cost", f"Unit cost {words}") for words in ("per case", "(case of 6)", "per 100", "(pence)", "in cents")],
        *[("cost", f"Unit cost {words}") for words in ("(per thousand)", "/1000", "per gross", "(per 10 kg)")],
        *[("order", header) for header in ("Annual ordering cost", "Ordering cost (K)", "Ordering cost per kg")],
        *[("order", f"Ordering cost {words}") for words in ("(M€)", "T€", "($m)")],
        *[("holding", f"Holding cost {words}") for words in ("(% of price)", "per pallet per week", "(per season)")],
    ],
)
def test_words_that_could_change_a_number_are_asked_about(column, header):
    data = bolt(**{column: (header, USUAL[column][1])})
    with pytest.raises(ColumnsError, match="give its unit") as asked:
        read_whole(data, "x")
    assert repr(header) in str(asked.value)
    assert orders(data, (f"{asked.value.columns[0]} (units)", header)) == {"Bolt": 120}


@pytest.mark.parametrize(
    "header",
    ["Demand x100", "Demand (100)", "Demand K", "Demand in lakhs", "Bi-weekly demand", "Demand (100 units/year)"],
)
def test_a_header_chosen_by_hand_loses_no_such_words(header):
    with pytest.raises(ColumnsError, match="give its unit"):
        orders(bolt(demand=(header, "12")), ("demand", header))


def test_a_holding_rate_beside_a_price_is_not_taken_for_money():
    data = bolt(cost=("Unit price", "40"), holding=("Holding cost rate", "0.25"))
    assert "could mean 25%" in read_whole(data, "x").faults[0].message


def test_a_list_may_end_in_a_total_of_every_column():
    assert orders(bolt() + b"Soap Total,1200,60,10,40\nTotal,2400,120,20,80\n") == {"Bolt": 120, "Soap Total": 120}


def test_a_table_may_count_in_cases_throughout_but_not_in_two_measures():
    demand, holding = ("Annual demand (cases)", "1200"), ("Holding cost (%)", "25")
    assert orders(bolt(demand=demand, holding=holding, cost=("Cost per case", "40"))) == {"Bolt": 120}
    with pytest.raises(ColumnsError, match="by the tonne"):
        read_whole(bolt(demand=("Annual demand (tonnes)", "1.2"), cost=("Cost per kg", "40")), "x")


@pytest.mark.parametrize("header", ["Holding cost percent", "Carrying rate"])
def test_a_holding_rate_that_may_be_a_fraction_is_asked_about(header):
    data = bolt(holding=(header, "0.25"))
    assert "0.25 could mean 25% of the unit cost" in read_whole(data, "x").faults[0].message
    assert orders(data, ("rate_1 (fraction of cost)", header)) == {"Bolt": 120}
    assert orders(data, ("rate_1 (%)", header)) == {"Bolt": eoq(holding=0.1)}


@pytest.mark.parametrize("header", ["Holding cost", "Holding cost (%)"])
@pytest.mark.parametrize(("value", "shown"), [(0.25, "0%"), (0.25, "0.0 %"), (25, '0"%"')])
def test_a_workbooks_percent_cell_is_a_share_of_the_cost(header, value, shown):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Item", "Annual demand", "Unit cost", "Ordering cost", header])
    book.active.append([1001, 1200, 40, 60, value])
    book.active["E2"].number_format = shown
    book.save(saved)
    assert orders(saved.getvalue()) == {"1001": 120}


def test_a_row_of_units_belongs_to_the_header_and_a_total_is_left_out():
    data = b"Item,Demand,Order cost,Holding cost\n,'000 a year,$,$/month\nBolt,1.2,60,1\nTotal,1.2,,\n"
    assert orders(data) == {"Bolt": eoq(holding=12)}


def test_a_unit_beside_the_kind_of_demand_is_not_dropped():
    data = b"scenario,ordering_cost,demand (thousands),coefficient_0,rate_1\nBolt,60,constant,1.2,10\n"
    assert orders(data) == {"Bolt": 120}


@pytest.mark.parametrize(
    ("changes", "column", "words"),
    [
        (
            {"demand": ("Demand", "23"), "holding": ("Annual holding cost", "10")},
            "Annual holding cost",
            "for what time",
        ),
        ({"cost": None, "holding": ("Holding cost", "25%")}, "Holding cost", "Give a unit cost"),
        ({"cost": None, "spoils": ("Spoilage", "1%")}, "unit_cost", "missing"),
        ({"demand": ("Annual demand", "")}, "Annual demand", "empty"),
        ({"demand": ("Annual demand", "0")}, "Annual demand", "above 0"),
        ({"demand": ("Annual demand", "12 cases")}, "Annual demand", "known unit"),
    ],
)
def test_a_row_that_cannot_be_solved_names_its_own_header(changes, column, words):
    (fault,) = read_whole(bolt(**changes), "x").faults
    assert (fault.row, fault.column, words in fault.message) == (2, column, True)


def test_prices_need_the_unit_cost():
    assert read_whole(bolt(cost=None, price=("Price", "50")), "x", needs=PRICE_INPUTS).faults[0].column == "unit_cost"


def test_headers_in_another_language_are_matched_by_hand():
    data = "Stock 2027\nRéf;Demande annuelle;Coût par commande (€);Stockage (€/unité/an)\nVis;1 200;60,00;10\n".encode()
    with pytest.raises(ColumnsError, match=r"demand, ordering_cost and rate_1 .*The columns found are 'Réf', 'Dem"):
        read_whole(data, "x")
    choices = ("demand", "Demande annuelle"), ("ordering_cost", "coût par commande"), ("Holding cost", "Stockage")
    assert orders(data, *choices) == {"Row 3": 120}
    assert orders(data, *choices, ("item", "Réf")) == {"Vis": 120}
    with pytest.raises(ColumnsError, match="No column is headed 'Nom'"):
        orders(data, *choices, ("item", "Nom"))


def test_of_two_demands_the_user_picks_one():
    data = bolt(other=("Weekly demand", "5"))
    with pytest.raises(ColumnsError, match="demand appears twice"):
        read_whole(data, "x")
    assert orders(data, ("demand", "Annual demand")) == {"Bolt": 120}


@pytest.mark.parametrize("column", ["Shelf life", "Annual demand", "Cost", "SKU", "Product", "Holding cost"])
def test_a_table_made_for_twoitem_keeps_its_other_columns_to_itself(column):
    assert (
        read_whole(written([[*row, column if row is ROWS[0] else "0.1"] for row in ROWS]).encode(), "x").scenarios
        == EXPECTED
    )


def test_such_a_table_may_name_its_one_time_unit_in_any_header():
    scenarios = read_whole(CLEAN.replace("rate_1", "rate_1 (per year)").encode(), "x").scenarios
    assert scenarios == [each.replace({"time_unit": "year"}) for each in EXPECTED]


def grouped(*rows):
    """Each row is a scenario's name, an ordering cost and an attach rate. The items differ in their demand."""
    lines = [f"{row},{100 + place},2\n" for place, row in enumerate(rows)]
    return read_whole("".join(["scenario,ordering_cost,attach_rate,demand,rate_1\n", *lines]).encode(), "x")


@pytest.mark.parametrize(
    ("rows", "row"),
    [
        (("A,60,", "A,60,0.2", ",60,", ",60,0.2"), 4),
        (("A,60,", ",,0.2", ",60,", ",,0.2"), 4),
        (("A,60,", ",60,0.2", ",60,", ",60,0.2"), 4),
        (("A,60,", ",60,", ",,0.2"), 3),
        (("A,60,", "A,,0.2", "B,60,", "A,60,"), 5),
    ],
)
def test_a_scenario_whose_name_was_left_out_is_refused_at_its_row(rows, row):
    read = grouped(*rows, "Z,60,")
    assert [(fault.row, fault.scenario) for fault in read.faults] == [(row, "A")]
    assert read.scenarios[-1].name == "Z"


@pytest.mark.parametrize(
    "rows",
    [
        ("A,60,", ",,0.2", ",,", ",,0.2"),
        ("A,60,", ",60,0.2", ",60,0.1", ",60,"),
        ("A,60,", "A,60,0.2", "A,60,", "A,,0.2"),
        ("A,60,", ",60,", ",60,", ",60,"),
    ],
)
def test_rows_still_continue_the_scenario_above(rows):
    assert [len(scenario.items) for scenario in grouped(*rows).scenarios] == [4]


@pytest.mark.parametrize("data", [(LISTS / "repeated_row.csv").read_bytes(), bolt() + b"Bolt,900,60,10,40\n"])
def test_a_repeated_row_is_no_second_item(data):
    read = read_whole(data, "x")
    assert (read.scenarios, read.faults[0].row, "row 2" in read.faults[0].message) == ([], 3, True)
