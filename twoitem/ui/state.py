"""One user's workspace: all that they set, its solution, and a few remembered results. Users share nothing."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from twoitem.errors import Problem, ScenarioError
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.paper import Obstacle, ProcedureTrace, try_procedure
from twoitem.solvers.policy import Policy
from twoitem.ui import internals
from twoitem.ui.components import jobs, widgets
from twoitem.ui.form import Form
from twoitem.ui.navigation import HOME, SETTINGS, Page
from twoitem.ui.settings import PINNED, Setting

Result = TypeVar("Result")
MOST_UNDOS = 100
_OF_SCENARIO = [each for each in SETTINGS if each.of_scenario]


@dataclass
class Inputs:
    """What undo or redo brings back: the form as typed, its last valid state, and the settings that belong to it."""

    form: Form
    scenario: Scenario
    view: dict[str, Any]
    private: bool = False


@dataclass
class Workspace:
    """What the user set is in ``form`` (the scenario), ``view`` (every page's settings) and ``files`` (uploads).

    ``scenario`` is the form's last valid state, and ``readable`` says that it is valid now.
    ``private`` and ``private_pin`` say that it, or the pinned one, came from the user's own data: see
    ``private_inputs.py``. ``on_erasing`` lets go of that data.
    """

    form: Form = field(default_factory=lambda: Form.of(EXAMPLE_1))
    scenario: Scenario = EXAMPLE_1
    view: dict[str, Any] = field(default_factory=dict)
    files: dict[str, tuple[str, bytes]] = field(default_factory=dict)
    page: Page = HOME
    # Undo takes the last of ``earlier``, and redo the last of ``later``.
    earlier: list[Inputs] = field(default_factory=list)
    later: list[Inputs] = field(default_factory=list)
    readable: bool = True
    optimum: Policy | None = None
    problems: tuple[Problem, ...] = ()
    # Problems in inputs that the optimum does not need. Those inputs are left out of ``scenario``.
    left_out: tuple[Problem, ...] = ()
    memory: dict[str, tuple[Any, Any] | None] = field(default_factory=dict)
    private: bool = False
    private_pin: bool = False
    on_erasing: Callable[[], None] = lambda: None

    @property
    def has_private(self) -> bool:
        return self.private or (self.private_pin and bool(self.view.get(PINNED.name)))


def workspace() -> Workspace:
    return st.session_state.get("workspace") or st.session_state.setdefault("workspace", Workspace())


def _place(name: str) -> tuple[dict[str, Any], str]:
    work = workspace()
    match name.split("."):
        case ["order", key]:
            return work.form.order, key
        case ["items", item, key]:
            # The edit of an item that was removed in the same instant goes nowhere.
            return work.form.items[int(item)] if int(item) < len(work.form.items) else {}, key
    return work.view, name


def get(setting: Setting | str, default: Any = None) -> Any:
    """A setting's value, or an input's: names such as "order.horizon" and "items.0.steps" are in the form."""
    owner, key = _place(str(setting))
    value = owner.get(key, default)
    return value if isinstance(setting, str) or type(value) is setting.kind else default


def put(setting: Setting | str, value: Any) -> None:
    owner, key = _place(str(setting))
    owner[key] = value


def _covered(view: dict[str, Any], settings: list[Setting]) -> dict[str, Any]:
    return {name: value for name, value in view.items() if any(each.covers(name, value) for each in settings)}


def in_link(view: dict[str, Any]) -> dict[str, Any]:
    """Return the part of a view that a link may hold."""
    return _covered(view, [each for each in SETTINGS if each.in_link])


def without_scenario(view: dict[str, Any]) -> dict[str, Any]:
    """Return the part of a view that outlives its scenario."""
    gone = _covered(view, _OF_SCENARIO)
    return {name: value for name, value in view.items() if name not in gone}


def remember(name: str, inputs: Any, compute: Callable[[], Result]) -> Result:
    """Return ``compute()``, or the last result under ``name`` if its ``inputs`` were the same. Only one is kept."""
    memory = workspace().memory
    # A run that is being replaced may still be at work here, so the entry is read only once.
    if (kept := memory.get(name)) is None or kept[0] != inputs:
        kept = memory[name] = None
        kept = memory[name] = inputs, compute()
    return kept[1]


def refresh() -> None:
    """Take in what the user changed, and solve."""
    work = workspace()
    widgets.collect()
    # A preset is loaded after the other edits, so that they can be had back.
    if (preset := str(work.view.pop("preset", None))) in PRESETS:
        load(PRESETS[preset].scenario)
    work.readable = False
    try:
        work.scenario, work.left_out = work.form.read()
        work.readable = True
        work.optimum, work.problems = remember("optimum", work.scenario, lambda: solve(work.scenario)), ()
    except ScenarioError as error:
        work.optimum, work.problems = None, error.problems


def _inputs() -> Inputs:
    """Return a copy of the inputs, with every edit that has arrived: a button's callback runs ahead of ``refresh``."""
    widgets.collect()
    work = workspace()
    return Inputs(deepcopy(work.form), work.scenario, _covered(work.view, _OF_SCENARIO), work.private)


def _use(inputs: Inputs) -> None:
    work = workspace()
    work.form, work.scenario, work.private = inputs.form, inputs.scenario, inputs.private
    for name in _covered(work.view, _OF_SCENARIO):
        del work.view[name]
    work.view |= inputs.view


def keep_for_undo() -> None:
    """Call before anything but typing or dragging changes the form."""
    work = workspace()
    # What was undone may hold typed values too, so it stays within reach of undo.
    work.earlier, work.later = [*work.earlier, *work.later, _inputs()][-MOST_UNDOS:], []


def load(scenario: Scenario, *, fresh: bool = True, private: bool = False) -> None:
    """Replace the inputs, in a way that can be undone. Unless ``fresh``, it counts as the same scenario."""
    now = _inputs()
    new = Inputs(Form.of(scenario), scenario, {} if fresh else now.view, private or (now.private and not fresh))
    if new != now:
        keep_for_undo()
    _use(new)


def erase_private() -> None:
    """Drop the private inputs, and every result. Other inputs stay, and the last of them come back."""
    work, now = workspace(), _inputs()
    first = Inputs(Form.of(EXAMPLE_1), EXAMPLE_1, {})
    *work.earlier, last = [each for each in (*work.earlier, now) if not each.private] or [first]
    work.later = [each for each in work.later if not each.private]
    _use(last)
    if work.private_pin:
        put(PINNED, None)
    work.view, work.memory, work.optimum = in_link(work.view), {}, None
    jobs.forget_all()
    widgets.discard_all()
    internals.forget_uploads()
    work.on_erasing()


def _step(source: list[Inputs], destination: list[Inputs]) -> None:
    # A second click can arrive before the button is greyed out.
    if source:
        destination.append(_inputs())
        _use(source.pop())


def undo() -> None:
    _step(workspace().earlier, workspace().later)


def redo() -> None:
    _step(workspace().later, workspace().earlier)


def procedure(scenario: Scenario) -> tuple[ProcedureTrace | None, list[Obstacle]]:
    return remember("procedure", scenario, lambda: try_procedure(scenario))
