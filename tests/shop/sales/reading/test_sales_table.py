"""Customers stay private: no marked value is shown or kept."""

import pickle

import pytest

from tests.shop.sales.reading.exports import KINDS, MARK, export
from twoitem import TwoItemError
from twoitem.shop.sales.reading.reader import read


def everything_returned(data, **choices):
    """The result with all that it refers to, or the refusal."""
    try:
        return pickle.dumps(read(data, "x", choices, {})).decode("latin-1")
    except TwoItemError as error:
        return str(error)


@pytest.mark.parametrize("kind", KINDS)
def test_no_personal_value_comes_back(kind):
    data = export(kind, days=2, encoding="cp1252")
    header, _, body = data.partition(b"\n")
    assert MARK in data.decode("cp1252")
    assert MARK not in everything_returned(data)
    assert MARK not in everything_returned(data, time=("No such column",))
    assert "no header row" in everything_returned(body.replace(b"@example.com", b""))
    # With a wrong header, the columns that the question names are kept for its answer, but not shown.
    wrong = header.replace(b"ate", b"x").replace(b"tem", b"x")
    parsed = read(wrong + b"\n" + body, "x", {}, {})
    assert MARK not in repr([parsed.problem, parsed.sales, parsed.report, parsed.table.preview(parsed.choices.named)])


def test_the_columns_of_a_question_go_once_it_is_answered():
    data = f"date,Field1,Field2,qty\n2026-01-05,Tea,{MARK}1,1\n2026-01-05,Jam,{MARK}2,2".encode()
    asked = read(data, "x", {}, {})
    answered = read(asked.table, "x", {"item": "Field1"}, {})
    assert MARK not in asked.problem
    assert answered.sales.names == ("Tea", "Jam")
    assert MARK.encode() not in pickle.dumps(answered)


def test_a_column_that_holds_no_times_is_not_quoted(sales):
    with pytest.raises(TwoItemError, match="'Billing Name' holds no dates") as refusal:
        sales(export("Shopify", days=2), time="Billing Name")
    assert MARK not in str(refusal.value)


@pytest.mark.parametrize("column", ["Email", "Billing City", "Tags"])
def test_an_unmatched_filter_quotes_no_one(sales, column):
    with pytest.raises(TwoItemError, match="no row has 'Paris'") as refusal:
        sales(export("Shopify", days=2), where={column: "Paris"})
    assert MARK not in str(refusal.value)


def test_the_encoding_note_quotes_only_items(sales):
    notes = sales(export("Etsy", days=2, encoding="cp1252").replace(b"Toffee", b"Cr\xe8me")).attrs["notes"]
    assert "read as cp1252, which gives 'Crème'" in notes[1]


def test_a_customers_name_is_not_taken_for_the_item(sales):
    table = f"date,Name,Email,qty|2026-01-05,{MARK}1,a@b.co,1|2026-01-05,{MARK}2,c@b.co,2"
    with pytest.raises(TwoItemError, match="'Name' could name the item or the customer"):
        sales(table)


def test_a_customers_number_is_not_taken_for_the_receipt():
    rows = "".join(f"2026-01-{day:02},#{MARK}{day % 3},Fern,2\n" for day in range(1, 15))
    assert MARK not in everything_returned(f"Date,Customer ID,Item,Qty\n{rows}".encode())
