"""Every layout of sales file gives the right totals, or a question that names the choice."""

# A sample file is easiest to read on one line.
# ruff: noqa: E501

import pytest

from tests.samples import DATA
from tests.shop.sales.reading.samples import MON, TUE, WED, by_item, first_row
from twoitem import TwoItemError, read_sales
from twoitem.shop.sales.reading.choices import header_key
from twoitem.shop.sales.reading.reader import read

LINES = [(5, "Tea", 1), (5, "Jam", 4), (6, "Tea", 2), (6, "Jam", 5), (7, "Tea", 3)]
LAYOUTS = {
    "side by side, newest first": f"Tea,date,Jam|3,{WED},0|2,{TUE},5|1,{MON},4",
    "stacked": f"date,product,qty|{MON},Tea,1|{MON},Jam,4|{TUE},Tea,2|{TUE},Jam,5|{WED},Tea,3",
    "stacked, under names of its own": f"date,Sorte,Stück|{MON},Tea,1|{MON},Jam,4|{TUE},Tea,2|{TUE},Jam,5|{WED},Tea,3",
    "a pivot table": f"date,item,units|{MON},Tea,1|,Jam,4|{MON} Total,,5|{TUE},Tea,2|,Jam,5|{WED},Tea,3|Grand Total,,15",
    "items in rows": f"Sales report|Code,Product,{MON},{TUE},{WED},Total,Price|7,Tea,1,2,3,6,2.50|8,Jam,4,5,0,9,3.10|,Total,5,7,3,15,",
    "items in rows, by branch": f"Shop,Item,{MON},{TUE},{WED}|N,Tea,1,1,1|S,Tea,0,1,2|N,Jam,4,5,0",
    "one row an order": f"time,total,Tea,Jam|{MON} 9:12,900,1,|{MON} 9:40,300,,4|{TUE} 8:05,100,2,|{TUE} 9:31,500,,5|{WED} 7:55,400,3,",
    "a web shop": "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country|"
    + "|".join(
        f"{number},{len(item)}{item[0]},{item},{units},{day} 8:2{number},2.55,178,UK"
        for number, item, units, day in [(1, "Tea", 1, MON), (1, "Jam", 4, MON), (2, "Tea", 3, TUE), (2, "Jam", 5, TUE), (3, "Tea", -1, TUE), (4, "Tea", 3, WED)]
    ),
    "two dates": f"Order ID,Order Date,Ship Date,Category,Product Name,Sales,Quantity|1,{MON},{WED},Food,Tea,9.5,1|1,{MON},{WED},Food,Jam,3,4|2,{TUE},{WED},Food,Tea,1,2|2,{TUE},{WED},Food,Jam,1,5|3,{WED},{WED},Food,Tea,1,3|Exported 2026",
    "units under a name of their own": f"date,item,kpl|{MON},Tea,1|{MON},Jam,4|{TUE},Tea,2|{TUE},Jam,5|{WED},Tea,3",
    "like eBay's": "Order Number,Buyer Name,Item Number,Item Title,Quantity,Sold For,Sale Date,Paid On Date,Shipped On Date|"
    + "|".join(f"1-{n},Al Bo,{2200 + n},{item},{units},$4.00,Jan-0{day}-26,Jan-09-26,Jan-1{n}-26" for n, (day, item, units) in enumerate(LINES)),
    "like Amazon's": "amazon-order-id,purchase-date,last-updated-date,order-status,product-name,sku,item-status,quantity,item-price,ship-city|"
    + "|".join(f"2-{n},2026-01-0{day}T10:00:00+00:00,2026-01-1{n}T10:00:00+00:00,Shipped,{item},S{n},Shipped,{units},{units * 3},Leeds" for n, (day, item, units) in enumerate(LINES)),
    "like Squarespace's": "Order ID,Email,Financial Status,Created at,Lineitem quantity,Lineitem name,Billing Name|"
    f"1,a@b.co,PAID,{MON} 10:00:00 -0500,1,Tea,Al|1,a@b.co,,,4,Jam,|2,a@b.co,PAID,{TUE} 10:00:00 -0500,2,Tea,Al|2,a@b.co,,,5,Jam,|"
    f"3,c@b.co,refunded,{TUE} 11:00:00 -0500,9,Tea,Cy|3,c@b.co,,,9,Jam,|4,a@b.co,PAID,{WED} 10:00:00 -0500,3,Tea,Al",
    "like Zettle's": "Date,Time,Receipt number,Staff,Name,Variant,Quantity,Price (GBP),Final price (GBP)|"
    + "|".join(f"2026-01-0{day},10:1{n},{day},Al,{item},,{units},2.50,{units * 2.5}" for n, (day, item, units) in enumerate(LINES)),
    "like SumUp's": "Date,Type,Transaction ID,Payment method,Quantity,Description,Price (Gross),Account|"
    + "|".join(f"{day} Jan 2026 10:1{n},Sale,T{day},Cash,{units},{item},{units * 2.5},shop@b.co" for n, (day, item, units) in enumerate(LINES)),
    "no quantity": "date,cash_type,money,coffee_name|"
    + "|".join(f"{day},{'card' if n % 2 else 'cash'},3.80,{item}" for day, item, count in [(MON, "Tea", 1), (MON, "Jam", 4), (TUE, "Tea", 2), (TUE, "Jam", 5), (WED, "Tea", 3)] for n in range(count)),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(sales, layout):
    frame = sales(LAYOUTS[layout])
    assert (first_row(frame), by_item(frame)) == ((MON, 1), {"Tea": [1, 2, 3], "Jam": [4, 5, 0]})


def test_years_in_rows_and_months_across(sales):
    frame = sales("Year,Oct,Nov,Dec|2024,1,2,3|2025,4,5,6")
    assert (first_row(frame), by_item(frame)["Sales"]) == (("2024-10-01", 31), [1, 2, 3, *[None] * 9, 4, 5, 6])


def test_products_are_not_taken_for_totals_prices_or_branches(sales):
    names = ["Colgate Total", "Product A", "Rain jacket", "Store brand cola", "Day cream", "Note cards", "Phone", "May"]
    assert list(by_item(sales(f"date,{','.join(names)}|{MON},1,2,3,4,5,6,7,8|{TUE},5,6,7,8,9,8,7,6"))) == names


def test_one_branch(sales):
    assert sum(read_sales(DATA / "sales" / "two_branches.csv", where={"store": 1})["units"]) == 186


@pytest.mark.parametrize(
    ("table", "words", "answer", "units"),
    [
        ("date,A|01/03/2026,1|02/03/2026,2|03/03/2026,3|04/03/2026,4", "1 March or 3 January.*day_first", {"day_first": True}, [1, 2, 3, 4]),
        ('week,A|1,"1,234"|2,6', "row 2, column A.*could mean.*decimal", {"decimal": "point"}, [1234, 6]),
        (f"date,item,Revenue|{MON},A,12.50|{TUE},A,25.00", "money.*units", {"units": "Revenue"}, [12.5, 25]),
        (f"date,Sales|{MON},$12|{TUE},$25", "money.*units", {"units": "sales"}, [12, 25]),
        (f"date,item,north,south|{MON},A,1,2|{TUE},A,3,4", "'north', 'south'.*units", {"units": ["north", "south"]}, [3, 7]),
        (f"one,other,A|{MON},{MON},1|{MON},{TUE},2|{TUE},{TUE},3", "several dates.*time", {"time": "other"}, [1, 5]),
        (f"date,x,z,qty|{MON},a,c,1|{MON},b,d,2|{TUE},a,d,3", "'x', 'z'.*item", {"item": ""}, [3, 3]),
    ],
)  # fmt: skip
def test_what_the_file_does_not_settle_is_asked(sales, table, words, answer, units):
    with pytest.raises(TwoItemError, match=words):
        sales(table)
    assert sales(table, **answer)["units"].tolist() == units


def test_spellings_of_one_name_are_one_item(sales):
    frame = sales(f"date,item|{MON},CAFÉ|{MON},Café|{MON},Cafe\u0301.|{TUE},Café")
    assert (by_item(frame), "joined" in " ".join(frame.attrs["notes"])) == ({"Café": [3, 1]}, True)


@pytest.mark.parametrize("header", ["item", "Product name", "Sorte"])
@pytest.mark.parametrize("names", [("P1", "P2"), ("Mayo", "Ham"), ("Mon 18:00", "Yoga 18:00")])
def test_an_item_keeps_a_name_that_looks_like_a_time(sales, header, names):
    rows = "|".join(f"{day},{name},{units}" for day in (MON, TUE) for units, name in enumerate(names, start=1))
    assert by_item(sales(f"date,{header},qty|{rows}")) == {names[0]: [1, 1], names[1]: [2, 2]}


def test_all_that_is_open_is_asked_at_once(sales):
    with pytest.raises(TwoItemError, match=r"item=.*units=.*day_first="):
        sales("date,x,z,qty,pieces|01/02/2026,a,c,1,2|01/02/2026,b,d,2,3|02/02/2026,a,d,3,4")


def test_a_first_column_is_the_time_if_it_counts_up(sales):
    assert by_item(sales("n,Tea|1,5|2,9|3,4|4,6")) == {"Tea": [5, 9, 4, 6]}


def test_a_remembered_choice_holds_only_while_it_fits():
    def items(table, reading):
        return read(table.replace("|", "\n").encode(), "x", {}, reading).sales.names

    first, wider = f"date,A,B,C|{MON},1,2,3|{TUE},1,2,3", f"date,A,B,C,D|{MON},1,2,3,4|{TUE},1,2,3,4"
    reading = {"units": ["A", "B"], "made_for": header_key(["date", "A", "B", "C"])}
    assert (items(first, reading), items(wider, reading)) == (("A", "B"), ("A", "B", "C", "D"))
    gone = {"item": "Product", "time": ["When"], "where": "Shop", "keep-Shop": ["N"], "encoding": "cp1251", "by": 3}
    assert items(first.replace("C", "Ç"), gone) == items(first.replace("C", "Ç"), {"units": "junk"}) == ("A", "B", "Ç")
