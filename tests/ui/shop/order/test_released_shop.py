"""A shop's copy in the browser, saved by the first release, and the generated sales that it was made with."""

import json

import twoitem
from tests.samples import DATA
from tests.ui.shop.order.shopkeeper import opens

STORED = (DATA / "format1" / "browser-shop.json").read_text(encoding="utf-8")
SALES = (DATA / "format1" / "browser-shop-sales.csv").read_bytes()


def cells(row, *columns):
    return tuple(row[column] for column in columns)


def test_the_shop_opens_whole():
    user = opens(STORED, file=SALES)
    items, suppliers = user.rows("items"), user.rows("suppliers")
    columns = "unit_cost", "price", "shelf_life", "pack_size", "supplier", "on_hand"
    assert cells(items["Milk"], *columns) == ("0,5", "2", "7", "4", "Dairy", "12")
    assert cells(items["Bread"], *columns, "coming") == ("1", "3", "2", "", "Bakery", "5", "33 for Tue 2 Mar")
    assert items["Jam"]["expected"].startswith("About 3")
    assert items["Jam"]["coming"] == "2 for Thu 4 Mar"
    assert cells(suppliers["Dairy"], "lead_time", "delivery_days", "ordering_cost") == ("2", "Wed, Sat", "5")
    # The milk was overruled. Fifteen jars are for one branch's sales, as the saved reading says.
    user.shows("Placed, for Tuesday 2 March: 1 item. Value: 33.00 €.", "15 packs of Milk and 15 units of Jam")
    assert "Odd sales that the forecast leaves out (all kept)" in [each.label for each in user.app.get("expander")]


def test_the_shop_is_stored_again_with_its_events_and_its_reading():
    user = opens(STORED, file=SALES)
    user.edit("items", {"Jam": {"price": "5"}})
    before, after = (json.loads(text)["tables"] for text in (STORED, user.remembered))
    for part in ("suppliers", "events", "overruled", "currency"):
        assert after[part] == before[part]
    assert after["reading"] == before["reading"] | {"format": 1}


def test_a_shop_that_added_up_its_sizes_and_branches_goes_on_doing_so():
    sales, book, stored = (DATA / "format1" / f"sizes-{end}" for end in ("sales.csv", "shop.xlsx", "shop.json"))
    lines = twoitem.order(sales, book, today="2027-03-01").lines
    assert lines[["item", "quantity"]].to_numpy().tolist() == [["Milk", 25]]
    user = opens(stored.read_text(encoding="utf-8"), file=sales.read_bytes())
    user.edit("items", {"Milk": {"price": "4"}})
    opens(user.remembered, file=sales.read_bytes()).shows("25 units of Milk")


def test_the_workbook_brings_that_reading_to_a_file_that_is_already_open():
    user = opens(file=(DATA / "format1" / "sizes-sales.csv").read_bytes())
    user.click("All together")
    assert list(user.rows("items")) == ["Milk - Regular", "Milk - Large"]
    user.open_menu("menu-Shop")
    user.upload("shop.xlsx", (DATA / "format1" / "sizes-shop.xlsx").read_bytes(), "Open a saved workbook")
    user.shows("25 units of Milk")
    assert list(user.rows("items")) == ["Milk"]
