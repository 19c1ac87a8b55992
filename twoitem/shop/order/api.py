"""``twoitem.order``: today's order from files or DataFrames."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any, TypeAlias

from twoitem.errors import TwoItemError
from twoitem.files.dates import parse_date
from twoitem.files.table import ReadOptions
from twoitem.progress import Progress, progress_within
from twoitem.shop.order.result import Order
from twoitem.shop.order.rule import order_for
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.reading.reader import sales_at
from twoitem.shop.tables import shop_or_error, tables_from

if TYPE_CHECKING:
    import pandas as pd

    Table: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def order(
    sales: "Table",
    items: "Table",
    *,
    stock: "Table | None" = None,
    events: "Table | None" = None,
    today: date | str | None = None,
    where: Mapping[str, Any] | None = None,
    all_branches: bool = False,
    variant: str | None = None,
    progress: Progress | None = None,
    item_columns: Mapping[str, str | None] | None = None,
) -> Order:
    """Work out what to order this morning, from each supplier.

    Parameters
    ----------
    sales : str, path or DataFrame
        A sales file, or what ``read_sales`` returns, by day or by week.
    items : str, path or DataFrame
        One row an item, with at least ``item``, ``unit_cost`` and ``price``. A workbook may also hold the other tables.
    stock : str, path or DataFrame, optional
        Lots on the shelf and orders on their way: ``item``, ``quantity`` and ``delivery_date``.
    events : str, path or DataFrame, optional
        Sell-outs, closed days, days without a delivery and expected demand: ``date``, ``event`` and more.
    today : date or str, optional
        The morning on which the order is placed. By default it is the real date.
    where, all_branches, variant : optional
        As in ``read_sales``, for a path. Sales of several branches need ``where`` or ``all_branches``.
    progress : callable, optional
        It is called now and then with the work done and the work in all.
    item_columns : dict, optional
        Which header of ``items`` is which column, as in ``{"unit_cost": "Coste"}``. ``""`` says that there is none,
        and a key such as ``"unit_cost (case of 6)"`` also gives the column's unit.

    Returns
    -------
    Order
        Its ``lines`` has a row for each item, zeros included, and its ``notes`` says what was assumed.

    Raises
    ------
    TwoItemError
        If a table cannot be used. The message names the file, row and column, and the remedy.

    Examples
    --------
    >>> import pandas, twoitem
    >>> items = pandas.DataFrame({"item": ["Cream"], "unit_cost": [1.1], "price": [1.8], "pack_size": [6]})
    >>> line = twoitem.order("examples/generated-sales.csv", items, today="2027-01-04").lines.iloc[0]
    >>> str(line["delivery_date"]), int(line["quantity"] % 6)
    ('2027-01-05', 0)
    """
    columns = tuple((str(column), str(header or "")) for column, header in (item_columns or {}).items())
    morning, tables = _as_date(today), tables_from(items, stock, events, ReadOptions(columns=columns))
    notes: tuple[str, ...] = ()
    if isinstance(sales, str | os.PathLike):
        given = {"where": where, "all_branches": all_branches or None, "variant": variant}
        history = sales_at(sales, given, tables.reading, progress_within(progress, 0, 2), tables.item_names)
        notes = history.notes
    else:
        history = Sales.from_frame(sales)
    shop = shop_or_error(tables, history.names, morning, history.closed_weekdays)
    found = order_for(history, shop, morning, progress_within(progress, 1, 2))
    return replace(found, notes=(*found.notes, *notes))


def _as_date(today: object) -> date:
    if today is None:
        return date.today()
    try:
        day = parse_date(today if isinstance(today, date) else str(today))
    except (TwoItemError, TypeError):  # The second is for pandas' missing date, NaT.
        raise TwoItemError(f"today: {str(today)[:40]!r} is not one date. Write it as 2027-01-04.") from None
    if not 1900 <= day.year <= 9000:
        raise TwoItemError(f"today: the year {day.year} cannot be right. Write the date as 2027-01-04.")
    return day
