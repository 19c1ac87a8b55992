"""A table of scenarios in, every policy out."""

import streamlit as st

from twoitem.errors import reword_options
from twoitem.files.batch_report import BatchReport, solve_table, template
from twoitem.files.batch_rows import Fault
from twoitem.files.export import csv_bytes, file_stem
from twoitem.files.table import ReadOptions
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import METHOD_NAMES, Method
from twoitem.ui import settings, shell
from twoitem.ui.components import controls, downloads, show, uploads
from twoitem.ui.components.jobs import job
from twoitem.views.policy.tables import batch_table

PAGE = 100
# Past this, a table is solved in a process of its own.
SMALL_BYTES = 30_000
METHODS: dict[Method, str] = {"exact": METHOD_NAMES["exact"], "paper": METHOD_NAMES["paper"]}

shell.enter()
with show.title("Solve a catalogue"):
    templates = {
        f"Template ({form.upper()})": downloads.table(f"template.{form}", lambda make: make(), template)
        for form in ("csv", "xlsx")
    }
    downloads.menu(templates, "A table of examples, to overwrite with your own.", "Template")
about = (
    "One row for each item. Items that share an order form a scenario. Start each scenario with its main item, "
    "whose buyers also buy the others. The template has every column."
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
    options = ReadOptions(encoding, uploads.decimal_mark("batch"))
    help = "Shows the scenarios with this in their name."
    search = controls.text_box(settings.BATCH_SEARCH, "Find a scenario", help=help, width=200).casefold()
report = job("Solving the table", solve_table, data, name, options, method, heavy=len(data) > SMALL_BYTES)

solved, failed = len(report.names), len({fault.scenario for fault in report.faults})
headline.markdown(f"Solved {solved:,} of {solved + failed:,} scenarios.")
stem = file_stem(name.rpartition(".")[0])
files = {
    f"Policies ({form.upper()})": downloads.table(f"{stem}-policies.{form}", BatchReport.rows, report, report.row_count)
    for form in (("csv", "xlsx") if solved else ())
}
if report.faults:
    files["Problems (CSV)"] = downloads.table(
        f"{stem}-problems.csv", iter, [Fault._fields, *report.faults], len(report.faults)
    )
with row:
    downloads.menu(files)
for note in report.notes:
    st.warning(show.plain(note))
if report.faults:
    st.error("These were not solved. Correct them in the file and upload it again.")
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
    on_page = report.solved(found[PAGE * (page - 1) : PAGE * page])
    shown = [(Scenario.model_validate_json(scenario), rows) for scenario, rows in on_page]
    opener = st.column_config.ButtonColumn(
        "Dashboard", key="batch-open", type="tertiary", help="Open this scenario.", pinned=True
    )
    st.dataframe(batch_table(shown), hide_index=True, column_config={"open": opener}, row_height=30, alt="Policies")
    show.note(
        "T is how long an item lasts. The cost rate π is one order's total cost divided by the sum of its items' T. "
        "The calendar cost divides it by the longest T, which is the time between orders. Costs are per day, week or "
        "other unit of the scenario's own. The downloads have every column."
    )
    if click := st.session_state.get("batch-open"):
        shell.open_in_dashboard([scenario for scenario, rows in shown for _ in rows][click["row"]])
elif solved:
    st.info("No solved scenario has that in its name.")
