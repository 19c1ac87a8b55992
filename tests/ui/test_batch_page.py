"""The Batch page: its choice of columns, its results and its list of problems."""

import pytest

from tests.samples import ROOT, YOGHURT, records
from tests.ui.driver import Session
from twoitem.files.batch.columns import batch_rows
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_1

LISTS = ROOT / "tests" / "data" / "lists"
HEADER = "SKU,Annual demand,Ordering cost,Holding cost\n"


def uploaded(data):
    user = Session("batch")
    user.upload("list.csv", data)
    return user


def orders(user):
    return {row["scenario"]: float(row["order_quantity"]) for row in records(user.download("Policies (CSV)"))}


def test_unknown_headers_and_units_are_chosen_on_the_page():
    user = uploaded("Réf,Ventes (lakh),Passation,Stockage\nVis,1.2,60,10\n".encode())
    user.shows("needs the columns demand, ordering_cost and rate_1")
    for label, header in {"Item": "Réf", "Demand": "Ventes", "Ordering": "Passation", "Holding": "Stockage"}.items():
        user.choose(label, header)
    user.shows("'lakh' is not understood")
    user.type("Unit of demand", "5)(")
    user.type("Unit of demand", "thousands per year")
    assert orders(user) == {"Vis": pytest.approx(120)}
    user.click("Use another file")
    user.upload("list.csv", (LISTS / "plain_list.csv").read_bytes())
    assert orders(user) == pytest.approx({"Bolt": 120, "Nut": 489.898})


def test_a_column_that_was_matched_by_name_can_be_given_a_unit():
    user = uploaded((LISTS / "percent_as_fraction.csv").read_bytes())
    user.shows("could mean 25% of the unit cost")
    user.type("Unit of holding cost", "fraction of cost")
    assert orders(user) == {"Bolt": pytest.approx(120)}


def test_results_are_numbers_so_that_they_sort():
    table = uploaded(f"{HEADER}A,86400,60,10\nB,21600,60,10\n".encode()).app.dataframe[0].value
    assert list(table.sort_values("Order q (units)")["Scenario"]) == ["B", "A"]
    assert set(table.select_dtypes(exclude="number")) == {"open", "Scenario", "Item", "Time unit"}


@pytest.mark.parametrize("count", [100, 101])
def test_the_list_of_problems_says_when_it_stops(count):
    user = uploaded((HEADER + "".join(f"A{number},1200,-1,10\n" for number in range(count))).encode())
    assert len(user.table("Problems")) == 100
    assert (f"first 100 of {count} problems" in user.words) == (count > 100)


def test_a_scenario_with_a_long_empty_shelf_has_the_advised_order_first_and_in_a_file_of_its_own():
    user = uploaded(csv_bytes(batch_rows([EXAMPLE_1, YOGHURT])))
    table = user.app.main.get("dataframe")[0].value[::2]
    assert [answer.partition(":")[0] for answer in table["Answer"]] == ["", "Advised", "Not advised"]
    assert table["Profit"].round(2).fillna(0).tolist() == [0, 45.86, 14.30]
    user.shows("that order is not advised", "Sold out 96.6%")
    assert orders(user) == pytest.approx({"Example 1": 203.15, "Breakfast": 366.92}, abs=0.01)
    advised = [(row["item"], row["selling_period"][:4]) for row in records(user.download("Every item in stock"))]
    assert advised == [("Yoghurt", "5.47"), ("Granola", "5.47")]
