"""Which pasted text is a whole table."""

import pytest

from twoitem.ui.components.pasted_table import whole_table


@pytest.mark.parametrize("zero", ["0", "0,00", "0.0", "0 days", ""])
@pytest.mark.parametrize("headings", ["", "Over\th1\r\n"])
def test_two_columns_from_time_0_are_a_whole_table(headings, zero):
    assert whole_table(f"{headings}{zero}\t3\r\n0,3\t 4\r\n\t\r\n") == [[zero, "3"], ["0,3", "4"]]


@pytest.mark.parametrize("text", ["", "0", "0\n5", "0\t7", "0.05\t3\n0.3\t4", "10\t3\n20\t4", "0\t1\t2\n1\t2\t3"])
def test_a_cell_a_column_a_row_or_later_rows_are_not(text):
    assert whole_table(text) is None
