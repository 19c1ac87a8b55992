"""The four views of the Sensitivity page."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from twoitem import text
from twoitem.analysis import sensitivity
from twoitem.analysis.explain import cell_name, per_time
from twoitem.analysis.inputs import LONGEST_LIST, Input, inputs_of
from twoitem.analysis.sweep import sweep
from twoitem.errors import ScenarioError
from twoitem.files.export import frame_rows
from twoitem.model.fields import field_at, item_at
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy
from twoitem.ui import settings, state
from twoitem.ui.components import charts, controls, downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.settings import Setting
from twoitem.views.latex import latex_table
from twoitem.views.sensitivity.sensitivity_figures import MOST_BARS, line_figure, map_figure, tornado_figure
from twoitem.views.sensitivity.sensitivity_tables import change_rows, stability_rows

_MAP_SIDE = 200
# Each label, by its name in a link.
_COLOURS = {"Optimal cell": "Optimal cell", "Cost rate π": "Cost rate π"}


def _is_heavy(optimum: Policy, points: int) -> bool:
    """Whether a job would take longer than starting a process for it."""
    return points > sensitivity.affordable_points(optimum.scenario) / 8


def _agreed(optimum: Policy, points: int) -> bool:
    """Return whether to start. If the work would take minutes, the user is asked first."""
    if points <= 5 * sensitivity.affordable_points(optimum.scenario):
        return True
    st.info(f"This scenario is large, and this view solves it about {points:,} times, which can take minutes.")
    return controls.toggle(settings.LONG_WORK_AGREED.of(points), "Work it out", help="You can cancel it at any time.")


def _csv(optimum: Policy, frame: pd.DataFrame, name: str, label: str = "This view (CSV)") -> dict[str, downloads.File]:
    return {label: downloads.table(downloads.name_for(optimum.scenario, f"{name}.csv"), frame_rows, frame, len(frame))}


def _short_inputs(optimum: Policy, items: list[int]) -> list[Input]:
    inputs = inputs_of(optimum, items, short=True)
    if len(inputs) < len(inputs_of(optimum, items)) - bool(optimum.scenario.period_step):
        show.note(f"Of a long table, the {LONGEST_LIST} rows nearest the optimum are varied.")
    return inputs


def _share(label: str, setting: Setting) -> float:
    help = "Each input is moved down and up by this share of its value, one at a time."
    return controls.whole_number(setting, label, 20, (1, 90), slider=True, format="±%d%%", help=help, width=380) / 100


def _changes(label: str, optimum: Policy, inputs: list[Input], shares: Sequence[float]) -> pd.DataFrame:
    return job(label, sensitivity.changes, optimum, inputs, shares, heavy=_is_heavy(optimum, len(inputs) * len(shares)))


def tornado(optimum: Policy, items: list[int]) -> None:
    # The keys are kept in links. Each has its name in a sentence, its column and its value now.
    measures = {"cost rate π": ("the cost rate π", "cost_rate", optimum.cost_rate)}
    for item in items:
        name, number = optimum.scenario.item_names[item], item + 1
        t, q = (text.subscript(symbol, number) for symbol in "Tq")
        measures[f"period {t}"] = f"the time {t} that {name} lasts", f"period_{number}", optimum.periods[item]
        measures[f"order {q}"] = f"the amount {q} of {name} to order", f"quantity_{number}", optimum.quantities[item]
    headline, row = (st.container(key="answer"), st.container(horizontal=True, vertical_alignment="bottom"))
    with row:
        labels = {key: words for key, (words, _, _) in measures.items()}
        help = "Which result to watch."
        chosen = controls.choice(settings.TORNADO_MEASURE, "Effect on", labels, help=help, width=280)
        share = _share("Change in each input", settings.TORNADO_SHARE)
    inputs, (measure, column, base) = _short_inputs(optimum, items), measures[chosen]
    if not _agreed(optimum, 6 * len(inputs)):
        return
    frame = _changes("Varying each input", optimum, inputs, (-share, share))
    printed = _changes("Filling the table", optimum, inputs, sensitivity.PRINTED_CHANGES)
    effects = (frame[column] / base - 1).fillna(0)
    top = effects.abs().idxmax()
    words = f"No change of ±{text.percent(share)} in one input affects {measure}."
    if abs(effects[top]) > 1e-9:
        cause = f"{text.percent(share)} {'higher' if frame['change'][top] > 0 else 'lower'}"
        effect = f"{'rises' if effects[top] > 0 else 'falls'} by {text.percent(abs(effects[top]))}"
        words = f"“{frame['input'][top]}” matters most. If it is {cause}, {measure} {effect}."
    headline.markdown(show.plain(words))
    rows = change_rows(optimum, printed, items)
    latex = downloads.File(downloads.name_for(optimum.scenario, "sensitivity.tex"), lambda: latex_table(rows).encode())
    with row:
        files = {
            **_csv(optimum, frame, "tornado", "Effects (CSV)"),
            **_csv(optimum, printed, "sensitivity", "Table (CSV)"),
        }
        downloads.menu({**files, "Table (LaTeX)": latex})
    symbol = chosen.split()[-1]
    charts.chart(tornado_figure(frame, column, base, symbol), "tornado", f"The change in {measure} for each input")
    show.note(
        f"The {min(MOST_BARS, len(inputs))} inputs with the most effect. Each bar changes one input and finds the "
        "optimum again. A change that has no effect, or is not allowed, has no bar."
    )
    st.header("The optimum after each change", anchor=False)
    times = text.unit("{times}", optimum.scenario.time_unit)
    show.note(
        f"T is how long an item lasts ({times}), q is how many units of it to order, and π is the cost rate "
        f"({per_time(optimum.scenario)})."
    )
    show.table(rows, "Sensitivity table")


def _pick_range(axis: str, label: str, inputs: list[Input], default: str) -> tuple[Input, float, float] | None:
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


def _warn_of_invalid(scenario: Scenario, frame: pd.DataFrame, paths: list[str]) -> bool:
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


def one_input(optimum: Policy, items: list[int]) -> None:
    headline, row = (st.container(key="answer"), st.container(horizontal=True, vertical_alignment="bottom"))
    with row:
        chosen = _pick_range("input", "Input", inputs_of(optimum, items), "ordering_cost")
    if not chosen:
        return
    each, low, high = chosen
    line = job(
        "Varying the input", sensitivity.along, optimum.scenario, each.path, low, high, heavy=_is_heavy(optimum, 1800)
    )
    with row:
        downloads.menu(_csv(optimum, line.table(each.path), "sweep"))
    if not _warn_of_invalid(optimum.scenario, line.exact, [each.path]):
        return
    costs, jumps = line.exact["cost_rate"].dropna(), line.exact[each.path][line.exact["jump"]]
    where = f"when the input passes {text.listed(list(map(text.period, jumps)))}"
    where = where if len(jumps) <= 5 else f"{len(jumps)} times"
    words = (
        f"Over this range, the cost rate π goes from {text.cost(costs.iloc[0])} to {text.cost(costs.iloc[-1])} "
        f"{per_time(optimum.scenario)}. The optimum {f'jumps {where}' if len(jumps) else 'does not jump'}."
    )
    headline.markdown(show.plain(words))
    charts.chart(line_figure(optimum, line, each, "cost_rate", items), "line-cost", "The cost rate against the input")
    if line.paper:
        show.note("The diamonds are the answers by the steps in the paper by Wang, Tung, Chien and Hung.")
    for column, measure in zip(st.columns(2), ("period", "quantity"), strict=True):
        with column:
            charts.chart(
                line_figure(optimum, line, each, measure, items), f"line-{measure}", f"Each {measure} against the input"
            )


def _cell_in_words(optimum: Policy, items: list[int]) -> str:
    """A sentence that gives the optimum's holding rates, and names their cell."""
    scenario = optimum.scenario
    rates = text.listed(
        [f"{text.number(optimum.holding_rates[item])} for {scenario.item_names[item]}" for item in items]
    )
    verb = "pays" if all(scenario.items[item].holding.mode == "retroactive" for item in items) else "reaches"
    cell = cell_name(scenario, [optimum.steps[item] for item in items], items)
    return f"The optimum {verb} a holding rate of {rates}, called the cell {cell}."


def two_inputs(optimum: Policy, items: list[int]) -> None:
    scenario, inputs, headline = optimum.scenario, inputs_of(optimum, items), st.container(key="answer")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        across = _pick_range("across", "Across", inputs, "ordering_cost")
        help = "Which holding rates apply at the optimum, or what the optimum costs."
        colour = controls.choice(settings.MAP_COLOUR, "Colour by", _COLOURS, buttons=True, help=help)
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        demand = next(
            each.path
            for each in inputs
            if each.path.startswith(f"items.{items[-1]}.demand") and "times" not in each.path
        )
        up = _pick_range("up", "Up", inputs, demand)
    if not across or not up:
        return
    if across[0] == up[0]:
        st.error("Choose two different inputs.")
        return
    side = int(np.clip(sensitivity.affordable_points(scenario) ** 0.5, 6, _MAP_SIDE))
    axes = {each.path: np.linspace(low, high, side).tolist() for each, low, high in (up, across)}
    frame = job("Solving the map", sweep, scenario, axes, heavy=_is_heavy(optimum, side * side))
    with row:
        downloads.menu(_csv(optimum, frame, "map"))
    if not _warn_of_invalid(scenario, frame, list(axes)):
        return
    steps = [optimum.steps[item] for item in items]
    share = text.percent((frame[[f"step_{item + 1}" for item in items]] == steps).all(axis=1).mean())
    headline.markdown(show.plain(f"{_cell_in_words(optimum, items)} It is in that cell on {share} of this map."))
    figure = map_figure(optimum, frame, across[0], up[0], items, colour == "Optimal cell")
    click = charts.chart(figure, "map", "The optimum over two inputs", clickable=True)
    coarse = "" if side == _MAP_SIDE else " This scenario is large, so the map is coarser than usual."
    show.note(
        f"The optimum at {side} × {side} points. Click a point to make it your inputs. "
        f"Cells are named by the holding rates that you have now.{coarse}"
    )
    if click:
        try:
            picked = zip((across, up), (click["x"], click["y"]), strict=True)
            values = {each.path: sensitivity.round_near(at, low, high, side) for (each, low, high), at in picked}
            state.load(scenario.replace(values), fresh=False)
            st.rerun()
        except ScenarioError as error:
            st.error(show.plain(error.problems[0].message))


def stability(optimum: Policy, items: list[int]) -> None:
    words = f"{_cell_in_words(optimum, items)} It stays in that cell while any one input moves within its range below."
    st.container(key="answer").markdown(show.plain(words))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        share = _share("If the input is wrong by", settings.STABILITY_SHARE)
    inputs = _short_inputs(optimum, items)
    if not _agreed(optimum, 18 * len(inputs)):
        return
    ranges = job(
        "Finding ranges", sensitivity.stable_ranges, optimum, inputs, heavy=_is_heavy(optimum, 150 * len(inputs))
    )
    wrong = _changes("Costing the present order", optimum, inputs, (-share, share))
    regret = (wrong["kept_cost_rate"] / wrong["cost_rate"] - 1).to_numpy().reshape(-1, 2)
    frame = ranges.assign(error_share=share, extra_share_if_lower=regret[:, 0], extra_share_if_higher=regret[:, 1])
    with row:
        downloads.menu(_csv(optimum, frame, "stability"))
    show.table(stability_rows(frame, inputs), "Stable ranges", words=2)
    show.note(
        "Extra π is how much higher π is if the input is really that much lower or higher, and each item is still "
        "ordered to last as long as now. A dash means that this is not possible. “Or beyond” means that the search, "
        f"which goes to about {sensitivity.REACH} times the value, found no other cell."
    )


# Each tab's label and contents, by its name in a link.
TABS = {
    "What matters most": ("What matters most", tornado),
    "One input": ("One input", one_input),
    "Map": ("Map", two_inputs),
    "Stable ranges": ("Stable ranges", stability),
}
