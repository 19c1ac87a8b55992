"""From sales figures to demand and attach rates."""

import streamlit as st

from twoitem import text
from twoitem.analysis import fit_words
from twoitem.analysis.fitting import Fit, fit_item, with_fits
from twoitem.analysis.sales import Sales, generated_sample
from twoitem.figures import fit_tables
from twoitem.figures.curves import fit_figure
from twoitem.files.export import csv_bytes
from twoitem.files.sales import read_sales
from twoitem.files.table import ReadOptions
from twoitem.model.dates import DAYS_IN, days_in
from twoitem.model.fields import FIELDS, MAX_ITEMS
from twoitem.ui import charts, controls, downloads, shell, show, state, uploads
from twoitem.ui.jobs import job

scenario = shell.optimum().scenario
time_unit = text.unit("{time}", scenario.time_unit)
sample = "generated-sample-sales.csv", lambda: csv_bytes(generated_sample())
with show.title("Fit demand from sales"):
    downloads.menu(
        {"Generated sample (CSV)": downloads.File(*sample)}, "Generated data that shows the layout.", "Sample"
    )
about = (
    "A column of dates or period numbers from the day that the order arrived, and a column of units sold for each item."
)
file = uploads.file_in_use("fit", "A table of sales (CSV or XLSX)", about, sample)
if not file:
    show.note(f"{about} Each row is the total for its day, week or month. Leave a cell empty where you do not know.")
    show.end_page()
source, data = file
with st.container(horizontal=True):
    orders = {None: "Work it out", True: "Day first: 31/12/2026", False: "Month first: 12/31/2026"}
    day_first = controls.choice(
        "fit-file-order", "Order of day and month", orders, help="Settles dates such as 03/04/2026.", width=220
    )
    options = ReadOptions(uploads.encoding("fit", data), uploads.decimal_mark("fit"), day_first)
read = job("Reading the sales", read_sales, data, source, options, heavy=len(data) > 300_000)
headline = st.container(horizontal=True, vertical_alignment="center", key="answer")


def in_scenario_units(sales: Sales) -> float | None:
    """How many of the scenario's time units one of the table's is."""
    unit = sales.unit
    if unit is None:
        help = "The table has period numbers, so say how long one period is."
        units: dict[str | None, str] = {None: f"{time_unit} (as in the inputs)", **{name: name for name in DAYS_IN}}
        unit = controls.choice("fit-file-unit", "One period is a", units, help=help)
    if unit is None:
        return 1.0
    help = "The scenario's time unit is not one that is known here."
    days = days_in(scenario.time_unit) or controls.number_box("fit-days", f"Days in one {time_unit}", help=help)
    return DAYS_IN[unit] / days if days and 1e-9 <= days <= 1e9 else None


with st.container(horizontal=True):
    names = list(read.units)
    lead = controls.choice("fit-file-lead", "Lead", names, help="The item whose sales pull the others'.", width=220)
    others = [name for name in names if name != lead]
    companions = controls.choices(
        "fit-file-companions",
        "Companions",
        others,
        others[:1],
        max_selections=MAX_ITEMS - 1,
        help="Items that sell with the lead.",
    )
    factor = in_scenario_units(read)
if factor is None:
    st.info(
        show.plain(
            f"Say how many days one {time_unit} is, or set the time unit in the inputs to day, week, month or year."
        )
    )
    show.end_page()
sales = read.rescaled(factor)
show.note(" ".join([*sales.notes, f"Rates are per {time_unit}, the scenario's time unit."]))

chosen: dict[str, Fit] = {}
for place, name in enumerate([lead, *companions]):
    st.header(show.plain(name), anchor=False)
    picture, details = st.columns(2, gap="medium")
    with details:
        with st.container(horizontal=True, wrap=False):
            shape = st.container()
            help = "If you know r, for instance from receipts, type it and only the own demand is fitted."
            known = (
                controls.number_box(f"fit-file-r-{name}", "Known attach rate r", help=help, placeholder="Estimate it")
                if place
                else None
            )
        if known is not None and not FIELDS["attach_rate"].accepts(known):
            st.error(FIELDS["attach_rate"].complaint(known))
            known = None
        pull = chosen.get(lead)
        inputs = data, options, factor, name, lead, pull and pull.shape, known
        with st.spinner("Fitting…"):
            fits = state.remember(f"fit-{place}", inputs, lambda: fit_item(sales, name, pull, known))  # noqa: B023
        by_shape = {
            fit.shape.capitalize() + (" (recommended)" if fit is fits.fits[0] else ""): fit for fit in fits.fits
        }
        with shape:
            pick = controls.choice(f"fit-file-shape-{name}", "Demand shape", list(by_shape), help=fit_words.CRITERION)
        chosen[name] = fit = by_shape[pick]
        show.table(fit_tables.estimate_rows(scenario, fit), f"Estimates for {name}")
        if verdict := fit_words.attach_verdict(fits):
            (st.warning if fits.attach_unclear else st.caption)(show.plain(verdict))
        if fits.stops_at:
            show.note(
                f"It stops selling after {text.duration(fits.stops_at, scenario.time_unit)}, "
                "so later rows are left out."
            )
        show.table(fit_tables.score_rows(fits), f"Shapes for {name}", [fits.fits.index(fit) + 1])
    with picture:
        shown = [fit, *(other for other in fits.fits if other is not fit)]
        charts.chart(
            fit_figure(scenario, sales, place, fits, shown), f"fit-{place}", f"Sales of {name} and the fitted shapes"
        )
show.note(f"{fit_words.CRITERION} A fit says little about times past the last row.")

with headline:
    st.markdown(show.plain(fit_words.summary(chosen)), width="stretch")
    if st.button(
        "Use in the scenario", type="primary", help="Sets these items' names, demand and attach rates. Costs stay."
    ):
        shell.open_in_dashboard(with_fits(scenario, chosen))
