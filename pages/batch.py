"""A table of scenarios in, every policy out."""

import streamlit as st

from twoitem.files import batch_report
from twoitem.files.export import csv_bytes, file_stem, xlsx_bytes
from twoitem.solvers.policy import METHOD_NAMES
from twoitem.ui import shell, show, uploads
from twoitem.ui.jobs import job
from twoitem.ui.worker import in_worker

PAGE_ROWS = 200
# Past this, a table is solved in a process of its own.
SMALL_BYTES = 30_000

shell.enter()
with show.title("Solve a catalogue"):
    templates = {
        "Template (CSV)": ("template.csv", lambda: csv_bytes(batch_report.template())),
        "Template (XLSX)": ("template.xlsx", lambda: xlsx_bytes(batch_report.template())),
    }
    show.downloads(templates, "template", "The presets, as a batch table to overwrite.", "Template")
about = "One row for each item, grouped by scenario, with the lead first. The template has every column."
file = uploads.table_upload(
    "batch", "A table of scenarios (CSV or XLSX)", about, ("presets.csv", templates["Template (CSV)"][1])
)
if not file:
    show.note(about)
    st.stop()
name, data = file
options = uploads.read_options("batch")
headline, controls = st.container(key="answer"), st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    help = "The true optimum, or what the paper's Steps 1–3 choose."
    method = st.selectbox("Method", ["exact", "paper"], format_func=METHOD_NAMES.__getitem__, help=help, width=200)
    search = st.text_input("Find a scenario", help="Shows the rows whose scenario has this in its name.", width=240)
report = job("Solving the table", batch_report.solve_table, data, name, options, method, heavy=len(data) > SMALL_BYTES)

solved, failed = len(report.scenarios), len({fault.scenario for fault in report.faults})
headline.markdown(f"Solved {solved:,} of {solved + failed:,} scenarios.")
stem = file_stem(name.rpartition(".")[0])
files = {
    "Policies (CSV)": (f"{stem}-policies.csv", lambda: report.csv),
    "Policies (XLSX)": (f"{stem}-policies.xlsx", lambda: in_worker(batch_report.workbook, report.table)),
} if solved else {}  # fmt: skip
if report.faults:
    files["Problems (CSV)"] = (f"{stem}-problems.csv", lambda: csv_bytes([report.faults[0]._fields, *report.faults]))
with controls:
    show.downloads(files, "batch")
for note in report.notes:
    st.warning(show.plain(note))
if report.faults:
    st.error("These were not solved. Correct them in the file and upload it again.")
    rows = [[str(fault.row), fault.column, fault.scenario, fault.message] for fault in report.faults[:PAGE_ROWS]]
    show.table([["Row", "Column", "Scenario", "What to do"], *rows], "Problems", words=4)

found = report.table[report.table["scenario"].str.contains(search, case=False, regex=False)] if search else report.table
if len(found):
    pages = -(-len(found) // PAGE_ROWS)
    first = PAGE_ROWS * (st.pagination(pages) - 1 if pages > 1 else 0)
    shown = found.iloc[first : first + PAGE_ROWS]
    opener = st.column_config.ButtonColumn(
        "Dashboard", key="batch-open", type="tertiary", help="Open this scenario.", pinned=True
    )
    st.dataframe(
        batch_report.readable(shown), hide_index=True, column_config={"open": opener}, row_height=30, alt="Policies"
    )
    show.note("Rates and costs are per unit of each scenario's own time. The downloads have every column.")
    if click := st.session_state.get("batch-open"):
        show.open_in_dashboard(report.scenario(shown.index[click["row"]]))
elif solved:
    st.info("No solved scenario has that in its name.")
