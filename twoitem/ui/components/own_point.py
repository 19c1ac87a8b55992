"""The user's own periods: one policy, whether they are typed on Policy or on Surface, or dragged on a chart."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from html import escape

import numpy as np
import streamlit as st

from twoitem import text
from twoitem.analysis.own_periods import completed, own_sentence
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.model.fields import SELLING_PERIOD
from twoitem.solvers.api import evaluate
from twoitem.solvers.policy import Policy
from twoitem.ui import settings, state
from twoitem.ui.components import widgets


def put(periods: Mapping[int, float], item_count: int) -> None:
    """Set some items' periods, and clear the others'."""
    widgets.collect()
    for item in range(item_count):
        state.put(settings.OWN_PERIOD.of(item), text.exact(periods[item]) if item in periods else "")


def _typed(item: int) -> float:
    with suppress(TwoItemError):
        return state.workspace().form.value(state.get(settings.OWN_PERIOD.of(item), ""), SELLING_PERIOD)
    return math.nan


def policy(optimum: Policy) -> Policy | None:
    """None until a period is given. Raises ``ScenarioError`` for periods that are not allowed."""
    scenario = optimum.scenario
    typed = [_typed(0 if scenario.common_period else item) for item in range(len(scenario.items))]
    if all(map(math.isnan, typed)):
        return None
    periods, just_over = completed(optimum, np.array(typed)[:, None])
    return evaluate(scenario, periods[:, 0].tolist(), just_over=just_over[:, 0].tolist())


def if_allowed(optimum: Policy) -> Policy | None:
    with suppress(ScenarioError):
        return policy(optimum)
    return None


def caption(own: Policy | None, optimum: Policy, items: Sequence[int], otherwise: str) -> None:
    """Say what the user's point costs, or ``otherwise`` if there is none. The browser rewrites it during a drag."""
    st.container(key="own").html(f"<p>{escape(own_sentence(own, optimum, items) if own else otherwise)}</p>")
