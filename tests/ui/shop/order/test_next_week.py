"""What the browser and the workbook keep, and what becomes of it as days pass."""

import json
from datetime import timedelta

import pytest

from tests.shop.order.samples import history
from tests.ui.driver import Session
from tests.ui.shop.order.shopkeeper import COSTS, MONDAY, opens, sales, sheet, with_costs
from twoitem.shop.order.rule import order_for
from twoitem.shop.tables import ShopTables, shop_or_error
from twoitem.ui.shop import changes, upkeep
from twoitem.ui.shop.memory import Stored

NEXT_MONDAY = MONDAY + timedelta(7)
SAVED = Stored(ShopTables(items=[{"item": name, **cells} for name, cells in COSTS.items()]), MONDAY).text()


def tables_in(stored):
    return json.loads(stored)["tables"]


def test_last_weeks_count_is_only_an_estimate_until_it_is_typed_again():
    user = with_costs()
    user.edit("items", {"Milk": {"on_hand": "75"}, "Jam": {"unit_cost": "1", "price": "2"}})
    user = opens(user.remembered, NEXT_MONDAY, sales(NEXT_MONDAY, {"Milk": 10, "Bread": 20, "Tea": 1}))
    user.shows(
        "Not ordered: Tea (no cost or price).", "Not in this sales file, so not ordered: Jam.", "3 packs of Milk"
    )
    milk = user.rows("items")["Milk"]
    assert (milk["on_hand"], milk["expected"]) == ("", "About 5 (was 75 on Mon 1 Mar)")
    user.edit("items", {"Milk": {"on_hand": "75"}})
    assert (user.rows("items")["Milk"]["expected"], sheet(user)) == ("Counted today", {"Bread": "20"})
    user.edit("items", {"Milk": {"on_hand": ""}})
    assert user.rows("items")["Milk"]["expected"] == milk["expected"]


def test_a_lot_of_stock_is_not_counted_again_on_a_later_day_by_the_browser_or_the_workbook():
    user = with_costs()
    user.expand("Stock by delivery")
    lots = {"1": ("50", -3), "2": ("30", 2)}
    user.edit(
        "stock",
        {
            row: {"item": "milk", "quantity": quantity, "delivery_date": str(MONDAY + timedelta(day))}
            for row, (quantity, day) in lots.items()
        },
    )
    assert sheet(user) == {"Bread": "20"}
    workbook = user.download("Save as a workbook", "menu-Shop")
    elsewhere = opens(today=NEXT_MONDAY)
    elsewhere.open_menu("menu-Shop")
    elsewhere.upload("shop.xlsx", workbook, "Open a saved")
    for later in (opens(user.remembered, NEXT_MONDAY), elsewhere):
        assert later.rows("items")["Milk"]["expected"] == "About 10 (was 50 on Mon 1 Mar)"
        assert sheet(later) == {"Bread": "20", "Milk": "12"}


def test_nothing_is_stored_before_the_browser_has_been_read_and_then_nothing_is_lost():
    user = Session("order")
    user.upload("sales.csv", sales())
    user.edit("items", {"Jam": {"unit_cost": "7"}})
    assert user.remembered is None
    # A browser sends its last report again to a restarted server.
    user.browser_reports(SAVED, MONDAY, session="an earlier one")
    assert user.remembered is None
    user.browser_reports(SAVED, MONDAY)
    assert [row["unit_cost"] for row in tables_in(user.remembered)["items"]] == ["1", "0,5", "7"]


def test_a_tab_follows_another_without_answering_and_forgets_with_it():
    user = opens(SAVED)
    user.browser_reports(SAVED.replace("0,5", "0,6"), MONDAY)
    assert (user.rows("items")["Milk"]["unit_cost"], user.remembered) == ("0,6", None)
    user.browser_reports(None, MONDAY)
    user.shows("Bring your sales")
    assert not user.remembered


@pytest.mark.parametrize(
    ("stored", "fault", "message"),
    [
        ("{not json", "", "cannot be read"),
        (SAVED.replace('"format":2', '"format":3'), "", "cannot be read"),
        (None, "blocked", "does not let the page remember"),
        (None, "full", "no room left"),
    ],
    ids=["junk", "newer", "blocked", "full"],
)
def test_a_storage_that_fails_gets_a_message_and_loses_nothing_typed(stored, fault, message):
    user = with_costs()
    user.browser_reports(stored, MONDAY, fault)
    user.shows(message, "3 packs of Milk")


def test_the_sample_leaves_the_users_shop_and_its_reading_alone():
    user = Session("order")
    user.browser_reports(SAVED.replace('"reading":{}', '"reading":{"item":"product"}'), MONDAY)
    user.click("Try the sample")
    user.edit("items", {"Bread": {"unit_cost": "0.1"}})
    assert (list(user.rows("items")).count("Milk"), user.remembered) == (0, None)
    user.click("Use another file")
    user.upload("sales.csv", sales().replace(b"item", b"product"))
    tables = tables_in(user.remembered)
    assert (tables["items"][0]["unit_cost"], len(tables["items"]), tables["reading"]["item"]) == ("1", 3, "product")


def test_forgetting_asks_first_and_a_trial_of_another_date_drops_nothing():
    user = with_costs()
    user.click("Mark as placed")
    user.expand("Today's date")
    user.type("Today", MONDAY + timedelta(400), "date_input")
    user.shows("You set this date yourself")
    user.click("Use another file")
    user.upload("sales.csv", sales(MONDAY + timedelta(400)))
    user.open_menu("menu-Shop")
    user.click("Forget my shop")
    assert len(tables_in(user.remembered)["placed"]) == 2
    user.open_menu("menu-Shop")
    user.click("Yes, forget it")
    user.shows("Order on Monday 1 March", "Bring your sales")
    assert user.remembered == ""


def test_only_rows_that_can_no_longer_matter_are_dropped():
    def rows(item, *days):
        return [upkeep.delivery_row(item, 1, MONDAY + timedelta(day)) for day in days]

    counted = {"on_hand": "5", "counted": str(MONDAY - timedelta(7))}
    items = [{"item": "Milk", "shelf_life": "3", **counted}, {"item": "Jam", **counted}, {"item": "Tea"}]
    kept = [*rows("Milk", -59, -10, 1), *rows("Jam", -7), *rows("Tea", -300), {"item": "Half typed"}]
    tables = ShopTables(items, placed=[*rows("Milk", -60), *rows("Jam", -8), *rows("Tea", -400), *kept])
    tables.overruled = rows("Milk", -1, 0)
    upkeep.drop_old_rows(tables, MONDAY)
    assert (tables.placed, tables.overruled) == (kept, rows("Milk", 0))


def test_counting_an_item_out_does_not_forget_that_it_went_unsold():
    item = {"item": "Lamb", "unit_cost": "1", "price": "2", "shelf_life": "1", "on_hand": "0", "counted": str(MONDAY)}
    placed = [upkeep.delivery_row("Lamb", 6, MONDAY - timedelta(ago)) for ago in range(3, 11)]
    upkeep.drop_old_rows(tables := ShopTables([item], placed=placed), MONDAY)
    sold = history([[6] * 56 + [0] * 10, [30] * 66], names=["Lamb", "Rice"], end=MONDAY)
    found = order_for(sold, shop_or_error(tables, sold.names, MONDAY), MONDAY)
    assert found.rows[0].quantity == 0
    assert "deliveries show stock" in found.warnings[0]


def test_an_older_workbook_does_not_replace_a_newer_count():
    tables = ShopTables([{"item": "Milk", "on_hand": "5", "counted": str(NEXT_MONDAY)}])
    older = ShopTables([{"item": "milk", "on_hand": "9", "counted": str(MONDAY), "price": "2"}])
    changes.add(tables, older, NEXT_MONDAY, {})
    assert tables.items == [{"item": "Milk", "on_hand": "5", "counted": str(NEXT_MONDAY), "price": "2"}]


def test_another_user_of_the_server_sees_nothing_of_the_shop():
    with_costs().shows("20 units of Bread")
    assert not any(row["unit_cost"] for row in opens().rows("items").values())
