"""HTML to print or keep: tables, the handout, and exercise sheets. Each file stands alone and works offline."""

from collections.abc import Sequence

import pandas as pd
from latex2mathml.converter import convert
from plotly.offline import get_plotlyjs

from twoitem.analysis import explain, stockouts
from twoitem.analysis.cell_table import cell_table
from twoitem.analysis.cost_surface import CostSurface
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import obstacles, trace_procedure
from twoitem.solvers.policy import Policy
from twoitem.teaching.equations import EQUATIONS, SYMBOLS, needed_for
from twoitem.teaching.exercises import TASK, Exercise
from twoitem.teaching.hand_method import RULES
from twoitem.teaching.marking.final_answer import MARKING
from twoitem.teaching.walkthrough import walkthrough
from twoitem.text import Rows
from twoitem.views import slides, theme
from twoitem.views.html import TEMPLATES
from twoitem.views.policy import tables
from twoitem.views.policy.grid import grid_figure
from twoitem.views.policy.input_tables import input_rows
from twoitem.views.policy.stock import advised_stock_figure
from twoitem.views.surface.contour_map import contour_figure, cross_section_figure
from twoitem.views.surface.surface_3d import describe_3d, surface_figure
from twoitem.views.teaching import exercise_tables
from twoitem.views.teaching.cell_rows import cell_note, cell_rows
from twoitem.views.teaching.procedure_figure import procedure_figure

# In pixels, as in page.html.
_PAGE_WIDTH = 680

TEMPLATES.globals.update(
    tables=tables,
    input_rows=input_rows,
    explain=explain,
    describe_3d=describe_3d,
    stockouts=stockouts,
    walkthrough=walkthrough,
    sheet=exercise_tables,
    hand_rules=RULES,
)


def table_html(rows: Rows, name: str, marked: Sequence[int] = (), words: int = 1) -> str:
    """The ``marked`` rows are highlighted. The first ``words`` columns are aligned as text, the rest as numbers."""
    return TEMPLATES.get_template("table.html").render(rows=rows, name=name, marked=marked, words=words)


def cells_html(scenario: Scenario, table: pd.DataFrame, name: str = "Every cell") -> str:
    """A ``cell_table``, with the optimum highlighted."""
    rows = table_html(cell_rows(scenario, table), name, marked=[1], words=3)
    return f'<div class="cells">{rows}<p>{cell_note(table)}</p></div>'


def equations_html(citing: str) -> str:
    """The equations that a text needs, as MathML, which browsers set without any script or font."""
    found = [
        (number, EQUATIONS[number].meaning, [convert(rf"\displaystyle {tex}") for tex in EQUATIONS[number].tex_parts])
        for number in needed_for(citing)
    ]
    return TEMPLATES.get_template("equations.html").render(equations=found, symbols=SYMBOLS)


TEMPLATES.globals.update(table=table_html, cells=cells_html, cell_table=cell_table, equations=equations_html)


def handout(optimum: Policy, progress: Progress | None = None) -> bytes:
    """The inputs, the answer, the paper's procedure move by move, and the surface."""
    scenario, checked = optimum.scenario, stockouts.check(optimum)
    trace = None if obstacles(scenario) else trace_procedure(scenario)
    policies = [optimum, trace.policy] if trace else [optimum]
    path = [solution.point for solution in trace.iterations] if trace else []
    surface = CostSurface(optimum, points=[*path, *(policy.periods for policy in policies[1:])])
    if len(scenario.items) == 1:
        figures = {"grid": cross_section_figure(surface, 0, optimum.periods, optimum.just_over, policies)}
    else:
        figures = {
            "grid": grid_figure(optimum, cell_optima(optimum), policies[1:]),
            "contour": contour_figure(surface, policies, path, 440),
            "surface": surface_figure(surface, policies, path),
        }
    if checked.in_stock:
        figures["stock"] = advised_stock_figure(checked)
    if progress:
        progress(1, 2)
    if trace:
        procedure = slides.with_stockout(procedure_figure(optimum, _PAGE_WIDTH), optimum)
        figures["procedure"] = slides.as_slide(procedure, scenario.name)
    page = TEMPLATES.get_template("handout.html").render(
        title=scenario.name or "Scenario",
        optimum=optimum,
        checked=checked,
        trace=trace,
        policies=policies,
        obstacles=obstacles(scenario),
        surface=surface,
        figures=figures,
        figures_json=theme.to_json(figures),
        plotly=get_plotlyjs(),
    )
    return page.encode()


def exercise_sheet(exercises: Sequence[Exercise], *, key: bool) -> bytes:
    """The problems, or with ``key`` their answers and worked solutions."""
    title = f"{'Answer key' if key else 'Exercises'}: two items, one order"
    template = TEMPLATES.get_template("exercises.html")
    return template.render(title=title, exercises=exercises, key=key, task=TASK, marking=MARKING).encode()
