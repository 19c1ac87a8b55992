"""Sales files from end to end: the totals, the notes and the faults."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.samples import DATA
from tests.shop.sales.reading.samples import by_item, first_row
from twoitem import TwoItemError, read_sales
from twoitem.files.export import csv_bytes, xlsx_bytes
from twoitem.shop.sales.reading.reader import read
from twoitem.shop.sales.sample_sales import till_log


@pytest.mark.parametrize(
    ("name", "first", "rows", "totals", "note"),
    [
        ("sales_money_and_qty", ("2025-01-06", 1), 10, {"Mug": 89}, "'Sales'"),
        ("index_first", ("2025-01-06", 7), 10, {"Mug": 709}, "'id'"),
        ("price_column", ("2025-01-06", 1), 10, {"units": 413}, "not used: 'store'."),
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
        ("web_shop", ("2026-11-16", 1), 14, {"Pot": 23, "Fern": 46}, "Shopify orders"),
        ("three_dates", ("2026-10-31", 1), 30, {"Fern": 30, "Pot": 30}, "Etsy sold items"),
        ("cancelled_rows", ("2026-11-16", 1), 14, {"Fern": 280}, "Row 3 and 13 more: left out, as cancelled"),
        ("items_like_months", ("2026-11-16", 1), 14, {"Ham": 280, "Mayo": 98}, ""),
        ("items_like_periods", ("2026-11-16", 1), 14, {"P1": 280, "P2": 98, "P3": 126}, ""),
        ("items_with_times", ("2026-11-16", 1), 14, {"Yoga 10:30": 280, "Yoga 18:00": 98}, ""),
        ("year_after_time", ("2026-11-16", 1), 14, {"Fern": 280}, ""),
        ("one_huge_sale", ("2026-11-02", 1), 28, {"Fern": 1042}, "Row 29 has 500 of Fern"),
        ("barcode_as_quantity", ("2026-10-26", 1), 35, {"Fern": 4006381334613}, "Row 32 has 4,006,381,333,931"),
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
    ("name", "day", "item", "units"), [("dates_1904", 16, "Fern", 282), ("merged_dates", 2, "Pot", 20)]
)
def test_workbooks_that_are_easy_to_misread(name, day, item, units):
    frame = read_sales(DATA / "sales" / f"{name}.xlsx")
    assert (first_row(frame), sum(by_item(frame)[item])) == ((f"2026-11-{day:02}", 1), units)


@pytest.mark.parametrize(("name", "choice", "ferns"), [("group_code", "units", 42), ("no_dates", "time", 518)])
def test_numbers_take_no_role_for_want_of_better_ones(name, choice, ferns):
    with pytest.raises(TwoItemError, match=f"{choice}="):
        read_sales(DATA / "sales" / f"{name}.csv")
    assert sum(by_item(read_sales(DATA / "sales" / f"{name}.csv", **{choice: ""}))["Fern"]) == ferns


def test_a_gap_is_unknown_among_totals_and_zero_in_a_log_unless_told(sales):
    wide, stacked = "week,A,B|1,1,4|2,2,|4,3,5", "week,item,units|1,A,1|1,B,4|2,A,2|4,A,3|4,B,5"
    unknown, zero = {"A": [1, 2, None, 3], "B": [4, None, None, 5]}, {"A": [1, 2, 0, 3], "B": [4, 0, 0, 5]}
    assert [by_item(sales(wide)), by_item(sales(stacked, missing="unknown"))] == [unknown] * 2
    assert [by_item(sales(stacked)), by_item(sales(wide, missing="zero"))] == [zero] * 2


def test_uneven_dates_last_until_the_next(sales):
    assert by_item(sales("When,A|2026-01-01,3|2026-01-04,10|2026-01-09,4"))["A"] == [1] * 3 + [2] * 5 + [1] * 4


def test_a_slip_of_years_in_one_date_is_left_out_aloud(sales):
    frame = sales(csv_bytes([*till_log(2), ["1926-12-22 10:00", 1, "Bread", 1, 2.4]]))
    assert (first_row(frame), "1926" in " ".join(frame.attrs["notes"])) == (("2026-12-21", 1), True)


def test_a_workbook_and_a_csv_file_give_the_same(sales):
    rows = till_log(2)
    rows[50:50] = [[""] * 5, rows[1]]
    careful = sales(csv_bytes(rows))
    as_cells = [[date.fromisoformat(row[0][:10]), *row[1:]] if row[0][:2] == "20" else row for row in rows]
    pd.testing.assert_frame_equal(sales(xlsx_bytes(as_cells)), careful)
    with pytest.raises(TwoItemError, match="row 61, column Quantity: 'two' is not a number"):
        sales(csv_bytes([*rows[:60], [*rows[60][:3], "two", 1], *rows[61:]]))
    with pytest.raises(TwoItemError, match="row 61 has more cells"):
        sales(csv_bytes([*rows[:60], [*rows[60], "stray"], *rows[61:]]))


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
    found = read(log.to_csv(index=False).encode(), "log", {}, {}).sales.bought_with("Strawberries")
    assert list(found) == ["Cream", "Bread", "Meringues"]
    assert [r for _, r in found.values()] == pytest.approx(np.array(with_lead[list(found)] / with_lead["Strawberries"]))
