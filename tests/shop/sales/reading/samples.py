"""Dates for sample files, and short forms of what is read from them."""

import pandas as pd


def by_item(frame):
    return {name: [None if x != x else x for x in rows["units"]] for name, rows in frame.groupby("item", sort=False)}


def first_row(frame):
    start, end = frame.loc[0, ["start", "end"]]
    return (str(start.date()), (end - start).days) if isinstance(start, pd.Timestamp) else (start, end - start)


MON, TUE, WED = "2026-01-05", "2026-01-06", "2026-01-07"
