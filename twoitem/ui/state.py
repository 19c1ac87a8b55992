"""One user's state: the form, its solution, and a few remembered results. Nothing here is shared between users."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from twoitem.errors import Problem, ScenarioError
from twoitem.model.presets import EXAMPLE_1
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.paper import Trace, trace_procedure
from twoitem.solvers.policy import Policy
from twoitem.ui import bindings
from twoitem.ui.form import Form

Result = TypeVar("Result")


@dataclass
class Workspace:
    """``loaded`` is what the form began as, and ``scenario`` its last valid state. ``loads`` counts fresh starts."""

    form: Form = field(default_factory=lambda: Form.of(EXAMPLE_1))
    loaded: Scenario = EXAMPLE_1
    scenario: Scenario = EXAMPLE_1
    optimum: Policy | None = None
    problems: tuple[Problem, ...] = ()
    plan_problems: tuple[Problem, ...] = ()
    readable: bool = True
    loads: int = 0
    replaced: Form | None = None
    pinned: Policy | None = None
    memory: dict[str, tuple[Any, Any]] = field(default_factory=dict)

    @property
    def edited(self) -> bool:
        return bool(self.problems) or self.scenario != self.loaded


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]


def remember(slot: str, inputs: Any, compute: Callable[[], Result]) -> Result:
    """Each slot keeps its last result only, so memory stays bounded."""
    memory = workspace().memory
    if slot not in memory or memory[slot][0] != inputs:
        memory.pop(slot, None)
        memory[slot] = inputs, compute()
    return memory[slot][1]


def refresh() -> None:
    """Take in what the user changed, and solve."""
    bindings.read_widgets()
    work = workspace()
    work.readable = False
    try:
        work.scenario, work.plan_problems = work.form.read()
        work.readable = True
        work.optimum, work.problems = remember("optimum", work.scenario, lambda: solve(work.scenario)), ()
    except ScenarioError as error:
        work.optimum, work.problems = None, error.problems


def load(scenario: Scenario, *, fresh: bool = True) -> None:
    """Replace the inputs, keeping edited ones to go back to. Unless ``fresh``, pages keep their own settings."""
    work = workspace()
    if work.edited:
        work.replaced = work.form.copy()
    work.form, work.loaded, work.scenario, work.problems = Form.of(scenario), scenario, scenario, ()
    work.loads += fresh
    bindings.forget_widgets()


def restore() -> None:
    work = workspace()
    if work.replaced:
        work.form, work.replaced = work.replaced, None
        work.loads += 1
        bindings.forget_widgets()


def procedure(scenario: Scenario) -> tuple[Trace | None, list[str]]:
    """The paper's procedure, or the reasons that there is none."""

    def run() -> tuple[Trace | None, list[str]]:
        try:
            return trace_procedure(scenario), []
        except ScenarioError as error:
            return None, [problem.message for problem in error.problems]

    return remember("procedure", scenario, run)
