"""A *frame* is everything that the Policy page computes from one optimum, and so for one value of a slider."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from twoitem.analysis import explain, stockouts
from twoitem.solvers.cell_optima import CellOptima, cell_optima_of_each
from twoitem.solvers.paper import try_procedure_on_each
from twoitem.solvers.policy import Policy
from twoitem.views.policy.details import details_html


@dataclass(frozen=True)
class SliderFrame:
    """``html`` has the page's words, by the key of the container that each part goes in.

    ``cells`` has the best policy in each cell, and is None for a single item. ``others`` has the answer of the paper's
    procedure, if the details are open and it applies.
    """

    checked: stockouts.CheckedPolicy
    others: list[Policy]
    cells: CellOptima | None
    html: dict[str, str]

    @property
    def optimum(self) -> Policy:
        return self.checked.policy

    @property
    def policies(self) -> list[Policy]:
        return [self.optimum, *self.others]

    @property
    def items(self) -> tuple[int, ...]:
        """The items in the pictures."""
        return self.cells.items if self.cells else (0,)


def _headline_html(checked: stockouts.CheckedPolicy) -> dict[str, str]:
    """The cost is a part of its own, so that the line breaks before it and not within it.

    A second answer takes the room of the question and of an empty warning, so that the pictures stay where they are.
    """
    optimum = checked.policy
    orders, cost, remark = map(escape, stockouts.answer_parts(checked))
    answer = f'{orders} <span>{cost} <span class="remark">{remark}</span></span>'
    warning = " ".join(filter(None, [explain.limit_note(optimum), explain.stock_effect_note(optimum.scenario)]))
    html = {"problem": explain.problem(optimum.scenario), "answer": answer, "warning": escape(warning)}
    html["stock-title"] = stockouts.ADVISED if checked.in_stock else stockouts.NOT_ADVISED * bool(checked.serious)
    html["grid-title"] = f"{stockouts.NOT_ADVISED} (★)" * bool(checked.serious)
    html = {key: f"<p>{words}</p>" for key, words in html.items()}
    if checked.serious:
        second = f'<p class="second{"" if warning else " over-warning"}">{escape(stockouts.second_answer(checked))}</p>'
        html |= {"problem": "<p></p>", "answer": f'<p class="advice">{answer}</p>{second}'}
    return html


def frames_of(optima: Sequence[Policy], companion: int, with_details: bool) -> list[SliderFrame]:
    """Return a frame for each optimum. They are computed together, so the scenarios may differ only in numbers."""
    grids = cell_optima_of_each(optima, companion) if len(optima[0].periods) > 1 else [None] * len(optima)
    procedures = try_procedure_on_each([optimum.scenario for optimum in optima]) if with_details else []
    frames = []
    for number, checked in enumerate(stockouts.check_each(optima, find_in_stock=True)):
        html = _headline_html(checked)
        trace, obstacles = procedures[number] if with_details else (None, [])
        if with_details:
            html["details"] = details_html(checked, trace, obstacles)
        frames.append(SliderFrame(checked, [trace.policy] if trace else [], grids[number], html))
    return frames
