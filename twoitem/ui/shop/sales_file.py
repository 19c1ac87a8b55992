"""The sales file that Order and Plan share: its upload, how it was read, and the choices that change that."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.decoding import CODE_PAGES
from twoitem.files.export import csv_bytes
from twoitem.shop.sales.history import Sales, rough
from twoitem.shop.sales.reading.choices import Reason, header_key, saved_choices, still_fitting
from twoitem.shop.sales.reading.reader import ParsedSalesFile, listed_names, read
from twoitem.shop.sales.reading.time_columns import time_zones
from twoitem.shop.sales.sample_sales import till_log
from twoitem.ui import internals, state
from twoitem.ui.components import controls, jobs, show, uploads

ABOUT = "A till or web-shop log, or totals by day, week or month, just as you have it."
SAMPLE_NAME = "generated-sample-sales.csv"
_SETTING, _MADE_FOR, _JOB = "sales-", "sales-made_for", "Reading the sales"
_TOTALS = "The totals of the sales"
_DETAILS = "How the file was read"
# Past this, a file is read in a process of its own.
_SMALL_BYTES = 1_000_000
_MISSING: dict[Any, str] = {"zero": "Nothing sold", "unknown": "Unknown"}
_REPEATED: dict[Any, str] = {"once": "Once", "all": "Every time"}
_BEST_SELLERS, _MOST_BRANCHES = 3, 12
_ORDERS = {None: "Work it out", True: "Day first: 31/12", False: "Month first: 12/31"}


def sample() -> bytes:
    """Return a generated till log that ends yesterday."""
    return csv_bytes(till_log(last_day=date.today() - timedelta(1)))


def reading() -> dict[str, Any]:
    """Return the user's choices as JSON, with the code of the header that they were made for."""
    view = state.workspace().view
    names = [name for name in view if name.startswith(_SETTING) and not name.startswith("sales-file-")]
    return {name.removeprefix(_SETTING): view[name] for name in names} if names != [_MADE_FOR] else {}


def restore(saved: dict[str, Any]) -> None:
    """Replace the user's choices with those that ``reading`` returned."""
    view = state.workspace().view
    for name in (*reading(), "made_for"):
        view.pop(_SETTING + name, None)
    view.update({f"{_SETTING}{name}": value for name, value in saved.items()})


def ask(listed: Sequence[str] = (), to_order: bool = False) -> tuple[str, Sales] | None:
    """Return the file's name and its sales, or None while there is no file or a question is open.

    ``listed`` has the names of the items that the user has typed something for.
    """
    # The summary goes beside the file's name, to take little room.
    with (row := st.container(horizontal="sales" in state.workspace().files, vertical_alignment="center")):
        file = uploads.file_in_use("sales", "A table of sales (CSV or XLSX)", ABOUT, (SAMPLE_NAME, sample))
    if not file:
        _forget_file()
        return None
    source, data = file
    try:
        parsed = _parsed(source, data, listed_names(listed))
    except show.PageEnded:
        return None
    if isinstance(parsed, str):
        st.error(show.plain(parsed))
        return None
    branches = parsed.report.before_ordering.get("all_branches") if to_order else None
    if not parsed.sales or branches:
        problem = parsed.problem or branches or ""
        st.warning(show.plain(problem[0].upper() + problem[1:]), icon=":material/help:")
        if branches or "all_branches" in parsed.report.questions:
            _offer_branches(parsed)
        _details(parsed)
        return None
    sales, summary, report = parsed.sales, parsed.sales.notes[0], parsed.report
    row.markdown(show.plain(summary))
    st.markdown(show.plain(state.remember(_TOTALS, parsed, lambda: _totals(sales))))
    # A note that the user may have to act on is not folded away.
    urgent = report.about(Reason.IN_UTC, Reason.WRONG_YEAR, Reason.HUGE_LINE)[:3]
    for note in urgent:
        where = "" if report.notes[note] is Reason.HUGE_LINE else f" The choice is under “{_DETAILS}”."
        st.info(show.plain(note) + where)
    if statuses := report.about(Reason.CANCELLED, Reason.UNKNOWN_STATUS, Reason.REPEATED):
        show.note(" ".join(statuses))
    if details := controls.section("sales-file-open", _DETAILS):
        with details:
            _details(parsed, shown=[summary, *urgent, *statuses])
    return source, parsed.sales


def _totals(sales: Sales) -> str:
    """A shopkeeper knows these figures, and so sees at once if the file was read wrongly."""
    periods, sold = sales.periods, np.nansum(sales.units, axis=1)
    first, last = periods.name(0), periods.name(sales.count - 1)
    if isinstance(periods.first, date) and periods.unit in ("day", "week"):
        last = f"{(end := periods.start(sales.count) - timedelta(1)).day} {end:%B %Y}"
    places = np.argsort(-sold, kind="stable")[:_BEST_SELLERS]
    best = text.listed([f"{sales.names[place]} ({rough(sold[place])})" for place in places])
    total = f"From {first} to {last} you sold {rough(sold.sum())} units."
    return f"{total} Best sellers: {best}." if len(sold) > 1 else total


def _offer_branches(parsed: ParsedSalesFile) -> None:
    column = parsed.report.branch
    answers: dict[str, dict[str, Any]] = {
        name: {"where": column, f"keep-{column}": [name]}
        for name in sorted(parsed.table.values_to_filter_by(column))[:_MOST_BRANCHES]
    }
    with st.container(horizontal=True):
        for label, answer in (answers | {"All together": {"all_branches": True}}).items():
            st.button(show.plain(label), key=f"branch-{answer}", on_click=restore, args=(reading() | answer,))


def _forget_file() -> None:
    work = state.workspace()
    jobs.forget(_JOB)
    work.memory.pop(_TOTALS, None)
    if work.memory.pop(_JOB, None):
        # What was chosen on Plan for this file's items says nothing of the next one's.
        for name in [name for name in work.view if name.startswith("fit-file-")]:
            del work.view[name]


def _parsed(source: str, data: bytes, listed: frozenset[str]) -> ParsedSalesFile | str:
    """Read a new upload, or else what was kept of it if a choice has changed. Text says why it is no table."""
    memory, view = state.workspace().memory, state.workspace().view
    for name in reading():
        if name.startswith("keep-") and name != f"keep-{view.get('sales-where')}":
            del view[_SETTING + name]
    parsed: Any
    (kept, made_with), parsed = memory.get(_JOB) or ((b"", None), "Give the file again.")
    if data == kept and (isinstance(parsed, str) or (made_with == saved_choices(reading()) and _knows(parsed, listed))):
        return parsed
    # Another encoding may change the header, but it is still the file that the choices were made for.
    saved = reading() | {"made_for": None} if data == kept else reading()
    try:
        parsed = jobs.job(
            _JOB, read, data or parsed.table, source, {"listed": listed}, saved, heavy=len(data) > _SMALL_BYTES
        )
    except TwoItemError as error:
        parsed, kept = str(error), b""
    else:
        table = parsed.table
        fitting = still_fitting(saved, table.header) | {"made_for": header_key(table.header)}
        restore(fitting | ({"encoding": table.code_page} if saved.get("encoding", "") == table.code_page else {}))
        # Only the bytes can be read in another encoding. They stay if they hold no column that is not kept anyway.
        kept = data if table.code_page and len(table.columns) == len(table.header) else b""
    memory[_JOB] = (kept, saved_choices(reading())), parsed
    jobs.forget(_JOB)
    if data and not kept:
        _drop_bytes()
    return parsed


def _knows(parsed: ParsedSalesFile, listed: frozenset[str]) -> bool:
    """A newly listed name that the sales lack may change their reading, as Porto does if it was taken for postage."""
    new = listed - parsed.choices.listed
    return not new or not parsed.sales or new <= listed_names(parsed.sales.names)


def _details(parsed: ParsedSalesFile, shown: Sequence[str] = ()) -> None:
    choices, preview = st.columns(2, gap="medium")
    with choices:
        with st.grid(2, min_column_width=220):
            _roles(parsed)
            _other_choices(parsed)
        if parsed.choices.keep_cancelled or parsed.report.about(Reason.CANCELLED):
            help = "Cancelled, voided and wholly refunded orders are left out unless you turn this on."
            controls.toggle("sales-keep_cancelled", "Count cancelled and refunded orders", help=help)
        if parsed.choices.keep_odd_dates or parsed.report.about(Reason.WRONG_YEAR):
            help = "A few dates that lie a year or more from the rows around them are left out unless you turn this on."
            controls.toggle("sales-keep_odd_dates", "Keep dates that seem to be in the wrong year", help=help)
        if used := parsed.table.code_page:
            help = "The file does not say which alphabet it uses. Choose another if the items' names are misspelt."
            if controls.choice("sales-encoding", "Encoding", CODE_PAGES, used, help=help) != used:
                st.info(f"It is still read as {CODE_PAGES[used]}. Your choice is tried when you give the file again.")
    with preview:
        if rows := parsed.table.preview(parsed.choices.named):
            show.table(rows, "The first rows of the columns in use", words=len(rows[0]))
        show.note(" ".join(note for note in (parsed.sales.notes if parsed.sales else ()) if note not in shown))


def _roles(parsed: ParsedSalesFile) -> None:
    """A role that the file does not settle is left empty, so that "None" can be chosen as an answer."""
    columns = {name: name for name in parsed.table.header}

    def several(role: str, label: str, none: str, help: str) -> None:
        proposed = getattr(parsed.choices, role)
        default = () if proposed is None else proposed or ("",)
        controls.choices(
            _SETTING + role, label, columns | {"": none}, default, help=help, placeholder="Choose", wrap=False
        )

    def one(role: str, label: str, help: str) -> None:
        proposed = getattr(parsed.choices, role)
        options: dict[Any, str] = {None: "Choose"} if proposed is None else {}
        controls.choice(_SETTING + role, label, options | {"": "None"} | columns, proposed, help=help)

    help = "A date, or a year with a week or month. None if the periods run across the top, or each row is the next."
    several("time", "Time", "None", help)
    one("item", "Item", "The column that names the item. None if each item has a column of its own.")
    several("variant", "Variant", "None: add them up", "A size or the like. Each variant is an item of its own.")
    several("units", "Units", "One unit a row", "The units sold: one column, or one for each item or period.")
    one("receipt", "Receipt", "Lines with the same receipt were bought together, which shows what sells together.")


def _other_choices(parsed: ParsedSalesFile) -> None:
    table, chosen, sales = parsed.table, parsed.choices, parsed.sales
    if parsed.report.about(Reason.IN_UTC, Reason.MOVED_FROM_UTC):
        zones = {"": "UTC", **{name: name.replace("_", " ") for name in time_zones() if name != "UTC"}}
        help = "The file's times are in UTC. Type your nearest large city, to count each sale on your own day."
        controls.choice("sales-time_zone", "The shop's time zone", zones, help=help)
    help = "A log leaves out what did not sell. In a table of totals, a gap is more often unknown."
    unanswered = {name: {None: "Choose"} for name in parsed.report.questions}
    controls.choice(
        "sales-missing", "A missing row means", unanswered.get("missing", {}) | _MISSING, chosen.missing, help=help
    )
    if chosen.repeated or "repeated" in unanswered or parsed.report.about(Reason.REPEATED):
        help = "Some rows repeat earlier ones, as when two exports overlap."
        controls.choice("sales-repeated", "Count repeated rows", unanswered.get("repeated", {}) | _REPEATED, help=help)
    if chosen.by or (sales and sales.periods.season_length == 7 and isinstance(sales.periods.first, date)):
        periods = {"": "Day", "week": "Week", "month": "Month"}
        controls.choice("sales-by", "Add up by", periods, help="Weeks start on Monday.")
    controls.choice("sales-day_first", "Order of day and month", _ORDERS, help="Settles dates such as 03/04/2026.")
    controls.choice("sales-decimal", "Decimal mark", uploads.DECIMALS, help="Settles numbers such as 1,234.")
    if filters := list(dict.fromkeys([*table.filters(), *chosen.where])):
        options = {"": "None: add all up", **{name: name for name in filters}}
        column = controls.choice("sales-where", "Filter by", options, help="Such as a branch or an order's status.")
        if column:
            values = table.values_to_filter_by(column) | set(chosen.where.get(column, ()))
            controls.choices(
                f"sales-keep-{column}", "Keep", sorted(values), help="The values to read.", placeholder="All"
            )


def _drop_bytes() -> None:
    """Let go of an upload's bytes wherever they are held. The file stays in use under its name."""
    files = state.workspace().files
    files["sales"] = files["sales"][0], b""
    if box := st.session_state.get("widgets", {}).get("sales-upload"):
        st.session_state.pop(box.key, None)
        box.shown, box.version = None, box.version + 1
    internals.forget_uploads()
