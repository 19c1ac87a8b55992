"""What is put right in a sales history."""

import pandas as pd
import pytest

from tests.shop.sales.reading.samples import by_item, first_row
from twoitem.files.export import csv_bytes
from twoitem.shop.sales.sample_sales import till_log


@pytest.mark.parametrize(("by", "rule", "rows"), [("week", "W-SUN", 12), ("month", "MS", 2)])
def test_days_add_up_to_whole_weeks_and_months(sales, by, rule, rows):
    header, *lines = till_log()[1:]
    log = pd.DataFrame(lines, columns=header).astype({"Time": "datetime64[s]"}).query("Item == 'Bread'")
    expected = log.resample(rule, on="Time")["Quantity"].sum().tolist()
    assert by_item(sales(csv_bytes(till_log()), by=by))["Bread"] == (
        expected if by == "week" else expected[1 : 1 + rows]
    )


def test_weeks_run_from_monday_to_sunday(sales):
    # The 5th of January 2026 is a Monday, and each day sells its number.
    frame = sales("date,Tea|" + "|".join(f"2026-01-{day:02},{day}" for day in range(3, 21)), by="week")
    assert (first_row(frame), by_item(frame)) == (("2026-01-05", 7), {"Tea": [sum(range(5, 12)), sum(range(12, 19))]})
