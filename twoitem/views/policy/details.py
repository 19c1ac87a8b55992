"""The tables and sentences under "Details" on the Policy page."""

from twoitem.analysis import explain, stockouts
from twoitem.solvers.paper import Obstacle, ProcedureTrace
from twoitem.views.documents import table_html
from twoitem.views.html import TEMPLATES
from twoitem.views.policy import tables


def details_html(checked: stockouts.CheckedPolicy, trace: ProcedureTrace | None, obstacles: list[Obstacle]) -> str:
    """``trace`` is the run of the paper's procedure. If there is none, the ``obstacles`` say why."""
    optimum, in_stock = checked.policy, checked.in_stock
    if len(optimum.periods) <= 2:
        shown = [(tables.answer_rows(checked, [trace.policy] if trace else []), "Policy")]
    else:
        named = {tables.IN_STOCK: in_stock, optimum.label: optimum} if in_stock else {optimum.label: optimum}
        shown = [(tables.comparison_rows(list(named.values()), list(named), with_items=False), "Cost rates")]
        shown += [(tables.item_rows(policy, name), name) for name, policy in named.items()]
    marked = [place for place, row in enumerate(shown[0][0]) if row[0].startswith(tables.PI)]
    paragraphs = [explain.TWO_COST_RATES, *(obstacle.reason for obstacle in obstacles[:1])]
    if trace:
        paragraphs += [explain.why_paper_differs(optimum, trace), explain.calendar_note(trace.policy, optimum)]
    paragraphs += explain.flag_notes(optimum)
    if nearby := explain.nearby_policy(optimum):
        paragraphs.append(explain.nearby_note(nearby, optimum))
    return TEMPLATES.get_template("policy_details.html").render(
        tables=[table_html(rows, name, [] if place else marked) for place, (rows, name) in enumerate(shown)],
        paragraphs=filter(None, [*paragraphs, stockouts.summary(checked)]),
    )
