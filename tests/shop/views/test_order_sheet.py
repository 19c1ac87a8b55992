"""The sheet for a supplier, from an order that is written out by hand."""

import io
from dataclasses import replace
from datetime import date

import pytest
from openpyxl import load_workbook

from twoitem.files.export import csv_bytes, frame_rows, xlsx_bytes
from twoitem.shop.order.result import Order, OrderLine
from twoitem.shop.tables import checked_shop, read_upload, tables_from
from twoitem.shop.tables.shop import Lot, Shop
from twoitem.shop.views import order_sheet

MONDAY, WEDNESDAY, THURSDAY, NEXT_MONDAY = (date(2027, 1, day) for day in (4, 6, 7, 11))


def line(supplier, item, packs, pack_size, unit_cost, ordered=MONDAY, delivered=THURSDAY):
    quantity = packs * pack_size
    amounts = (packs, quantity, quantity * unit_cost, 3.0, 0.0)
    return OrderLine(supplier, item, ordered, delivered, *amounts, delivered, 7.7, 0.5, 0.1, pack_size, unit_cost)


def order_of(*lines, currency="€"):
    return Order(MONDAY, lines, (), (), Shop((), currency=currency))


ORDER = order_of(
    line("Dairy", "Cream", 3, 0.1, 3.35, WEDNESDAY, NEXT_MONDAY),
    line("Butcher", "lamb", 4, 10.0, 27.5),
    line("Butcher", "tripe", 0, 5.0, 2.0),
    line("Butcher", "Total", 1, 1.0, 0.125),
    line("Baker", "Bread", 0, 1.0, 1.0),
)
AWKWARD = ["=1+1", "007", "<r>x</r>", "<b>&", "-5", 'a,"b"']


def test_headlines():
    assert [order_sheet.headline(ORDER, name) for name in order_sheet.suppliers(ORDER)] == [
        "Order today, for Thursday: 4 packs of lamb and 1 unit of Total. Value: 1,100.13 €.",
        "Nothing to order for Thursday.",
        "Order by Wednesday, for Monday 11 January: 3 packs of Cream. Value: 1.01 €.",
    ]


def test_a_long_headline_counts_the_rest():
    order = order_of(*(line("", name, 2, 1.0, 1.0) for name in "abcd"), currency="")
    assert order_sheet.headline(order, "", most=3) == (
        "Order today, for Thursday: 2 units of a, 2 units of b and 2 more items. Value: 8.00."
    )


def test_an_item_that_comes_later_is_a_delivery_of_its_own():
    order = order_of(line("A", "x", 1, 2.0, 1.0, WEDNESDAY, NEXT_MONDAY), line("A", "y", 1, 2.0, 1.0))
    assert [each.delivery_date for each in order_sheet.deliveries(order, "A")] == [THURSDAY, NEXT_MONDAY]


def test_the_csv_has_clean_numbers_no_zeros_and_a_total_for_each_supplier():
    assert order_sheet.sheet_csv(ORDER).decode("utf-8-sig").splitlines() == [
        "Supplier,Item,Packs,Pack size,Units,Unit cost (€),Value (€),Order date,Delivery date",
        "Butcher,lamb,4,10,40,27.50,1100.00,2027-01-04,2027-01-07",
        "Butcher,Total,1,1,1,0.125,0.13,2027-01-04,2027-01-07",
        "Butcher,Total,,,,,1100.13,,",
        "Dairy,Cream,3,0.1,0.3,3.35,1.01,2027-01-06,2027-01-11",
        "Dairy,Total,,,,,1.01,,",
    ]


def test_the_text():
    assert order_sheet.sheet_text(ORDER, "Butcher").splitlines() == [
        "Order to Butcher",
        "Delivery date: Thursday 7 January 2027",
        "Order date: Monday 4 January 2027",
        "",
        "lamb: 4 packs of 10 = 40 units at 27.50 € = 1,100.00 €",
        "Total: 1 unit at 0.125 € = 0.13 €",
        "",
        "Total: 1,100.13 €",
    ]
    assert order_sheet.sheet_text(ORDER, "Baker") == "Nothing to order.\n"


def cells(workbook):
    return [cell for row in load_workbook(io.BytesIO(workbook)).active.iter_rows() for cell in row]


def test_one_suppliers_sheet_shows_nothing_of_the_others():
    forms = [
        order_sheet.sheet_html(ORDER, "Butcher").decode(),
        order_sheet.sheet_csv(ORDER, "Butcher").decode(),
        str([cell.value for cell in cells(order_sheet.sheet_xlsx(ORDER, "Butcher"))]),
    ]
    for form in forms:
        assert "lamb" in form
        assert "100.13" in form
        assert [word for word in ("Dairy", "Cream", "tripe", "Wang") if word in form] == []


def test_names_stay_text():
    order = order_of(*(line("<i>S", name, 1, 1.0, 1.0) for name in AWKWARD))
    written = {cell.value: cell.data_type for cell in cells(order_sheet.sheet_xlsx(order))}
    assert [written[name] for name in AWKWARD] == ["s"] * len(AWKWARD)
    assert written[1] == "n"
    assert b",'=1+1," in order_sheet.sheet_csv(order)
    page = order_sheet.sheet_html(order).decode()
    assert "&lt;b&gt;&amp;" in page
    assert "<i>" not in page


@pytest.mark.parametrize(
    "saved",
    [
        order_sheet.sheet_csv,
        order_sheet.sheet_xlsx,
        lambda order: csv_bytes(frame_rows(order.lines)),
        lambda order: xlsx_bytes(frame_rows(order.lines)),
        lambda order: order.lines,
    ],
)
def test_every_form_of_an_order_can_be_given_as_stock(saved, tmp_path):
    order = replace(ORDER, rows=(*ORDER.rows, *(line("", name, 2, 0.625, 1.0) for name in AWKWARD)))
    names = [each.item for each in order.rows]
    (tmp_path / "items").write_bytes(csv_bytes([["item", "unit_cost", "price"], *([name, 1, 2] for name in names)]))
    if isinstance(stock := saved(order), bytes):
        assert list(read_upload(stock, "sheet").origins) == ["stock"]
        (tmp_path / "sheet").write_bytes(stock)
        stock = tmp_path / "sheet"
    shop, problems = checked_shop(tables_from(tmp_path / "items", stock), names, MONDAY)
    assert (problems, shop.notes) == ([], ())
    assert {item.name: item.stock for item in shop.items if item.stock} == {
        "Cream": (Lot(0.3, NEXT_MONDAY),),
        "lamb": (Lot(40, THURSDAY),),
        "Total": (Lot(1, THURSDAY),),
    } | dict.fromkeys(AWKWARD, (Lot(1.25, THURSDAY),))
