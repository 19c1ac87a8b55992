"""Warnings about many policies at once, for results that go into a table and get no sentences of their own."""

import math
from collections.abc import Iterable, Iterator

from twoitem import text
from twoitem.analysis.explain import unsearched_note
from twoitem.analysis.stockouts import SERIOUS, CheckedPolicy, check_each
from twoitem.solvers.policy import Policy


class BatchWarnings:
    """Each warning names the first scenario that deserves it, and counts the others."""

    def __init__(self) -> None:
        self._sold_out: list[str] = []
        self._unsearched_note, self._unsearched = "", 0

    def check(self, policies: Iterable[Policy], *, find_in_stock: bool = False) -> Iterator[CheckedPolicy]:
        for checked in check_each(policies, find_in_stock=find_in_stock):
            policy = checked.policy
            if min(policy.searched_up_to) < math.inf:
                self._unsearched += 1
                if self._unsearched == 1:
                    self._unsearched_note = f"{policy.scenario.name or 'Scenario'}: {unsearched_note(policy)}"
            if checked.serious:
                self._sold_out.append(policy.scenario.name)
            yield checked

    def notes(self) -> list[str]:
        notes = []
        if self._sold_out:
            others = f" and {len(self._sold_out) - 1:,} more" if len(self._sold_out) > 1 else ""
            share = text.percent(SERIOUS)
            notes.append(
                f"In {self._sold_out[0] or 'one scenario'}{others}, the lowest π leaves an empty shelf: an item is "
                f"sold out over {share} of the time, or misses over {share} of its demand. π counts no lost sales, so "
                "that order is not advised. The result's notes say which items. To keep every item in stock, set the "
                "column common_period to true."
            )
        if self._unsearched:
            others = f" It also stopped early in {text.count(self._unsearched - 1, 'other scenario')}."
            notes.append(self._unsearched_note + (others if self._unsearched > 1 else ""))
        return notes
