"""A *frame* is everything that the Policy page computes from one optimum, and so for one value of a slider."""

from collections.abc import Sequence
from dataclasses import dataclass

from twoitem.analysis.stockouts import all_in_stock_of_each
from twoitem.solvers.cell_optima import CellOptima, cell_optima_of_each
from twoitem.solvers.paper import try_procedure_on_each
from twoitem.solvers.policy import Policy
from twoitem.views.policy.summary import PolicySummary, summarise


@dataclass(frozen=True)
class SliderFrame:
    """``others`` holds the answer of the paper's procedure. If it is empty, ``obstacles`` says why.

    ``cells`` has the best policy in each cell, and is None for a single item. ``all_in_stock`` is the best policy
    with a common period, and is computed only if an item runs out early.
    """

    optimum: Policy
    others: list[Policy]
    obstacles: list[str]
    summary: PolicySummary
    cells: CellOptima | None
    all_in_stock: Policy | None


def frames_of(optima: Sequence[Policy], companion: int) -> list[SliderFrame]:
    """Return a frame for each optimum. They are computed together, so the scenarios may differ only in numbers."""
    grids = cell_optima_of_each(optima, companion) if len(optima[0].periods) > 1 else [None] * len(optima)
    procedures = try_procedure_on_each([optimum.scenario for optimum in optima])
    summaries = [summarise(optimum, trace) for optimum, (trace, _) in zip(optima, procedures, strict=True)]
    running_out = [optimum for optimum, summary in zip(optima, summaries, strict=True) if summary.shelves]
    stocked, frames = iter(all_in_stock_of_each(running_out)), []
    for optimum, (trace, obstacles), summary, cells in zip(optima, procedures, summaries, grids, strict=True):
        all_in_stock = next(stocked) if summary.shelves else None
        frames.append(SliderFrame(optimum, [trace.policy] if trace else [], obstacles, summary, cells, all_in_stock))
    return frames
