"""The Policy page's Download menu."""

from twoitem import text
from twoitem.analysis import stockouts
from twoitem.files.export import policy_rows
from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import downloads, own_point
from twoitem.views.policy.order_workbook import order_workbook
from twoitem.views.policy.tables import IN_STOCK


def _files(optimum: Policy) -> dict[str, downloads.File]:
    scenario, (trace, _) = optimum.scenario, state.procedure(optimum.scenario)
    contents = downloads.renamed(optimum), own_point.if_allowed(optimum)
    files = {
        "Workbook: what to order (XLSX)": downloads.File(
            downloads.name_for(scenario, "order.xlsx"), order_workbook, contents
        )
    }
    policies = [optimum, trace.policy] if trace else [optimum]
    for checked in stockouts.check_each(map(downloads.renamed, policies), find_in_stock=True):
        policy, label = checked.policy, f"{checked.policy.label} (CSV)"
        if checked.in_stock:
            name = downloads.name_for(scenario, "in-stock.csv")
            files[f"{IN_STOCK} (CSV)"] = downloads.table(name, policy_rows, [checked.in_stock])
        if checked.serious:
            label += f": sold out {text.percent(checked.serious[0].time_share)} of the time"
        files[label] = downloads.table(downloads.name_for(scenario, f"{policy.method}.csv"), policy_rows, [policy])
    return files | {"Handout (HTML)": downloads.handout_of(optimum)}


def menu(checked: stockouts.CheckedPolicy) -> None:
    optimum = checked.policy
    about = f"For A = {text.readable(optimum.scenario.ordering_cost)}, with π = {text.cost(optimum.cost_rate)}."
    if checked.serious:
        about = " ".join([*stockouts.answer_parts(checked), stockouts.second_answer(checked)])
    downloads.menu(lambda: _files(optimum), about)
