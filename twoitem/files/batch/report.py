"""A batch table solved from end to end, in a form that is small to pass between processes and to keep."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from twoitem.analysis.batch_warnings import BatchWarnings
from twoitem.analysis.explain import stock_effect_note
from twoitem.files.batch.columns import PRICE_INPUTS, batch_rows
from twoitem.files.batch.reading import read_batch
from twoitem.files.batch.rows import Fault
from twoitem.files.columns import Matching
from twoitem.files.export import POLICY_COLUMNS, checked_rows
from twoitem.files.table import ReadOptions
from twoitem.model.presets import PRESETS
from twoitem.progress import Progress
from twoitem.solvers.policy import Method

_BLOCK = 100

# A scenario as JSON, and its rows of the policy CSV.
Solved = tuple[str, list[Sequence[Any]]]


@dataclass(frozen=True, eq=False)
class BatchReport:
    """``names`` are those of the solved scenarios, which ``blocks`` hold in the same order, compressed."""

    names: list[str]
    row_count: int
    blocks: list[bytes]
    faults: list[Fault]
    notes: list[str]
    matching: Matching

    def _block(self, number: int) -> list[Solved]:
        return pickle.loads(zlib.decompress(self.blocks[number]))

    def solved(self, places: Sequence[int]) -> list[Solved]:
        blocks = {number: self._block(number) for number in {place // _BLOCK for place in places}}
        return [blocks[place // _BLOCK][place % _BLOCK] for place in places]

    def rows(self) -> Iterator[Sequence[Any]]:
        """Yield the header and the rows of the policy CSV."""
        yield POLICY_COLUMNS
        for number in range(len(self.blocks)):
            yield from (row for _, rows in self._block(number) for row in rows)


def template() -> list[list[Any]]:
    return batch_rows((preset.scenario for preset in PRESETS.values()), always={"stock_effect", *PRICE_INPUTS})


def solve_table(data: bytes, source: str, options: ReadOptions, method: Method, progress: Progress) -> BatchReport:
    batch, warnings = read_batch(data, source, options), BatchWarnings()
    policies, names, blocks, row_count = warnings.check(batch.solve(method, progress)), [], [], 0
    effect_note = ""
    while block := list(islice(policies, _BLOCK)):
        solved = []
        for checked in block:
            scenario = checked.policy.scenario
            names.append(scenario.name)
            effect_note = effect_note or stock_effect_note(scenario)
            row_count += len(scenario.items)
            solved.append((scenario.model_dump_json(exclude_none=True), list(checked_rows([checked]))[1:]))
        blocks.append(zlib.compress(pickle.dumps(solved), level=1))
    notes = [*batch.notes, *warnings.notes(), *filter(None, [effect_note])]
    return BatchReport(names, row_count, blocks, batch.faults, notes, batch.matching)
