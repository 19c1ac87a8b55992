"""The tab that ranks the inputs by their effect, with the table that inventory papers print."""

import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import inputs_of, ranked_inputs
from twoitem.analysis.sensitivity import USUAL_CHANGES
from twoitem.analysis.stockouts import SERIOUS
from twoitem.solvers.policy import Policy
from twoitem.ui import settings
from twoitem.ui.components import charts, controls, downloads, show
from twoitem.ui.sensitivity import parts
from twoitem.views.latex import latex_table
from twoitem.views.sensitivity.sensitivity_tables import change_note, change_rows
from twoitem.views.sensitivity.tornado import MOST_BARS, tornado_figure

_SIZES = (1, 2, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90)
# The changes on offer for the table, in percent.
_PERCENTAGES = sorted([*_SIZES, *(-size for size in _SIZES), 100, 200])


def draw(optimum: Policy, items: list[int]) -> None:
    # The keys are kept in links. Each has its name in a sentence, its column and its value now.
    measures = {"cost rate π": ("the cost rate π", "cost_rate", optimum.cost_rate)}
    for item in items:
        name, number = optimum.scenario.item_names[item], item + 1
        t, q = (text.subscript(symbol, number) for symbol in "Tq")
        measures[f"period {t}"] = f"the period {t} of {name}", f"period_{number}", optimum.periods[item]
        measures[f"order {q}"] = f"the amount {q} of {name} ordered", f"quantity_{number}", optimum.quantities[item]
    headline, row = (st.container(key="answer"), st.container(horizontal=True, vertical_alignment="bottom"))
    with row:
        labels = {key: words for key, (words, _, _) in measures.items()}
        help = "Which result to watch."
        chosen = controls.choice(settings.TORNADO_MEASURE, "Effect on", labels, help=help, width=280)
        share = parts.share_slider("Change in each input", settings.TORNADO_SHARE)
    paths, (measure, column, base) = [each.path for each in ranked_inputs(optimum, items)], measures[chosen]
    if not parts.agreed(optimum, 6 * len(paths)):
        return
    frame = parts.changes("Varying each input", optimum, paths, (-share, share))
    effects = (frame[column] / base - 1).fillna(0)
    top = effects.abs().idxmax()
    words = f"No change of ±{text.percent(share)} in one input affects {measure}."
    if abs(effects[top]) > 1e-9:
        cause = f"{text.percent(share)} {'higher' if frame['change'][top] > 0 else 'lower'}"
        effect = f"{'rises' if effects[top] > 0 else 'falls'} by {text.percent(abs(effects[top]))}"
        words = f"“{frame['input'][top]}” matters most. If it is {cause}, {measure} {effect}."
        if (sold_out := frame["sold_out_share"][top]) > SERIOUS:
            words += f" {optimum.scenario.item_names[0]} will then be sold out {text.percent(sold_out)} of the time."
    headline.markdown(show.plain(words))
    with row:
        downloads.menu(parts.csv_file(optimum, frame, "tornado", "Effects (CSV)"))
    figure = tornado_figure(optimum.scenario, frame, column, base, chosen.split()[-1])
    charts.chart(figure, "tornado", f"The change in {measure} for each input")
    show.note(
        f"The {min(MOST_BARS, len(paths))} inputs with the most effect. Each bar changes one input and finds the "
        "optimum again. A change that has no effect, or is not allowed, has no bar."
    )
    parts.note_long_tables(optimum, items)
    parts.note_sold_out(optimum.scenario, frame)
    _table(optimum, items, paths)


def _table(optimum: Policy, items: list[int], usual_paths: list[str]) -> None:
    st.header("The optimum after each change", anchor=False)
    labels = {each.path: each.label for each in inputs_of(optimum, items)}
    help = "Each is changed alone. The table lists them in this order."
    paths = controls.choices(
        settings.TABLE_INPUTS, "Inputs in the table", labels, usual_paths, help=help, max_selections=100
    )
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        offered = {percent: text.percent(percent / 100, signed=True) for percent in _PERCENTAGES}
        usual, help = [round(100 * share) for share in USUAL_CHANGES], "As shares of each input's value."
        percentages = controls.choices(
            settings.TABLE_CHANGES, "Changes", offered, usual, help=help, max_selections=10, width=640
        )
    if not paths or not percentages:
        st.info("Choose at least one input and one change.")
        return
    frame = parts.changes("Filling the table", optimum, paths, [percent / 100 for percent in sorted(percentages)])
    rows = change_rows(optimum, frame, items)
    note = change_note(optimum, rows)
    name = downloads.name_for(optimum.scenario, "sensitivity.tex")
    with row:
        latex = {"Table (LaTeX)": downloads.File(name, lambda: latex_table(rows, note).encode())}
        downloads.menu(parts.csv_file(optimum, frame, "sensitivity", "Table (CSV)") | latex, label="Download the table")
    show.note(note)
    show.table(rows, "Sensitivity table", marked=[1])
