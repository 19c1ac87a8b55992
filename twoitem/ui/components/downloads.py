"""Files to download and text to copy. A large file is made as a job, so it shows progress and can be stopped."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st

from twoitem.analysis.sensitivity import affordable_points
from twoitem.files.export import ValueRows, file_stem, table_bytes
from twoitem.model.presets import as_exported
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.ui.components import scripts, show, widgets
from twoitem.ui.components.jobs import job
from twoitem.views.documents import handout

_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "html": "text/html",
    "tex": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}
# A file with more rows than these takes over a second to write.
_MANY_ROWS = {"csv": 50_000, "xlsx": 5_000}
# A handout takes over a second too, if fewer than this many of its scenario can be solved while a user waits.
_FEW_POINTS = 300


@dataclass(frozen=True)
class File:
    """``make(*arguments)`` returns the contents. For a ``large`` file, ``make`` also takes ``progress``."""

    name: str
    make: Callable[..., bytes]
    arguments: tuple[Any, ...] = ()
    large: bool = False


# By their labels in a menu.
Files = Mapping[str, File]
Result = TypeVar("Result")


def name_for(scenario: Scenario, ending: str) -> str:
    return f"{file_stem(as_exported(scenario).name)}-{ending}"


def renamed(result: Result) -> Result:
    """A policy, a pricing or a plan for a file, in which an edited preset does not go by the preset's name."""
    solved: Any = result
    return replace(solved, scenario=as_exported(solved.scenario))


def table(name: str, rows_of: Callable[[Any], ValueRows], source: Any, count: int = 0) -> File:
    """The ``count`` rows of ``rows_of(source)``, as CSV or XLSX by the name's ending."""
    form = name.rpartition(".")[2]
    return File(name, table_bytes, (form, rows_of, source, count), large=count > _MANY_ROWS[form])


def button(label: str, file: File, contents: bytes | None = None, **more: Any) -> None:
    kind, data = _TYPES[file.name.rpartition(".")[2]], contents or (lambda: file.make(*file.arguments))
    st.download_button(
        label, data, file_name=file.name, mime=kind, on_click="ignore", icon=":material/download:", **more
    )


def copy_box(name: str, text: str, key: str) -> None:
    """Show the text in a box, with a button that says "Copy the ``name``"."""
    scripts.component("copy_box")(key=key, data=[{"name": name, "text": text}])


def menu(files: Files | Callable[[], Files], about: str = "", label: str = "Download") -> None:
    """Draw a menu of files. It is filled only when it opens, so a value that was just typed has reached the server.

    If it takes work to know which ``files`` there are, give a function that returns them.
    """
    offered = files if callable(files) else lambda: files
    if (asked := st.session_state.get("asked for")) and (file := offered().get(asked)) and file.large:
        st.session_state["to prepare"] = asked, file

    def ask(name: str) -> None:
        st.session_state.update({"asked for": name, f"menu-{label}": False})

    popover = widgets.menu(label, "download", f"menu-{label}")
    if popover.open:
        with popover:
            show.note(about)
            for name, file in offered().items():
                if file.large:
                    st.button(name, icon=":material/hourglass:", on_click=ask, args=(name,), help="Takes a while.")
                else:
                    button(name, file)


def prepare() -> None:
    """After the page has been drawn: make the large file that was asked for, if the page still offers it."""
    if "to prepare" not in st.session_state:
        st.session_state.pop("asked for", None)
        return
    label, file = st.session_state.pop("to prepare")
    contents = job("Preparing the file", file.make, *file.arguments, heavy=True)
    button(f"{label} is ready: save it", file, contents, type="primary")


def handout_of(optimum: Policy) -> File:
    large = len(optimum.periods) > 2 and affordable_points(optimum.scenario) < _FEW_POINTS
    return File(name_for(optimum.scenario, "handout.html"), handout, (renamed(optimum),), large)
