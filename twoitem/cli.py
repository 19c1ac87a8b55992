"""The command line: ``twoitem solve``, ``twoitem plan`` and ``twoitem app``."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import rich.progress
from rich.console import Console

from twoitem.analysis import stockouts
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.figures.terminal import plan_lines, policy_lines
from twoitem.files import export
from twoitem.files.batch import Batch, read_batch, without_collection
from twoitem.files.decoding import decode
from twoitem.files.disk import read_bytes, write_bytes
from twoitem.files.scenario_file import read_scenario
from twoitem.files.table import ReadOptions
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import Progress, solve
from twoitem.solvers.plan import plan
from twoitem.solvers.policy import Method

_FORMATS = ("table", "csv", "json", "xlsx")


@dataclass(frozen=True)
class _Writer:
    """How one kind of result is written."""

    rows: Callable[[list[Any]], export.Rows]
    json: Callable[[list[Any]], str]
    lines: Callable[[Any], Iterable[str]]


_POLICIES = _Writer(export.policy_rows, export.policies_json, policy_lines)
_PLANS = _Writer(export.plan_rows, export.plans_json, plan_lines)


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


def _file_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.option("--format", "form", type=click.Choice(_FORMATS), help="[default: by --output's ending, or table]"),
        click.option("--output", metavar="PATH", help="Write here instead of to standard output."),
        click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles numbers such as 1,234."),
        click.option("--encoding", help="The encoding of files that are not Unicode, such as cp1250."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@main.command("solve")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--method", type=click.Choice(["exact", "paper"]), default="exact", show_default=True,
              help="The true optimum, or what the paper's procedure chooses.")  # fmt: skip
@_file_options
@without_collection()
def solve_command(
    files: tuple[str, ...], method: Method, form: str | None, output: str | None, decimal: Any, encoding: str | None
) -> None:
    """Solve scenario files (JSON) and batch tables (CSV or XLSX).

    Good scenarios beside a bad one are still solved, and the exit status is then 1.
    """
    form = _checked_format(files, form, output)

    def solved(source: Scenario | Batch, progress: Progress) -> tuple[list[Any], list[Any], list[str]]:
        policies, faults = (
            source.solve(method, progress) if isinstance(source, Batch) else ([solve(source, method)], [])
        )
        return policies, faults, [] if form == "table" else stockouts.notes(policies)

    _run(files, solved, ReadOptions(encoding, decimal), _POLICIES, form, output)


@main.command("plan")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--horizon", type=float, help="How long to plan for, in each scenario's time unit. Overrides the file's.")
@_file_options
def plan_command(
    files: tuple[str, ...],
    horizon: float | None,
    form: str | None,
    output: str | None,
    decimal: Any,
    encoding: str | None,
) -> None:
    """Plan every delivery over a horizon, for scenario files and batch tables.

    Good scenarios beside a bad one are still planned, and the exit status is then 1.
    """
    form = _checked_format(files, form, output)
    if horizon is not None and not FIELDS["horizon"].accepts(horizon):
        raise click.BadParameter(FIELDS["horizon"].complaint(horizon), param_hint="--horizon")
    changes = {"plan.horizon": horizon} if horizon else {}

    def planned(source: Scenario | Batch, progress: Progress) -> tuple[list[Any], list[Any], list[str]]:
        if isinstance(source, Batch):
            source.scenarios = [scenario.replace(changes) for scenario in source.scenarios]
            plans, faults = source.plan(progress)
        else:
            plans, faults = [plan(source.replace(changes), progress=progress)], []
        return plans, faults, [f"{each.scenario.name or 'Scenario'}: {note}" for each in plans for note in each.notes]

    _run(files, planned, ReadOptions(encoding, decimal), _PLANS, form, output)


def _checked_format(files: tuple[str, ...], form: str | None, output: str | None) -> str:
    ending = Path(output or "").suffix.lower().removeprefix(".")
    form = form or (ending if ending in _FORMATS else "table")
    if form == "xlsx" and not output:
        raise click.UsageError("A workbook cannot go to standard output. Add --output results.xlsx.")
    if (
        output
        and os.path.isfile(output)
        and any(os.path.exists(file) and os.path.samefile(file, output) for file in files)
    ):
        raise click.UsageError(f"{output} is one of the input files. Choose another --output.")
    return form


def _run(
    files: tuple[str, ...],
    work: Callable[..., Any],
    options: ReadOptions,
    writer: _Writer,
    form: str,
    output: str | None,
) -> None:
    results: list[Any] = []
    failed = False
    for file in files:
        notes: list[str] = []
        try:
            source, notes = _read(file, options, planning=writer is _PLANS)
            with _progress("Solving") as progress:
                found, faults, more = work(source, progress)
            results += found
            notes, errors = [*notes, *more], [f"{file}: {fault}" for fault in faults]
        except ScenarioError as error:
            errors = str(ScenarioError(error.problems, file)).split("\n")
        except TwoItemError as error:
            errors = str(error).split("\n")
        for line in [*(f"Note: {note}" for note in notes), *(f"Error: {error}" for error in errors)]:
            click.echo(_printable(line), err=True)
        failed |= bool(errors)
    try:
        if results:
            _write(results, writer, form, output)
    except TwoItemError as error:
        raise click.ClickException(str(error)) from None
    sys.exit(int(failed))


def _read(file: str, options: ReadOptions, planning: bool) -> tuple[Scenario | Batch, list[str]]:
    data = read_bytes(file)
    if _is_json(file, data):
        return read_scenario(data, file, options.encoding)
    with _progress("Reading") as progress:
        batch = read_batch(data, file, options, progress, planning=planning)
    return batch, batch.notes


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


def _write(results: list[Any], writer: _Writer, form: str, output: str | None) -> None:
    if form == "xlsx" or (form == "csv" and output):
        data = (export.xlsx_bytes if form == "xlsx" else export.csv_bytes)(writer.rows(results))
    elif form == "csv":
        data = export.csv_text(writer.rows(results)).encode()
    elif form == "json":
        data = writer.json(results).encode()
    else:
        data = "\n".join(_printable(line) for result in results for line in writer.lines(result)).encode()
    if output:
        write_bytes(output, data)
    else:
        click.echo(data, nl=False)


def _printable(line: str) -> str:
    """Users' text must not steer the terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)
