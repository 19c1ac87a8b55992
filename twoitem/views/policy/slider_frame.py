"""All that the Policy page works out from an optimum. A film has one such *still* for each stop of a slider."""

from collections.abc import Sequence
from dataclasses import dataclass

from twoitem.analysis.stockouts import all_in_stock_of_each
from twoitem.solvers.cell_optima import CellOptima, cell_optima_of_each
from twoitem.solvers.paper import try_procedure_on_each
from twoitem.solvers.policy import Policy
from twoitem.views.policy.summary import Reading, reading


@dataclass(frozen=True)
class Still:
    """``others`` holds the paper's answer, or else ``obstacles`` says why there is none.

    One item has no ``cells``, and only an optimum with an empty shelf has ``all_in_stock``.
    """

    optimum: Policy
    others: list[Policy]
    obstacles: list[str]
    words: Reading
    cells: CellOptima | None
    all_in_stock: Policy | None


def stills(optima: Sequence[Policy], companion: int) -> list[Still]:
    """For scenarios that differ only in their numbers."""
    cells = cell_optima_of_each(optima, companion) if len(optima[0].periods) > 1 else [None] * len(optima)
    procedures = try_procedure_on_each([optimum.scenario for optimum in optima])
    readings = [reading(optimum, trace) for optimum, (trace, _) in zip(optima, procedures, strict=True)]
    stocked = iter(all_in_stock_of_each([each for each, words in zip(optima, readings, strict=True) if words.shelves]))
    return [
        Still(optimum, [trace.policy] if trace else [], obstacles, words, own, next(stocked) if words.shelves else None)
        for optimum, (trace, obstacles), words, own in zip(optima, procedures, readings, cells, strict=True)
    ]
