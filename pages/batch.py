"""A table of scenarios in, every policy out."""

from dataclasses import replace
from operator import itemgetter
from typing import Any

import streamlit as st

from twoitem.errors import option, reword_options
from twoitem.files.batch.columns import TEXT
from twoitem.files.batch.report import BatchReport, solve_table, template
from twoitem.files.batch.rows import Fault
from twoitem.files.columns import ColumnsError, Matching
from twoitem.files.export import POLICY_COLUMNS, csv_bytes, file_stem
from twoitem.files.table import ReadOptions
from twoitem.solvers.policy import METHOD_NAMES, Method
from twoitem.ui import settings, shell, state
from twoitem.ui.components import columns, controls, downloads, show, uploads
from twoitem.ui.components.jobs import job
from twoitem.views.policy.tables import IN_STOCK, batch_table

PAGE = 100
# Past this, a table is solved in a process of its own.
SMALL_BYTES = 30_000
METHODS: dict[Method, str] = {"exact": METHOD_NAMES["exact"], "paper": METHOD_NAMES["paper"]}
USUAL_COLUMNS = {
    "demand": "Demand",
    "ordering_cost": "Ordering cost",
    "rate_1": "Holding cost",
    "unit_cost": "Unit cost",
    "deterioration": "Deterioration",
    "item": "Item",
    "sku": "SKU",
    "scenario": "Scenario",
}


def choose_columns(found: Matching, expanded: bool) -> None:
    """Offer the usual columns, and any other that is or was in question."""
    others = sorted({*found.questions, *found.chosen} - USUAL_COLUMNS.keys())
    labels = USUAL_COLUMNS | {column: column for column in others}
    columns.choose("batch", found, labels, labels.keys() - TEXT, expanded)


shell.enter()
with show.title("Solve a catalogue"):
    templates = {
        f"Template ({form.upper()})": downloads.table(f"template.{form}", lambda make: make(), template)
        for form in ("csv", "xlsx")
    }
    downloads.menu(templates, "A table of examples, to overwrite with your own.", "Template")
about = (
    "One row for each item, with its demand, ordering cost and holding cost. Headers and cells may have units, such "
    "as Annual demand or 25% a year. Items that share an order have one name in the column scenario, with the main "
    "item first, whose buyers also buy the others. The template has every column."
)
file = uploads.file_in_use(
    "batch", "A table of scenarios (CSV or XLSX)", about, ("presets.csv", lambda: csv_bytes(template()))
)
if not file:
    show.note(about)
    show.end_page()
name, data = file
encoding = uploads.encoding("batch", data)
headline, row = st.container(key="answer"), st.container(horizontal=True, vertical_alignment="bottom")
with row:
    help = "The lowest cost rate of all, or the answer by the steps in the paper by Wang, Tung, Chien and Hung."
    method = controls.choice(settings.BATCH_METHOD, "Method", METHODS, help=help, width=190)
    options = ReadOptions(encoding, uploads.decimal_mark("batch"), columns=columns.chosen("batch"))
    help = "Shows the scenarios with this in their name."
    search = controls.text_box(settings.BATCH_SEARCH, "Find a scenario", help=help, width=200).casefold()
# It is there even when empty, so that the choice of columns below keeps its place.
question = st.empty()
try:
    report = job("Solving the table", solve_table, data, name, options, method, heavy=len(data) > SMALL_BYTES)
except ColumnsError as error:
    headline.markdown("Not solved yet. Say below which column is which.")
    question.warning(show.plain(str(error)))
    choose_columns(error.matching, expanded=True)
    show.end_page()
choose_columns(report.matching, expanded=any(option("column") in fault.message for fault in report.faults[:PAGE]))

solved, failed = len(report.names), len({fault.scenario for fault in report.faults})
headline.markdown(f"Solved {solved:,} of {solved + failed:,} scenarios.")
stem = file_stem(name.rpartition(".")[0])
files = {
    f"Policies ({form.upper()})": downloads.table(f"{stem}-policies.{form}", BatchReport.rows, report, report.row_count)
    for form in (("csv", "xlsx") if solved else ())
}
if count := report.sold_out_rows:
    in_stock = downloads.table(f"{stem}-in-stock.csv", BatchReport.in_stock_rows, report, count)
    files[f"{IN_STOCK} (CSV)"] = replace(in_stock, large=count > PAGE)
if report.faults:
    files["Problems (CSV)"] = downloads.table(
        f"{stem}-problems.csv", iter, [Fault._fields, *report.faults], len(report.faults)
    )
with row:
    downloads.menu(files)
for note in report.notes:
    st.warning(show.plain(note))
if report.faults:
    listed = (
        f" Only the first {PAGE} of {len(report.faults):,} problems are listed. The download Problems has them all."
    )
    st.error(
        "These were not solved. Correct them in the file and upload it again." + listed * (len(report.faults) > PAGE)
    )
    rows = [
        [str(fault.row), fault.column, fault.scenario, reword_options(fault.message, as_flags=False)]
        for fault in report.faults[:PAGE]
    ]
    show.table([["Row", "Column", "Scenario", "What to do"], *rows], "Problems", words=4)

found = [place for place, each in enumerate(report.names) if search in each.casefold()]
if found:
    pages = -(-len(found) // PAGE)
    label = f"Page, of {pages:,}"
    page = controls.whole_number(settings.BATCH_PAGE, label, 1, (1, pages), width=160) if pages > 1 else 1
    on_page = found[PAGE * (page - 1) : PAGE * page]
    with st.spinner("Solving…"):
        shown = state.remember("batch page", (report, on_page), lambda: report.solved(on_page))
    opener = st.column_config.ButtonColumn(
        "", key="batch-open", type="tertiary", help="Open this scenario.", pinned=True
    )
    config: dict[str, Any] = {"open": opener, "T is": st.column_config.Column(width=84)}
    st.dataframe(
        batch_table(shown), hide_index=True, column_config=config, row_height=30, placeholder="", alt="Policies"
    )
    show.note(
        "T is how long an item lasts. The cost rate π is one order's total cost divided by the sum of its items' T. "
        "The calendar cost divides it by the longest T, which is the time between orders. Times and rates are in each "
        "scenario's own time unit. The downloads have every column."
        + " A click on a header sorts this page only."
        * (pages > 1)
    )
    columns_of_notes = itemgetter(*map(POLICY_COLUMNS.index, ("scenario", "item", "notes")))
    if notes := [list(note) for *_, rows in shown for note in map(columns_of_notes, rows) if note[-1]]:
        show.table([["Scenario", "Item", "Note"], *notes], "Notes", words=3)
    if click := st.session_state.get("batch-open"):
        shell.open_in_dashboard([scenario for scenario, _, rows in shown for _ in rows][click["row"]])
elif solved:
    st.info("No solved scenario has that in its name.")
