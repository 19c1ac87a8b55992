"""What the forecaster returns."""

from dataclasses import dataclass
from typing import NamedTuple

from twoitem.model.numerics import Floats


class Finding(NamedTuple):
    """Periods of one item that were left out, from ``first`` to ``last`` inclusive. The sentence names the item."""

    item: str
    kind: str
    first: int
    last: int
    sentence: str


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The forecasts of all items, in the order of ``Sales.names``.

    ``earlier[:, k]`` is the forecast that was made on the k-th of the past mornings, from the rows before it.
    """

    units: Floats  # (item, period ahead): the mean demand
    demand: Floats  # (item, period): what was learnt from, with hidden demand estimated; NaN where nothing was
    earlier: Floats  # (item, past morning, period ahead); NaN where there was too little history
    scatter: Floats  # (item,): the standard deviation of an average period's demand about its forecast
    methods: tuple[str, ...]
    findings: tuple[Finding, ...]
