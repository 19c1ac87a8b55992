"""The sentences and tables about an optimum on the Policy page. The browser shows the same ones during a drag."""

from dataclasses import dataclass

from twoitem.analysis import explain, stockouts
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy import tables


@dataclass(frozen=True)
class PolicySummary:
    """``shelves`` says which items run out early, if any do, and ``serious`` makes that a warning.

    Each of the ``tables`` is given as its rows, its name and the numbers of the rows to highlight.
    """

    answer: str
    shelves: str
    serious: bool
    tables: list[tuple[Rows, str, list[int]]]
    paragraphs: list[str]
    notes: list[str]


def summarise(optimum: Policy, trace: ProcedureTrace | None) -> PolicySummary:
    """``trace`` is the run of the paper's procedure, or None if the procedure does not apply."""
    if len(optimum.periods) <= 2:
        rows = tables.comparison_rows([optimum, trace.policy] if trace else [optimum])
        shown = [(rows, "Policy", [len(rows) - 2])]
    else:
        shown = [(tables.cost_rate_rows(optimum), "Cost rates", [1]), (tables.item_rows(optimum), "Policy", [])]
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
    return PolicySummary(explain.answer(optimum), shelves, serious, shown, list(filter(None, paragraphs)), notes)
