"""The tab that shows how far each input can move before the optimum leaves its cell."""

import streamlit as st

from twoitem.analysis.inputs import inputs_of
from twoitem.analysis.ranges.stable_ranges import REACH, stable_ranges
from twoitem.analysis.sensitivity import SHARE_DECIMALS
from twoitem.solvers.policy import Policy
from twoitem.ui import settings
from twoitem.ui.components import downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.sensitivity import parts
from twoitem.views.sensitivity.sensitivity_tables import stability_rows


def draw(optimum: Policy, items: list[int]) -> None:
    cell = parts.cell_in_words(optimum, items)
    words = f"{cell} It stays in that cell while any one input moves within its range below."
    st.container(key="answer").markdown(show.plain(words))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        share = parts.share_slider("If the input is wrong by", settings.STABILITY_SHARE)
    inputs = inputs_of(optimum, items, short=True)
    parts.note_long_tables(optimum, items)
    if not parts.agreed(optimum, 18 * len(inputs)):
        return
    ranges = job("Finding ranges", stable_ranges, optimum, inputs, heavy=parts.is_heavy(optimum, 150 * len(inputs)))
    wrong = parts.changes("Costing the present order", optimum, [each.path for each in inputs], (-share, share))
    regret = (wrong["kept_cost_rate"] / wrong["cost_rate"] - 1).round(SHARE_DECIMALS).to_numpy().reshape(-1, 2)
    frame = ranges.assign(error_share=share, extra_share_if_lower=regret[:, 0], extra_share_if_higher=regret[:, 1])
    with row:
        downloads.menu(parts.csv_file(optimum, frame, "stability"))
    show.table(stability_rows(frame, inputs), "Stable ranges", words=2)
    show.note(
        "Extra π is how much higher π is if the input is really that much lower or higher, and each item is still "
        "ordered to last as long as now. A dash means that this is not possible. “Or beyond” means that the search, "
        f"which goes to about {REACH} times the value, found no other cell."
    )
