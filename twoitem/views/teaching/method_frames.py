"""Every move of the paper's procedure as the browser shows it: a figure, words, arithmetic and a question."""

from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from twoitem.analysis.explain import cell_name
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import Move, Question, walkthrough
from twoitem.views.documents import cells_html, table_html
from twoitem.views.policy.plane import Plane
from twoitem.views.policy.tables import candidate_rows
from twoitem.views.slides import with_stockout
from twoitem.views.teaching.method_figures import HEIGHT, best_points, move_figure, row_figures, stage_labels
from twoitem.views.teaching.procedure_figure import ProcedurePicture
from twoitem.views.theme import Figure

# With more cells in view than this, only those near the right one are offered.
_MOST_CHOICES = 12
# Labels are laid out for a plot as wide as a phone's, and as low as a projector's is in proportion to its larger type.
_LEAST_SIZE = (288, 210)


def move_frames(optimum: Policy, trace: ProcedureTrace, table: pd.DataFrame) -> list[dict[str, Any]]:
    """A frame for each move: everything that the browser needs to show it. The last has the ``table`` of every cell."""
    rows, (*moves, last) = candidate_rows(trace), walkthrough(optimum, trace)
    picture = ProcedurePicture(optimum, trace, _LEAST_SIZE, best_points(table, (0, 1)))
    whole, labels = with_stockout(picture.figure(HEIGHT), optimum), stage_labels(picture, moves)

    def frame(move: Move, before: Move) -> dict[str, Any]:
        marked = [trace.candidates.index(trace.policy) + 1] if move.winner else []
        html = table_html(rows[: move.candidates + 1], "Candidates", marked, words=2) if move.candidates else ""
        question = move.question and {
            "words": move.question.words,
            "choices": _answer_choices(move.question, picture.plane),
            "figure": move_figure(picture, replace(before, focus=move.focus), labels[before.stage]),
        }
        figure = whole if move.winner else move_figure(picture, move, labels[move.stage])
        return _frame(move, figure, html, "" if move.winner else "Yellow: this move's cell.") | {"question": question}

    return [*map(frame, moves, [moves[0], *moves[:-1]]), cells_frame(last, table, whole, picture.plane)]


def cells_frame(move: Move, table: pd.DataFrame, figure: Figure, plane: Plane) -> dict[str, Any]:
    """The frame with the table of every cell. Pointing at a row shows that row's figure."""
    frame = _frame(move, figure, cells_html(plane.scenario, table), "Yellow, ▲: the row you point at.")
    return frame | {"question": None, "row_figures": row_figures(figure, plane, table)}


def _frame(move: Move, figure: Figure, table: str, yellow: str) -> dict[str, Any]:
    words = {"title": move.title, "narration": move.narration, "by_hand": move.by_hand, "yellow": yellow}
    return {"figure": figure, **words, "shaded": move.shaded, "table": table}


def _answer_choices(question: Question, plane: Plane) -> list[dict[str, Any]]:
    """The answers on offer. A cell also has the left, right, bottom and top of the area where a click picks it."""
    if question.cell is None:
        yes = question.gives_candidate
        return [{"label": "Yes", "right": yes}, {"label": "No", "right": not yes}]
    right, choices = question.cell, []
    cells = [
        cell
        for cell in product(plane.x.steps, plane.y.steps)
        if plane.x.holding.step_ends(cell[0])[0] < plane.y.holding.step_ends(cell[1])[1]
    ]
    cells.sort(key=lambda cell: abs(cell[0] - right[0]) + abs(cell[1] - right[1]))
    for cell in sorted(cells[:_MOST_CHOICES]):
        rectangle = [*plane.x.step_places(cell[0]), *plane.y.step_places(cell[1])]
        choices.append({"label": cell_name(plane.scenario, cell), "right": cell == right, "rectangle": rectangle})
    return choices
