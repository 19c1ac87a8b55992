"""Dates and weekdays as people write them."""

from twoitem.files.dates import parse_weekdays


def test_a_range_of_weekdays_may_run_over_the_weekend():
    assert parse_weekdays("Sat-Tue") == ["sat", "sun", "mon", "tue"]
