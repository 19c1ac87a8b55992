"""The flags that say how to read a sales file, which every command that takes one shares."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from twoitem.cli import console
from twoitem.progress import Progress
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.reading.reader import sales_at
from twoitem.shop.tables import ShopTables


def pairs(_context: click.Context, _flag: click.Parameter, values: Iterable[str]) -> list[tuple[str, str]]:
    """Split the values of a flag that is written NAME=VALUE."""
    if any("=" not in value for value in values):
        raise click.BadParameter("Write it as NAME=VALUE.")
    return [(name, value) for name, _, value in (each.rpartition("=") for each in values)]


_FLAGS = [
    click.option("--time", multiple=True, metavar="COLUMN", help="The time: a date, or twice for a year and a week."),
    click.option("--item", metavar="COLUMN", help='The item\'s name, or "" if each item has a column.'),
    click.option("--units", multiple=True, metavar="COLUMN", help='The units sold, or "" if each row is one unit.'),
    click.option("--receipt", metavar="COLUMN", help='What ties lines into one purchase, or "".'),
    click.option(
        "--variant", multiple=True, metavar="COLUMN", help='An item\'s size or the like, or "" to add them up.'
    ),
    click.option("--repeated", type=click.Choice(["once", "all"]), help="How to count rows that seem pasted twice."),
    click.option("--missing", type=click.Choice(["zero", "unknown"]), help="What a missing row means."),
    click.option("--by", type=click.Choice(["day", "week", "month"]), help="Add the sales up by this."),
    click.option("--where", multiple=True, callback=pairs, metavar="COLUMN=VALUE", help="Read only such rows."),
    click.option("--all-branches", is_flag=True, help="Add up the sales of several branches."),
    click.option("--day-first/--month-first", default=None, help="Settles dates such as 03/04/2026."),
    console.decimal_option,
    console.encoding_option,
    click.option("--time-zone", metavar="ZONE", help="The shop's, such as America/Chicago, for times in UTC."),
    click.option("--keep-cancelled", is_flag=True, help="Count cancelled, voided and wholly refunded orders."),
    click.option("--keep-odd-dates", is_flag=True, help="Keep rows whose dates seem to be in the wrong year."),
]


def reading_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags to a command, which passes their values on to ``sales_from``."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def sales_from(path: str, flags: Mapping[str, Any], progress: Progress | None, shop: ShopTables | None = None) -> Sales:
    """Read a sales file as the flags say. For an order, the ``shop``'s saved reading settles what they leave open."""
    where = {column: [value for name, value in flags["where"] if name == column] for column, _ in flags["where"]}
    # A flag that may be repeated is empty if it was not given, and a switch is False.
    unset = "time", "units", "variant", "all_branches", "keep_cancelled", "keep_odd_dates"
    given = {name: flags[name] or None for name in unset}
    reading, names = (shop.reading, shop.item_names) if shop else ({}, None)
    return sales_at(path, {**flags, **given, "where": where or None}, reading, progress, names)
