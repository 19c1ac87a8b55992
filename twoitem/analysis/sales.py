"""Sales figures: totals over intervals, and their conversion between time units."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from twoitem.model.numerics import Floats


@dataclass(frozen=True)
class Sales:
    """Units sold of each item from ``starts`` to ``ends``, NaN where unknown. ``unit`` is None for bare periods."""

    starts: Floats
    ends: Floats
    units: dict[str, Floats]
    unit: str | None
    notes: list[str]

    def rescaled(self, factor: float) -> "Sales":
        """With times in another unit, of which one old unit is ``factor``."""
        return replace(self, starts=self.starts * factor, ends=self.ends * factor, unit=None)


def generated_sample() -> list[list[Any]]:
    """A table of generated weekly sales, with Poisson noise, two missing weeks and a lead that stops first.

    Per week, the lead sells 120·exp(−0.04 t); the companion sells 80 of its own and 0.6 with each lead unit.
    """
    rng = np.random.default_rng(7)
    weeks = np.arange(36)
    lead = np.where(weeks < 24, -np.diff(120 / 0.04 * np.exp(-0.04 * np.arange(37))), 0)
    sold = zip(weeks.tolist(), rng.poisson(lead).tolist(), rng.poisson(80 + 0.6 * lead).tolist(), strict=True)
    rows = [[str(date(2026, 1, 5) + timedelta(weeks=week)), *units] for week, *units in sold if week not in (9, 10)]
    return [["Generated sample data, not real sales"], ["date", "Cameras", "Memory cards"], *rows]
