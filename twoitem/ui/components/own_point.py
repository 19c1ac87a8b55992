"""The user's own periods: one policy, whether they are typed on Policy or on Surface, or dragged on a chart."""

from collections.abc import Mapping
from contextlib import suppress

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files.numbers import parse_typed
from twoitem.solvers.api import evaluate
from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import charts, show, widgets
from twoitem.views.policy.curves import stock_figure


def setting(item: int) -> str:
    return f"this-own-{item}"


def put(periods: Mapping[int, float | None]) -> None:
    widgets.collect()
    for item, period in periods.items():
        state.put(setting(item), "" if period is None else text.exact(period))


def _typed(item: int) -> float | None:
    with suppress(TwoItemError):
        return parse_typed(str(state.get(setting(item), "")))
    return None


def policy(optimum: Policy) -> Policy | None:
    """None until a period is given. Raises ``ScenarioError`` for periods that are not allowed."""
    scenario = optimum.scenario
    typed = [_typed(0 if scenario.common_period else item) for item in range(len(scenario.items))]
    if all(period is None for period in typed):
        return None
    lead = typed[0] or 0.0
    kept = [period is None and best >= lead for period, best in zip(typed, optimum.periods, strict=True)]
    periods = [
        max(best, lead) if period is None else period for period, best in zip(typed, optimum.periods, strict=True)
    ]
    return evaluate(
        scenario, periods, just_over=[each and over for each, over in zip(kept, optimum.just_over, strict=True)]
    )


def if_allowed(optimum: Policy) -> Policy | None:
    with suppress(ScenarioError):
        return policy(optimum)
    return None


def verdict(own: Policy, optimum: Policy) -> str:
    share = explain.share_above(own, optimum)
    extra = f"{text.cost_difference(own.cost_rate - optimum.cost_rate)} {explain.per_time(own.scenario)}"
    against = f"{extra} ({text.percent(share)}) above the optimum" if share else "the same as the optimum"
    return f"π = {text.cost(own.cost_rate)}: {against}."


def draw(own: Policy, optimum: Policy, items: list[int]) -> None:
    """Draw the cell, the cost rate and the stock of the user's own point."""
    where = text.point([own.periods[item] for item in items], [own.just_over[item] for item in items])
    cell = explain.cell_name(own.scenario, [own.steps[item] for item in items], items)
    with st.container(key="own", border=True):
        with st.container(horizontal=True, wrap=False):
            words = f"Your point {where} lies in {cell}, and gives {verdict(own, optimum)}"
            st.markdown(f"**{show.plain(words)}**", width="stretch")
            st.button("Clear", on_click=put, args=(dict.fromkeys(range(len(own.periods))),))
        figure = stock_figure(own)
        # The axes depend mostly on the optimum, so that the curves move during a drag and the axes do not.
        for axis, mine, best in (
            ("xaxis", own.periods, optimum.periods),
            ("yaxis", own.quantities, optimum.quantities),
        ):
            figure["layout"][axis]["range"] = [0, max(1.03 * max(mine), 1.7 * max(best))]
        figure["layout"]["height"] = 220
        charts.chart(figure, "own-stock", "Stock of each item with your periods")
