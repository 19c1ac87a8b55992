"""What is put right in a sales history."""

import pandas as pd
import pytest

from tests.sales.reading.samples import by_item
from twoitem.files.export import csv_bytes
from twoitem.sales.sample_sales import till_log


@pytest.mark.parametrize(("by", "rule", "rows"), [("week", "W-SUN", 12), ("month", "MS", 2)])
def test_days_add_up_to_whole_weeks_and_months(sales, by, rule, rows):
    header, *lines = till_log()[1:]
    log = pd.DataFrame(lines, columns=header).astype({"Time": "datetime64[s]"}).query("Item == 'Bread'")
    expected = log.resample(rule, on="Time")["Quantity"].sum().tolist()
    assert by_item(sales(csv_bytes(till_log()), by=by))["Bread"] == (
        expected if by == "week" else expected[1 : 1 + rows]
    )
