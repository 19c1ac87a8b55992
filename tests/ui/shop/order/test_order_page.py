"""The Order page within one morning."""

import json
import re
from datetime import timedelta

from tests.samples import HOSTILE_NAMES
from tests.ui.driver import Session
from tests.ui.shop.order.shopkeeper import COSTS, MONDAY, opens, sales, sheet, with_costs
from twoitem.files.export import csv_bytes
from twoitem.files.link import VIEW, encode_view
from twoitem.model.presets import EXAMPLE_1
from twoitem.ui.form import Form


def labels(user):
    return " ".join(each.label for each in user.app.expander).replace("\\", "").replace("\u2060", "")


def test_costs_alone_give_an_order_and_the_rest_is_listed_as_not_ordered():
    user = opens()
    user.shows("type a cost and a price")
    assert list(user.rows("items")) == ["Bread", "Milk", "Jam"]
    user.edit("items", COSTS)
    # Tuesday's 10 of milk come in packs of 4.
    user.shows("Order today, for Tuesday: 20 units of Bread and 3 packs of Milk. Value: 26.00.", "Not ordered: Jam")
    assert sheet(user) == {"Bread": "20", "Milk": "12"}
    assert user.rows("items")["Jam"]["coming"] == "Not ordered: no cost or price"
    assert user.link == {}


def test_a_bad_cell_is_named_and_kept_and_the_other_items_are_still_ordered():
    user = with_costs()
    user.edit("items", {"Milk": {"price": "0.2"}, "Jam": {"unit_cost": "two"}})
    user.shows("Milk, Price:", "is below its cost", "Jam, Cost:", "2 cells", "for Tuesday: 20 units of Bread. ")
    assert {name: row["unit_cost"] for name, row in user.rows("items").items()} == {
        "Bread": "1",
        "⚠ Milk": "0,5",
        "⚠ Jam": "two",
    }
    user.edit("suppliers", {"Your supplier": {"delivery_days": "Mon, Thx"}})
    user.shows("Your supplier, Delivery days:", "No item can be ordered")
    user.edit("suppliers", {"Your supplier": {"delivery_days": "Tue, Fri"}})
    user.expand("Holidays")
    user.edit("events", {"2": {"date": str(MONDAY + timedelta(2)), "event": "closed", "item": "Bred"}})
    user.shows("Row 2, Item:", "Did you mean 'Bread'?")
    assert "units of Bread" not in user.words
    user.edit("events", {"2": {"item": ""}})
    user.shows("40 units of Bread")


def test_a_paste_and_an_upload_add_to_what_is_typed_and_a_misspelt_item_can_be_renamed():
    user = with_costs()
    user.open_menu("menu-Paste")
    user.type("Cells from", "Item\tCost\tPrice\tSupplier\nJamm\t1,5\t4\tFarm\nMILK\t\t2,5\t", "text_area")
    user.click("Add these rows")
    user.shows("Jamm, Item:", "Did you mean 'Jam'?")
    user.open_menu("menu-Paste")
    user.upload("stock.csv", b"item,on_hand\nBread,25\n", "Or a file")
    user.upload("terms.csv", b"supplier,lead time\nFarm,2\n", "Or a file")
    user.expand("Rename or remove")
    user.click("Rename")
    cells = [[row[key] for key in ("unit_cost", "price", "on_hand")] for row in user.rows("items").values()]
    assert cells == [["1", "3", "25"], ["0,5", "2.5", ""], ["1.5", "4", ""]]
    user.shows("15 units of Bread", "Farm: Order today, for Wednesday: 2 units of Jam")


def test_a_column_in_doubt_is_chosen_once():
    user = opens()
    header = b"Name,Cost per case,Price,In stock [York],In stock [Hull]\n"
    user.open_menu("menu-Paste")
    user.upload("list.csv", header + b"Bread,6,3,90,7\n", "Or a file")
    user.shows("appears twice", "how many units")
    assert not user.rows("items")["Bread"]["unit_cost"]
    user.choose("In stock", "In stock [Hull]")
    user.type("Unit of cost", "case of 6")
    user.click("Add these items")
    user.upload("next.csv", header + b"Milk,3,2,90,5\n", "Or a file")
    cells = [[row[key] for key in ("unit_cost", "on_hand")] for row in user.rows("items").values()]
    assert cells == [["1", "7"], ["0.5", "5"], ["", ""]]
    user.click("Choose the columns again")
    user.shows("appears twice")
    user.type("Unit of cost", "units")
    user.click("Add these items")
    user.shows("appears twice")
    user.click("Add these items")
    user.shows("Milk, cost: 0.5 here, 3 in the file")


def test_a_pasted_number_that_could_be_two_is_asked_about_beside_its_cell():
    user = with_costs()
    user.open_menu("menu-Paste")
    user.type("Cells from", "Bread;1.200;1.900", "text_area")
    user.click("Add these rows")
    user.shows("Bread, Cost:", "This could mean 1.2 or 1200.", "Not ordered: Bread (see ⚠ below)")
    user.edit("items", {"Bread": {"unit_cost": "1", "price": "3"}})
    assert "could mean" not in user.words


def test_an_overruled_line_reaches_the_sheet_and_is_placed_only_once():
    user = with_costs()
    user.expand("Bread")
    user.shows("Customers will want about 20")
    assert len(user.charts) == 1
    user.type("Your own quantity", "2,5")
    user.shows("2,5 cannot be ordered")
    user.type("Your own quantity", "15")
    assert "your choice :gray[· over 99% chance of running out" in labels(user)
    user.shows("with about 0.0 units of waste")
    before = user.download("CSV", "menu-Sheet-0")
    assert b"Bread,15," in before
    user.click("Mark as placed")
    user.shows("Placed, for Tuesday 2 March: 2 items. Value: 21.00.", "Nothing more to order")
    assert "**Milk**: 12 units placed, no more " in labels(user)
    assert user.download("CSV", "menu-Sheet-0-2027-03-02-1") == before
    assert user.rows("items")["Milk"]["coming"] == "12 for Tue 2 Mar"
    user.click("Undo")
    assert user.download("CSV", "menu-Sheet-0") == before
    user.type("Your own quantity", "")
    user.shows("20 units of Bread")


def test_old_sales_are_warned_of_above_the_order():
    user = opens(file=sales(MONDAY - timedelta(40)))
    user.edit("items", COSTS)
    shown = [each.value for each in user.app.main if each.type in ("error", "markdown")]
    assert "your sales are old" in shown[0] and "Order today" in shown[1]
    user.open_menu("menu-Sheet-0")
    assert user.words.count("your sales are old") == 2


def test_the_sample_works_at_once_in_plain_words_whatever_the_papers_inputs():
    user = Session("order", link={VIEW: encode_view({"shop-search": "nothing", "shop-replay-open": True})})
    user.app.session_state["workspace"].form = Form.of(EXAMPLE_1)
    user.app.session_state["workspace"].form.order["ordering_cost"] = "wrong"
    user.click("Try the sample")
    user.shows("generated sales and costs", "Sample farm: Order", "Sample bakery: ")
    assert "hand rule" not in user.words
    user.expand("Would it have worked")
    assert [row[0] for row in user.table("This page&#39;s orders beside the hand rule")][::3] == [
        "Profit (€)",
        "Days sold out, added up over the items",
    ]
    assert not re.search(r"θ|\blead\b(?! time)|horizon|\b(nan|None)\b", user.words + labels(user))
    assert user.sidebar_words == ""


def test_many_items_and_suppliers_are_shown_a_few_at_a_time_and_names_stay_text():
    names = [*(f"Item {number}" for number in range(30)), "**[a](http://b)** :red[c]", *HOSTILE_NAMES[:2]]
    user = opens(file=sales(a_day=dict.fromkeys(names, 5)))
    typed = {name: {"unit_cost": "1", "price": "2"} for name in user.rows("items")}
    for number, name in enumerate(list(typed)[:5]):
        typed[name]["supplier"] = f"Supplier {number}"
    user.edit("items", typed)
    assert len(user.table("The order from each supplier")) == 6
    user.choose("Supplier shown", "Items with no supplier")
    assert labels(user).count("chance of running out") == 10
    user.type("Find a line", "red[")
    assert next(each.label for each in user.app.expander if "chance" in each.label).startswith(r"**\*\*\[a\](http")
    user.type("Find an item", "item 29")
    user.edit("items", {"Item 29": {"on_hand": "7"}})
    user.type("Find an item", "")
    assert [name for name, row in user.rows("items").items() if row["on_hand"]] == ["Item 29"]


def test_an_odd_sale_is_named_and_can_be_kept_until_next_week():
    saturday = MONDAY - timedelta(2)
    file = sales().replace(f"{saturday},Bread,20".encode(), f"{saturday},Bread,900".encode())
    user = opens(file=file)
    user.edit("items", COSTS)
    user.expand("Odd sales")
    user.shows("Bread: 900 sold on", "20 units of Bread")
    assert user.words.count("900 sold") == 1
    user.expand("Bread")
    layout = json.loads(user.sent_to("chart")[0])["figure"]["layout"]
    assert 20 < layout["yaxis"]["range"][1] < 50 and layout["annotations"][-1]["text"] == "↑ 900"
    user.type("Keep", True, "toggle")
    assert int(sheet(user)["Bread"]) > 20
    assert "(all kept)" in labels(opens(user.remembered, file=file))
    user.type("Keep", False, "toggle")
    assert sheet(user)["Bread"] == "20" and "normal" not in user.remembered


def test_a_line_says_if_the_shelf_empties_before_its_delivery():
    user = with_costs()
    user.edit("items", {"Bread": {"on_hand": "20"}, "Milk": {"on_hand": "9"}})
    assert [each.label[2:6] for each in user.app.expander if "not last until this delivery" in each.label] == ["Milk"]


def test_weekly_sales_give_an_order_but_no_replay():
    user = opens(file=sales(step=7))
    user.edit("items", COSTS)
    user.expand("Would it have worked")
    user.shows("Order today", "This needs sales by day")


def test_what_is_wrong_with_a_new_sales_file_is_said_first():
    stored = with_costs().remembered
    for file, words in ((sales(MONDAY + timedelta(50)), "Give earlier sales"), (sales(a_day={"Bread": 20}), ": Milk")):
        said = [each.value for each in opens(stored, file=file).app.main if each.type in ("error", "info", "header")]
        assert words in said[0].replace("\\", "").replace("\u2060", "")


def test_an_item_that_stopped_selling_is_named_above_the_order():
    days = [[MONDAY - timedelta(ago), 10 * (ago > 7), 20] for ago in range(42, 0, -1)]
    user = opens(file=csv_bytes([["date", "Milk", "Bread"], *days]))
    user.edit("items", COSTS)
    assert "Milk" in sheet(user)
    user.edit("items", {"Milk": {"on_hand": "1"}})
    assert sheet(user) == {"Bread": "20"}
    assert "Not ordered: Milk" in user.app.error[0].value.replace("\\", "").replace("\u2060", "")
    user.expand("Odd sales")
    user.shows("You had stock, so demand seems to have stopped.")
