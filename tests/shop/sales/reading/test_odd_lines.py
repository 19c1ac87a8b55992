"""A date in the wrong year, and a barcode typed as a quantity."""

import random
from datetime import date, timedelta

import pytest

from tests.samples import DATA
from tests.shop.sales.reading.samples import by_item, first_row
from twoitem import read_sales
from twoitem.shop.sales.reading.reader import read


def log(days):
    return "date,item,qty|" + "|".join(f"{day},Tea,2" for day in days)


def from_new_year(count):
    return [date(2025, 1, 1) + timedelta(day) for day in range(count)]


@pytest.mark.parametrize("years", [-1, 1, 10])
@pytest.mark.parametrize(
    ("count", "place", "shuffled"),
    [(14, 0, False), (14, 13, False), (14, 6, True), (340, 330, False), (740, 370, False)],
)
def test_a_date_in_the_wrong_year_is_named_and_left_out(sales, years, count, place, shuffled):
    days = from_new_year(count)
    if shuffled:
        random.Random(0).shuffle(days)
    days[place] = days[place].replace(year=days[place].year + years)
    frame = sales(log(days))
    assert (frame["units"].sum(), frame["units"].min(), frame["units"].max()) == (2 * count - 2, 2, 2)
    assert f"Row {place + 2}: left out" in frame.attrs["notes"][1]


def test_such_a_date_can_be_kept():
    path = DATA / "sales" / "wrong_year_line.csv"
    assert [first_row(read_sales(path, keep_odd_dates=keep))[0] for keep in (False, True)] == [
        "2026-10-19",
        "2025-11-08",
    ]


@pytest.mark.parametrize(
    "days",
    [from_new_year(7) + from_new_year(500)[330:], from_new_year(900)[::71], from_new_year(366) * 2],
    ids=["the end of last season", "rare sales", "one branch after another"],
)
def test_real_gaps_stay(sales, days):
    assert sum(by_item(sales(log(days)))["Tea"]) == pytest.approx(2 * len(days))


def test_a_barcode_is_named_and_does_not_count_towards_r():
    rows = [f"{day},{n},{item},1" for n, day in enumerate(from_new_year(14)) for item in ("Tea", "Jam")]
    rows[9] += "234567890123"
    found = read("\n".join(["date,receipt,item,qty", *rows]).encode(), "x", {}, {}).sales
    assert "Row 11 has 1,234,567,890,123 of Jam" in found.notes[1]
    assert found.bought_with("Tea")["Jam"][1] == pytest.approx(13 / 14)
