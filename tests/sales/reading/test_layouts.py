"""Sales files of every layout and spelling of time: the right reading, or a question that names the choice."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from tests.samples import DATA
from twoitem import TwoItemError, read_sales
from twoitem.files.export import csv_bytes, xlsx_bytes
from twoitem.files.table import ReadOptions
from twoitem.sales.reading.layout_detection import ReaderChoices
from twoitem.sales.reading.reader import read
from twoitem.sales.sample_sales import till_log


@pytest.fixture
def sales(tmp_path):
    def read_text(content, **choices):
        content = content if isinstance(content, bytes) else content.replace("|", "\n").encode()
        (tmp_path / "sales.csv").write_bytes(content)
        return read_sales(tmp_path / "sales.csv", **choices)

    return read_text


def by_item(frame):
    return {name: [None if x != x else x for x in rows["units"]] for name, rows in frame.groupby("item", sort=False)}


def first_row(frame):
    start, end = frame.loc[0, ["start", "end"]]
    return (str(start.date()), (end - start).days) if isinstance(start, pd.Timestamp) else (start, end - start)


@pytest.mark.parametrize(
    ("name", "first", "rows", "totals", "note"),
    [
        ("sales_money_and_qty", ("2025-01-06", 1), 10, {"Mug": 89}, "'Sales'"),
        ("index_first", ("2025-01-06", 7), 10, {"Mug": 709}, "'id'"),
        ("price_column", ("2025-01-06", 1), 10, {"units": 413}, "'store', 'price'"),
        ("first_column_unreported", ("2025-01-06", 1), 6, {"Cup": 33}, "'Branch', 'Note'"),
        ("unused_negative_column", ("2025-01-06", 7), 8, {"Vans": 428}, "'Change'"),
        ("grand_total", ("2025-01-06", 1), 10, {"Mug": 89, "Cup": 50}, "as a total"),
        ("items_in_rows", ("2025-01-06", 7), 6, {"A-1": 36, "B-2": 51}, ""),
        ("items_in_rows_numeric", (1, 1), 6, {str(1000 + k): 120 * k + 15 for k in range(1, 7)}, "6 months"),
        ("till_log", ("2025-01-06", 1), 6, {"Latte": 9, "Bun": 18}, "added up by day"),
        ("hourly", ("2025-01-06", 1), 1, {"Latte": 110}, "added up by day"),
        ("two_branches", ("2025-01-06", 1), 6, {"Bun": 372}, "every 'store' were added up"),
        ("receipts", ("2026-01-05", 1), 7, {"Pasta": 35, "Sauce": 21}, "one row a sale"),
        ("day_and_date", ("2025-01-06", 1), 21, {"Mug": 1491}, ""),
        ("returns", ("2025-01-06", 1), 8, {"Boots": 28}, "returns"),
        ("year_and_week", ("2024-11-04", 7), 16, {"Gloves": 1877}, ""),
        ("yearweek", ("2024-11-04", 7), 16, {"Gloves": 1877}, ""),
        ("year_and_month", ("2024-09-01", 30), 10, {"Gloves": 1115}, ""),
        ("yearmonth", ("2024-09-01", 30), 10, {"Gloves": 1115}, ""),
        ("year_dash_week", ("2024-12-30", 7), 10, {"Gloves": 1000}, ""),
        ("mon_dash_day", (69, 1), 14, {"Bagels": 713}, "14 days"),
        ("weekday_first", ("2026-01-05", 1), 7, {"Scone": 301}, ""),
        ("weekday_first_us", ("2026-01-05", 1), 7, {"Scone": 301}, ""),
        ("short_year_first", ("2026-01-05", 1), 7, {"Scone": 301}, ""),
        ("century", ("1999-09-01", 30), 8, {"Gloves": 1320}, ""),
        ("quarters", ("2024-01-01", 91), 8, {"Gloves": 828}, ""),
        ("month_names", (1, 1), 6, {"Gloves": 615}, "6 months"),
        ("weekly_first_day_stub", ("2025-01-02", 7), 10, {"Tea": 7000}, "2025-01-01"),
        ("sold_days_only", ("2025-01-06", 1), 42, {"Pasta": 882, "Truffle oil": 26}, ""),
        ("closed_weekends", ("2025-01-06", 1), 26, {"Sandwich": 2000}, "Saturdays and Sundays"),
        ("partial_first", ("2025-01-13", 7), 11, {"Tea": 7714}, "first row"),
        ("partial_last", ("2025-01-06", 7), 11, {"Tea": 7714}, "last row"),
        ("late_launch_reference", ("2025-06-23", 7), 24, {"Kettle": 1183, "Descaler": 744}, ""),
    ],
)
def test_files_that_are_easy_to_misread(name, first, rows, totals, note):
    frame = read_sales(DATA / "sales" / f"{name}.csv")
    assert list(frame.columns) == ["start", "end", "item", "units"]
    assert (first_row(frame), frame["start"].nunique()) == (first, rows)
    assert {item: sum(units) for item, units in by_item(frame).items()} == totals
    assert frame["start"].is_monotonic_increasing
    assert frame["units"].min() >= 0
    assert note in " ".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%y", "%d-%m-%y", "%y-%m-%d"),
        *("%d-%b-%y", "%B %d, %Y", "%a %d %b %Y", "%A, %m/%d/%Y", "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p"),
        *("%Y-%m-%d %H:%M:%S +0100", "%Y年%m月%d日", "%d %B %Y at %H:%M"),
    ],
)
def test_spellings_of_days(sales, spelling):
    days = [datetime(2026, 4, 10, 9) + timedelta(day, hours=day) for day in range(5)]
    frame = sales("When;Tea|" + "|".join(f"{day.strftime(spelling)};{n}" for n, day in enumerate(days, start=5)))
    assert (first_row(frame), by_item(frame)) == (("2026-04-10", 1), {"Tea": [5, 6, 7, 8, 9]})


@pytest.mark.parametrize(
    ("header", "times", "first"),
    [
        ("Week", ["2025-W52", "2026-W01", "2026-W02"], ("2025-12-22", 7)),
        ("Woche", ["KW 52/2025", "KW 1/2026", "KW 2/2026"], ("2025-12-22", 7)),
        ("Week ending", ["2026-01-11", "2026-01-18", "2026-01-25"], ("2026-01-05", 7)),
        ("Date", ["46027", "46028", "46029"], ("2026-01-05", 1)),
        ("Date", ["31.01.2026", "28.02.2026", "31.03.2026"], ("2026-01-01", 31)),
        ("Date", ["2025-12-31", "2026-03-31", "2026-06-30"], ("2025-10-01", 92)),
        ("Monat", ["Dezember 2025", "Januar 2026", "Februar 2026"], ("2025-12-01", 31)),
        ("Month", ["12/2025", "01/2026", "02/2026"], ("2025-12-01", 31)),
        ("Month", ["Jan-24", "Feb-24", "Mar-24"], ("2024-01-01", 31)),
        ("Quarter", ["2025Q4", "2026Q1", "2026Q2"], ("2025-10-01", 92)),
        ("Time", ["Q4/98", "Q1/99", "Q2/99"], ("1998-10-01", 92)),
        ("Year", ["2023", "2024", "2025"], ("2023-01-01", 365)),
        ("Year;Month", ["2025;Dec", "2026;Jan", "2026;Feb"], ("2025-12-01", 31)),
        ("Day;Month;Year", ["31;12;2025", "1;1;2026", "2;1;2026"], ("2025-12-31", 1)),
        ("Month", ["November", "December", "January"], (11, 1)),
        ("Week", ["51", "52", "1"], (51, 1)),
        ("Period", ["Week 7", "Week 8", "Week 9"], (7, 1)),
        ("t", ["0", "1", "2"], (0, 1)),
    ],
)
def test_spellings_of_periods(sales, header, times, first):
    frame = sales(f"{header};Tea|" + "|".join(f"{time};{n}" for n, time in enumerate(times, start=1)))
    assert (first_row(frame), by_item(frame)) == (first, {"Tea": [1, 2, 3]})


MON, TUE, WED = "2026-01-05", "2026-01-06", "2026-01-07"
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


def test_a_gap_is_unknown_among_totals_and_zero_in_a_log_unless_told(sales):
    wide, stacked = "week,A,B|1,1,4|2,2,|4,3,5", "week,item,units|1,A,1|1,B,4|2,A,2|4,A,3|4,B,5"
    unknown, zero = {"A": [1, 2, None, 3], "B": [4, None, None, 5]}, {"A": [1, 2, 0, 3], "B": [4, 0, 0, 5]}
    assert [by_item(sales(wide)), by_item(sales(stacked, missing="unknown"))] == [unknown] * 2
    assert [by_item(sales(stacked)), by_item(sales(wide, missing="zero"))] == [zero] * 2


def test_uneven_dates_last_until_the_next(sales):
    assert by_item(sales("When,A|2026-01-01,3|2026-01-04,10|2026-01-09,4"))["A"] == [1] * 3 + [2] * 5 + [1] * 4


def test_one_branch(sales):
    assert sum(read_sales(DATA / "sales" / "two_branches.csv", where={"store": 1})["units"]) == 186


def test_a_slip_of_years_in_one_date_is_left_out_aloud(sales):
    frame = sales(csv_bytes([*till_log(2), ["1926-12-22 10:00", 1, "Bread", 1, 2.4]]))
    assert (first_row(frame), "1926" in " ".join(frame.attrs["notes"])) == (("2026-12-21", 1), True)


@pytest.mark.parametrize(("by", "rule", "rows"), [("week", "W-SUN", 12), ("month", "MS", 2)])
def test_days_add_up_to_whole_weeks_and_months(sales, by, rule, rows):
    header, *lines = till_log()[1:]
    log = pd.DataFrame(lines, columns=header).astype({"Time": "datetime64[s]"}).query("Item == 'Bread'")
    expected = log.resample(rule, on="Time")["Quantity"].sum().tolist()
    assert by_item(sales(csv_bytes(till_log()), by=by))["Bread"] == (
        expected if by == "week" else expected[1 : 1 + rows]
    )


def test_a_workbook_and_the_quick_reader_give_the_same(sales, monkeypatch):
    rows = till_log(2)
    rows[50:50] = [[""] * 5, rows[1]]
    careful = sales(csv_bytes(rows))
    as_cells = [[date.fromisoformat(row[0][:10]), *row[1:]] if row[0][:2] == "20" else row for row in rows]
    pd.testing.assert_frame_equal(sales(xlsx_bytes(as_cells)), careful)
    monkeypatch.setattr("twoitem.files.columns._LONG_TEXT", 0)
    with pytest.raises(TwoItemError, match="row 61, column Quantity: 'two' is not a number"):
        sales(csv_bytes([*rows[:60], [*rows[60][:3], "two", 1], *rows[61:]]))
    with pytest.raises(TwoItemError, match="row 61 has more cells"):
        sales(csv_bytes([*rows[:60], [*rows[60], "stray"], *rows[61:]]))
    monkeypatch.delattr("twoitem.files.columns.islice")
    pd.testing.assert_frame_equal(sales(csv_bytes(rows)), careful)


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


@pytest.mark.parametrize(
    ("table", "choices", "words"),
    [
        ("week,A|1,5|2,6|3,lots", {}, "row 4, column A: 'lots' is not a number"),
        ("date,A|2026-01-01,5|2026-01-02,5|2026-01-03,5|2026-02-30,6", {}, "row 5: '2026-02-30' is not a date"),
        ("1,5|2,6", {}, "no header row"),
        ("week,A|1,5|2,6", {"time": "weak"}, "Did you mean 'week'"),
        ("week,A|1,5|2,6", {"by": "day"}, "cannot be added up by day"),
        ("week,A|1,5|2,6", {"where": {"A": 7}}, "no row has '7'"),
        ("week,A|1,5|99999999,6", {}, "past the limit"),
    ],
)
def test_faults(sales, table, choices, words):
    with pytest.raises(TwoItemError, match=f"sales.csv: .*{words}"):
        sales(table, **choices)


def test_r_is_counted_from_receipts_even_where_their_numbers_start_again_each_day():
    rows = till_log(4)[1:]
    log = pd.DataFrame(rows[1:], columns=rows[0])
    with_lead = (
        log[log["Receipt"].isin(log.query("Item == 'Strawberries'")["Receipt"])].groupby("Item")["Quantity"].sum()
    )
    log["Receipt"] -= log.groupby(log["Time"].str[:10])["Receipt"].transform("min")
    found = read(log.to_csv(index=False).encode(), "log", ReaderChoices(), ReadOptions()).sales.bought_with(
        "Strawberries"
    )
    assert list(found) == ["Cream", "Bread", "Meringues"]
    assert [r for _, r in found.values()] == pytest.approx(np.array(with_lead[list(found)] / with_lead["Strawberries"]))


def test_spellings_of_one_name_are_one_item(sales):
    frame = sales(f"date,item|{MON},CAFÉ|{MON},Café|{MON},Cafe\u0301.|{TUE},Café")
    assert (by_item(frame), "joined" in " ".join(frame.attrs["notes"])) == ({"Café": [3, 1]}, True)
