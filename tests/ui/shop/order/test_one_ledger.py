"""The page and ``twoitem.order`` know the same stock, through counts, deliveries, saving and opening."""

import io
import json
import random
import tempfile
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

import twoitem
from tests.ui.shop.order.shopkeeper import MONDAY, opens, sales, sheet
from twoitem.shop.order.rule import order_for
from twoitem.shop.sales.history import Periods, Sales
from twoitem.shop.tables import ShopTables, read_upload, shop_or_error, shop_workbook
from twoitem.ui.shop import memory, upkeep
from twoitem.ui.shop.open_shop import OpenShop

MILK = {"item": "Milk", "unit_cost": "1", "price": "3"}


def day(ahead):
    return MONDAY + timedelta(ahead)


def lot(quantity, ahead):
    return upkeep.delivery_row("Milk", quantity, day(ahead))


def counted(quantity, ahead, **more):
    return MILK | {"on_hand": str(quantity), "counted": str(day(ahead))} | more


def page_with(tables, a_day=10):
    return opens(memory.Stored(tables, MONDAY).text(), file=sales(a_day={"Milk": a_day}))


def history(units, end=0):
    return Sales(Periods("day", day(end - len(units))), ("Milk",), np.array([units], dtype=float))


def line_from(workbook, units=(10,) * 42, today=0):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "shop.xlsx")).write_bytes(workbook)
        return twoitem.order(history(units, today).frame(), path, today=day(today)).rows[0]


def test_a_lot_is_added_to_an_earlier_count():
    tables = ShopTables([counted(100, -1)], stock=[lot(6, -2)])
    user, line = page_with(tables), line_from(shop_workbook(tables))
    user.shows("Nothing to order")
    assert user.rows("items")["Milk"]["expected"] == "About 96 (was 100 on Sun 28 Feb)"
    assert (line.on_hand, line.quantity) == (96, 0)


@pytest.mark.parametrize(("count", "ordered"), [(0, 20), (32, 8), (60, 0), (200, 0)])
def test_a_count_is_not_dated_to_a_delivery_that_has_been_sold(count, ordered):
    user = page_with(ShopTables([MILK | {"shelf_life": "7"}], placed=[lot(60, -6)]), a_day=20)
    user.edit("items", {"Milk": {"on_hand": str(count)}})
    user.shows(f"{ordered} units of Milk" if ordered else "Nothing to order")
    assert line_from(user.download("Save as a workbook", "menu-Shop"), [20] * 42).quantity == ordered


def test_a_count_and_a_lot_come_back_from_the_workbook_as_they_were_typed():
    workbook = page_with(ShopTables([counted(20, 0)], stock=[lot(7, -2)])).download("Save as a workbook", "menu-Shop")
    user = opens(file=sales(a_day={"Milk": 10}))
    user.open_menu("menu-Shop")
    user.upload("shop.xlsx", workbook, "Open a saved")
    tables = json.loads(user.remembered)["tables"]
    assert (tables["items"], tables["placed"]) == ([counted(20, 0)], [])
    assert tables["stock"] == [lot(7, -2) | {"counted": str(MONDAY)}]
    assert (user.rows("items")["Milk"]["coming"], line_from(workbook).on_hand) == ("", 27)


def test_a_new_quantity_in_an_old_lot_is_todays_count():
    user = page_with(ShopTables([MILK], stock=[lot(50, -5) | {"counted": str(day(-3))}]))
    user.expand("Stock by delivery")
    user.edit("stock", {"1": {"quantity": "14"}})
    assert (user.rows("stock")["1"]["counted"], sheet(user)) == ("", {"Milk": "6"})


def test_a_top_up_is_added_to_an_order_in_the_stock_table():
    user = page_with(ShopTables([MILK], stock=[lot(4, 1)]))
    user.click("Mark as placed")
    user.shows("Nothing more to order")
    assert user.rows("items")["Milk"]["coming"] == "4 for Tue 2 Mar, 6 for Tue 2 Mar"


@pytest.mark.parametrize(("count", "ordered"), [(50, 10), (51, 0)])
def test_lots_saved_in_format_1_keep_their_age(count, ordered):
    """That format saved a lot of 50 that expires tonight as a count of 50 and an order placed."""
    tables = ShopTables([counted(count, 0, shelf_life="3")], placed=[lot(50, -2)])
    book = load_workbook(io.BytesIO(shop_workbook(tables)))
    book["settings"]["B1"] = 1
    book.save(file := io.BytesIO())
    assert line_from(file.getvalue()).quantity == ordered
    stored = memory.Stored(tables, MONDAY).text().replace('"format":2', '"format":1')
    assert memory.read(stored, MONDAY).tables == read_upload(file.getvalue(), "shop.xlsx")


def through_the_browser(shop, today):
    stored = memory.read(memory.Stored(shop.tables, shop.today).text(), today)
    return OpenShop(stored.tables, stored.day)


def through_a_workbook(shop, today):
    opened = OpenShop(ShopTables(), today)
    opened.add(read_upload(shop_workbook(upkeep.date_lots(shop.tables, shop.today)), "shop.xlsx"))
    return opened


@pytest.mark.parametrize("seed", range(10, 18))
def test_random_weeks_give_the_same_order_on_the_page_and_from_the_function(seed):
    """The page's tables are saved, opened and tidied, and the function gets all that was ever typed.

    Both are also compared with a real shelf, kept unit by unit as a list of delivery days.
    """
    rng = random.Random(seed)
    life = rng.choice([2, 3, 4, 999])
    item = MILK | {"shelf_life": str(life) if life < 999 else "keeps", "lead_time": str(rng.randint(1, 3))}
    item["pack_size"] = str(rng.choice([1, 15, 25]))
    shop, typed = OpenShop(ShopTables([dict(item)]), MONDAY), ShopTables([item])
    units, shelf, coming, ages_known = [rng.randint(5, 15) for _ in range(28)], [], [], True
    for today in range(18):
        shop = rng.choice([through_the_browser, through_a_workbook, lambda same, _: same])(shop, day(today))
        shop.move_to(day(today))
        upkeep.drop_old_rows(shop.tables, day(today))
        shelf = [arrival for arrival in shelf if today - arrival < life]
        if today and rng.random() < 0.3:
            shelf = shelf[rng.randint(0, 3) :]  # Some went missing, which the count reveals.
            for tables in (shop.tables, typed):
                tables.items[0] |= {"on_hand": str(len(shelf)), "counted": str(day(today))}
            # Deliveries that were out of date by the count are forgotten, and with them some of the rest's age.
            ages_known &= life > today or not shelf
        if today in (0, 9):
            # A lot that was never ordered here, on a day without another delivery.
            arrival = rng.choice([each for each in range(today - 30, today) if each not in coming][-2:])
            found = lot(quantity := rng.randint(1, 30), arrival)
            shop.tables.stock.append(found)
            typed.stock.append(found | {"counted": str(day(today))})
            shelf = sorted(shelf + [arrival] * quantity * (today - arrival < life))
        shelf += [today] * coming.count(today)

        so_far = history(units, today)
        order = order_for(so_far, shop_or_error(shop.tables, ["Milk"], day(today)), day(today))
        [on_page] = order.rows
        assert on_page == line_from(shop_workbook(typed), units, today)
        assert on_page.on_order == sum(arrival > today for arrival in coming)
        if ages_known or typed.items[0].get("counted") == str(day(today)):
            assert on_page.on_hand == len(shelf)

        if on_page.quantity and rng.random() < 0.8:
            upkeep.place(shop.tables, order.decisions)
            typed.placed.append(upkeep.delivery_row("Milk", on_page.quantity, on_page.delivery_date))
            coming += [(on_page.delivery_date - MONDAY).days] * int(on_page.quantity)
        units.append(min(rng.randint(5, 15), len(shelf)))
        shelf = shelf[units[-1] :]
