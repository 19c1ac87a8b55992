"""Every move of the paper's procedure as the browser shows it: a figure, words, arithmetic and a question."""

from dataclasses import replace
from itertools import product
from typing import Any

from twoitem.analysis.explain import cell_name
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import Move, Question, walkthrough
from twoitem.views.documents import table_html
from twoitem.views.policy.plane import Plane
from twoitem.views.policy.tables import candidate_rows
from twoitem.views.teaching.method_figures import MoveFigures

# With more cells in view than this, only those near the right one are offered.
_MOST_CHOICES = 12


def frames(optimum: Policy, trace: ProcedureTrace) -> list[dict[str, Any]]:
    figures, rows, moves = MoveFigures(optimum, trace), candidate_rows(trace), walkthrough(optimum, trace)

    def frame(move: Move, before: Move) -> dict[str, Any]:
        marked = [trace.candidates.index(trace.policy) + 1] if move.winner else []
        table = table_html(rows[: move.candidates + 1], "Candidates", marked, words=2) if move.candidates else ""
        question = move.question and {
            "words": move.question.words,
            "choices": _choices(move.question, figures.plane(move)),
            "figure": figures.figure(replace(before, focus=move.focus)),
        }
        words = {"title": move.title, "story": move.story, "by_hand": move.by_hand}
        return {"figure": figures.figure(move), **words, "table": table, "question": question}

    return list(map(frame, moves, [moves[0], *moves[:-1]]))


def _choices(question: Question, plane: Plane) -> list[dict[str, Any]]:
    """A cell's ``box`` is where to click for it: left, right, bottom and top."""
    if question.cell is None:
        return [{"label": label, "right": stays == question.stays} for label, stays in (("Yes", True), ("No", False))]
    right, choices = question.cell, []
    cells = [
        cell
        for cell in product(plane.x.steps, plane.y.steps)
        if plane.x.holding.step_ends(cell[0])[0] < plane.y.holding.step_ends(cell[1])[1]
    ]
    for cell in sorted(
        sorted(cells, key=lambda cell: abs(cell[0] - right[0]) + abs(cell[1] - right[1]))[:_MOST_CHOICES]
    ):
        box = [*plane.x.span(cell[0]), *plane.y.span(cell[1])]
        choices.append({"label": cell_name(plane.scenario, cell), "right": cell == right, "box": box})
    return choices
