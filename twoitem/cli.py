"""The command line: ``twoitem solve``, ``twoitem plan`` and ``twoitem app``."""

import gc
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, cast

import click
import rich.progress
from rich.console import Console

from twoitem import __version__
from twoitem.analysis.stockouts import EmptyShelves
from twoitem.errors import ScenarioError, TwoItemError, reword_options
from twoitem.figures.terminal import plan_lines, policy_lines
from twoitem.files import export
from twoitem.files.batch import Batch, read_batch
from twoitem.files.decoding import decode
from twoitem.files.disk import read_bytes, replacing
from twoitem.files.scenario_file import read_scenario
from twoitem.files.table import ReadOptions
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import Progress, solve
from twoitem.solvers.plan import Plan, plan
from twoitem.solvers.policy import Method, Policy

_FORMATS = ("table", "csv", "json", "xlsx")


@dataclass(frozen=True)
class _Writer:
    """How one kind of result is written."""

    rows: Callable[[Iterable[Any]], export.Rows]
    record: Callable[[Any], dict[str, Any]]
    lines: Callable[[Any], Iterable[str]]


_POLICIES = _Writer(export.policy_rows, export.policy_record, policy_lines)
_PLANS = _Writer(export.plan_rows, export.plan_record, plan_lines)


@click.group()
@click.version_option(__version__, prog_name="twoitem")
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
def solve_command(
    files: tuple[str, ...], method: Method, form: str | None, output: str | None, decimal: Any, encoding: str | None
) -> None:
    """Solve scenario files (JSON) and batch tables (CSV or XLSX).

    Good scenarios beside a bad one are still solved, and the exit status is then 1.
    """
    form = _checked_format(files, form, output)

    def solved(source: Scenario | Batch, progress: Progress) -> Iterator[Policy]:
        if isinstance(source, Batch) and form == "xlsx":
            export.check_sheet_size(source.row_count)
        shelves = EmptyShelves()
        for policy in source.solve(method, progress) if isinstance(source, Batch) else [solve(source, method)]:
            shelves.add(policy)
            yield policy
        _tell("Note", [] if form == "table" else shelves.notes())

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

    def planned(source: Scenario | Batch, progress: Progress) -> Iterator[Plan]:
        plans = (
            source.plan(changes, progress)
            if isinstance(source, Batch)
            else [plan(source.replace(changes), progress=progress)]
        )
        for each in plans:
            _tell("Note", [f"{each.scenario.name or 'Scenario'}: {note}" for note in each.notes])
            yield each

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


def _tell(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        click.echo(_printable(f"{kind}: {reword_options(message, as_flags=True)}"), err=True)


def _run(
    files: tuple[str, ...],
    work: Callable[..., Iterator[Any]],
    options: ReadOptions,
    writer: _Writer,
    form: str,
    output: str | None,
) -> None:
    """Results are written as they come, so that no batch is ever held whole."""
    failed = False

    def results() -> Iterator[Any]:
        nonlocal failed
        for file in files:
            try:
                with _progress() as progress:
                    source, notes = _read(file, options, planning=writer is _PLANS)
                    yield from work(source, progress)
                _tell("Note", notes)
                errors = [f"{file}: {fault}" for fault in source.faults] if isinstance(source, Batch) else []
            except ScenarioError as error:
                errors = str(ScenarioError(error.problems, file)).split("\n")
            except TwoItemError as error:
                errors = str(error).split("\n")
            _tell("Error", errors)
            failed |= bool(errors)

    try:
        with _rare_collections():
            found = results()
            if (first := next(found, None)) is not None:
                with replacing(output) if output else _standard_output() as file:
                    _write(chain([first], found), writer, form, file, for_excel=bool(output))
    except TwoItemError as error:
        raise click.ClickException(str(error)) from None
    except MemoryError:
        raise click.ClickException("There is not enough memory. Split the file, or close other programs.") from None
    sys.exit(int(failed))


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    """Held back until the end, or the progress bar would tear the results on a terminal."""
    with tempfile.SpooledTemporaryFile(1 << 24) as held:
        yield cast(BinaryIO, held)
        held.seek(0)
        shutil.copyfileobj(held, sys.stdout.buffer)
        sys.stdout.flush()


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A batch makes millions of objects with no cycles, which the collector would scan again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _read(file: str, options: ReadOptions, planning: bool) -> tuple[Scenario | Batch, list[str]]:
    data = read_bytes(file)
    if _is_json(file, data):
        return read_scenario(data, file, options.encoding)
    batch = read_batch(data, file, options, planning=planning)
    return batch, batch.notes


def _is_json(file: str, data: bytes) -> bool:
    ending = Path(file).suffix.lower()
    if ending in (".json", ".csv", ".tsv", ".xlsx", ".xls") or data.startswith(b"PK"):
        return ending == ".json"
    return decode(data, file)[0].lstrip().startswith("{")


@contextmanager
def _progress() -> Iterator[Progress]:
    console = Console(stderr=True)
    with rich.progress.Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Working", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _write(results: Iterable[Any], writer: _Writer, form: str, file: BinaryIO, for_excel: bool) -> None:
    if form == "xlsx":
        export.write_xlsx(writer.rows(results), file)
    elif form == "csv":
        (export.write_csv_for_excel if for_excel else export.write_csv)(writer.rows(results), file)
    elif form == "json":
        export.write_json(map(writer.record, results), file)
    else:
        for number, result in enumerate(results):
            lines = map(_printable, writer.lines(result))
            file.write(("\n" if number else "").encode() + "\n".join(lines).encode())


def _printable(line: str) -> str:
    """Users' text must not steer the terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)
