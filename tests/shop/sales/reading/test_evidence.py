"""A cell or a column is taken for what it is, and not for what it resembles."""

import pytest

from tests.shop.sales.reading.samples import MON, TUE, by_item
from twoitem import TwoItemError


def test_a_spreadsheets_error_is_no_item_time_or_quantity(sales):
    frame = sales(f"date,item,qty|{MON},Tea,2|{MON},#N/A,1|#REF!,Tea,4|{TUE},Tea,#VALUE!|{TUE},Jam,3")
    assert by_item(frame) == {"Tea": [2, None], "Jam": [0, 3]}
    assert [note[:5] for note in frame.attrs["notes"][1:]] == ["Row 4", "Row 3", "Row 5"]
    assert by_item(sales(f"date,Tea,#N/A|{MON},2,1|{TUE},3,1")) == {"Tea": [2, 3]}


@pytest.mark.parametrize(
    ("name", "one", "other"),
    [("Sauce", "Mayo", "Marz"), ("Class", "Mon 18:00", "Tue 19:00"), ("Item name", "5 Dec 26 18:00", "5 Dec 26 20:00")],
)
def test_items_that_look_like_times_keep_their_names(sales, name, one, other):
    frame = sales(f"date,{name},qty|{MON},{one},2|{MON},{other},1|{TUE},{one},4|{TUE},{other},3")
    assert by_item(frame) == {one: [2, 4], other: [1, 3]}


def test_units_of_an_unknown_name_are_told_or_asked_for(sales):
    rows = f"|{MON},Rye,38|{MON},Bun,41|{TUE},Rye,40|{TUE},Bun,39"
    assert "'Baked' was taken for the units sold" in sales(f"date,item,Baked{rows}").attrs["notes"][1]
    with pytest.raises(TwoItemError, match="'Size' may not be the units sold"):
        sales(f"date,item,Size{rows}")


def test_an_orders_total_quantity_is_not_a_lines(sales):
    frame = sales(f"date,Total order quantity,item,qty|{MON},3,Tea,2|{MON},3,Jam,1")
    assert by_item(frame) == {"Tea": [2], "Jam": [1]}


def test_dates_that_were_merged_before_the_file_was_saved_as_csv(sales):
    days = [f"2026-01-{day:02},Tea,5" + "|,Jam,2" * (day in (6, 9)) for day in range(5, 12)]
    assert by_item(sales("date,item,qty|,,-|" + "|".join(days)))["Jam"] == [0, 2, 0, 0, 2, 0, 0]


def test_a_line_without_its_quantity_is_named(sales):
    frame = sales(f"date,item,qty|{MON},Tea,|{MON},Tea,2|{TUE},Tea,3")
    assert "Row 2: no number in 'qty', so the units are unknown." in frame.attrs["notes"]


def test_weeks_in_scientific_format(sales):
    assert by_item(sales("Year,Week,Tea|2026,9.0E+00,5|2026,1.0E+01,6|2026,1.1E+01,7")) == {"Tea": [5, 6, 7]}
