"""The sales file that Fit and Order share: its upload, how it was read, and the choices that change that."""

from datetime import date, timedelta
from typing import Any

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.files.export import csv_bytes
from twoitem.sales.history import Sales
from twoitem.sales.reading.reader import ParsedSalesFile, read
from twoitem.sales.reading.saved_reading import choices_from
from twoitem.sales.sample_sales import till_log
from twoitem.ui import state
from twoitem.ui.components import controls, show, uploads
from twoitem.ui.components.jobs import job

ABOUT = "A till or web-shop log, or totals by day, week or month, just as you have it."
SAMPLE_NAME = "generated-sample-sales.csv"
_SETTING = "sales-"
# Past this, a file is read in a process of its own.
_SMALL_BYTES = 1_000_000
_MISSING: dict[Any, str] = {"zero": "Nothing sold", "unknown": "Unknown"}
_ORDERS = {None: "Work it out", True: "Day first: 31/12", False: "Month first: 12/31"}


def sample() -> bytes:
    """Return a generated till log that ends yesterday."""
    return csv_bytes(till_log(last_day=date.today() - timedelta(1)))


def reading() -> dict[str, Any]:
    """Return the user's choices as JSON."""
    view = state.workspace().view
    names = [name for name in view if name.startswith(_SETTING) and not name.startswith("sales-file-")]
    return {name.removeprefix(_SETTING): view[name] for name in names}


def restore(saved: dict[str, Any]) -> None:
    """Replace the user's choices with those that ``reading`` returned."""
    view = state.workspace().view
    for name in reading():
        del view[_SETTING + name]
    view.update({f"{_SETTING}{name}": value for name, value in saved.items()})


def ask() -> tuple[str, Sales] | None:
    """Return the file's name and its sales, or None while there is no file or a question is open."""
    file = uploads.file_in_use("sales", "A table of sales (CSV or XLSX)", ABOUT, (SAMPLE_NAME, sample))
    if not file:
        return None
    source, data = file
    try:
        parsed = job("Reading the sales", read, data, source, *choices_from(reading()), heavy=len(data) > _SMALL_BYTES)
    except TwoItemError as error:
        st.error(show.plain(str(error)))
        return None
    except show.PageEnded:
        return None
    if parsed.sales:
        st.markdown(f"**{show.plain(parsed.summary)}**")
        details = controls.section("sales-file-open", "How the file was read")
    else:
        problem = parsed.problem.removeprefix(f"{source}: ")
        st.warning(show.plain(problem[0].upper() + problem[1:]), icon=":material/help:")
        details = st.container()
    if details:
        choices, preview = details.columns(2, gap="medium")
        with choices:
            _columns(parsed)
        with preview:
            show.table(parsed.preview, "The first rows of the file", words=len(parsed.preview[0]))
            show.note(" ".join(parsed.sales.notes) if parsed.sales else "")
    return (source, parsed.sales) if parsed.sales else None


def _columns(parsed: ParsedSalesFile) -> None:
    names, proposed = parsed.preview[0], parsed.choices
    one_of = {"": "None", **{name: name for name in names}}
    with st.grid(2, min_column_width=150):
        help = "A date, or a year with a week or month. None if the periods run across the top."
        controls.choices("sales-time", "Time", names, proposed.time or (), help=help, placeholder="Across the top")
        help = "The column that names the item. None if each item has a column of its own."
        controls.choice("sales-item", "Item", one_of, proposed.item, help=help)
        help = "The units sold: one column, or one for each item or period. With none, each row is one unit."
        controls.choices(
            "sales-units", "Units", names, proposed.units or (), help=help, placeholder="One unit a row", wrap=False
        )
        help = "Lines with the same receipt were bought together, which shows which items sell together."
        controls.choice("sales-receipt", "Receipt", one_of, proposed.receipt, help=help)
        help = "A log leaves out what did not sell. In a table of totals, a gap is more often unknown."
        controls.choice("sales-missing", "A missing row means", _MISSING, proposed.missing, help=help)
        periods = {"": "Day", "week": "Week", "month": "Month"} if parsed.has_days or proposed.by else {"": "Row"}
        help = "Weeks start on Monday. Only dated days can be added up."
        controls.choice("sales-by", "Add up by", periods, help=help)
    asks = any(name in parsed.problem for name in ("day_first=", "decimal="))
    if more := controls.section("sales-file-more", "Keep one branch, dates and decimals", is_open=asks):
        with more, st.grid(2, min_column_width=150):
            filters = {"": "None: add all up", **{name: name for name in parsed.filters}}
            help = "Such as a branch or an order's status."
            if column := controls.choice("sales-filter", "Filter by", filters, help=help):
                values, help = parsed.filters[column], "The values to read."
                controls.choices(f"sales-keep-{column}", "Keep", values, help=help, placeholder="All")
            help = "Settles dates such as 03/04/2026."
            controls.choice("sales-order", "Order of day and month", _ORDERS, help=help)
            controls.choice("sales-decimal", "Decimal mark", uploads.DECIMALS, help="Settles numbers such as 1,234.")
