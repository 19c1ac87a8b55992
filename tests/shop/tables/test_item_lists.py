"""Generated lists of items, in the shapes that tills and web shops save."""

import csv
import io
import random
from datetime import date, timedelta

import pandas as pd
import pytest
from click.testing import CliRunner

import twoitem
from tests.shop.tables.test_reading import workbook
from twoitem.cli import main
from twoitem.errors import TwoItemError
from twoitem.files.columns import ColumnsError
from twoitem.files.table import ReadOptions
from twoitem.shop.tables import read_upload, shop_or_error, tables_from

TODAY = date(2027, 3, 1)
PLAIN = {"Item": "Tart", "Cost": 1.2, "Price": 3.5}
SHOPS = ["Corner Shop", "Leeds", "New Street", "Lunch Box", "Max's Deli", "Shop 2", "Net Café", "Best Price"]


def shop_of(rows, sold=("Tart",), **chosen):
    frame = pd.DataFrame(rows if isinstance(rows, list) else [rows])
    return shop_or_error(tables_from(frame, options=ReadOptions(columns=tuple(chosen.items()))), sold, TODAY)


def read(row, **chosen):
    [item] = shop_of(row, **chosen).items
    return item.unit_cost, item.price, item.on_hand or 0


def instead(old, new):
    return {name: cell for name, cell in PLAIN.items() if name != old} | new


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize(
    "header",
    [
        "Name|Cost|Price [@]|In stock [@]|Low stock [@]",
        "Nombre|Coste|Precio [@]|En inventario [@]|Existencias bajas [@]",
        "Nom|Coût|Prix [@]|En stock [@]|Stock faible [@]",
        "Artikel|Einkaufspreis|Preis (@)|Bestand (@)|Mindestbestand (@)",
        "Item Name|Default Unit Cost|Price|Current Quantity @|Stock Alert Count @|New Quantity @",
        "name|supply_price|retail_price|inventory_@|reorder_point_@|restock_level_@",
        "Title|Cost per item|Variant Price|Variant Inventory Qty|Variant Compare At Price|Variant Grams",
        "Name|Cost|Sales Price|Quantity On Hand|Forecasted Quantity|Incoming",
    ],
)
def test_any_shops_name_and_any_order_of_columns(header, shop, tmp_path):
    names = header.replace("@", shop.replace(" ", "_") if "_@" in header else shop).split("|")
    columns = list(zip(names, ["Tart", 1.2, 3.5, 7, 90, 80], strict=False))
    random.Random(header + shop).shuffle(columns)
    rows = list(zip(*columns, strict=True))
    csv.writer(text := io.StringIO()).writerows(rows)
    (path := tmp_path / "items").write_bytes(workbook(List=rows) if shop == "Leeds" else text.getvalue().encode())
    [item] = shop_or_error(tables_from(path), ["Tart"], TODAY).items
    assert (item.unit_cost, item.price, item.on_hand) == (1.2, 3.5, 7)


@pytest.mark.parametrize(
    "other",
    [
        *("Stock (min)", "Stock (minimum)", "Stock [max]", "Min stock", "Stock (reorder level)", "Stock (par)"),
        *("Stock (incoming)", "Stock (on order)", "Stock alert", "Stock value", "Stock (€)", "Stock code", "In stock?"),
        *("Safety stock", "Stock (mín.)", "Bestand (Soll)", "Qty sold"),
    ],
)
def test_another_number_is_never_the_stock(other):
    assert read(PLAIN | {other: 90}) == (1.2, 3.5, 0)
    assert read(PLAIN | {other: 90, "Stock": 7}) == (1.2, 3.5, 7)


@pytest.mark.parametrize(
    "row",
    [
        *(instead("Cost", {name: 7.2}) for name in ("Cost (case of 6)", "Cost per 6", "Cost (6-pack)", "Cost/box x6")),
        *(instead("Cost", {name: 14.4}) for name in ("Cost per dozen", "Cost (doz)", "Cost (tray of 12, ex VAT)")),
        *(
            instead("Cost", {cost: 4.8, pack: 4})
            for cost in ("Cost (per case)", "Case cost", "cost_per_case", "Cost/case (£)")
            for pack in ("Pack size", "Units per case", "Case qty")
        ),
        *(instead("Cost", {name: 1.2}) for name in ("Cost (each)", "Cost (wholesale)", "Cost ex VAT", "Cost (EUR)")),
        instead("Cost", {"Cost (pence)": 120}),
        {"Item": "Tart", "Cost x6 (£)": 7.2, "Price (£)": 3.5},
        instead("Cost", {"Case cost": 9, "Unit cost": 1.2, "Shipping cost": 2}),
        instead("Price", {"Price (incl. 20% VAT)": 4.2, "Price (excl. VAT)": 3.5}),
        instead("Price", {"Price": 4.2, "Price ex tax": 3.5}),
        instead("Price", {"Gross price": 4.2, "Net price": 3.5}),
        instead("Price", {"Prix TTC": 4.2, "Prix HT": 3.5}),
        instead("Price", {"Price (inc VAT)": 3.5}),
        instead("Price", {"Sale price": None, "Regular price": 3.5}),
        instead("Price", {"Price [York]": 3.5, "Price [Hull]": 3.5, "Price [Web]": None}),
        *({"Item": "Tart", f"Cost (per {it})": 1.2, f"Price (per {it})": 3.5} for it in ("kg", "bag", "loaf", "100 g")),
    ],
    ids=lambda row: ",".join(row),
)
def test_the_cost_and_the_net_price_of_one_unit(row):
    assert read(row) == (1.2, 3.5, 0)


def test_packs():
    [item] = shop_of(PLAIN | {"Pack size": 6, "Stock (cases)": 2, "Minimum quantity (cases)": 3}).items
    assert (item.on_hand, item.minimum_quantity) == (12, 18)
    sizes = [shop_of(instead("Cost", {name: 7.2})).items[0].pack_size for name in ("Cost (box of 6)", "Cost per dozen")]
    assert sizes == [6, 1]
    with pytest.raises(TwoItemError, match=r"column Case cost: This is for a pack, whose size is not given"):
        shop_of(instead("Cost", {"Case cost": 2.4, "Pack size": None}))


@pytest.mark.parametrize(
    ("row", "answer", "stock"),
    [
        (instead("Cost", {"Inköp": 1.2}), {"unit_cost": "Inköp"}, 0),
        (instead("Cost", {"Labour cost": 1.2}), {"unit_cost": "Labour cost"}, 0),
        (instead("Cost", {"Cost per case": 2.4}), {"unit_cost (case of 2)": "Cost per case"}, 0),
        (instead("Cost", {"Cost per case": 2.4, "Inner": 2}), {"pack_size": "Inner"}, 0),
        (instead("Cost", {"Cost per bag": 1.2, "Units per case": 9}), {"unit_cost (units)": "Cost per bag"}, 0),
        (instead("Cost", {"Cost (per kg)": 6}), {"unit_cost (per 5)": "Cost (per kg)"}, 0),
        (instead("Cost", {"Cost (per tub)": 1.2}), {"unit_cost (units)": "Cost (per tub)"}, 0),
        (instead("Price", {"Price per box": 3.5, "Pack size": 2}), {"price (units)": "Price per box"}, 0),
        (PLAIN | {"Stock [critical]": 90}, {"on_hand": ""}, 0),
        (PLAIN | {"In stock [New Street]": 7}, {"on_hand": "In stock [New Street]"}, 7),
        (PLAIN | {"Quantity": 7}, {"on_hand": "Quantity"}, 7),
        (PLAIN | {"Stock (keep)": 90}, {"on_hand": ""}, 0),
        (PLAIN | {"Stock (shop)": 7, "Stock (cellar)": 9}, {"on_hand": "Stock (shop)"}, 7),
        (
            instead("Price", {"Price [York]": 4, "In stock [York]": 9, "Price [Hull]": 3.5, "In stock [Hull]": 7}),
            {"on_hand": "In stock [Hull]"},
            7,
        ),
        (
            {"Vara": "Tart", "Inköp": 1.2, "Pris": 3.5, "Saldo": 7},
            {"item": "Vara", "unit_cost": "Inköp", "price": "Pris", "on_hand": "Saldo"},
            7,
        ),
    ],
    ids=range(15),
)
def test_what_is_in_doubt_is_asked_and_every_answer_is_needed(row, answer, stock):
    assert read(row, **answer) == (1.2, 3.5, stock)
    for without in answer:
        with pytest.raises(ColumnsError, match="item_columns"):
            read(row, **{column: header for column, header in answer.items() if column != without})


def test_a_header_with_no_known_name_is_asked_about():
    data = b"Vara;Ink;Pris\nTart;1,20;3,50\n"
    with pytest.raises(ColumnsError, match="'Vara', 'Ink' and 'Pris'"):
        read_upload(data, "a", pasted=True)
    chosen = [("item", "Vara"), ("unit_cost", "Ink"), ("price", "Pris")]
    assert read_upload(data, "a", columns=chosen).items == [{"item": "Tart", "unit_cost": "1.2", "price": "3.5"}]


@pytest.mark.parametrize("option", ["Option1 Value", "Option 1 value", "variant_option_one_value", "Variation Name"])
@pytest.mark.parametrize("form", ["{} - {}", "{} ({})", "{} / {}", "[A-1] {} ({})"])
def test_variants_take_their_names_in_the_sales(option, form):
    rows = [
        ("Tart", "Default Title", "Baker", 1, 9),
        ("", "", "", "", ""),
        ("Jam", "Small", "Orchard", 2, 9),
        ("", "Large", "", 3, 9),
        ("Tea", "Regular", "", 4, 9),
        ("Tea", "Large", "", 5, 9),
        ("Milk", "1 l", "", 6, 9),
        ("Oil", "1 l", "", 7, 9),
    ]
    sold = ["Tart", form.format("Jam", "Small"), form.format("Jam", "Large"), "Tea", "Milk", form.format("Oil", "1 l")]
    header = ("Title", option, "Vendor", "Cost", "Price")
    shop = shop_of([dict(zip(header, row, strict=True), Image="a.jpg") for row in rows], sold)
    costs = dict(zip([*sold, "Tea - Large"], [1, 2, 3, 4, 6, 7, 5], strict=True))
    assert {item.name: item.unit_cost for item in shop.items} == costs
    assert [item.supplier.name for item in shop.items[:4]] == ["Baker", "Orchard", "Orchard", ""]


@pytest.mark.parametrize("cells", [{"Price": "variable"}, {"Price": 0}, {"Cost": -1}, {"Item": ""}])
def test_a_row_that_is_no_usable_item_stops_the_order_only_if_it_sells(cells):
    rows = [PLAIN, PLAIN | {"Item": "Gift box"} | cells]
    shop = shop_of(rows)
    assert [item.name for item in shop.items] == ["Tart"]
    assert ["has no sales, and is left out" in note for note in shop.notes] == [True]
    if "Item" not in cells:
        with pytest.raises(TwoItemError, match="row 2"):
            shop_of(rows, ["Tart", "Gift box"])


def test_negative_stock_is_none():
    shop = shop_of(PLAIN | {"Stock": -3})
    assert (shop.items[0].on_hand, shop.notes) == (0, ("items: a negative stock was taken as 0, for Tart.",))


def test_the_argument_and_the_flag(tmp_path):
    (sales := tmp_path / "sales.csv").write_text(
        "date,item,quantity\n" + "".join(f"{TODAY - timedelta(n)},Tart,20\n" for n in range(1, 29))
    )
    (items := tmp_path / "items.csv").write_text("Item,Ink,Price\nTart,1.2,3.5\n")
    assert twoitem.order(sales, items, today=TODAY, item_columns={"unit_cost": "Ink"}).lines.cost[0] == 24
    command = ["order", str(sales), "--items", str(items), "--today", str(TODAY)]
    asked = CliRunner().invoke(main, command)
    assert (asked.exit_code, "(--item-column)" in asked.output, "--item-column unit_cost=" in asked.output) == (1, 1, 1)
    assert "24.00" in CliRunner().invoke(main, [*command, "--item-column", "unit_cost=Ink"]).output


def test_a_minimum_stock_is_not_taken_for_a_missing_price():
    [row] = read_upload(b"Item,Cost,Stock (min)\nTart,1.2,5", "items.csv").items
    assert row == {"item": "Tart", "unit_cost": "1.2"}
