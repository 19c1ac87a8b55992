"""A *finding* is something odd in the sales, such as a huge sale, that the forecast leaves out."""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

from twoitem import text
from twoitem.shop.sales.history import Periods, rough

Kind = Literal["huge sale", "usually closed", "stray date", "sold out", "closed", "ended", "unsold"]
_WHY_ODD = {
    "huge sale": "far more than usual",
    "usually closed": "when it usually sells nothing",
    "stray date": "long before its other sales, so the date may be wrong",
}
_WHY_ZEROS = {
    "sold out": "It looks sold out.",
    "ended": "It seems to be no longer on sale.",
    "unsold": "You had stock, so demand seems to have stopped.",
}


class LeftOut(NamedTuple):
    """A finding before it is put in words. ``amount`` is what was sold, or for zeros what is usual in a period."""

    item: int
    kind: Kind
    first: int
    last: int
    amount: float


class OddSales(NamedTuple):
    """Periods of one item, from ``first`` to ``last`` inclusive, and ``what`` is odd about them.

    Where the whole shop was closed, each item has a finding, and they share their words.
    """

    item: str
    kind: Kind
    first: int
    last: int
    what: str

    @property
    def sentence(self) -> str:
        return self.what if self.kind in ("ended", "unsold") else f"{self.what} That was left out."


def in_words(left_out: list[LeftOut], names: Sequence[str], periods: Periods, only_item: bool) -> tuple[OddSales, ...]:
    """Write a sentence for each thing left out, the latest first. ``only_item`` says that the sales have no other."""
    one_period = periods.duration(1).removeprefix("1 ")

    @cache
    def when(first: int, last: int) -> str:
        if first < last:
            return f"in the {periods.duration(last - first + 1)} from {periods.name(first)} to {periods.name(last)}"
        start = periods.name(first)
        if not start[0].isdigit():
            return f"in {start}"
        return f"on {start}" if one_period == "day" else f"in the {one_period} from {start}"

    def sentence(item: int, kind: str, first: int, last: int, amount: float) -> str:
        name, time = names[item], when(first, last)
        if kind == "closed" and not only_item:
            return f"Nothing at all was sold {time}. The shop seems to have been closed."
        if kind in _WHY_ODD:
            sold = f"{amount:,.0f}" if amount >= 1000 else text.number(amount)
            return f"{name}: {sold} sold {time}, {_WHY_ODD[kind]}."
        if kind == "closed":
            return f"{name}: 0 sold {time}. It looks sold out, or the shop was closed."
        return f"{name}: 0 sold {time}, where about {rough(amount)} per {one_period} is usual. {_WHY_ZEROS[kind]}"

    latest_first = sorted(left_out, key=lambda each: (-each.last, each.item))
    return tuple(OddSales(names[each.item], each.kind, each.first, each.last, sentence(*each)) for each in latest_first)
