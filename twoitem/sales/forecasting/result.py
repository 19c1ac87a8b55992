"""What the forecaster returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from twoitem.model.numerics import Floats

Kind = Literal["huge sale", "usually closed", "stray date", "sold out", "closed", "ended"]
LEFT_OUT = " That was left out."


class LeftOut(NamedTuple):
    """A finding before it is put in words. ``amount`` is what was sold, or for zeros what is usual in a period."""

    item: int
    kind: Kind
    first: int
    last: int
    amount: float


class Finding(NamedTuple):
    """Periods of one item that were left out, from ``first`` to ``last`` inclusive.

    Where the whole shop was closed, each item has a finding, and they share one sentence.
    """

    item: str
    kind: Kind
    first: int
    last: int
    sentence: str

    @property
    def what(self) -> str:
        """The sentence without its ending that says that it was left out, for a user who may keep it."""
        return self.sentence.removesuffix(LEFT_OUT)


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The forecasts of some items, and what was left out of them, with the latest finding first.

    ``earlier[:, k]`` is the forecast that was made on the k-th of the past mornings, from the rows before it.
    """

    units: Floats  # (item, period ahead): the mean demand
    demand: Floats  # (item, period): what was learnt from, with hidden demand estimated; NaN where nothing was
    earlier: Floats  # (item, past morning, up to 28 periods ahead); NaN where there was too little history
    scatter: Floats  # (item,): the standard deviation of a recent period's demand about its forecast, or NaN
    methods: tuple[str, ...]
    findings: tuple[Finding, ...]
