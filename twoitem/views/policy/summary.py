"""All that the Policy page says about an optimum, whether the server shows it or the browser during a drag."""

from dataclasses import dataclass

from twoitem.analysis import explain, stockouts
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy import tables


@dataclass(frozen=True)
class Reading:
    """``tables`` holds each one's rows, name and marked rows. ``serious`` says that ``shelves`` is a warning."""

    answer: str
    shelves: str
    serious: bool
    tables: list[tuple[Rows, str, list[int]]]
    paragraphs: list[str]
    notes: list[str]


def reading(optimum: Policy, trace: ProcedureTrace | None) -> Reading:
    if len(optimum.periods) <= 2:
        rows = tables.comparison_rows([optimum, trace.policy] if trace else [optimum])
        shown = [(rows, "Policy", [len(rows) - 2])]
    else:
        shown = [(tables.rate_rows(optimum), "Cost rates", [1]), (tables.item_rows(optimum), "Policy", [])]
    paragraphs = (
        [explain.why_paper_differs(optimum, trace), explain.calendar_note(trace.policy, optimum)] if trace else []
    )
    notes = explain.flag_notes(optimum)
    if not any(optimum.at_limit) and (limit := explain.limit_note(optimum)):
        notes.append(limit)
    if nearby := explain.nearby_policy(optimum):
        notes.append(explain.nearby_note(nearby, optimum))
    shelves = stockouts.summary(optimum)
    serious = bool(shelves) and stockouts.is_serious(optimum)
    return Reading(explain.answer(optimum), shelves, serious, shown, list(filter(None, paragraphs)), notes)
