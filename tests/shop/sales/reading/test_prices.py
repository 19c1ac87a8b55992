"""The price of one unit, as it has usually been of late."""

import pytest

UNITS = [1, 2, 3, 1, 2, 4, 1, 2, 1, 3, 2, 2]


def table(column, amounts):
    rows = (
        f"2026-01-{day:02};Tea;{units};{amount}"
        for day, (units, amount) in enumerate(zip(UNITS, amounts, strict=True), 5)
    )
    return f"date;item;qty;{column}|" + "|".join(rows)


@pytest.mark.parametrize(
    ("column", "amounts", "price"),
    [
        ("Unit price", ["2,50 €"] * 12, 2.5),
        ("Price", [2] * 7 + [3] * 4 + [1], 3),
        ("Price", [2.5 * units for units in UNITS], 2.5),
        ("Line total", [2.5 * units for units in UNITS], 2.5),
        ("Total", range(20, 32), None),
        *[(name, [2.5] * 12, None) for name in ("Unit cost", "Cost price", "Purchase price", "Order total")],
    ],
)
def test_prices(sales, column, amounts, price):
    assert sales(table(column, amounts)).attrs["prices"].get("Tea") == price
