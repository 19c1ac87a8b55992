"""The controls and sentences that several of the Sensitivity page's tabs use."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.analysis.inputs import LONGEST_LIST, Input, inputs_of
from twoitem.analysis.sensitivity import affordable_points, sensitivity
from twoitem.errors import ScenarioError
from twoitem.files.export import frame_rows
from twoitem.model.fields import field_at, item_at
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.paper import obstacles
from twoitem.solvers.policy import Policy
from twoitem.ui import settings, state
from twoitem.ui.components import controls, downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.settings import Setting
from twoitem.views.sensitivity.figure_parts import gap_text, long_sold_out


def is_heavy(optimum: Policy, points: int) -> bool:
    """Whether a job would take longer than starting a process for it."""
    return points > affordable_points(optimum.scenario) / 8


def agreed(optimum: Policy, points: int) -> bool:
    """Return whether to start. If the work would take minutes, the user is asked first."""
    if points <= 5 * affordable_points(optimum.scenario):
        return True
    st.info(f"This scenario is large, and this view solves it about {points:,} times, which can take minutes.")
    return controls.toggle(settings.LONG_WORK_AGREED.of(points), "Work it out", help="You can cancel it at any time.")


def csv_file(
    optimum: Policy, frame: pd.DataFrame, name: str, label: str = "This view (CSV)"
) -> dict[str, downloads.File]:
    return {label: downloads.table(downloads.name_for(optimum.scenario, f"{name}.csv"), frame_rows, frame, len(frame))}


def note_long_tables(optimum: Policy, items: list[int]) -> None:
    entries = [each for each in inputs_of(optimum, items) if each.path[-1].isdigit()]
    if not set(entries) <= set(inputs_of(optimum, items, short=True)):
        show.note(f"Of a long table, the {LONGEST_LIST} rows nearest the optimum are varied.")


def share_slider(label: str, setting: Setting) -> float:
    help = "Each input is moved down and up by this share of its value, one at a time."
    return controls.whole_number(setting, label, 20, (1, 90), slider=True, format="±%d%%", help=help, width=380) / 100


def changes(label: str, optimum: Policy, paths: list[str], shares: Sequence[float]) -> pd.DataFrame:
    return job(label, sensitivity, optimum.scenario, paths, shares, heavy=is_heavy(optimum, len(paths) * len(shares)))


def pick_range(axis: str, label: str, inputs: list[Input], default: str) -> tuple[Input, float, float] | None:
    """An input and the range to sweep it over, laid out in one row. ``axis`` is part of their names in a link."""
    labels = {each.path: each.label for each in inputs}
    path = controls.choice(settings.SWEEP_INPUT.of(axis), label, labels, default, help="The input to vary.", width=290)
    each = inputs[list(labels).index(path)]
    usual = sorted((each.value / 5, each.value * 3)) if each.value else (0.0, 1.0)
    ends = []
    for end, setting, value in zip(("From", "To"), (settings.SWEEP_FROM, settings.SWEEP_TO), usual, strict=True):
        # The range is fixed when first shown, so that the axes do not change while the input moves.
        name = setting.of(axis, path)
        state.put(name, state.get(name, text.exact(float(f"{value:.3g}"))))
        with st.container(width=90):
            ends.append(
                controls.number_box(name, end, field_at(path), item_at(path), help=show.plain(f"In {each.unit}."))
            )
    low, high = ends
    if low is None or high is None or not -1e30 <= low < high - 1e-9 * abs(high) <= 1e30:
        st.error("Give two numbers, with From below To.")
        return None
    return each, low, high


def warn_of_invalid(scenario: Scenario, frame: pd.DataFrame, paths: list[str]) -> bool:
    """Count the points that have no optimum, and say why the first has none. Return whether any point has one."""
    invalid = frame[frame["error"] != ""]
    if len(invalid):
        words = f"{len(invalid):,} of {len(frame):,} points have no optimum and are left blank."
        try:
            solve(scenario.replace(invalid[paths].iloc[0].to_dict()))
        except ScenarioError as error:
            words += f" {error.problems[0].message}"
        st.warning(show.plain(words))
    return len(invalid) < len(frame)


def cell_in_words(optimum: Policy, items: list[int]) -> str:
    """A sentence that gives the optimum's holding rates, and names their cell."""
    scenario = optimum.scenario
    rates = text.listed(
        [f"{text.number(optimum.holding_rates[item])} for {scenario.item_names[item]}" for item in items]
    )
    verb = "pays" if all(scenario.items[item].holding.mode == "retroactive" for item in items) else "reaches"
    cell = cell_name(scenario, [optimum.steps[item] for item in items], items)
    return f"The optimum {verb} a holding rate of {rates}, called the cell {cell}."


def note_sold_out(scenario: Scenario, frame: pd.DataFrame) -> None:
    if long_sold_out(frame).any():
        show.note(
            f"Where an hourglass marks {scenario.item_names[0]} as sold out, the optimum is not advice: "
            "π does not charge for the sales that are lost."
        )


def gap_in_words(frame: pd.DataFrame, inputs: Sequence[Input]) -> str:
    """How often the paper's procedure misses the optimum in a ``study`` of these inputs, and its worst case."""
    gaps = frame["gap_percent"].dropna()
    words = f"The paper's procedure finds the optimum at all {len(gaps):,} points." if len(gaps) else ""
    if gaps.max() > 0:
        where = text.listed([f"“{each.label}” is {text.number(frame[each.path][gaps.idxmax()])}" for each in inputs])
        words = (
            f"The paper's procedure misses the optimum at {(gaps > 0).sum():,} of {len(gaps):,} points. "
            f"At worst its π is {gap_text(gaps.max())} higher, where {where}."
        )
    if unanswered := frame["cost_rate"].count() - len(gaps):
        words += f" The procedure has no answer at {text.count(unanswered, 'point')}. The CSV file says why."
    return words


def why_no_gap(scenario: Scenario) -> str:
    """Empty if the paper's procedure applies."""
    reasons = " ".join(obstacle.reason for obstacle in obstacles(scenario))
    return reasons and f"These inputs are outside the paper's model, so there is no gap to show. {reasons}"
