"""A shop's tables from files, DataFrames and pasted text, and the workbook that saves them."""

import io
from copy import deepcopy
from datetime import date, datetime

import pandas as pd
import pytest
from openpyxl import Workbook, load_workbook

from tests.samples import ROOT
from twoitem.errors import TwoItemError
from twoitem.files.table import ReadOptions
from twoitem.shop.tables import (
    COLUMNS,
    ShopTables,
    checked_shop,
    read_upload,
    shop_or_error,
    shop_workbook,
    tables_from,
)

MONDAY = date(2027, 1, 4)
LAMB = {"item": "Lamb", "unit_cost": "4.5", "price": "1200"}
SAVED = ShopTables(
    items=[
        {"item": "=1+1", "unit_cost": "1.25", "price": "2,5", "counted": "2027-01-04", "supplier": "<r>x</r>"},
        {"item": "007", "unit_cost": "cheap", "price": "1,234", "shelf_life": "3", "deterioration": "2%"},
        {"item": "Crème", "rate_1": "0.01", "break_1": "2", "rate_2": "0.02", "break_2": "4", "rate_3": "0.04"},
    ],
    suppliers=[{"supplier": "<r>x</r>", "lead_time": "2", "order_days": "mon thr", "minimum_order_value": "50"}],
    stock=[{"item": "007", "quantity": "-3", "delivery_date": "05/01/2027"}],
    placed=[{"item": "=1+1", "quantity": "12", "delivery_date": "2027-01-06"}],
    overruled=[{"item": "=1+1", "quantity": "0", "delivery_date": "2027-01-08"}],
    events=[{"date": "2027-01-09", "until": "2027-02-30", "event": "expect", "item": "Crème", "factor": "1.5"}],
    reading={"time": ["Paid at"], "order": True},
    currency="€",
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def file(name, content):
    with open(name, "wb") as written:
        written.write(content.encode() if isinstance(content, str) else content)
    return name


def paste(text):
    return read_upload(text.encode(), "The pasted text", pasted=True)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "item,unit_cost,price\nLamb,4.5,1200\n",
        "Our items\n\nITEM;Cost (€);Price (€)\nLamb;4,50;1.200\n",
        'Product,Selling price,Unit cost\nLamb,"$1,200.00",$4.50\n',
        "```\nitem\tunit_cost\tprice\n\t€\t€\nLamb\t4.5\t1200\n```\n",
        workbook(Notes=[["Hello"]], Sheet2=[[], [None, "Item", "Cost", "Price"], [None, "Lamb", 4.5, 1200]]),
        workbook(Stock=[["Item", "Cost", "Price"], ["Lamb", 4.5, 1200]]),
    ],
    ids=range(6),
)
def test_items_as_people_save_them(content):
    assert tables_from(file("items", content)).items == [LAMB]


@pytest.mark.parametrize("table", COLUMNS)
def test_every_label_is_read_as_its_column(table):
    sheets = {
        "items": [["item", "price"]],
        table: [[each.label for each in COLUMNS[table].values()], [*COLUMNS[table]]],
    }
    assert read_upload(workbook(**sheets), "a.xlsx").rows(table) == [{key: key for key in COLUMNS[table]}]


def test_data_frames():
    items = pd.DataFrame({"item": [1001.0, 7.0], "unit_cost": [0.1 + 0.2, 2], "price": 5, "shelf_life": [None, 3]})
    stock = pd.DataFrame({"item": [7], "quantity": [4], "delivery_date": pd.to_datetime(["2027-01-05 08:00"])})
    events = pd.DataFrame({"date": [date(2027, 1, 6)], "event": "closed", "until": pd.NaT, "item": pd.NA})
    tables = tables_from(items.set_index("item"), stock, events)
    assert tables.items[0] == {"item": "1001", "unit_cost": "0.3", "price": "5"}
    assert tables.stock == [{"item": "7", "quantity": "4", "delivery_date": "2027-01-05"}]
    assert tables.events == [{"date": "2027-01-06", "event": "closed"}]


def test_optional_tables_may_be_empty():
    items = pd.DataFrame([LAMB])
    for empty in (pd.DataFrame(), file("a", ""), file("b", "item,quantity\n"), file("c", workbook(Sheet1=[]))):
        assert tables_from(items, empty) == ShopTables([LAMB])


def test_a_problem_names_its_file_row_column_value_and_remedy():
    tables = tables_from(file("a.csv", "Title\n\nItem,Cost,Price\nHam,1,2\n\nLamb,-4,9\n"))
    with pytest.raises(TwoItemError, match=r"^a.csv: row 6, column Cost: Cost cannot be -4. Use 0 or more.$"):
        shop_or_error(tables, ["Ham", "Lamb"], MONDAY)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("item,unit_cost,prize\nLamb,1,2", "needs the column price. Is it 'prize'?"),
        ("item,unit_cost,price,Price\nLamb,1,2,3", "price appears twice"),
        ("item,unit_cost,price\nLamb,1,5,2", "row 2 has more cells"),
        ("item,unit_cost,price\n", "there are no items"),
        ("Lamb,1,2", "no header row"),
        (workbook(items=[["item", "unit_cost", "price"], ["Lamb", 1, "=B2*2"]]), "never computed"),
        ("item;unit_cost;price\nLamb;1;1.250", "could mean 1.25 or 1250. Write 1.2500 or 1250"),
        (workbook(items=[[*LAMB, "Spoilage %"], ["Lamb", 1, 2, 0.02]]), "could mean 0.02% or 2%"),
        ("item,cost (per pack),price\nLamb,1,2", "how many units"),
        ("item,unit_cost,price,Lead time (thousands)\nLamb,1,2,3", "Use 365 or less"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_is_refused(content, words):
    with pytest.raises(TwoItemError, match=f"^items.*{words}"):
        shop_or_error(tables_from(file("items", content)), ["Lamb"], MONDAY)


def test_a_unit_in_a_header_applies_to_its_column():
    tables = tables_from(file("a", "item,cost (£),price,Shelf life (weeks),Spoilage %\nLamb,1,2,2,0.5"))
    shop = shop_or_error(tables, ["Lamb"], MONDAY)
    assert (shop.items[0].shelf_life, shop.items[0].deterioration, shop.currency) == (14, 0.005, "£")


def test_times_and_rates_are_converted_as_everywhere_else():
    written = "item,cost,price,shelf_life,Spoilage,rate_1 (per year)\nLamb,1,2,6 months,7% a week,730.5"
    [item] = shop_or_error(tables_from(file("a", written)), ["Lamb"], MONDAY).items
    assert (item.shelf_life, item.deterioration, item.holding.rates) == (182, 0.01, (2,))


def test_an_unknown_column_is_noted_with_the_nearest():
    assert tables_from(file("a", "item,unit_cost,price,shelf_lfe,colour\nLamb,1,2,3,red")).notes == [
        "a: the unknown column 'shelf_lfe' was ignored. Did you mean 'shelf_life'?",
        "a: these columns are unknown and were ignored: 'colour'.",
    ]


@pytest.mark.parametrize(
    ("other", "day_first", "expected"),
    [
        ("30/12/2026", None, "2027-01-05"),
        ("12/30/2026", None, "2027-05-01"),
        ("2026-12-30", None, "05/01/2027"),
        ("Dec 30 2026", None, "05/01/2027"),
        ("2026-12-30", True, "2027-01-05"),
    ],
)
def test_the_other_dates_settle_day_and_month(other, day_first, expected):
    events = file("events", f"date,event\n05/01/2027,closed\n{other},closed\n")
    tables = tables_from(pd.DataFrame([LAMB]), events=events, options=ReadOptions(day_first=day_first))
    assert tables.events[0]["date"] == expected


def test_a_year_of_two_digits_comes_last():
    year = date.today().year
    assert paste(f"Date\tEvent\n28.12.{year % 100}\tclosed").events == [{"date": f"{year}-12-28", "event": "closed"}]


def test_pasted_cells():
    assert paste("Lamb\t4,50 €\t1200\r\n\t\t\r\n").items == [LAMB]
    with_header = paste("Price\tItem\tCost\tHue\n1200\tLamb\t4.5\tred")
    assert with_header.items == [LAMB]
    assert with_header.notes == ["The pasted text: these columns are unknown and were ignored: 'Hue'."]
    assert paste(" \n").items == []
    for text in ("4.5\t9\n1\t2", "Lamb 4.5 9"):
        with pytest.raises(TwoItemError, match="needs each item's name"):
            paste(text)


@pytest.mark.parametrize(
    "text",
    [
        "Item|Cost|Price\nLamb|4.5|1200",
        "| Item | Cost | Price |\n|---|--:|--:|\n| Lamb | 4.5 | 1200 |",
        "Lamb|4,50|1200",
        "| Lamb | 4.5 | 1200 |",
    ],
)
def test_a_paste_may_have_bars_between_its_cells(text):
    assert paste(text).items == [LAMB]


@pytest.mark.parametrize("header", ["", "Item;Cost;Price\n"])
@pytest.mark.parametrize("delimiter", ";\t")
def test_a_pasted_number_that_could_be_two_is_asked_about_as_in_a_file(header, delimiter):
    tables = paste(f"{header}Sofa;1.200;1.900".replace(";", delimiter))
    shop, problems = checked_shop(deepcopy(tables), ["Sofa"], MONDAY)
    assert (shop.items, problems[0].message) == ((), "This could mean 1.2 or 1200. Write 1.2000 or 1200.")
    for kept in (ShopTables.from_json(tables.to_json()), read_upload(shop_workbook(tables), "shop.xlsx")):
        assert (kept, checked_shop(kept, ["Sofa"], MONDAY)[0].items) == (tables, ())
    settled = paste(f"{header}Sofa;1.200;1.900\nLamp;9,50;20".replace(";", delimiter))
    assert settled.items[0] == {"item": "Sofa", "unit_cost": "1200", "price": "1900"}


def test_the_chosen_encoding_holds_for_a_small_table_of_stock():
    stock = file("stock", "item,quantity,date\nYoğurt,2,2027-01-05".encode("cp1254"))
    assert tables_from(pd.DataFrame([LAMB]), stock, options=ReadOptions("cp1254")).stock[0]["item"] == "Yoğurt"


def test_an_upload_says_which_table_it_held_and_has_its_terms_moved():
    upload = read_upload(b"item,cost,supplier,lead time\nLamb,4,Butcher,2\n", "a.csv")
    assert upload.items == [{"item": "Lamb", "unit_cost": "4", "supplier": "Butcher"}]
    assert (upload.suppliers, list(upload.origins)) == ([{"supplier": "Butcher", "lead_time": "2"}], ["items"])
    assert list(read_upload(b"date,event,item,units\n2027-01-05,expect,Lamb,4", "a.csv").origins) == ["events"]


def test_a_hand_made_workbook_holds_all_three_tables():
    path = file(
        "shop.xlsx",
        workbook(
            Events=[["Date", "Event"], [datetime(2027, 1, 6), "closed"]],
            Items=[list(LAMB), ["Lamb", 4.5, 1200]],
            Stock=[["item", "quantity", "delivery_date"], ["Lamb", 2, 46392]],
        ),
    )
    tables = tables_from(path)
    assert tables == tables_from(path, path, path)
    assert (tables.items, tables.events, tables.notes) == ([LAMB], [{"date": "2027-01-06", "event": "closed"}], [])
    assert shop_or_error(tables, ["Lamb"], MONDAY).items[0].stock[0].delivery_date == date(2027, 1, 5)
    assert tables_from(path, stock=pd.DataFrame()).stock == []


def test_the_workbook_restores_everything_valid_or_not():
    long_reading = ShopTables(reading={"keep-Shop": [" a b "] * 9000})
    for tables in (SAVED, long_reading):
        restored = read_upload(shop_workbook(tables), "shop.xlsx")
        assert (restored, restored.notes) == (tables, [])


def test_the_workbook_can_be_edited_in_a_spreadsheet():
    book = load_workbook(io.BytesIO(shop_workbook(SAVED)))
    items = book["items"]
    assert [(items[cell].value, items[cell].data_type) for cell in ("A2", "A3", "B2")] == [
        ("=1+1", "s"),
        ("007", "s"),
        (1.25, "n"),
    ]
    items.append(["Lamb", 4.5, 1200])
    book.save("edited.xlsx")
    assert tables_from("edited.xlsx").items == [*SAVED.items, LAMB]
    book["settings"]["B1"] = 3
    book.save("later.xlsx")
    with pytest.raises(TwoItemError, match=r"format '3'.*Upgrade"):
        tables_from("later.xlsx")


def test_a_workbook_of_format_1_opens_whole():
    restored = tables_from(ROOT / "tests" / "data" / "format1" / "shop.xlsx")
    assert restored.reading.pop("format") == 1
    assert (restored, restored.notes) == (SAVED, [])
