"""The inputs that have a slider, and the bar that shows one of them where the sidebar is out of sight."""

import math
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import coefficient_unit
from twoitem.errors import TwoItemError
from twoitem.model.fields import factor_path, field_at
from twoitem.ui import settings, state
from twoitem.ui.components import controls, dragging, show, slider
from twoitem.ui.form import Form, demand_fields


@dataclass(frozen=True)
class Slider:
    """For the setting ``name``, which is at ``path`` in the scenario file. At 0, it ends at ``top_at_zero``."""

    name: str
    path: str
    item: int = 0
    top_at_zero: float = 1.0

    def label_and_unit(self) -> tuple[str, str]:
        field, form = field_at(self.path), state.workspace().form
        if self.path.endswith("attach_rate"):
            return f"Extra {form.name_of(self.item)[:14]} sold with each {form.name_of(0)[:14]}", "r"
        symbol, unit = field.symbol_for(self.item), field.unit
        if ".coefficients." in self.path:
            symbol, unit = text.subscript("a", int(self.path[-1])), coefficient_unit(int(self.path[-1]))
        return f"{field.label} {symbol}".strip(), text.unit(unit, form.order["time_unit"], form.order["currency"])

    def typed(self) -> str:
        return state.get(self.name)

    def write(self, typed: str) -> None:
        state.put(self.name, typed)

    def read(self) -> tuple[float, str]:
        """The typed value, or NaN if it is unreadable, and any line to show under the box on how it was understood."""
        form, value = state.workspace().form, (self.typed(), field_at(self.path), self.item)
        try:
            return form.value(*value), form.understood(*value)
        except TwoItemError:
            return math.nan, ""

    def draw(self, where: str = "") -> None:
        """Draw the slider and its box. ``where`` tells them apart from the same input's elsewhere on the page."""
        key = f"slider-{where}{self.path.replace('.', '-')}"
        (label, unit), (value, understood) = self.label_and_unit(), self.read()
        words = {"label": label, "unit": unit, "understood": understood}
        with st.container(key=key):
            track = slider.draw(key, self.typed(), self.write, field_at(self.path), value, self.top_at_zero, words)
            self.show_problems()
        self.offer(key, track)

    def show_problems(self) -> None:
        show_problems(self.path)

    def offer(self, key: str, track: slider.Track) -> None:
        # The answers prepared for a drag change one number alone, so they would miss holding rates that follow it.
        if self.path.endswith("unit_cost") and state.workspace().form.rates_follow_unit_cost(self.item):
            dragging.withdraw(key)
        else:
            dragging.offer_input(key, self.path, lambda: track.stops, track.position)


class RateFactor(Slider):
    """Multiplies all of an item's holding rates in the form. Each move starts from the rates as they were typed."""

    def label_and_unit(self) -> tuple[str, str]:
        field = field_at(self.path)
        return f"{state.workspace().form.name_of(self.item)[:14]}: {field.label.lower()}", field.unit

    def _kept(self) -> dict[str, Any]:
        """The ``factor``, and the table ``before`` and ``after`` it. Any other edit of the table starts again at 1."""
        kept, steps = state.get(settings.SCALED_RATES.of(self.item), {}), state.get(f"items.{self.item}.steps")
        return kept if kept and kept["after"] == steps else {"factor": "1", "before": deepcopy(steps), "after": steps}

    def _form_before(self) -> Form:
        form = deepcopy(state.workspace().form)
        form.items[self.item]["steps"] = deepcopy(self._kept()["before"])
        return form

    def typed(self) -> str:
        return self._kept()["factor"]

    def _table(self, typed: str) -> list[list[str]]:
        """The table of steps at a factor. Raises ``TwoItemError``."""
        form, field = self._form_before(), field_at(self.path)
        factor, steps = form.value(typed, field), form.items[self.item]["steps"]
        if not field.accepts(factor):
            raise TwoItemError(field.complaint(factor))
        rates = form.read()[0].replace({self.path: factor}).items[self.item].holding.rates
        for row, rate in zip((row for row in steps if "".join(row).strip()), rates, strict=True):
            if factor != 1:
                row[1] = form.rate_typed_like(row[1], rate, self.item)
        return steps

    def write(self, typed: str) -> None:
        kept = self._kept()
        steps = kept["after"]
        with suppress(TwoItemError):
            steps = self._table(typed)
        if kept["before"] == kept["after"] != steps:
            state.keep_for_undo()
        state.put(f"items.{self.item}.steps", steps)
        state.put(settings.SCALED_RATES.of(self.item), kept | {"factor": typed, "after": deepcopy(steps)})

    def show_problems(self) -> None:
        try:
            self._table(self.typed())
        except TwoItemError as error:
            st.error(show.plain(str(error)))

    def offer(self, key: str, track: slider.Track) -> None:
        dragging.offer_input(
            key, self.path, lambda: track.stops, track.position, start=lambda: self._form_before().read()[0]
        )


ORDERING_COST = Slider("order.ordering_cost", "ordering_cost")


def of_item(item: int, key: str) -> Slider:
    path = f"items.{item}.{key}"
    return Slider(path, path, item, {"unit_cost": 10, "deterioration": 0.1}.get(key, 1))


def of_demand(item: int) -> list[Slider]:
    work, sliders = state.workspace(), []
    period = work.optimum.periods[item] if work.optimum else 1.0
    level = work.optimum.units_sold[item] / period if work.optimum else 1.0
    for key, field in demand_fields(work.form.items[item]).items():
        # While a trend is 0, its slider reaches far enough to matter within one period.
        top = level / period ** int(field[-1]) if field.startswith("coefficients") else 1 / period
        sliders.append(Slider(f"items.{item}.{key}", f"items.{item}.demand.{field}", item, top))
    return sliders


def show_problems(path: str, whose: str = "") -> None:
    here = [problem for problem in state.workspace().problems if f"{problem.path}.".startswith(f"{path}.")]
    for problem in here[:3]:
        st.error(show.plain(whose + problem.message))


def bar() -> None:
    """One slider of the user's choice, along the bottom of the screen."""
    form, sliders = state.workspace().form, [ORDERING_COST]
    for item in range(len(form.items)):
        keys = ["attach_rate"] * bool(item) + ["unit_cost", "deterioration"]
        # It stays on offer while it is the one being moved, which may take it to 0.
        if state.workspace().scenario.has_stock_effect or state.get(settings.BAR_SLIDER, "").endswith("stock_effect"):
            keys.append("stock_effect")
        sliders += [
            *(of_item(item, key) for key in keys),
            RateFactor(factor_path(item), factor_path(item), item),
            *of_demand(item),
        ]
    labels = {each.name: each.label_and_unit()[0] for each in sliders}
    with st.container(key="bar", horizontal=True, vertical_alignment="center"):
        first = state.workspace().page.bar_slider
        chosen = controls.choice(settings.BAR_SLIDER, "Input to move", labels, first, label_visibility="collapsed")
        next(each for each in sliders if each.name == chosen).draw("bar-")
