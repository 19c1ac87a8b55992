"""From sales figures to demand and attach rates."""

import streamlit as st

from twoitem import text
from twoitem.analysis import fitting
from twoitem.analysis.fitting import Fit, fit_item, with_fits
from twoitem.analysis.sales import Sales, generated_sample
from twoitem.figures import tables
from twoitem.figures.curves import fit_figure
from twoitem.files.export import csv_bytes
from twoitem.files.sales import read_sales
from twoitem.model.dates import DAYS_IN, days_in
from twoitem.model.fields import FIELDS, MAX_ITEMS
from twoitem.ui import charts, shell, show, state, uploads

scenario = shell.optimum().scenario
time_unit = text.unit("{time}", scenario.time_unit)
sample = "generated-sample-sales.csv", lambda: csv_bytes(generated_sample())
with show.title("Fit demand from sales"):
    show.downloads({"Generated sample (CSV)": sample}, "sample", "Generated data that shows the layout.", "Sample")
about = (
    "A column of dates or period numbers from the day that the order arrived, and a column of units sold for each item."
)
file = uploads.table_upload("fit", "A table of sales (CSV or XLSX)", about, sample)
if not file:
    show.note(f"{about} Each row is the total for its day, week or month. Leave a cell empty where you do not know.")
    st.stop()
source, data = file
options = uploads.read_options("fit", dates=True)
read = state.remember("sales", (data, options), lambda: read_sales(data, source, options))
headline = st.container(horizontal=True, vertical_alignment="center", key="answer")


def in_scenario_units(sales: Sales) -> float | None:
    """How many of the scenario's time units one of the table's is."""
    unit = sales.unit
    if unit is None:
        help = "The table has period numbers, so say how long one period is."
        unit = st.selectbox(
            "One period is a",
            [None, *DAYS_IN],
            format_func=lambda name: name or f"{time_unit} (as in the inputs)",
            help=help,
        )
    if unit is None:
        return 1.0
    help = "The scenario's time unit is not one that is known here."
    days = days_in(scenario.time_unit) or show.number_box(f"Days in one {time_unit}", "fit-days", help=help)
    return DAYS_IN[unit] / days if days and 1e-9 <= days <= 1e9 else None


with st.container(horizontal=True):
    names = list(read.units)
    lead = st.selectbox("Lead", names, help="The item whose sales pull the others'.", width=220)
    others = [name for name in names if name != lead]
    companions = st.multiselect(
        "Companions", others, others[:1], max_selections=MAX_ITEMS - 1, help="Items that sell with the lead."
    )
    factor = in_scenario_units(read)
if factor is None:
    st.info(
        show.plain(
            f"Say how many days one {time_unit} is, or set the time unit in the inputs to day, week, month or year."
        )
    )
    st.stop()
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
                show.number_box("Known attach rate r", f"known-{name}", help=help, placeholder="Estimate it")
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
        by_shape = {fit.shape.capitalize() + " (recommended)" * (fit is fits.fits[0]): fit for fit in fits.fits}
        pick = shape.selectbox("Demand shape", list(by_shape), key=f"shape-{name}", help=fitting.CRITERION)
        chosen[name] = fit = by_shape[pick]
        show.table(tables.estimate_rows(scenario, fit), f"Estimates for {name}")
        if verdict := fitting.attach_verdict(fits):
            (st.warning if fits.attach_unclear else st.caption)(show.plain(verdict))
        if fits.stops_at:
            show.note(
                f"It stops selling after {text.duration(fits.stops_at, scenario.time_unit)}, "
                "so later rows are left out."
            )
        show.table(tables.score_rows(fits), f"Shapes for {name}", [fits.fits.index(fit) + 1])
    with picture:
        shown = [fit, *(other for other in fits.fits if other is not fit)]
        charts.chart(
            fit_figure(scenario, sales, place, fits, shown), f"fit-{place}", f"Sales of {name} and the fitted shapes"
        )
show.note(f"{fitting.CRITERION} A fit says little about times past the last row.")

with headline:
    st.markdown(show.plain(fitting.summary(chosen)), width="stretch")
    if st.button(
        "Use in the scenario", type="primary", help="Sets these items' names, demand and attach rates. Costs stay."
    ):
        show.open_in_dashboard(with_fits(scenario, chosen))
