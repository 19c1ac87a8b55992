"""Files that differ from the shop, undoing what replaced its tables, and the workbook as its second copy."""

import base64
import json

import pytest

from tests.ui.driver import Session
from tests.ui.shop.order.shopkeeper import MONDAY, opens, sales, with_costs
from twoitem.shop.tables import ShopTables, read_upload, shop_workbook
from twoitem.ui.shop.changes import Change, add


def stored(user):
    return json.loads(user.remembered)["tables"]


def costs(user):
    return {row["item"]: row["unit_cost"] for row in stored(user)["items"] if "unit_cost" in row}


def open_workbook(user, data, name="old.xlsx"):
    user.open_menu("menu-Shop")
    user.upload(name, data, "Open a saved")


def press(user, label):
    user.app.session_state["menu-Shop"] = True
    user.click(label)


@pytest.fixture(scope="module")
def old_workbook():
    """It has the cost of Jam, and two lines of an order placed."""
    user = with_costs()
    user.edit("items", {"Jam": {"unit_cost": "4"}})
    user.click("Mark as placed")
    return base64.b64decode(user.sent_to("save_file")[0]["contents"])


def test_placing_an_order_saves_a_workbook_that_has_it(old_workbook):
    saved = read_upload(old_workbook, "shop.xlsx")
    assert {row["item"]: row["quantity"] for row in saved.placed} == {"Bread": "20", "Milk": "12"}


@pytest.mark.parametrize(
    ("answer", "expected", "placed"),
    [
        ("Cancel", {"Bread": "1.2", "Milk": "0,5"}, 0),
        ("Keep mine", {"Bread": "1.2", "Milk": "0,5", "Jam": "4"}, 0),
        ("Use the file", {"Bread": "1", "Milk": "0,5", "Jam": "4"}, 2),
    ],
)
def test_an_old_workbook_changes_nothing_until_the_user_has_chosen(old_workbook, answer, expected, placed):
    user = with_costs()
    user.edit("items", {"Bread": {"unit_cost": "1.2"}})
    before = stored(user)
    open_workbook(user, old_workbook)
    user.shows("Bread, cost: 1.2 here, 1 in the file", "2 lines of orders placed that your shop does not have")
    assert "Milk, cost" not in user.words
    assert stored(user) == before
    press(user, answer)
    assert costs(user) == expected
    assert len(stored(user)["placed"]) == placed
    if answer != "Cancel":
        user.click("Undo opening old.xlsx")
    assert stored(user) == before


def test_an_empty_shop_offers_its_workbook_takes_it_unasked_and_can_be_empty_again(old_workbook):
    user = Session("order")
    user.browser_reports(None, MONDAY)
    user.click("Open my workbook")
    assert user.find("file_uploader", "Open a saved")
    open_workbook(user, old_workbook)
    user.shows("Your shop of 3 items is here")
    press(user, "Undo opening")
    assert ShopTables.from_json(stored(user)) == ShopTables()


@pytest.mark.parametrize("file", [sales(), b"date,item,units\n2027-02-01,Milk,3\n"], ids=["weeks", "one day"])
def test_sales_are_not_opened_as_a_workbook(file):
    user = with_costs()
    before = user.remembered
    open_workbook(user, file, "till.csv")
    assert user.app.main.get("error")[0].value.startswith("till")
    assert user.remembered == before


def test_undoing_a_paste_keeps_what_was_typed_and_placed_since():
    user = with_costs()
    user.open_menu("menu-Paste")
    user.app.session_state["menu-Paste"] = True
    user.type("Cells from", "Item,Cost,Stock\nBread,2,5\nMilk,0.9,\nTea,1,", "text_area")
    user.app.session_state["menu-Paste"] = True
    user.click("Add these rows")
    user.edit("items", {"Milk": {"unit_cost": "0.7"}})
    user.click("Mark as placed")
    user.click("Undo the paste")
    assert (costs(user), len(stored(user)["placed"])) == ({"Bread": "1", "Milk": "0.7"}, 2)
    assert list(user.rows("items")) == ["Bread", "Milk", "Jam"]
    assert user.rows("items")["Bread"]["on_hand"] == ""


def test_a_paste_straight_into_the_table_and_a_removal_can_be_undone():
    user = with_costs()
    user.click("Mark as placed")
    user = opens(user.remembered, file=sales(a_day={"Bread": 20, "Jam": 2}))
    user.edit("items", {"Bread": {"unit_cost": "8", "price": "9"}})
    user.expand("Rename or remove")
    user.click("Remove")
    assert (costs(user), len(stored(user)["placed"])) == ({"Bread": "8"}, 1)
    user.click("Undo the removal")
    user.click("Undo the change of 2 cells")
    assert (costs(user), len(stored(user)["placed"])) == ({"Bread": "1", "Milk": "0,5"}, 2)


def test_an_order_that_was_topped_up_since_is_a_conflict_and_a_later_count_is_not():
    first = {"item": "Milk", "quantity": "10", "delivery_date": "2027-03-02"}
    mine = ShopTables([{"item": "Milk", "on_hand": "5", "counted": "2027-02-20"}], placed=[first, first])
    file = ShopTables([{"item": "milk", "on_hand": "9"}], placed=[first])
    conflicts = add(mine, file, MONDAY, {}, keep_mine=True)
    assert conflicts == ["Milk, line of an order placed for 2027-03-02: 10 and 10 here, 10 in the file"]
    assert (mine.items, mine.placed) == ([{"item": "Milk", "on_hand": "9", "counted": str(MONDAY)}], [first, first])


def test_the_sheet_of_an_order_placed_does_not_hide_its_top_up():
    first = {"item": "Milk", "quantity": "10", "delivery_date": "2027-03-02"}
    mine = ShopTables(placed=[first, first | {"quantity": "4"}])
    add(mine, ShopTables(stock=[first | {"item": "milk"}, first | {"item": "Jam"}]), MONDAY, {})
    assert ([row["item"] for row in mine.stock], len(mine.placed)) == (["Jam"], 2)


def test_a_cell_that_was_emptied_since_the_workbook_is_a_conflict():
    milk = {"item": "Milk", "unit_cost": "1"}
    saved = read_upload(shop_workbook(ShopTables([milk | {"shelf_life": "1"}])), "old.xlsx")
    conflicts = add(mine := ShopTables([dict(milk)]), saved, MONDAY, {}, keep_mine=True)
    assert (conflicts, mine.items) == (["Milk, shelf life: empty here, 1 in the file"], [milk])


def test_a_lot_is_taken_back_even_after_it_was_dated_overnight():
    lot = {"item": "Milk", "quantity": "10", "delivery_date": "2027-03-01"}
    tables = ShopTables(stock=[lot | {"counted": "2027-03-01"}])
    Change("the paste", ShopTables(), ShopTables(stock=[lot])).undo(tables)
    assert tables.stock == []
