"""The tables and sentences under "Details" on the Policy page."""

from dataclasses import dataclass

from twoitem.analysis import explain, stockouts
from twoitem.solvers.paper import Obstacle, ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy import tables


@dataclass(frozen=True)
class PolicyDetails:
    """Each of the ``tables`` is given as its rows, its name and the numbers of the rows to highlight."""

    tables: list[tuple[Rows, str, list[int]]]
    paragraphs: list[str]


def policy_details(optimum: Policy, trace: ProcedureTrace | None, obstacles: list[Obstacle]) -> PolicyDetails:
    """``trace`` is the run of the paper's procedure. If there is none, the ``obstacles`` say why."""
    if len(optimum.periods) <= 2:
        rows = tables.comparison_rows([optimum, trace.policy] if trace else [optimum])
        shown = [(rows, "Policy", [len(rows) - 2])]
    else:
        shown = [(tables.cost_rate_rows(optimum), "Cost rates", [1]), (tables.item_rows(optimum), "Policy", [])]
    paragraphs = [explain.TWO_COST_RATES, *(obstacle.reason for obstacle in obstacles[:1])]
    if trace:
        paragraphs += [explain.why_paper_differs(optimum, trace), explain.calendar_note(trace.policy, optimum)]
    paragraphs += explain.flag_notes(optimum)
    if nearby := explain.nearby_policy(optimum):
        paragraphs.append(explain.nearby_note(nearby, optimum))
    return PolicyDetails(shown, list(filter(None, [*paragraphs, stockouts.summary(optimum)])))
