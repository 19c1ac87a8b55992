"""Tells a shop's other files from its sales. They too can have dates, items and quantities."""

from twoitem.errors import option
from twoitem.files.table import plain_name
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.choices import ReaderChoices, Report
from twoitem.shop.sales.reading.sales_table import SalesTable

_EVENTS = {"soldout", "unusual", "normal", "closed", "nodelivery", "expect"}
# A list of items has columns of at least two of these kinds.
_OF_ITEMS = [*map(evidence.word_set, ("cost", "price", "stock inventory hand", "shelf pack supplier vendor lead"))]
_MOST_LOTS_AN_ITEM = 5


def ask_if_not_sales(table: SalesTable, proposed: ReaderChoices, report: Report) -> None:
    """Choosing the time says that the file is sales after all, so this is asked in place of that question."""
    if not table.export and (kind := _kind(table, proposed, "time" in report.questions)):
        others = dict.fromkeys(report.questions, "")
        remedy = f"Give the sales here. If these are sales, choose their time{option('time')}."
        report.questions = others | {"time": f"This looks like {kind}, not sales. {remedy}"}


def _kind(table: SalesTable, proposed: ReaderChoices, time_is_open: bool) -> str:
    columns = {plain_name(column.name): column for column in table.columns}
    if "event" in columns and {plain_name(value) for value in columns["event"].values} <= _EVENTS:
        return "a table of events"
    if {"packs", "orderdate", "deliverydate"} <= columns.keys():
        return "an order sheet"
    times = [table.by_name[name] for name in proposed.columns("time")]
    rows_an_item = len(table.numbers) / len(table.by_name[proposed.item].values) if proposed.item else None
    if columns.get("deliverydate") in times and rows_an_item and rows_an_item <= _MOST_LOTS_AN_ITEM:
        return "a table of stock"
    has_periods_across = not times and not time_is_open
    has_times = any(evidence.is_about_time(each.name) or evidence.holds_dates(each) for each in times)
    words = frozenset().union(*map(evidence.words, table.header))
    is_history = has_periods_across or (has_times and rows_an_item != 1)
    return "a list of items" if sum(bool(words & each) for each in _OF_ITEMS) >= 2 and not is_history else ""
