"""The first section of the Fit page shows how the file was read, as choices beside a preview."""

from typing import Any

import streamlit as st

from twoitem.files.table import ReadOptions
from twoitem.sales.history import Sales
from twoitem.sales.reading.layout_detection import ReaderChoices
from twoitem.sales.reading.reader import ParsedSalesFile, read
from twoitem.ui import state
from twoitem.ui.components import controls, show, uploads
from twoitem.ui.components.jobs import job

# Past this, a file is read in a process of its own.
_SMALL_BYTES = 1_000_000
_MISSING: dict[Any, str] = {"zero": "Nothing sold", "unknown": "Unknown"}
_ORDERS = {None: "Work it out", True: "Day first: 31/12", False: "Month first: 12/31"}


def _chosen(name: str, kind: type) -> Any:
    """Return what the user has chosen, or None while the reader's proposal stands."""
    value = state.get(f"fit-file-{name}")
    if type(value) is not kind:
        return None
    return tuple(map(str, value)) if isinstance(value, list) else value


def _choices_on_page() -> ReaderChoices:
    column = _chosen("filter", str)
    kept = _chosen(f"keep-{column}", list)
    return ReaderChoices(
        time=_chosen("time", list),
        item=_chosen("item", str),
        units=_chosen("units", list),
        receipt=_chosen("receipt", str),
        missing=_chosen("missing", str) if _chosen("missing", str) in _MISSING else None,
        by=_chosen("by", str) or None,
        where={column: kept} if column and kept else {},
    )


def draw(source: str, data: bytes) -> Sales:
    """Show the choices and return the sales. The page ends here if the file leaves a choice open."""
    options = ReadOptions(uploads.encoding("fit", data), _chosen("decimal", str), _chosen("order", bool))
    parsed = job("Reading the sales", read, data, source, _choices_on_page(), options, heavy=len(data) > _SMALL_BYTES)
    if parsed.sales:
        st.markdown(f"**{show.plain(parsed.summary)}**")
    else:
        problem = parsed.problem.removeprefix(f"{source}: ")
        st.warning(show.plain(problem[0].upper() + problem[1:]), icon=":material/help:")
    choices, preview = st.columns(2, gap="medium")
    with choices:
        _columns(parsed)
    with preview:
        show.table(parsed.preview, "The first rows of the file", words=len(parsed.preview[0]))
        show.note(" ".join(parsed.sales.notes) if parsed.sales else "")
    return parsed.sales or show.end_page()


def _columns(parsed: ParsedSalesFile) -> None:
    names, proposed = parsed.preview[0], parsed.choices
    one_of = {"": "None", **{name: name for name in names}}
    with st.grid(2, min_column_width=150):
        help = "A date, or a year with a week or month. None if the periods run across the top."
        controls.choices("fit-file-time", "Time", names, proposed.time or (), help=help, placeholder="Across the top")
        help = "The column that names the item. None if each item has a column of its own."
        controls.choice("fit-file-item", "Item", one_of, proposed.item, help=help)
        help = "The units sold: one column, or one for each item or period. With none, each row is one unit."
        controls.choices(
            "fit-file-units", "Units", names, proposed.units or (), help=help, placeholder="One unit a row", wrap=False
        )
        help = "Lines with the same receipt were bought together, which shows which items sell together."
        controls.choice("fit-file-receipt", "Receipt", one_of, proposed.receipt, help=help)
        help = "A log leaves out what did not sell. In a table of totals, a gap is more often unknown."
        controls.choice("fit-file-missing", "A missing row means", _MISSING, proposed.missing, help=help)
        periods = {"": "Day", "week": "Week", "month": "Month"} if parsed.has_days or proposed.by else {"": "Row"}
        help = "Weeks start on Monday. Only dated days can be added up."
        controls.choice("fit-file-by", "Add up by", periods, help=help)
    asks = any(name in parsed.problem for name in ("day_first=", "decimal="))
    if more := controls.section("fit-file-more", "Keep one branch, dates and decimals", is_open=asks):
        with more, st.grid(2, min_column_width=150):
            filters = {"": "None: add all up", **{name: name for name in parsed.filters}}
            help = "Such as a branch or an order's status."
            if column := controls.choice("fit-file-filter", "Filter by", filters, help=help):
                values, help = parsed.filters[column], "The values to read."
                controls.choices(f"fit-file-keep-{column}", "Keep", values, help=help, placeholder="All")
            help = "Settles dates such as 03/04/2026."
            controls.choice("fit-file-order", "Order of day and month", _ORDERS, help=help)
            uploads.decimal_mark("fit")
