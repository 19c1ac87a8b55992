"""Tells a shop's sales from its other files. They too can have dates, items and quantities."""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from twoitem.errors import option
from twoitem.files.table import plain_name
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.choices import ReaderChoices, Report
from twoitem.shop.sales.reading.sales_table import SalesTable

SALES, BATCH, EVENTS = "sales", "a batch table of scenarios", "a table of events"
_ORDER_SHEET, _STOCK, _ITEMS = "an order sheet", "a table of stock", "a list of items"
_EVENTS = {"soldout", "unusual", "normal", "closed", "nodelivery", "expect"}
_OF_A_TILL = re.compile(r"receipt|transaction|ticket|cashier|customer|buyer|payment|^(time|sales|.*sold)$")
_OF_A_SHELF = re.compile(r"stock|inventor|onhand|shelflife|packsize")
# A list of items has columns of at least two of these kinds.
_OF_ITEMS = [*map(evidence.word_set, ("cost", "price", "stock inventory hand", "shelf pack supplier vendor lead"))]
# More dated rows of one item than this are likelier to be sales than lots of stock.
_MOST_LOTS_AN_ITEM = 3


def kind_of(header: Sequence[str], counts: Collection[int], events: Collection[Any], dated: bool, arrival: str) -> str:
    """Return what a file looks like, or "" if that is not clear.

    ``counts`` has each item's number of rows, and ``events`` the values of any column called event.
    ``arrival`` is the plain name of the column that would date the lots, if the file were stock.
    """
    names, words = set(map(plain_name, header)), frozenset().union(*map(evidence.words, header))
    most, mean = max(counts, default=0), sum(counts) / max(len(counts), 1)
    of_a_till, many = any(map(_OF_A_TILL.search, names)), most > _MOST_LOTS_AN_ITEM
    if {"scenario", "demand"} <= names and ("unitcost" in names or not dated):
        return BATCH
    if 2 * sum(plain_name(event) in _EVENTS for event in events) > len(set(events) - {""}):
        return EVENTS
    if {"packs", "orderdate", "deliverydate"} <= names:
        return _ORDER_SHEET
    if arrival == "date":
        return SALES if of_a_till or many else _STOCK
    if arrival:
        return SALES if of_a_till and many else _STOCK if 0 < mean <= _MOST_LOTS_AN_ITEM else ""
    if sum(bool(words & each) for each in _OF_ITEMS) >= 2 and (not dated or most == 1):
        return _ITEMS
    # A list of items can have dates too. It names most items once, unless it has the stock of each size.
    repeats = mean >= 2 or (of_a_till and most > 1)
    return SALES if dated and repeats and not any(map(_OF_A_SHELF.search, names)) else ""


def ask_if_not_sales(table: SalesTable, proposed: ReaderChoices, report: Report) -> None:
    """Choosing the time says that the file is sales after all, so this is asked in place of that question."""
    columns = {plain_name(column.name): column for column in table.columns}
    times = [table.by_name[name] for name in proposed.columns("time")]
    kind = kind_of(
        table.header,
        counts=np.bincount(table.by_name[proposed.item].codes).tolist() if proposed.item else [],
        events=columns["event"].values if "event" in columns else [],
        dated=any(evidence.is_about_time(each.name) or evidence.holds_dates(each) for each in times),
        arrival="deliverydate" if columns.get("deliverydate") in times else "",
    )
    has_periods_across = not times and "time" not in report.questions
    if not table.export and kind not in ("", SALES) and not (kind == _ITEMS and has_periods_across):
        remedy = f"Give the sales here. If these are sales, choose their time{option('time')}."
        report.questions = dict.fromkeys(report.questions, "") | {
            "time": f"This looks like {kind}, not sales. {remedy}"
        }
