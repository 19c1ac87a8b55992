"""Holidays, top-ups and edits after placing. Bread sells 20 a day and Milk 10, and today is Monday 1 March."""

from datetime import timedelta

import pytest

from tests.ui.shop.order.shopkeeper import MONDAY, opens, sales, sheet, with_costs
from twoitem.shop.tables import ShopTables
from twoitem.ui.shop import memory, upkeep

BREAD = {"item": "Bread", "unit_cost": "1", "price": "3", "supplier": "Mill"}
MILK = {"item": "Milk", "unit_cost": "1", "price": "3", "supplier": "Dairy"}


def day(ahead):
    return MONDAY + timedelta(ahead)


def holiday(first, last, event="no delivery", **more):
    return {"event": event, "date": str(day(first)), "until": str(day(last)), **more}


def page_with(*items, today=MONDAY, **tables):
    return opens(memory.Stored(ShopTables(list(items), **tables), MONDAY).text(), today)


@pytest.mark.parametrize(("answer", "units"), [("Mill does not deliver", 80), ("My shop is closed", 20)])
def test_the_page_asks_who_is_closed_and_remembers_the_answer(answer, units):
    user = page_with(BREAD, MILK, events=[holiday(2, 4, "closed", supplier="Mill")])
    user.shows("Who is closed, Wednesday 3 March to Friday 5 March", "10 units of Milk")
    assert "units of Bread" not in user.words
    user.click(answer)
    for tab in (user, opens(user.remembered)):
        tab.shows(f"{units} units of Bread")
        assert "Who is closed" not in tab.words


def test_delivery_days_pasted_beside_items_go_to_their_suppliers():
    user = page_with(BREAD, MILK)
    user.open_menu("menu-Paste")
    user.type("Cells from", "Name\tDelivery days\nbread\tTue, Fri\ndairy\tWed", "text_area")
    user.click("Add these rows")
    days = {name: row["delivery_days"] for name, row in user.rows("suppliers").items()}
    assert days == {"Dairy": "Wed", "Mill": "Tue, Fri", "Items with no supplier": ""}
    user.shows("60 units of Bread", "70 units of Milk")


@pytest.mark.parametrize(("own", "milk"), [(70, 10), (50, 25)])
def test_other_lines_are_raised_only_by_what_your_own_quantity_leaves_of_the_minimum(own, milk):
    terms = [{"supplier": "Mill", "minimum_order_value": "75"}]
    user = page_with(BREAD | {"shelf_life": "4"}, MILK | {"supplier": "Mill"}, suppliers=terms)
    user.expand("Bread")
    user.type("Your own quantity", str(own))
    assert sheet(user) == {"Bread": str(own), "Milk": str(milk)}


def test_the_sheet_as_placed_stays_as_it_was_sent():
    user = with_costs()
    sent = user.download("CSV", "menu-Sheet-0")
    user.click("Mark as placed")
    user.edit("items", {"Milk": {"pack_size": "5", "unit_cost": "0.7"}, "Bread": {"unit_cost": "above 3"}})
    user.edit("suppliers", {"Your supplier": {"lead_time": "3"}})
    assert opens(user.remembered).download("CSV", "menu-Sheet-0-2027-03-02-1") == sent


def test_undoing_a_top_up_keeps_the_order_before_it():
    user = page_with(BREAD | {"on_hand": "35", "counted": str(MONDAY)})
    user.click("Mark as placed")
    user.edit("items", {"Bread": {"on_hand": "27"}})
    user.click("Mark as placed")
    assert [sheet(user, f"menu-Sheet-0-2027-03-02-{number}") for number in (1, 2)] == [{"Bread": "5"}, {"Bread": "8"}]
    user.app.button(key="undo-0-2027-03-02-2").click().run()
    assert (user.rows("items")["Bread"]["coming"], sheet(user)) == ("5 for Tue 2 Mar", {"Bread": "8"})


@pytest.mark.parametrize("today", [0, 3])
@pytest.mark.parametrize("cost", ["0", "2"])
def test_your_own_quantity_moves_with_its_delivery(today, cost):
    terms, own = [{"supplier": "Mill", "ordering_cost": cost}], [upkeep.delivery_row("Bread", 33, day(1))]
    user = page_with(BREAD, today=day(today), suppliers=terms, overruled=own, events=[holiday(1, 3)])
    user.shows("for Friday: 33 units of Bread")
    user.expand("Bread")
    user.type("Your own quantity", "")
    assert sheet(user)["Bread"] != "33"


def test_your_own_quantity_ends_with_its_last_order_day():
    user = page_with(BREAD, today=day(1), overruled=[upkeep.delivery_row("Bread", 33, day(1))])
    user.shows("20 units of Bread")


def test_a_delayed_order_is_not_taken_for_part_of_a_count_before_it_came():
    counted, placed = {"on_hand": "0", "counted": str(day(2))}, [upkeep.delivery_row("Bread", 15, day(1))]
    user = page_with(BREAD | counted, today=day(3), placed=placed, events=[holiday(1, 3)])
    user.shows("Tuesday 2 March, now expected on Friday 5 March", "On top of that", "for Friday: 5 units of Bread")
    user.click("Undo")
    user.shows("for Friday: 20 units of Bread")


def test_each_of_saturdays_two_deliveries_has_its_own_quantity():
    rows = sales(day(5)).splitlines()
    file = b"\n".join(row for row in rows if not row.startswith(tuple(str(day(6 - 7 * k)).encode() for k in range(8))))
    tables = ShopTables([BREAD | {"shelf_life": "1"}], [{"supplier": "Mill", "lead_time": "2"}])
    user = opens(memory.Stored(tables, day(5)).text(), day(5), file)
    user.shows("for Monday: 20 units of Bread", "for Tuesday: 20 units of Bread")
    assert "too short" not in user.words
    for name, own in (("**Bread**", "7"), ("Bread, for Tuesday", "9")):
        user.expand(name)
        user.type("Your own quantity", own)
    user.shows("for Monday: 7 units of Bread", "for Tuesday: 9 units of Bread")
    user.click("Mark as placed")
    user.shows("Nothing more to order")
    assert user.rows("items")["Bread"]["coming"] == "7 for Mon 8 Mar, 9 for Tue 9 Mar"


@pytest.mark.parametrize(("again", "cost"), [("bread,1.0,3", "1"), ("bread,2,3", ""), ("Card,1,3\nCard,2,3", "1")])
def test_a_list_with_two_different_rows_for_an_item_that_sells_is_refused(again, cost):
    user = opens()
    user.open_menu("menu-Paste")
    user.type("Cells from", f"Item,Cost,Price\nBread,1,3\n{again}", "text_area")
    user.click("Add these rows")
    assert user.rows("items")["Bread"]["unit_cost"] == cost
    assert ("rows that differ for Bread" in user.words) == (not cost)


def test_the_next_days_order_is_no_top_up_of_one_on_its_way():
    terms, placed = [{"supplier": "Mill", "lead_time": "2"}], [upkeep.delivery_row("Bread", 20, day(1))]
    page_with(BREAD, suppliers=terms, placed=placed).shows("Mill: Order today, for Wednesday: 20 units of Bread")
