"""Every spelling of a day or a period."""

from datetime import datetime, timedelta

import pytest

import twoitem
from tests.shop.sales.reading.samples import by_item, first_row
from twoitem import TwoItemError


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%y", "%d-%m-%y", "%y-%m-%d"),
        *("%d-%b-%y", "%B %d, %Y", "%a %d %b %Y", "%A, %m/%d/%Y", "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p"),
        *("%Y-%m-%d %H:%M:%S +0100", "%Y年%m月%d日", "%d %B %Y at %H:%M"),
        *("%a %b %d %H:%M:%S %Y", "%a %b %d %H:%M:%S CET %Y", "%H:%M %d.%m.%Y", "%a %b %d %Y %H:%M:%S GMT+0100 (CET)"),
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


@pytest.mark.parametrize(("header", "between"), [("Year,Week", ","), ("Week", "-W")])
def test_a_week_53_that_iso_lacks_is_a_week_of_its_own(sales, header, between):
    weeks = [(2023, 51), (2023, 52), (2023, 53), (2024, 1), (2024, 2)]
    frame = sales(f"{header},Tea|" + "|".join(f"{year}{between}{week:02},{100 + week}" for year, week in weeks))
    assert by_item(frame) == {"Tea": [151, 152, 153, 101, 102]}
    assert (str(frame["start"].max().date()), "Week 53 of 2023" in frame.attrs["notes"][1]) == ("2024-01-08", True)


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        *[
            ("When", "%Y-%m-%dT%H:%M:%S.123Z"),
            ("When", "%Y-%m-%d %H:%M:%S +0000"),
            ("When", "%a %b %d %H:%M:%S UTC %Y"),
        ],
        *[("Date (UTC)", "%d %b %Y %I:%M %p"), ("Date,Time,Time Zone", "%Y-%m-%d,%H:%M:%S,UTC")],
    ],
)
def test_times_in_utc_move_to_the_shops_day(sales, header, spelling):
    # Midnight in India is at 18:30 UTC.
    times = [datetime(2026, 1, 5, 18, 29), datetime(2026, 1, 5, 18, 31), datetime(2026, 1, 6, 3, 0)]
    table = f"{header},item,qty|" + "|".join(f"{time.strftime(spelling)},Tea,{2**n}" for n, time in enumerate(times))
    as_written = sales(table)
    assert (by_item(as_written), "in UTC" in as_written.attrs["notes"][1]) == ({"Tea": [3, 4]}, True)
    assert by_item(sales(table, time_zone="Asia/Kolkata")) == {"Tea": [1, 6]}


def test_a_local_offset_keeps_its_day(sales):
    table = "When,item|2026-03-28 23:30:00 +0000,Tea|2026-03-29 23:30:00 +0100,Tea"
    frame = sales(table, time_zone="Asia/Tokyo")
    assert (first_row(frame), by_item(frame)) == (("2026-03-28", 1), {"Tea": [1, 1]})
    with pytest.raises(TwoItemError, match="Did you mean 'Asia/Tokyo'"):
        sales(table, time_zone="Asia/Tokio")


def test_uneven_totals_that_end_on_their_date_are_spread_backwards(tmp_path):
    days = {10: 50, 14: 8, 19: 15, 26: 28, 31: 25}
    (tmp_path / "s.csv").write_text("Period ending,Fern\n" + "".join(f"2026-01-{d},{n}\n" for d, n in days.items()))
    sales = twoitem.read_sales(tmp_path / "s.csv")
    assert sales["units"].tolist() == [10] * 5 + [2] * 4 + [3] * 5 + [4] * 7 + [5] * 5
    assert str(sales["start"].iloc[-1].date()) == "2026-01-31"
