"""Cancelled and refunded orders, and lines that are no goods."""

import pytest

from tests.shop.sales.reading.samples import MON, TUE, by_item
from twoitem.shop.sales.reading.statuses import is_charge

# Each file has a sale of 10 on Monday that stays, and then these lines: order, quantity and status.
TUESDAYS = {
    "cancelled": ("2,3,Cancelled", 10),
    "partly refunded and pending": ("2,3,partially_refunded|3,4,Pending", 17),
    "a status on the first line only": ("2,3,voided|2,4,|3,1,paid", 11),
    "a status for each line": ("2,3,Void|2,4,|3,1,|3,2,Void", 15),
    "a refund and its sale, both marked": ("2,3,Refunded|2,-3,Refunded", 10),
    "a refund whose sale is marked": ("2,3,Refunded|2,-3,Completed", 10),
    "a refund whose sale is not marked": ("2,3,Completed|2,-3,Refunded", 10),
    "a refund with a number of its own": ("2,3,Refunded|3,-3,Refund", 10),
    "a return beside a cancelled order": ("2,3,Cancelled|3,-1,Completed", 9),
    "a refund written as a positive quantity": ("2,3,Sale|3,2,Refund", 11),
}


@pytest.mark.parametrize("case", TUESDAYS)
def test_an_order_is_taken_off_once(sales, case):
    lines, units = TUESDAYS[case]
    rows = "|".join(f"{TUE},Tea,{line}" for line in lines.split("|"))
    assert sales(f"date,item,order,qty,status|{MON},Tea,1,10,paid|{rows}", receipt="order")["units"].sum() == units


@pytest.mark.parametrize(
    ("name", "yes", "no"), [("Cancelled at", TUE, ""), ("Voided", "true", "false"), ("Void reason", "slip", "")]
)
def test_a_column_may_mark_the_cancelled(sales, name, yes, no):
    assert by_item(sales(f"date,item,qty,{name}|{MON},Tea,2,{no}|{MON},Tea,3,{yes}")) == {"Tea": [2]}


def test_a_filter_on_a_first_line_keeps_the_whole_order(sales):
    table = f"date,order,item,status|{MON},1,Tea,paid|{MON},1,Jam,|{MON},2,Pie,voided|{MON},2,Bun,"
    assert list(by_item(sales(table, where={"status": "voided"}))) == ["Pie", "Bun"]


def test_charges_are_told_from_goods():
    charges = ["Shipping", "Express Shipping", "Shipping (Flat rate)", "Tip", "Tip 15%", "Card fee", "Delivery charge"]
    charges += ["UPS Ground Shipping", "Royal Mail 2nd class postage", "P&P", "Frais de port"]
    goods = [
        "Port",
        "Coffee",
        "Toffee",
        "Asparagus tips",
        "Shipping box",
        "Mug, free shipping",
        "Fee Brothers Bitters",
        "Card",
    ]
    assert list(filter(is_charge, charges + goods)) == charges


UNDONE = ["Rejected", "Full refund", "Cancelled (no payment)", "Canceled - customer requested", "Abgebrochen"]
UNDONE += ["Cancelled (partially refunded)"]
STANDING = ["Refund declined", "Cancellation rejected", "Refunded (partial)", "Partiellement remboursé", "Not void"]


@pytest.mark.parametrize("status", UNDONE + STANDING)
def test_a_status_in_other_words(sales, status):
    frame = sales(f"date,item,qty,status|{MON},Tea,2,paid|{MON},Tea,3,{status}")
    assert by_item(frame) == {"Tea": [2 if status in UNDONE else 5]}


@pytest.mark.parametrize("name", ["Bestellstatus", "Shipping Status", "Payment", "Stage"])
def test_statuses_under_another_name(sales, name):
    assert by_item(sales(f"date,thing,qty,{name}|{MON},Tea,2,paid|{MON},Tea,3,cancelled|{MON},Jam,1,paid")) == {
        "Tea": [2],
        "Jam": [1],
    }


def test_a_status_that_is_not_known_counts_and_is_named(sales):
    frame = sales(f"date,item,qty,status|{MON},Tea,2,paid|{MON},Tea,3,Disputed")
    assert by_item(frame) == {"Tea": [5]}
    assert "Rows with 'Disputed' in 'status' were counted as sold" in frame.attrs["notes"][1]


@pytest.mark.parametrize(("kinds", "items"), [(("product", "shipping"), 1), (("Pickup", "Delivery"), 2)])
def test_a_lines_type_may_mark_a_charge(sales, kinds, items):
    assert len(by_item(sales(f"date,type,item,qty|{MON},{kinds[0]},Tea,2|{MON},{kinds[1]},Parcel,1"))) == items
