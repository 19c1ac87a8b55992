"""``twoitem fit``: from a sales file and a scenario's costs to a scenario that is ready to plan."""

import sys
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import PurePath
from typing import Any

import click

from twoitem import text
from twoitem.cli import console
from twoitem.cli.sales_options import pairs, reading_flags, sales_from
from twoitem.errors import TwoItemError
from twoitem.files.disk import read_bytes
from twoitem.files.numbers import parse_typed
from twoitem.files.scenario_file import read_scenario, save_scenario
from twoitem.model.fields import FIELDS, MAX_ITEMS, MAX_TABLE_POINTS
from twoitem.progress import Progress
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.forecast.api import findings_to_keep, keeping
from twoitem.shop.forecast.findings import OddSales
from twoitem.shop.plan import expected_demand
from twoitem.shop.plan.expected_demand import costs_from, scenario_for
from twoitem.shop.plan.past_season import fit_season
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.reading.periods import time_readings

_FIRST_SALE = "first"


@click.command("fit")
@click.argument("source", metavar="SALES")
@click.option("--scenario", "costs_file", required=True, metavar="FILE", help="A scenario with the costs to use.")
@click.option("--lead", metavar="NAME", help="The item whose sales pull the others'.  [default: the best seller]")
@click.option("--companion", "companions", multiple=True, metavar="NAME", help="An item delivered with it.")
@click.option(
    "--ahead", type=click.IntRange(1, MAX_TABLE_POINTS), metavar="N", help="Forecast N rows on from the last."
)
@click.option("--from", "start", is_flag=False, flag_value=_FIRST_SALE, metavar="START",
              help="Repeat the season from this date or period; alone, from the lead's first sale.")  # fmt: skip
@click.option("--attach-rate", "typed_rates", multiple=True, callback=pairs, metavar="NAME=R", help="A companion's r.")
@click.option("--keep", multiple=True, metavar="NAME[=DATE]",
              help="Learn from an item's odd sales, such as a huge one: all, or those of one date.")  # fmt: skip
@click.option("--output", required=True, metavar="FILE", help="The scenario file to write.")
@reading_flags
def fit_command(source: str, output: str, **flags: Any) -> None:
    """Turn a sales file (CSV or XLSX) into a scenario of what comes next, for twoitem plan."""
    if flags["ahead"] and flags["start"]:
        raise click.UsageError("Give --ahead or --from, not both.")
    console.refuse_overwriting([source, flags["costs_file"]], output)
    try:
        with console.progress_bar() as progress:
            notes = _write_scenario(source, output, flags, progress)
    except TwoItemError as error:
        console.tell("Error", str(error).split("\n"))
        sys.exit(1)
    console.tell("Note", notes)


def _write_scenario(source: str, output: str, flags: dict[str, Any], progress: Progress) -> list[str]:
    """Read the sales, find the demand, and save the scenario. Return the notes for the user."""
    template, _ = read_scenario(read_bytes(flags["costs_file"]), flags["costs_file"])
    everything = sales_from(source, flags, progress)
    names = [flags["lead"] or everything.best_sellers()[0], *flags["companions"]]
    if len(set(names)) < len(names) or len(names) > MAX_ITEMS:
        raise TwoItemError(f"Name each item once, and {MAX_ITEMS} at most.")
    sales, notes = everything.only(names), list(everything.notes)
    measured = expected_demand.measured_attach_rates(everything, names)
    attach_rates = measured | _attach_rates_from_flags(flags["typed_rates"], names)
    time_unit = expected_demand.time_unit_for(sales.periods, template.time_unit)
    for name, attach_rate in measured.items():
        if attach_rates[name] == attach_rate:
            notes.append(f"{name}: r = {text.period(attach_rate)}, from the receipts.")
    if sales.periods.unit is None:
        notes.append(f"Each period was taken to be one {time_unit}, the scenario's unit of time.")
    if flags["start"]:
        fit = partial(fit_season, sales, _period_of(sales, flags["start"]), attach_rates, time_unit)
        past = fit(progress=progress)
        if keep := _to_keep(sales, past.findings, flags["keep"]):
            past = fit(keeping(sales, keep), progress)
        found, odd, since = past.expected, past.findings, past.sales.periods.name(0)
        notes += [f"{name}: {each.shape} demand from {since}." for name, each in zip(names, past.fits, strict=True)]
    else:
        count = flags["ahead"] or expected_demand.usual_ahead(sales.periods)
        forecast = forecast_all(everything, count, items=names, progress=progress)
        if keep := _to_keep(sales, odd := forecast.findings, flags["keep"]):
            forecast = forecast_all(everything, count, keeping(everything, keep), names, progress=progress)
        found = expected_demand.demand_from_forecast(forecast.ahead, attach_rates, time_unit)
        notes += expected_demand.warn_if_past(forecast.ahead)
    costs, borrowed = costs_from(template, names, time_unit, found.plan.get("start"))
    save_scenario(scenario_for(PurePath(source).stem, found, costs), output)
    return [*notes, *_finding_notes(odd, keep), *found.notes, *borrowed]


def _to_keep(sales: Sales, findings: Sequence[OddSales], typed: Sequence[str]) -> list[OddSales]:
    """Return the findings that a --keep names."""
    keep: list[OddSales] = []
    for each in typed:
        name, _, time = (each, "", "") if each in sales.names or "=" not in each else each.rpartition("=")
        if name not in sales.names:
            raise TwoItemError(
                f"--keep: {name!r} is not the lead or a companion. Give {', '.join(map(repr, sales.names))}."
            )
        if not (found := findings_to_keep(sales, findings, [(name, time) if time else name])):
            raise TwoItemError(
                f"--keep: nothing of {name} was left out{time and f' at {time}'}. Run without it to see what was."
            )
        # Where the whole shop was closed, its items share their words, and are kept together.
        words = {finding.what for finding in found}
        keep += [finding for finding in findings if finding.what in words]
    return keep


def _finding_notes(findings: Sequence[OddSales], keep: Sequence[OddSales]) -> list[str]:
    notes = dict.fromkeys(f"{each.what} That was kept." if each in keep else each.sentence for each in findings)
    if any(each not in keep for each in findings):
        return [*notes, "To learn from sales that were left out, add --keep NAME or --keep NAME=DATE."]
    return list(notes)


def _attach_rates_from_flags(typed_rates: list[tuple[str, str]], names: list[str]) -> dict[str, float]:
    attach_rates = {name: parse_typed(typed) for name, typed in typed_rates}
    for name, attach_rate in attach_rates.items():
        if name not in names[1:]:
            raise TwoItemError(f"--attach-rate: {name!r} is not a companion. Add it with --companion.")
        if not FIELDS["attach_rate"].accepts(attach_rate):
            raise TwoItemError(f"--attach-rate: {FIELDS['attach_rate'].complaint(attach_rate)}")
    return attach_rates


def _period_of(sales: Sales, start: str) -> int | None:
    """Return the period that holds a date or a period number, or None for the lead's first sale."""
    if start == _FIRST_SALE:
        return None
    periods, dated = sales.periods, isinstance(sales.periods.first, date)
    moments = [each for each in time_readings(start).values() if each.dated == dated]
    moments = [each for each in moments if each.grain == periods.unit] or moments[:1]
    wanted = {date.fromordinal(each.value) if dated else each.value for each in moments}
    if len(wanted) == 1 and 0 <= (period := sales.period_at(*wanted)) < sales.count:
        return period
    last = periods.start(sales.count - 1)
    raise TwoItemError(f"--from: {start!r} is not a row of the sales. Give one from {periods.start(0)} to {last}.")
