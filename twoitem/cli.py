"""The command line: ``twoitem solve`` and ``twoitem app``."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import rich.progress
from rich.console import Console

from twoitem import text
from twoitem.analysis.explain import flag_notes
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files import export
from twoitem.files.batch import read_batch, without_collection
from twoitem.files.decoding import decode
from twoitem.files.disk import read_bytes, write_bytes
from twoitem.files.scenario_file import read_scenario
from twoitem.files.table import ReadOptions
from twoitem.solvers.api import Progress, solve
from twoitem.solvers.policy import METHOD_NAMES, Method, Policy

_FORMATS = ("table", "csv", "json", "xlsx")


@click.group()
def main() -> None:
    """Optimal selling periods for deteriorating items bought in one order."""


@main.command("app")
@click.option("--port", type=click.IntRange(1, 65535), help="Port to listen on.  [default: 8501, or the next free]")
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on. There is no login.")
def app_command(port: int | None, host: str) -> None:
    """Start the dashboard."""
    from twoitem.ui.launch import launch  # Solving files must not wait for Streamlit to load.

    try:
        launch(host, port)
    except OSError as error:
        raise click.ClickException(f"Cannot listen on {host} ({error.strerror}). Check --host and --port.") from None


@main.command("solve")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--method", type=click.Choice(["exact", "paper"]), default="exact", show_default=True,
              help="The true optimum, or what the paper's procedure chooses.")  # fmt: skip
@click.option("--format", "form", type=click.Choice(_FORMATS), help="[default: by the ending of --output, or table]")
@click.option("--output", metavar="PATH", help="Write here instead of to standard output.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles numbers such as 1,234 in a table.")
@click.option("--encoding", help="The encoding of files that are not Unicode, such as cp1250.")
@without_collection()
def solve_command(
    files: tuple[str, ...], method: Method, form: str | None, output: str | None, decimal: Any, encoding: str | None
) -> None:
    """Solve scenario files (JSON) and batch tables (CSV or XLSX).

    Good scenarios beside a bad one are still solved, and the exit status is then 1.
    """
    ending = Path(output or "").suffix.lower().removeprefix(".")
    form = form or (ending if ending in _FORMATS else "table")
    if form == "xlsx" and not output:
        raise click.UsageError("A workbook cannot go to standard output. Add --output policies.xlsx.")
    if (
        output
        and os.path.isfile(output)
        and any(os.path.exists(file) and os.path.samefile(file, output) for file in files)
    ):
        raise click.UsageError(f"{output} is one of the input files. Choose another --output.")
    policies: list[Policy] = []
    failed = False
    for file in files:
        try:
            solved, errors, notes = _solve_file(file, method, ReadOptions(encoding, decimal))
        except TwoItemError as error:
            solved, errors, notes = [], str(error).split("\n"), []
        for line in [*(f"Note: {note}" for note in notes), *(f"Error: {error}" for error in errors)]:
            click.echo(_printable(line), err=True)
        policies += solved
        failed |= bool(errors)
    try:
        if policies:
            _write(policies, form, output)
    except TwoItemError as error:
        raise click.ClickException(str(error)) from None
    sys.exit(int(failed))


def _solve_file(file: str, method: Method, options: ReadOptions) -> tuple[list[Policy], list[str], list[str]]:
    data = read_bytes(file)
    if _is_json(file, data):
        scenario, notes = read_scenario(data, file, options.encoding)
        try:
            return [solve(scenario, method)], [], notes
        except ScenarioError as error:
            raise ScenarioError(error.problems, file) from None
    with _progress("Reading") as progress:
        batch = read_batch(data, file, options, progress)
    with _progress("Solving") as progress:
        policies, faults = batch.solve(method, progress)
    return policies, [f"{file}: {fault}" for fault in faults], batch.notes


def _is_json(file: str, data: bytes) -> bool:
    ending = Path(file).suffix.lower()
    if ending in (".json", ".csv", ".tsv", ".xlsx", ".xls") or data.startswith(b"PK"):
        return ending == ".json"
    return decode(data, file)[0].lstrip().startswith("{")


@contextmanager
def _progress(label: str) -> Iterator[Progress]:
    console = Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _write(policies: list[Policy], form: str, output: str | None) -> None:
    if form == "xlsx" or (form == "csv" and output):
        data = (export.xlsx_bytes if form == "xlsx" else export.csv_bytes)(export.policy_rows(policies))
    elif form == "csv":
        data = export.csv_text(export.policy_rows(policies)).encode()
    elif form == "json":
        data = export.policies_json(policies).encode()
    else:
        data = "\n".join(_printable(line) for policy in policies for line in _describe(policy)).encode()
    if output:
        write_bytes(output, data)
    else:
        click.echo(data, nl=False)


def _describe(policy: Policy) -> Iterable[str]:
    scenario = policy.scenario
    per_time = text.unit("{money} per {time}", scenario.time_unit, scenario.currency)
    yield f"{scenario.name or 'Scenario'}: {METHOD_NAMES[policy.method].lower()}"
    yield (
        f"  Cost rate π {text.cost(policy.cost_rate)}, "
        f"calendar cost {text.cost(policy.calendar_cost_rate)} ({per_time})"
    )
    rows = [("Item", "Order (units)", "Selling period", "Holding rate")]
    for place, name in enumerate(scenario.item_names):
        period = text.duration(policy.periods[place], scenario.time_unit, policy.just_over[place])
        rows.append((name, text.quantity(policy.quantities[place]), period, text.number(policy.holding_rates[place])))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield from ("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    yield from (f"  {note}" for note in flag_notes(policy))
    yield ""


def _printable(line: str) -> str:
    """Users' text must not steer the terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)
