"""The tables and sentences under "Details" on the Policy page."""

from twoitem.analysis import explain, stockouts
from twoitem.solvers.paper import Obstacle, ProcedureTrace
from twoitem.views.documents import table_html
from twoitem.views.html import TEMPLATES
from twoitem.views.policy import tables


def details_html(checked: stockouts.CheckedPolicy, trace: ProcedureTrace | None, obstacles: list[Obstacle]) -> str:
    """``trace`` is the run of the paper's procedure. If there is none, the ``obstacles`` say why."""
    optimum, answers = checked.policy, tables.answers(checked, [trace.policy] if trace else [])
    many_items = len(optimum.periods) > 2
    rows = tables.comparison_rows(answers, with_items=not many_items)
    marked = [place for place, row in enumerate(rows) if row[0].startswith(tables.PI)]
    shown = [table_html(rows, "Cost rates" if many_items else "Policy", marked)]
    shown += [table_html(tables.item_rows(policy, name), name) for name, policy in answers.items() if many_items]
    paragraphs = [explain.TWO_COST_RATES, *(obstacle.reason for obstacle in obstacles[:1])]
    if trace:
        paragraphs += [explain.why_paper_differs(optimum, trace), explain.calendar_note(trace.policy, optimum)]
    paragraphs += stockouts.flag_notes(checked)
    if nearby := explain.nearby_policy(optimum):
        paragraphs.append(explain.nearby_note(nearby, optimum))
    paragraphs.append(stockouts.summary(checked))
    return TEMPLATES.get_template("policy_details.html").render(tables=shown, paragraphs=filter(None, paragraphs))
