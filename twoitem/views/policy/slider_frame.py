"""A *frame* is everything that the Policy page computes from one optimum, and so for one value of a slider."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from twoitem.analysis import explain, stockouts
from twoitem.solvers.cell_optima import CellOptima, cell_optima_of_each
from twoitem.solvers.paper import try_procedure_on_each
from twoitem.solvers.policy import Policy
from twoitem.views.documents import details_html
from twoitem.views.policy.summary import policy_details


@dataclass(frozen=True)
class SliderFrame:
    """``html`` has the page's words, by the key of the container that each part goes in.

    ``cells`` has the best policy in each cell, and is None for a single item. ``others`` has the answer of the paper's
    procedure, if the details are open and it applies.
    """

    optimum: Policy
    others: list[Policy]
    cells: CellOptima | None
    html: dict[str, str]

    @property
    def policies(self) -> list[Policy]:
        return [self.optimum, *self.others]

    @property
    def items(self) -> tuple[int, ...]:
        """The items in the pictures."""
        return self.cells.items if self.cells else (0,)


def _answer_html(optimum: Policy) -> str:
    """The cost is a part of its own, so that the line breaks before it and not within it."""
    orders, cost = map(escape, explain.answer_parts(optimum))
    return f"<p>{orders} <span>{cost}</span></p>"


def frames_of(optima: Sequence[Policy], companion: int, with_details: bool) -> list[SliderFrame]:
    """Return a frame for each optimum. They are computed together, so the scenarios may differ only in numbers."""
    grids = cell_optima_of_each(optima, companion) if len(optima[0].periods) > 1 else [None] * len(optima)
    procedures = try_procedure_on_each([optimum.scenario for optimum in optima]) if with_details else []
    frames = []
    for number, (optimum, empty) in enumerate(zip(optima, stockouts.stockouts_of_each(optima), strict=True)):
        notes = stockouts.warning(optimum, empty), explain.limit_note(optimum)
        warning = " ".join(filter(None, [*notes, explain.stock_effect_note(optimum.scenario)]))
        html = {"answer": _answer_html(optimum), "warning": f"<p>{escape(warning)}</p>"}
        trace, obstacles = procedures[number] if with_details else (None, [])
        if with_details:
            html["details"] = details_html(policy_details(optimum, trace, obstacles))
        frames.append(SliderFrame(optimum, [trace.policy] if trace else [], grids[number], html))
    return frames
