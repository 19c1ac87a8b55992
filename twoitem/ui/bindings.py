"""Widgets bound to fields of the form.

The form is the truth. ``read_widgets`` copies every widget's value into it at the start of a run, so an edit
counts even if its widget is not drawn again or the run is cut short. To show a new value, a widget gets a new key:
writing to its state would race with what the user does next.
"""

import math
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.numbers import parse_typed
from twoitem.model.fields import Field
from twoitem.ui.form import Part


class Binding:
    """A widget whose value is the field's: text, a choice or a switch."""

    def __init__(self, part: Part, field: str) -> None:
        self.part, self.field, self._edition = part, field, 0
        self._options: object = None

    @property
    def key(self) -> str:
        return f"{self.field}-{self.part['id']}-{self._edition}"

    @property
    def value(self) -> Any:
        return self.part[self.field]

    def renewed(self, options: object) -> str:
        """The key for a widget whose options may change. With new options it starts again from the form."""
        self._edition += options != self._options
        self._options = options
        return self.key

    def read(self) -> None:
        self.part[self.field] = st.session_state.get(self.key, self.value)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{factor * power:.3g}") for factor in (1, 2, 5, 10) if factor * power >= value * (1 - 1e-9))


class NumberBinding(Binding):
    """A slider for exploring and a text box for exact values. The slider's range follows what is typed."""

    def __init__(self, part: Part, field: str) -> None:
        super().__init__(part, field)
        self._slider_edition, self._slid, self._top = 0, 0.0, 0.0

    @property
    def _slider_key(self) -> str:
        return f"slider-{self.field}-{self.part['id']}-{self._slider_edition}"

    def read(self) -> None:
        slid = st.session_state.get(self._slider_key, self._slid)
        if st.session_state.get(self.key, self.value) != self.value:
            super().read()
            self._slider_edition += 1
        elif slid != self._slid:
            self._slid, self.part[self.field] = slid, text.exact(float(f"{slid:.10g}"))
            self._edition += 1

    def draw(self, field: Field, name: str, unit: str, scale: float = 1.0) -> None:
        """``scale`` is the slider's reach while the value is 0."""
        try:
            typed = parse_typed(self.value)
        except TwoItemError:
            typed = math.nan
        if self._slider_key not in st.session_state:
            self._slid = typed if field.accepts(typed) else self._slid
            size = abs(self._slid)
            if not self._top or size > self._top or 0 < size < self._top / 25:
                self._top = min(_round_up(max(2 * size or scale, 1e-30)), field.largest)
        step = float(f"{self._top / 100:.3g}")
        bottom = {"positive": step, "non-negative": 0.0, "any": -self._top}[field.sign]
        self._slid = max(self._slid, bottom)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            label = f"{name} :gray[({unit})]"
            st.slider(label, bottom, float(self._top), self._slid, step, "%g", self._slider_key, field.help)
            st.text_input(f"{name}, exact value", self.value, key=self.key, label_visibility="collapsed", width=92)


class TableBinding(Binding):
    """An editor of two text columns. It keeps one base while on screen, and reports its edits against that."""

    _COLUMNS = ("first", "second")

    def __init__(self, part: Part, field: str) -> None:
        super().__init__(part, field)
        self._base: list[list[str]] = self.value

    def read(self) -> None:
        if not (edits := st.session_state.get(self.key)):
            return
        rows = [dict(zip(self._COLUMNS, row, strict=True)) for row in self._base]
        for place, cells in edits["edited_rows"].items():
            rows[int(place)].update(cells)
        rows = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]] + edits["added_rows"]
        self.part[self.field] = [[row.get(column) or "" for column in self._COLUMNS] for row in rows]

    def draw(self, name: str, headings: tuple[str, str], helps: tuple[str, str]) -> None:
        if self.key not in st.session_state:
            self._base, self._edition = self.value, self._edition + 1
        # Text columns, because a number column drops a decimal comma without a word.
        columns = {
            column: st.column_config.TextColumn(heading, help=words, width=120)
            for column, heading, words in zip(self._COLUMNS, headings, helps, strict=True)
        }
        st.data_editor(
            pd.DataFrame(self._base, columns=self._COLUMNS, dtype=object),
            key=self.key,
            column_config=columns,
            num_rows="dynamic",
            hide_index=True,
            row_height=28,
            placeholder="",
            alt=name,
        )


Kind = TypeVar("Kind", bound=Binding)


def bind(kind: type[Kind], part: Part, field: str) -> Kind:
    bindings = st.session_state.setdefault("bindings", {})
    if (part["id"], field) not in bindings:
        bindings[part["id"], field] = kind(part, field)
    return bindings[part["id"], field]


def read_widgets() -> None:
    for binding in st.session_state.get("bindings", {}).values():
        binding.read()


def forget_widgets() -> None:
    st.session_state["bindings"] = {}
