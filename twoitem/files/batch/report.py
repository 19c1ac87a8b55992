"""A batch table solved from end to end, in a form that is small to pass between processes and to keep."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from twoitem.analysis.batch_warnings import BatchWarnings
from twoitem.analysis.explain import stock_effect_note
from twoitem.analysis.stockouts import ADVISED, best_in_stock_of_each
from twoitem.files.batch.columns import PRICE_INPUTS, batch_rows
from twoitem.files.batch.reading import read_batch
from twoitem.files.batch.rows import Fault
from twoitem.files.columns import Matching
from twoitem.files.export import POLICY_COLUMNS, checked_rows, policy_rows
from twoitem.files.table import ReadOptions
from twoitem.model.presets import PRESETS
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.policy import Method, Policy

_BLOCK = 100


class Solved(NamedTuple):
    """A scenario as JSON, its rows of the policy CSV, and whether they leave an item ``sold_out`` for long."""

    scenario: str
    rows: list[Sequence[Any]]
    sold_out: bool


@dataclass(frozen=True, eq=False)
class BatchReport:
    """``names`` are those of the solved scenarios, which ``blocks`` hold in the same order, compressed."""

    names: list[str]
    row_count: int
    sold_out_rows: int
    blocks: list[bytes]
    faults: list[Fault]
    notes: list[str]
    matching: Matching

    def _block(self, number: int) -> list[Solved]:
        return pickle.loads(zlib.decompress(self.blocks[number]))

    def solved(self, places: Sequence[int]) -> list[tuple[Scenario, str, list[Sequence[Any]]]]:
        """Return (scenario, label, rows) for each answer. Two answers have labels, and the advised one is first.

        That one is found only now, so that it does not slow down the solving of a large table.
        """
        blocks = {number: self._block(number) for number in {place // _BLOCK for place in places}}
        chosen = [blocks[place // _BLOCK][place % _BLOCK] for place in places]
        in_stock, answers = iter(_in_stock(chosen)), []
        for saved, rows, sold_out in chosen:
            scenario = Scenario.model_validate_json(saved)
            if sold_out and (advised := next(in_stock)):
                answers.append((scenario, ADVISED, list(policy_rows([advised]))[1:]))
            answers.append((scenario, "Not advised: an item sells out" * sold_out, rows))
        return answers

    def rows(self) -> Iterator[Sequence[Any]]:
        """Yield the header and the rows of the policy CSV."""
        yield POLICY_COLUMNS
        for number in range(len(self.blocks)):
            yield from (row for each in self._block(number) for row in each.rows)

    def in_stock_rows(self) -> Iterator[Sequence[Any]]:
        """The policy CSV of the advised orders, for the scenarios whose own rows leave an item sold out for long."""
        return policy_rows(
            each for number in range(len(self.blocks)) for each in _in_stock(self._block(number)) if each
        )


def _in_stock(solved: Sequence[Solved]) -> list[Policy | None]:
    return best_in_stock_of_each(Scenario.model_validate_json(each.scenario) for each in solved if each.sold_out)


def template() -> list[list[Any]]:
    return batch_rows((preset.scenario for preset in PRESETS.values()), always={"stock_effect", *PRICE_INPUTS})


def solve_table(data: bytes, source: str, options: ReadOptions, method: Method, progress: Progress) -> BatchReport:
    batch, warnings = read_batch(data, source, options), BatchWarnings()
    policies, names, blocks = warnings.check(batch.solve(method, progress)), [], []
    effect_note, row_count, sold_out_rows = "", 0, 0
    while block := list(islice(policies, _BLOCK)):
        solved = []
        for checked in block:
            scenario, (_, *rows) = checked.policy.scenario, checked_rows([checked])
            names.append(scenario.name)
            effect_note = effect_note or stock_effect_note(scenario)
            solved.append(Solved(scenario.model_dump_json(exclude_none=True), rows, bool(checked.serious)))
            row_count += len(rows)
            sold_out_rows += len(rows) * solved[-1].sold_out
        blocks.append(zlib.compress(pickle.dumps(solved), level=1))
    notes = [*batch.notes, *warnings.notes(), *filter(None, [effect_note])]
    return BatchReport(names, row_count, sold_out_rows, blocks, batch.faults, notes, batch.matching)
