"""A generated till log, to try the Order and Plan pages on."""

from datetime import date, timedelta
from typing import Any

import numpy as np

# Customers on each day from Monday. The shop is closed on Sundays.
CUSTOMERS = (38, 41, 44, 52, 80, 105, 0)
# The chance that a customer buys strawberries; and that they buy cream, with them and without.
STRAWBERRIES, CREAM_WITH, CREAM_WITHOUT = 0.6, 0.5, 0.15


def till_log(weeks: int = 12, last_day: date = date(2027, 1, 3)) -> list[list[Any]]:
    rng = np.random.default_rng(7)
    rows: list[list[Any]] = [
        ["Generated sample data, not real sales"],
        ["Time", "Receipt", "Item", "Quantity", "Price"],
    ]
    receipt = 1000
    for ago in reversed(range(7 * weeks)):
        day = last_day - timedelta(ago)
        for minute in np.sort(rng.integers(8 * 60, 18 * 60, rng.poisson(CUSTOMERS[day.weekday()]))).tolist():
            receipt, berries = receipt + 1, rng.random() < STRAWBERRIES
            basket = {
                ("Strawberries", 3.5): int(rng.integers(1, 3)) if berries else 0,
                ("Cream", 1.8): int(rng.random() < (CREAM_WITH if berries else CREAM_WITHOUT)),
                ("Bread", 2.4): int(rng.random() < 0.3),
                ("Meringues", 2.9): int(rng.random() < (0.1 if berries else 0.01)),
            }
            when = f"{day} {minute // 60:02}:{minute % 60:02}"
            rows += [[when, receipt, name, units, price] for (name, price), units in basket.items() if units]
    return rows
