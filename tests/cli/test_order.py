"""``twoitem order``, on steady sales for which the order can be worked out by hand."""

import csv
import io
import json
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from twoitem.cli import main
from twoitem.shop.tables import ShopTables, shop_workbook, tables_from

CONTRACT = (
    "supplier,item,order_date,delivery_date,packs,quantity,cost,on_hand,on_order,covers_until,"
    "expected_sales,expected_waste,chance_of_running_out"
)
DAYS = [date(2027, 1, 4) - timedelta(ago) for ago in range(56, 0, -1)]


@pytest.fixture(autouse=True)
def steady_shop(folder):
    """Each day sells 10 of lamb and 4 of tea. Today's lamb is in stock, and tea for weeks."""
    Path("sales.csv").write_text("date,Lamb,Tea\n" + "".join(f"{day},10,4\n" for day in DAYS))
    Path("items.csv").write_text(
        "item,unit_cost,price,on_hand,pack_size,supplier\nlamb,4.1,9,10,5,Butcher\ntea,1,2,99,,Grocer\n"
    )


def order(*flags, items="items.csv", status=0):
    result = CliRunner().invoke(main, ["order", "sales.csv", "--items", items, "--today", "2027-01-04", *flags])
    assert result.exit_code == status, result.output
    return result


def test_csv_json_and_xlsx_have_every_item():
    written = order("--format", "csv").stdout
    assert written.startswith(CONTRACT)
    order("--output", "order.xlsx")
    forms = [
        list(csv.DictReader(io.StringIO(written))),
        json.loads(order("--format", "json").stdout),
        pd.read_excel("order.xlsx").to_dict("records"),
    ]
    for rows in forms:
        found = [
            (row["item"], float(row["quantity"]), float(row["cost"]), str(row["delivery_date"])[:10]) for row in rows
        ]
        assert found == [("Lamb", 10, 41, "2027-01-05"), ("Tea", 0, 0, "2027-01-05")]


def test_the_table_is_by_supplier_and_notes_go_to_standard_error():
    Path("items.csv").write_text("item,unit_cost,price,on_hand,pack_size,supplier\nlamb,4.1,9,10,5,Butcher\n")
    result = order()
    assert "\nButcher\n  Order today, for Tuesday: 2 packs of Lamb. Value: 41.00.\n" in result.stdout
    assert "Note: Tea is not ordered" in result.stderr
    assert "56 days" in result.stderr.strip().splitlines()[0]
    assert "Tea" not in result.stdout


def test_a_table_without_costs_says_so():
    Path("items.csv").write_text("item,unit_cost,price\nlamb,,9\n")
    result = order()
    assert ("No item can be ordered" in result.stdout, "it has no cost" in result.stderr) == (True, True)


def test_an_earlier_sheet_as_stock_is_not_ordered_again():
    order("--sheet", "--output", "sheet.csv")
    assert order("--sheet", "--stock", "sheet.csv").stdout == "Nothing to order.\n"


def test_the_sheet_from_a_saved_workbook_uses_its_reading_and_currency():
    rows = (f"{day},{shop},Lamb,{units}\n" for day in DAYS for shop, units in (("North", 10), ("South", 15)))
    Path("sales.csv").write_text("date,shop,item,units\n" + "".join(rows))
    reading = {"where": "shop", "keep-shop": ["North"]}
    tables = ShopTables(tables_from("items.csv").items, reading=reading, currency="€")
    Path("shop.xlsx").write_bytes(shop_workbook(tables))
    assert (
        order("--sheet", "--format", "csv", "--supplier", "butcher", items="shop.xlsx").stdout_bytes
        == (
            "\ufeffSupplier,Item,Packs,Pack size,Units,Unit cost (€),Value (€),Order date,Delivery date\r\n"
            "Butcher,Lamb,2,5,10,4.10,41.00,2027-01-04,2027-01-05\r\n"
            "Butcher,Total,,,,,41.00,,\r\n"
        ).encode()
    )
    assert "Lamb: 3 packs of 5" in order("--sheet", "--where", "shop=South", items="shop.xlsx").stdout


def test_old_sales_end_the_output_with_a_warning():
    assert order("--today", "2027-06-01").stderr.splitlines()[-1].startswith("Warning: ")


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--events", "events.csv"], 1, "Error: events.csv: row 2, column event: 'closd' is no known event."),
        (["--stock", "absent.csv"], 1, "absent.csv: cannot read it"),
        (["--supplier", "Bucher"], 1, "Did you mean 'Butcher'?"),
        (["--today", "03/04/2027"], 2, "Write 2027-03-04 or 2027-04-03"),
        (["--output", "items.csv"], 2, "one of the input files"),
        (["--sheet", "--format", "json"], 2, "no JSON form"),
    ],
)
def test_bad_input_writes_no_order(flags, status, words):
    Path("events.csv").write_text("date,event\n2027-01-05,closd\n")
    result = order(*flags, status=status)
    assert (result.stdout, words in result.stderr) == ("", True)
