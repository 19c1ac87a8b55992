"""A shop with steady sales, so that each right order can be worked out by hand."""

from datetime import date, timedelta

from tests.samples import records
from tests.ui.driver import Session
from twoitem.files.export import csv_bytes

MONDAY = date(2027, 3, 1)
A_DAY = {"Milk": 10, "Bread": 20, "Jam": 2}
COSTS = {"Bread": {"unit_cost": "1", "price": "3"}, "Milk": {"unit_cost": "0,5", "price": "2", "pack_size": "4"}}


def sales(today=MONDAY, a_day=A_DAY, step=1):
    days = [today - timedelta(ago * step) for ago in range(42, 0, -1)]
    return csv_bytes([["date", "item", "units"], *([day, *sold] for day in days for sold in a_day.items())])


def opens(stored=None, today=MONDAY, file=None, page="order", **more):
    """A new tab in a browser that has ``stored`` this, with the sales up to yesterday."""
    user = Session(page, **more)
    user.browser_reports(stored, today)
    user.upload("sales.csv", file or sales(today))
    return user


def with_costs():
    user = opens()
    user.edit("items", COSTS)
    return user


def sheet(user, menu="menu-Sheet-0"):
    rows = records(user.download("CSV", menu))
    return {row["Item"]: row["Units"] for row in rows if row["Item"] != "Total"}
