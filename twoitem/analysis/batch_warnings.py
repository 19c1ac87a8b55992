"""Warnings about many policies at once, for results that go into a table and get no sentences of their own."""

import math

from twoitem import text
from twoitem.analysis.explain import unsearched_note
from twoitem.analysis.stockouts import SERIOUS, stockouts_of_each
from twoitem.solvers.policy import Policy

# Policies are checked for empty shelves this many at once.
_BLOCK = 1000


class BatchWarnings:
    """Each warning names the first scenario that deserves it, and counts the others."""

    def __init__(self) -> None:
        self._unchecked: list[Policy] = []
        self._sold_out: list[str] = []
        self._unsearched_note, self._unsearched = "", 0

    def add(self, policy: Policy) -> None:
        if min(policy.searched_up_to) < math.inf:
            self._unsearched += 1
            if self._unsearched == 1:
                self._unsearched_note = f"{policy.scenario.name or 'Scenario'}: {unsearched_note(policy)}"
        self._unchecked.append(policy)
        if len(self._unchecked) == _BLOCK:
            self._check()

    def _check(self) -> None:
        pairs = zip(self._unchecked, stockouts_of_each(self._unchecked), strict=True)
        self._sold_out += [policy.scenario.name for policy, found in pairs if any(each.is_serious for each in found)]
        self._unchecked = []

    def notes(self) -> list[str]:
        self._check()
        notes = []
        if self._sold_out:
            others = f" and {len(self._sold_out) - 1:,} more have" if len(self._sold_out) > 1 else " has"
            notes.append(
                f"{self._sold_out[0] or 'Scenario'}{others} an empty shelf for over {text.percent(SERIOUS)} of the "
                "time or of an item's demand. The result's column time_out_of_stock says for how long. "
                "To keep every item in stock, set the column common_period to true."
            )
        if self._unsearched:
            others = f" It also stopped early in {text.count(self._unsearched - 1, 'other scenario')}."
            notes.append(self._unsearched_note + (others if self._unsearched > 1 else ""))
        return notes
