"""``twoitem.forecast``: from a DataFrame of sales to a DataFrame of forecasts."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.model.fields import MAX_TABLE_POINTS
from twoitem.model.numerics import Mask
from twoitem.progress import Progress
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.forecast.findings import OddSales
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import Sales

if TYPE_CHECKING:
    import pandas as pd

_METHOD = "The forecast is exponential smoothing, with any trend and weekly or yearly pattern that the sales show."


def forecast(
    sales: "pd.DataFrame",
    periods: int,
    *,
    items: Sequence[str] | None = None,
    keep: bool | Sequence[str | tuple[str, Any]] = False,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Forecast what each item will sell in the periods after a sales history.

    Parameters
    ----------
    sales : DataFrame
        The history, as ``read_sales`` returns it. Periods whose rows have been left out count as unknown.
    periods : int
        How many periods to forecast, from 1 to 2,000. They are as long as those of the history.
    items : sequence of str, optional
        The items to forecast. By default all are.
    keep : bool or sequence, optional
        What to learn from though it looks odd, such as a huge sale or a run of zeros. ``True`` keeps everything. A
        sequence holds item names, or pairs of an item and a date or period number, as in ``[("Fern", "2026-11-29")]``.
    progress : callable, optional
        It is called with the number of items done and the number in all.

    Returns
    -------
    DataFrame
        It has the columns ``start``, ``end``, ``item`` and ``units``, with a row for each period and item.
        Its ``attrs["notes"]`` names the method, and each thing that was left out.

    Raises
    ------
    TwoItemError
        If an item is not in the sales, or the history, the number of periods or ``keep`` cannot be used.

    Examples
    --------
    >>> import twoitem
    >>> sales = twoitem.read_sales("examples/generated-sales.csv")
    >>> ahead = twoitem.forecast(sales, 7, items=["Cream"])
    >>> str(ahead["start"][0].date()), len(ahead)
    ('2027-01-03', 7)
    >>> float(ahead["units"][0])  # The shop is closed on Sundays.
    0.0
    """
    if isinstance(periods, bool) or not isinstance(periods, int | np.integer) or not 1 <= periods <= MAX_TABLE_POINTS:
        raise TwoItemError(f"Cannot forecast {periods!r} periods. Give a whole number from 1 to {MAX_TABLE_POINTS:,}.")
    history = Sales.from_frame(sales)
    names = list(history.names) if items is None else [items] if isinstance(items, str) else list(map(str, items))
    if not names:
        raise TwoItemError("Name at least one item to forecast, or leave out items for all.")
    kept = findings_to_keep(history, forecast_all(history, 1, items=names).findings, keep) if keep else []
    found = forecast_all(history, int(periods), marks=keeping(history, kept), items=names, progress=progress)
    notes = (_METHOD, *dict.fromkeys(each.sentence for each in found.findings))
    ahead = replace(found.ahead, notes=notes).frame()
    if zone := getattr(sales["start"].dtype, "tz", None):
        # The periods start at the time of day at which the history ends.
        end = sales["end"].max().tz_convert(zone).tz_localize(None)
        shift = end - ahead["start"].iloc[0]
        for edge in ("start", "end"):
            ahead[edge] = (ahead[edge] + shift).dt.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    return ahead


def keeping(sales: Sales, findings: Iterable[OddSales]) -> Marks:
    """Mark the periods of some findings as kept."""
    marks, rows = Marks.none(sales), {name: row for row, name in enumerate(sales.names)}
    for each in findings:
        marks.kept[rows[each.item], each.first : each.last + 1] = True
    return marks


def findings_to_keep(sales: Sales, findings: Iterable[OddSales], keep: Any) -> list[OddSales]:
    """Return the findings that touch a period which ``keep`` names, as ``forecast`` takes it."""
    wanted, rows = _wanted(sales, keep), {name: row for row, name in enumerate(sales.names)}
    return [each for each in findings if wanted[rows[each.item], each.first : each.last + 1].any()]


def _wanted(sales: Sales, keep: Any) -> Mask:
    wanted = np.full(sales.units.shape, keep is True)
    for entry in () if keep is True else keep if isinstance(keep, list | tuple | set) else [keep]:
        if isinstance(entry, str):
            wanted[sales.place(entry)] = True
        elif isinstance(entry, tuple | list) and len(entry) == 2:
            wanted[sales.place(str(entry[0])), _period_holding(sales, entry[1])] = True
        else:
            raise TwoItemError(f"Cannot keep {entry!r}. Give True, or a list of item names or of (item, date) pairs.")
    return wanted


def _period_holding(sales: Sales, time: Any) -> int:
    import pandas as pd

    with suppress(TypeError, ValueError):
        moment = pd.Timestamp(time).date() if isinstance(sales.periods.first, date) else int(time)
        if 0 <= (period := sales.period_at(moment)) < sales.count:
            return period
    span = f"{sales.periods.name(0)} to {sales.periods.name(sales.count - 1)}"
    raise TwoItemError(f"Cannot keep {time!r}. Give a time within the sales, from {span}.")
