"""Every layout of sales file gives the right totals, or a question that names the choice."""

# A sample file is easiest to read on one line.
# ruff: noqa: E501

import pytest

from tests.sales.reading.samples import MON, TUE, WED, by_item, first_row
from tests.samples import DATA
from twoitem import TwoItemError, read_sales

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
    names = ["Colgate Total", "Product A", "Rain jacket", "Store brand cola"]
    assert list(by_item(sales(f"date,{','.join(names)}|{MON},1,2,3,4|{TUE},5,6,7,8"))) == names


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
