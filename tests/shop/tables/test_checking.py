"""Tables as typed, checked into a shop."""

from datetime import date

import pytest

from twoitem.errors import TwoItemError
from twoitem.model.scenario import Holding
from twoitem.shop.tables import ShopTables, checked_shop, shop_or_error
from twoitem.shop.tables.shop import Event, Lot, NotOrdered, Supplier
from twoitem.shop.tables.suppliers import with_terms_moved

MONDAY = date(2027, 1, 4)
SALES = ["Lamb", "Milk 1 l"]
LAMB = {"item": "Lamb", "unit_cost": "4", "price": "9", "supplier": "Butcher"}
MILK = {"item": "Milk 1 l", "unit_cost": "0.5", "price": "1"}


def check(lamb=(), sales=SALES, more=(), **tables):
    return checked_shop(ShopTables([LAMB | dict(lamb), MILK, *more], **tables), sales, MONDAY)


def lamb_with(**cells):
    shop, problems = check(cells)
    assert problems == []
    return shop.items[0]


def test_the_defaults():
    shop, problems = check({"item": "  LAMB ", "shelf_life": "n/a", "price": "4"})
    lamb, milk = shop.items
    assert (problems, shop.notes, shop.not_ordered) == ([], (), ())
    assert (lamb.name, lamb.shelf_life, lamb.pack_size, lamb.on_hand, lamb.counted) == ("Lamb", None, 1, None, None)
    assert lamb.holding == Holding(rates=(1 / 365,))
    assert (lamb.supplier, milk.supplier) == (Supplier("Butcher"), Supplier())


@pytest.mark.parametrize(
    ("typed", "days"),
    [
        *((typed, {0, 3}) for typed in ("Mon, Thu", "mon thu", "Mondays and Thursdays", "Mon./Thurs.", "MON+THU")),
        ("Tues & Thurs", {1, 3}),
        ("mon-wed-fri", {0, 2, 4}),
        ("fri-mon", {4, 5, 6, 0}),
        *((typed, {0, 1, 2, 3, 4}) for typed in ("weekdays", "Mon – Fri", "monday to friday", "Mon thru Fri")),
        *((typed, {0, 1, 2, 3, 4, 5}) for typed in ("mon-sat", "daily except Sunday", "not sun")),
        *((typed, set(range(7))) for typed in ("daily", "Every day", "-")),
    ],
)
def test_weekdays(typed, days):
    assert lamb_with(delivery_days=typed).supplier.delivery_days == days


@pytest.mark.parametrize(
    ("column", "typed", "value"),
    [
        ("unit_cost", "€ 4,50", 4.5),
        ("deterioration", "2%", 0.02),
        ("shelf_life", "2 weeks", 14),
        ("shelf_life", "3.0", 3),
        ("pack_size", "12 pcs", 12),
        ("counted", "2 Jan 2027", date(2027, 1, 2)),
    ],
)
def test_cells_as_people_type_them(column, typed, value):
    assert getattr(lamb_with(**{column: typed}), column) == value


def test_holding_steps():
    steps = {"rate_1": "0.1", "break_1": "2", "rate_2": "0.2", "break_2": "5", "rate_3": "0.4"}
    holding = lamb_with(**steps, holding_mode="Incremental").holding
    assert holding == Holding(mode="incremental", breaks=(2, 5), rates=(0.1, 0.2, 0.4))


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"item": "Lmab"}, "item", "Did you mean 'Lamb'?"),
        ({"price": "3"}, "price", "below its cost of 4"),
        ({"unit_cost": "-1"}, "unit_cost", "cannot be -1. Use 0 or more"),
        ({"unit_cost": "1,234"}, "unit_cost", "could mean"),
        ({"on_hand": "1e15"}, "on_hand", "1,000,000,000 or less"),
        ({"pack_size": "0"}, "pack_size", "leave it empty"),
        ({"shelf_life": "2.5"}, "shelf_life", "whole days"),
        ({"lead_time": "0.5"}, "lead_time", "whole days"),
        ({"deterioration": "5"}, "deterioration", "write 5%"),
        ({"rate_1": "25%"}, "rate_1", "cannot be a percentage"),
        ({"rate_1": "1", "break_1": "2"}, "rate_2", "This is empty"),
        ({"rate_1": "1", "break_1": "2", "rate_2": "1", "break_2": "2", "rate_3": "1"}, "break_2", "rising order"),
        ({"counted": "2027-01-05"}, "counted", "after today"),
        ({"counted": "02/01/2027"}, "counted", "Write 2027-01-02 or 2027-02-01"),
        ({"order_days": "mon, thr"}, "order_days", "'thr' is not a weekday"),
        ({"delivery_days": "none"}, "delivery_days", "allows no delivery"),
    ],
)
def test_a_wrong_cell_stops_only_its_item(cells, column, words):
    shop, [problem] = check(cells)
    assert (*problem[:3], problem.warning) == ("items", 0, column, False)
    assert words in problem.message
    assert [item.name for item in shop.items] == ["Milk 1 l"]
    assert "Lamb" in dict(shop.not_ordered)


def test_neither_row_of_an_item_that_appears_twice_is_used():
    shop, [problem] = check(more=[LAMB | {"item": "lamb"}])
    assert (problem.row, problem.message) == (2, "'lamb' appears twice. Keep one row for it.")
    assert [item.name for item in shop.items] == ["Milk 1 l"]


@pytest.mark.parametrize(
    ("name", "sales"),
    [("Goose", SALES), ("Lambs", SALES), ("Milk 2 l", [*SALES, "Milk 3 l"]), ("Plum jam", [*SALES, "Pear jelly"])],
)
def test_an_item_that_is_not_in_the_sales_is_kept_with_a_note(name, sales):
    shop, problems = check(sales=sales, more=[MILK | {"item": name}])
    assert (problems, shop.items[2].name) == ([], name)
    assert f"Not in the sales, so no demand is expected: {name}." in shop.notes[-1]


def test_an_expected_item_is_new_however_like_another_its_name():
    tables = {"sales": [*SALES, "Peas"], "more": [MILK | {"item": "Pears"}]}
    assert "Did you mean 'Peas'?" in check(**tables)[1][0].message
    shop, problems = check(**tables, events=[{"date": "2027-01-05", "event": "Expect", "item": "pears", "units": "8"}])
    assert (problems, shop.events[0].item) == ([], "Pears")


def test_a_row_of_totals_is_left_out_unless_it_is_a_product():
    more = [MILK | {"item": "Total"}]
    shop, _ = check(more=more, stock=[{"item": "Total", "quantity": "9"}])
    assert (len(shop.items), shop.notes) == (2, ("The row 'Total' of the items was taken for a total, and left out.",))
    assert len(check(more=more, sales=[*SALES, "Total"])[0].items) == 3
    expected = [{"date": "2027-01-05", "event": "expect", "item": "Total", "units": "8"}]
    assert len(check(more=more, events=expected)[0].items) == 3


def test_a_code_matches_without_its_leading_zeros():
    assert check({"item": "7"}, sales=["007", "Milk 1 l"])[0].items[0].name == "007"


def test_items_without_costs_are_listed_and_their_other_rows_are_no_error():
    lots = [{"item": name, "quantity": "3", "delivery_date": "2027-01-05"} for name in ("lamb", "tea")]
    events = [{"date": "2027-01-02", "event": "sold out", "item": "Tea"}]
    shop, problems = check({"unit_cost": ""}, sales=[*SALES, "Tea"], stock=lots, events=events)
    assert problems == []
    assert shop.notes == (
        "Lamb is not ordered: it has no cost.",
        "Tea is not ordered: it is not in the table of items.",
    )


def test_terms_may_stand_on_any_row_of_a_supplier_or_in_their_own_table():
    more = [MILK | {"item": "Ham", "supplier": "butcher ", "lead_time": "2", "order_days": "thu mon"}]
    suppliers = [{"supplier": "Butcher", "order_days": "Mon, Thu", "ordering_cost": "5"}]
    tables = ShopTables([LAMB, *more], suppliers)
    expected = Supplier("Butcher", 2, frozenset({0, 3}), ordering_cost=5)
    assert with_terms_moved(tables).suppliers == [suppliers[0] | {"lead_time": "2"}]
    for each in (tables, with_terms_moved(tables)):
        assert [item.supplier for item in shop_or_error(each, ["Lamb", "Ham"], MONDAY).items] == [expected] * 2


def test_terms_that_disagree_stop_that_supplier_wherever_they_stand():
    tables = ShopTables([LAMB | {"lead_time": "1"}, MILK, LAMB | {"item": "Ham", "lead_time": "2"}])
    for each, place in ((tables, ("items", 2)), (with_terms_moved(tables), ("suppliers", 1))):
        shop, [problem] = checked_shop(each, [*SALES, "Ham"], MONDAY)
        assert problem[:3] == (*place, "lead_time")
        assert problem.message.startswith("'2' differs from '1'")
        assert [item.name for item in shop.items] == ["Milk 1 l"]


def test_a_misspelt_supplier_is_pointed_out_in_both_tables():
    _, problems = check(suppliers=[{"supplier": "Bucher", "lead_time": "3"}])
    assert [(each.table, each.warning, each.message[-10:]) for each in problems] == [
        ("items", True, " 'Bucher'?"),
        ("suppliers", True, "'Butcher'?"),
    ]


def test_stock_placed_and_overruled():
    def lot(quantity, day):
        return {"item": "lamb", "quantity": quantity, "delivery_date": f"2027-01-0{day}"}

    shop, problems = check(
        stock=[lot("3", 2), lot("0", 5), lot("8", 6), {"item": "Lamb"}],
        placed=[lot("8", 6), lot("9", 7), lot("1", 7) | {"item": "Removed"}],
        overruled=[lot("0", 8)],
    )
    lamb = shop.items[0]
    assert problems == []
    assert lamb.stock == (Lot(3, date(2027, 1, 2)), Lot(8, date(2027, 1, 6)))
    assert (lamb.placed, lamb.overruled) == ((Lot(9, date(2027, 1, 7)),), (Lot(0, date(2027, 1, 8)),))


def test_stock_that_cannot_be_read_stops_its_item():
    shop, [problem] = check(stock=[{"item": "Lamb", "quantity": "3"}])
    assert problem[:3] == ("stock", 0, "delivery_date")
    assert shop.not_ordered == (("Lamb", NotOrdered("problem", "stock")),)
    assert shop.notes == ("Lamb is not ordered: its row in the stock table has a problem.",)


def test_stock_of_an_unknown_item():
    lots = [{"item": name, "quantity": "3", "delivery_date": "2027-01-05"} for name in ("Lam", "Goose")]
    shop, (misspelt, gone) = check(stock=lots)
    assert (misspelt.warning, misspelt.message.endswith("Did you mean 'Lamb'?")) == (False, True)
    assert (gone.warning, shop.notes[-1]) == (True, gone.message)
    assert [item.name for item in shop.items] == ["Milk 1 l"]


def test_events():
    feast = {"date": "2027-01-09", "event": "expect", "item": "all", "factor": "150%"}
    holiday = {"date": "2027-01-05", "until": "2027-01-07", "event": "No_Delivery", "supplier": "BUTCHER"}
    shop, problems = check(events=[feast, {}, holiday, feast])
    assert problems == []
    assert shop.events == (
        Event("expect", date(2027, 1, 9), date(2027, 1, 9), factor=1.5),
        Event("no delivery", date(2027, 1, 5), date(2027, 1, 7), supplier="Butcher"),
    )


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"event": "closd"}, "event", "Did you mean 'closed'?"),
        ({"date": ""}, "date", "This is empty"),
        ({"until": "2027-01-04"}, "until", "before it starts"),
        ({"event": "expect"}, "units", "does not say how much"),
        ({"event": "expect", "units": "5", "factor": "2"}, "factor", "Keep one"),
        ({"event": "expect", "factor": "+20%"}, "factor", "write 1.2"),
        ({"item": "Lambb"}, "item", "Did you mean 'Lamb'?"),
        ({"supplier": "Butchr"}, "supplier", "Did you mean 'Butcher'?"),
    ],
)
def test_a_wrong_event_is_left_out(cells, column, words):
    shop, [problem] = check(events=[{"date": "2027-01-05", "event": "closed"} | cells])
    assert (problem[:3], shop.events) == (("events", 0, column), ())
    assert words in problem.message


@pytest.mark.parametrize(
    ("cells", "ordered"),
    [
        ({"event": "closed", "supplier": "Butcher", "item": "Lamb"}, ["Milk 1 l"]),
        ({"event": "holiday", "supplier": "Butcher"}, ["Milk 1 l"]),
        ({"event": "no delivery", "supplier": "Butchr"}, []),
        ({"event": "closed", "date": "05/01/2027"}, []),
        ({"event": ""}, ["Lamb", "Milk 1 l"]),
    ],
)
def test_no_order_is_given_that_a_wrong_event_could_change(cells, ordered):
    assert [item.name for item in check(events=[{"date": "2027-01-05"} | cells])[0].items] == ordered


def test_a_full_stop_makes_no_other_supplier():
    shop, problems = check(suppliers=[{"supplier": "butcher.", "lead_time": "3"}])
    assert (problems, shop.items[0].supplier.lead_time) == ([], 3)


def test_terms_typed_before_the_items_named_their_supplier_are_pointed_out():
    tables = ShopTables([LAMB, {"item": "Milk 1 l"}], [{"delivery_days": "Tue"}])
    [problem] = checked_shop(tables, SALES, MONDAY)[1]
    assert (problem.table, problem.warning, "terms are unused" in problem.message) == ("suppliers", True, True)


def test_a_calendar_that_allows_no_delivery():
    event = {"date": "2027-01-01", "event": "no delivery", "supplier": "Butcher"}
    assert check(events=[event | {"until": "2027-10-01"}])[1] == []
    shop, [problem] = check(events=[event | {"until": "2028-06-01"}])
    assert problem[:3] == ("events", 0, "until")
    assert "no delivery from Butcher is possible for a year" in problem.message
    assert [item.name for item in shop.items] == ["Milk 1 l"]
    after_one_delivery = event | {"date": "2027-01-06", "until": "2099-01-01"}
    assert [each[:3] for each in check(events=[after_one_delivery])[1]] == [("events", 0, "until")]


def test_a_shelf_life_too_short_for_the_next_delivery_is_only_a_warning():
    assert check({"shelf_life": "4", "delivery_days": "mon thu"})[1] == []
    shop, [problem] = check({"shelf_life": "3", "delivery_days": "mon thu"})
    assert (problem.column, problem.warning, len(shop.items)) == ("shelf_life", True, 2)
    assert "none to sell on Sunday 10 January" in problem.message
    assert shop.notes == (problem.message,)
    sunday = [{"date": "2027-01-10", "event": "closed"}]
    assert check({"shelf_life": "3", "delivery_days": "mon thu"}, events=sunday)[1] == []


def test_the_limit_on_items():
    names = [f"Item {number}" for number in range(5001)]
    with pytest.raises(TwoItemError, match=r"^items: row 5001, column item: There are 5,001 items, past the limit"):
        shop_or_error(ShopTables([MILK | {"item": name} for name in names]), names, MONDAY)


@pytest.mark.parametrize(
    "junk",
    [None, "", "[", "[" * 100_000, b"\xff", 5, {"items": 3, "reading": [], "currency": {}}, {"stock": [1, {2: 3}]}],
    ids=range(8),
)
def test_junk_gives_no_items(junk):
    assert checked_shop(ShopTables.from_json(junk), [], MONDAY)[0].items == ()


def test_json_keeps_what_was_typed():
    tables = ShopTables([LAMB | {"price": "nine", "rate_7": "?"}], reading={"by": "week"}, currency="€")
    assert ShopTables.from_json(tables.to_json()) == tables
    assert ShopTables.from_json({"items": [{"item": 7, "price": [], "x": "1"}]}).items == [{"item": "7", "price": ""}]
