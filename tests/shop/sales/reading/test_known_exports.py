"""The usual exports need no choice."""

import pytest

from tests.shop.sales.reading import exports
from tests.shop.sales.reading.samples import by_item
from twoitem.shop.sales.reading.reader import read


@pytest.mark.parametrize("kind", exports.KINDS)
def test_an_export_gives_its_sales_prices_and_receipts(kind):
    parsed = read(exports.export(kind, days=9), "x", {}, {})
    assert by_item(parsed.sales.frame()) == exports.sold(days=9)
    assert kind.split()[0].strip(",") in parsed.sales.notes[0]
    assert parsed.sales.prices == ({} if "Analytics" in kind else exports.PRICES)
    # Square lists a refund apart from its receipt, which therefore stays.
    with_fern = [
        each.lines for each in exports.orders(days=9) if "Fern" in each.lines and (each.counts or kind == "Square")
    ]
    r = sum(each.get("Pot", 0) for each in with_fern) / sum(each["Fern"] for each in with_fern)
    assert parsed.sales.bought_with("Fern")["Pot"][1] == pytest.approx(r)


def test_cancelled_orders_can_be_kept(sales):
    assert by_item(sales(exports.export("Shopify", days=9), keep_cancelled=True)) == exports.sold(
        days=9, cancelled=True
    )


def test_etsys_dates_are_month_first_where_they_do_not_tell(sales):
    frame = sales("Sale Date,Item Name,Buyer,Quantity,Order ID|03/04/26,Fern,Al,1,7|03/05/26,Fern,Bo,2,8")
    assert frame["start"].dt.strftime("%d %b").tolist() == ["04 Mar", "05 Mar"]


def test_lines_listed_as_json(sales):
    table = 'order_id\torder_date\tline_items\n7\t2026-01-05\t[{"name":"Fern, big","quantity":2,"total":"9.00"}]'
    frame = sales(table.encode())
    assert (by_item(frame), frame.attrs["prices"]) == ({"Fern, big": [2]}, {"Fern, big": 4.5})


def test_an_export_with_other_spaces_and_brackets(sales):
    frame = sales('Date,Order #,Product（s）|2026-01-05,7,"2×\xa0Fern,\xa01×\xa0Big\npot"')
    assert by_item(frame) == {"Fern": [2], "Big pot": [1]}
