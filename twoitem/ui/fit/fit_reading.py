"""The Fit page's first step: how the file was read, as choices beside a preview."""

from typing import Any

import streamlit as st

from twoitem.files.table import ReadOptions
from twoitem.sales.history import Sales
from twoitem.sales.reading.layout_detection import Choices
from twoitem.sales.reading.reader import Reading, read
from twoitem.ui import state
from twoitem.ui.components import controls, show, uploads
from twoitem.ui.components.jobs import job

# Past this, a file is read in a process of its own.
_SMALL_BYTES = 1_000_000
_MISSING: dict[Any, str] = {"zero": "Nothing sold", "unknown": "Unknown"}
_ORDERS = {None: "Work it out", True: "Day first: 31/12", False: "Month first: 12/31"}


def _set(name: str, kind: type) -> Any:
    """What the user has chosen, or None while the reader's proposal stands."""
    value = state.get(f"fit-file-{name}")
    if type(value) is not kind:
        return None
    return tuple(map(str, value)) if isinstance(value, list) else value


def _choices() -> Choices:
    column = _set("filter", str)
    kept = _set(f"keep-{column}", list)
    return Choices(
        time=_set("time", list),
        item=_set("item", str),
        units=_set("units", list),
        receipt=_set("receipt", str),
        missing=_set("missing", str) if _set("missing", str) in _MISSING else None,
        by=_set("by", str) or None,
        where={column: kept} if column and kept else {},
    )


def draw(source: str, data: bytes) -> Sales:
    """Ends the page if the file leaves a question."""
    options = ReadOptions(uploads.encoding("fit", data), _set("decimal", str), _set("order", bool))
    reading = job("Reading the sales", read, data, source, _choices(), options, heavy=len(data) > _SMALL_BYTES)
    if reading.sales:
        st.markdown(f"**{show.plain(reading.summary)}**")
    else:
        problem = reading.problem.removeprefix(f"{source}: ")
        st.warning(show.plain(problem[0].upper() + problem[1:]), icon=":material/help:")
    choices, preview = st.columns(2, gap="medium")
    with choices:
        _columns(reading)
    with preview:
        show.table(reading.preview, "The first rows of the file", words=len(reading.preview[0]))
        show.note(" ".join(reading.sales.notes) if reading.sales else "")
    return reading.sales or show.end_page()


def _columns(reading: Reading) -> None:
    names, proposed = reading.preview[0], reading.choices
    one_of = {"": "None", **{name: name for name in names}}
    with st.grid(2, min_column_width=150):
        help = "A date, or a year with a week or month. None if the periods run across the top."
        controls.choices("fit-file-time", "Time", names, proposed.time or (), help=help, placeholder="Across the top")
        help = "The column that names the item. None if each item has a column of its own."
        controls.choice("fit-file-item", "Item", one_of, proposed.item, help=help)
        help = "The units sold: one column, or one for each item or period. With none, each row is one unit."
        controls.choices(
            "fit-file-units", "Units", names, proposed.units or (), help=help, placeholder="One a row", wrap=False
        )
        help = "Lines with the same receipt were bought together, which tells how one item pulls another."
        controls.choice("fit-file-receipt", "Receipt", one_of, proposed.receipt, help=help)
        help = "A log leaves out what did not sell. In a table of totals, a gap is more often unknown."
        controls.choice("fit-file-missing", "A missing row means", _MISSING, proposed.missing, help=help)
        periods = {"": "Day", "week": "Week", "month": "Month"} if reading.has_days or proposed.by else {"": "Row"}
        controls.choice(
            "fit-file-by", "Add up by", periods, help="Weeks start on Monday. Only dated days can be added up."
        )
    asks = any(name in reading.problem for name in ("day_first=", "decimal="))
    if more := controls.section("fit-file-more", "Keep one branch, dates and decimals", is_open=asks):
        with more, st.grid(2, min_column_width=150):
            filters = {"": "None: add all up", **{name: name for name in reading.filters}}
            if column := controls.choice(
                "fit-file-filter", "Filter by", filters, help="Such as a branch or an order's status."
            ):
                controls.choices(
                    f"fit-file-keep-{column}",
                    "Keep",
                    reading.filters[column],
                    help="The values to read.",
                    placeholder="All",
                )
            controls.choice(
                "fit-file-order", "Order of day and month", _ORDERS, help="Settles dates such as 03/04/2026."
            )
            uploads.decimal_mark("fit")
