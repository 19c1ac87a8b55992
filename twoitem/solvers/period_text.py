"""Periods as text that can be typed back.

Plain rounding would print a break of 5/12 as 0.4167, which pays the next holding rate. So a period is rounded only
within its stretch between two breaks or limits, here to 0.4166, and gets more digits where four cannot do that.
A break or a whole period with endless digits, as a day has in years, is rounded too, and ``meant`` recovers it.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import cached_property
from typing import TYPE_CHECKING

from twoitem import text
from twoitem.model.limits import demand_ends, item_limits
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import NEARLY_WHOLE, SAME_TIME

if TYPE_CHECKING:
    from twoitem.solvers.policy import Policy

_FEWEST_DIGITS = 4
# A break or limit with no more digits than this is printed as it was typed.
_SHORT_INPUT = 6
_JUST_OVER = re.compile(r"^(?:just\s+(?:over|above)|>)|[+⁺]$", re.IGNORECASE)


class PeriodText:
    """Writes the periods of one scenario. All items share one rounding, so their periods stay in order, or equal."""

    def __init__(self, scenario: Scenario, digits: int = _FEWEST_DIGITS) -> None:
        self._breaks = sorted({time for item in scenario.items for time in item.holding.breaks})
        self._scenario, self._digits = scenario, digits

    @cached_property
    def _edges(self) -> list[float]:
        return sorted({*self._breaks, *item_limits(self._scenario), *demand_ends(self._scenario)})

    def period(self, value: float, just_over: bool = False) -> str:
        """0.3806, 12, or just over 0.4. After "just over", only a computed break is rounded, and never down."""
        if just_over:
            shown = self._rounded(value * (1 + 2 * SAME_TIME)) if text.is_computed(value) else value
            return f"just over {text.exact(shown)}"
        return text.exact(self._rounded(value)) if 0 < value < math.inf else text.period(value)

    def with_decimals(self, value: float, just_over: bool, decimals: int) -> str:
        """For a column of a table. ``decimals`` must be at least as many as ``period`` writes."""
        shown, nearest = float(self.period(value, just_over).split()[-1]), round(value, decimals)
        if not just_over and not self._scenario.period_step and self._stretch(nearest) == self._stretch(value):
            shown = nearest
        return f"{'just over ' * just_over}{Decimal(repr(shown)):.{decimals}f}"

    def meant(self, value: float, just_over: bool = False) -> float:
        """The computed break or whole period that is printed as ``value``. Any other value is left as it is."""
        step = self._scenario.period_step
        if just_over and value not in self._breaks:
            candidates = [time for time in self._breaks if time < value][-1:]
        elif step and text.is_computed(step) and step / 2 < value < math.inf:
            candidates = [value - math.remainder(value, step)]
        else:
            return value
        written = "just over " * just_over + text.exact(value)
        return next((each for each in candidates if self.period(each, just_over) == written), value)

    def duration(self, value: float, just_over: bool = False) -> str:
        """With its unit: 3 days, just over 0.4 years."""
        return text.with_time_unit(self.period(value, just_over), self._scenario.time_unit)

    def point(self, periods: Sequence[float], just_over: Sequence[bool] = ()) -> str:
        """Several periods: (just over 0.4, 0.5014)."""
        return f"({', '.join(map(self.period, periods, just_over or [False] * len(periods)))})"

    def _rounded(self, value: float) -> float:
        if value in self._edges and value == float(f"{value:.{_SHORT_INPUT}g}"):
            return value
        fewest = max(self._digits, len(str(int(value)))) if value < 10**9 else self._digits
        for digits in range(fewest, 15):
            for way in (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING):
                rounded = float(Context(digits, way).create_decimal(f"{value:.14g}"))
                if self._stretch(rounded) == self._stretch(value) and self._same_multiple(rounded, value):
                    return rounded
        return value

    def _stretch(self, value: float) -> int:
        return bisect_left(self._edges, value * (1 - SAME_TIME))

    def _same_multiple(self, rounded: float, value: float) -> bool:
        """A whole period stays whole. Where that takes many digits, as for days in years, it stays recognisable."""
        step = self._scenario.period_step
        if not step or not self._whole(value):
            return True
        return abs(rounded - value) < step / 4 if text.is_computed(step) else self._whole(rounded)

    def _whole(self, value: float) -> bool:
        step = self._scenario.period_step
        return not step or abs(math.remainder(value, step)) <= NEARLY_WHOLE * value


def split_just_over(typed: str) -> tuple[str, bool]:
    """A typed period without its "just over", and whether it had that. ">0.4" and "0.4+" mean the same."""
    rest, count = _JUST_OVER.subn("", typed.strip())
    return (rest.strip(), count > 0) if rest.strip() else (typed, False)


def policy_point(policy: "Policy", items: Sequence[int] = ()) -> str:
    """A policy's periods, or those of some of its items."""
    items = items or range(len(policy.periods))
    return PeriodText(policy.scenario).point([policy.periods[i] for i in items], [policy.just_over[i] for i in items])
