"""A sales history holds the units sold of each item in each of a run of equal periods, and any receipts.

A *period* here is one day, week or month of that history. It is not the model's selling period T.
"""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, suggestion
from twoitem.model.dates import DAYS_IN, date_at
from twoitem.model.numerics import Floats, Indices
from twoitem.shop.sales.closed_days import closed_days, lately_closed_days
from twoitem.shop.sales.huge_sales import huge_sales, without_mistyped_lines

if TYPE_CHECKING:
    import pandas as pd

# The time units that can be put on a calendar, as a message lists them: "hour, day, … or year".
CALENDAR_UNITS = " or ".join(", ".join(sorted(DAYS_IN, key=DAYS_IN.__getitem__)).rsplit(", ", 1))
# How many periods make the week or the year whose pattern sales may follow.
_SEASON_LENGTHS = {("day", 1): 7, ("week", 1): 52, ("month", 1): 12, ("quarter", 1): 4}


@dataclass(frozen=True)
class Periods:
    """Periods that each last ``length`` times the ``unit``, if that is known. The ``first`` has a date or a number.

    ``closed`` numbers those of the first seven days on whose weekday the shop is always shut.
    """

    unit: str | None
    first: date | int
    length: int = 1
    closed: tuple[int, ...] = ()

    def start(self, period: int) -> Any:
        if isinstance(self.first, date):
            return date_at(self.first, self.unit or "day", period * self.length)
        return self.first + period * self.length

    def after(self, periods: int) -> "Periods":
        """Return the same calendar, starting so many periods later."""
        return replace(self, first=self.start(periods), closed=tuple((day - periods) % 7 for day in self.closed))

    @property
    def season_length(self) -> int:
        """How many periods make the week or the year whose pattern sales may follow, or 1 if none do."""
        return _SEASON_LENGTHS.get((self.unit or "", self.length), 1)

    def name(self, period: int) -> str:
        """Name a period, as in "5 January 2026", "March 2026" or "week 12"."""
        start = self.start(period)
        if not isinstance(start, date):
            return f"{self.unit or 'period'} {start}"
        monthly = DAYS_IN[self.unit or "day"] > 7 and start.day == 1
        return f"{start:%B %Y}" if monthly else f"{start.day} {start:%B %Y}"

    def duration(self, count: int) -> str:
        """Write the length of so many periods, as in "84 days"."""
        return text.count(count * self.length, self.unit or "period")


@dataclass(frozen=True, eq=False)
class Receipts:
    """Each array has a value for each line of a receipt. Its item is a place in ``Sales.names``, or −1 if none sold."""

    receipt: Indices
    item: Indices
    units: Floats


@dataclass(frozen=True, eq=False)
class Sales:
    periods: Periods
    names: tuple[str, ...]
    units: Floats  # (item, period), NaN where unknown
    notes: tuple[str, ...] = ()
    receipts: Receipts | None = field(default=None, repr=False)
    # The recent selling price of one unit, for each item whose price the file gives.
    prices: dict[str, float] = field(default_factory=dict, repr=False)

    @property
    def count(self) -> int:
        return self.units.shape[1]

    def place(self, name: str) -> int:
        if name not in self.names:
            best = f"The best sellers are {', '.join(map(repr, self.best_sellers()[:5]))}."
            raise TwoItemError(f"There is no item {name!r} in the sales. {suggestion(name, self.names) or best}")
        return self.names.index(name)

    def best_sellers(self) -> list[str]:
        """Rank the names by their usual sales in the later half of the history, since older items may be gone."""
        units = np.where(huge_sales(self.units, self.periods.season_length), np.nan, self.units)
        recent, ever = np.nansum(units[:, self.count // 2 :], axis=1), np.nansum(units, axis=1)
        return [self.names[place] for place in np.lexsort((-ever, -recent)).tolist()]

    def between(self, first: int, end: int) -> "Sales":
        return replace(self, periods=self.periods.after(first), units=self.units[:, first:end])

    def period_at(self, moment: date | int) -> int:
        """Return the period that holds a date or a period number: −1 before the sales, and ``count`` after them."""
        return bisect_right(range(self.count + 1), moment, key=self.periods.start) - 1

    def until(self, today: date) -> "Sales":
        """Leave out the rows that are not over by this morning, unless that is all of them."""
        over = self.period_at(today) if isinstance(self.periods.first, date) else 0
        return self.between(0, over) if over > 0 else self

    @cached_property
    def closed_weekdays(self) -> frozenset[int]:
        """The weekdays on which the shop is closed, from Monday as 0."""
        if self.periods.season_length != 7 or not isinstance(self.periods.first, date):
            return frozenset()
        days = *self.periods.closed, *lately_closed_days(self.units)
        return frozenset(self.periods.start(day).weekday() for day in days)

    def only(self, names: list[str]) -> "Sales":
        return Sales(self.periods, tuple(names), self.units[[self.place(name) for name in names]])

    def bought_with(self, lead: str) -> dict[str, tuple[float, float]]:
        """Map each item on the lead's receipts, the most frequent first, to its share of those receipts and its r.

        r is its units on receipts that hold the lead, over the lead's units. Without receipts the result is empty.
        """
        lines, place = self.receipts, self.place(lead)
        if lines is None or not (of_lead := lines.item == place).any():
            return {}
        with_lead = np.isin(lines.receipt, lines.receipt[of_lead]) & (lines.item >= 0)
        receipt, item = np.unique(lines.receipt[with_lead], return_inverse=True)[1], lines.item[with_lead]
        units = np.bincount(item, without_mistyped_lines(item, lines.units[with_lead]), len(self.names))
        times = np.bincount(np.unique(receipt * len(self.names) + item) % len(self.names), minlength=len(self.names))
        found = [each for each in np.argsort(-times, kind="stable").tolist() if times[each] and each != place]
        return {
            self.names[each]: (float(times[each] / times[place]), float(units[each] / units[place])) for each in found
        }

    def frame(self) -> "pd.DataFrame":
        """Return the public DataFrame, with one row for each period and item, in order of time."""
        import pandas as pd

        edges = np.array([self.periods.start(period) for period in range(self.count + 1)])
        edges = edges.astype("datetime64[s]") if isinstance(self.periods.first, date) else edges
        items = len(self.names)
        columns = {
            "start": edges[:-1].repeat(items),
            "end": edges[1:].repeat(items),
            "item": pd.Series(np.tile(np.array(self.names, dtype=object), self.count), dtype=object, copy=False),
            "units": self.units.T.ravel(),
        }
        frame = pd.DataFrame(columns, copy=False)
        frame.attrs = {"notes": list(self.notes), "unit": self.periods.unit, "prices": dict(self.prices)}
        return frame

    @classmethod
    def from_frame(cls, frame: "pd.DataFrame") -> "Sales":
        """Undo ``frame``. Rows may have been left out, and those periods are then unknown."""
        import pandas as pd

        if not {"start", "end", "item", "units"} <= set(getattr(frame, "columns", ())) or frame.empty:
            raise TwoItemError("Give a DataFrame with rows of start, end, item and units, as read_sales returns.")
        first = frame["start"].min()
        periods = _periods_of(first, frame["end"][frame["start"] == first].iloc[0], frame.attrs)
        codes, starts = pd.factorize(frame["start"])
        labels = [_date_of(each, first) if isinstance(each, pd.Timestamp) else each for each in starts]
        grid: dict[Any, int] = {}
        while (start := periods.start(len(grid))) <= max(labels):
            grid[start] = len(grid)
        if not set(labels) <= grid.keys():
            raise TwoItemError("The rows are not of equal periods. Read the sales by day, week or month.")
        items, names = pd.factorize(frame["item"])
        units = np.full((len(names), len(grid)), np.nan)
        units[items, np.array([grid[each] for each in labels])[codes]] = frame["units"].to_numpy(dtype=float)
        if periods.season_length == 7:
            periods = replace(periods, closed=closed_days(units))
        return cls(periods, tuple(map(str, names)), units)


def _date_of(moment: Any, first: Any) -> date:
    """Count whole days from the first moment, since a day on which the clocks change is not 24 hours long."""
    # Another zone's midnight, such as 23:00 UTC, starts the day whose midnight is nearest.
    first_day = (first + timedelta(hours=12 if first.tzinfo else 0)).date()
    return first_day + timedelta(round((moment - first) / timedelta(1)))


def _periods_of(start: Any, end: Any, attrs: dict[Any, Any]) -> Periods:
    if not hasattr(start, "date"):
        return Periods(attrs.get("unit"), int(start), max(int(end - start), 1))
    start, end = _date_of(start, start), _date_of(end, start)
    days = max((end - start).days, 1)
    if start.day == end.day and days >= 28 and (days % 7 or attrs.get("unit") != "week"):
        return in_months(start, round(days / DAYS_IN["month"]))
    return in_days(start, days)


def in_months(first: date, months: int) -> Periods:
    named = {3: "quarter", 12: "year"}
    return Periods(named[months], first) if months in named else Periods("month", first, months)


def in_days(first: date, days: int) -> Periods:
    return Periods("day", first, days) if days % 7 else Periods("week", first, days // 7)


def launch_of(units: Floats) -> int:
    """Return the period in which an item came on sale. Zeros before its first sale count if chance explains them."""
    sold = np.flatnonzero(units > 0)
    if not len(sold):
        return len(units)
    zeros = np.isfinite(units[: sold[0]]).sum()
    by_chance = zeros and zeros * (len(sold) - 1) / np.isfinite(units[sold[0] :]).sum() < 2
    return int(np.isfinite(units).argmax()) if by_chance else int(sold[0])


def rough(value: float) -> str:
    """An estimate of units: 1,234 or 8.6."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
