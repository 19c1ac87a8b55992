"""``twoitem solve`` and ``twoitem plan``: scenario files and batch tables in, results out."""

import gc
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

from twoitem.analysis.stockouts import StockoutCounter
from twoitem.cli.console import decimal_option, encoding_option, printable, progress_bar, refuse_overwriting, tell
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files import export
from twoitem.files.batch import Batch, read_batch
from twoitem.files.decoding import decode
from twoitem.files.disk import read_bytes, replacing
from twoitem.files.scenario_file import read_scenario
from twoitem.files.table import ReadOptions
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.planning.order_plan import Plan, plan
from twoitem.progress import Progress
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Method, Policy
from twoitem.views.terminal import plan_lines, policy_lines

_FORMATS = ("table", "csv", "json", "xlsx")


@dataclass(frozen=True)
class _Writer:
    """How one kind of result is written."""

    rows: Callable[[Iterable[Any]], export.ValueRows]
    record: Callable[[Any], dict[str, Any]]
    lines: Callable[[Any], Iterable[str]]


_POLICIES = _Writer(export.policy_rows, export.policy_record, policy_lines)
_PLANS = _Writer(export.plan_rows, export.plan_record, plan_lines)


def _file_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.option("--format", "form", type=click.Choice(_FORMATS), help="[default: by --output's ending, or table]"),
        click.option("--output", metavar="PATH", help="Write here instead of to standard output."),
        decimal_option,
        encoding_option,
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command("solve")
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
        shelves = StockoutCounter()
        for policy in source.solve(method, progress) if isinstance(source, Batch) else [solve(source, method)]:
            shelves.add(policy)
            yield policy
        tell("Note", [] if form == "table" else shelves.notes())

    _run(files, solved, ReadOptions(encoding, decimal), _POLICIES, form, output)


@click.command("plan")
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
            tell("Note", [f"{each.scenario.name or 'Scenario'}: {note}" for note in each.notes])
            yield each

    _run(files, planned, ReadOptions(encoding, decimal), _PLANS, form, output)


def _checked_format(files: tuple[str, ...], form: str | None, output: str | None) -> str:
    ending = Path(output or "").suffix.lower().removeprefix(".")
    form = form or (ending if ending in _FORMATS else "table")
    if form == "xlsx" and not output:
        raise click.UsageError("A workbook cannot go to standard output. Add --output results.xlsx.")
    refuse_overwriting(files, output)
    return form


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
                with progress_bar() as progress:
                    source, notes = _read(file, options, planning=writer is _PLANS)
                    yield from work(source, progress)
                tell("Note", notes)
                errors = [f"{file}: {fault}" for fault in source.faults] if isinstance(source, Batch) else []
            except ScenarioError as error:
                errors = str(ScenarioError(error.problems, file)).split("\n")
            except TwoItemError as error:
                errors = str(error).split("\n")
            tell("Error", errors)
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


def _write(results: Iterable[Any], writer: _Writer, form: str, file: BinaryIO, for_excel: bool) -> None:
    if form == "xlsx":
        export.write_xlsx(writer.rows(results), file)
    elif form == "csv":
        (export.write_csv_for_excel if for_excel else export.write_csv)(writer.rows(results), file)
    elif form == "json":
        export.write_json(map(writer.record, results), file)
    else:
        for number, result in enumerate(results):
            lines = map(printable, writer.lines(result))
            file.write(("\n" if number else "").encode() + "\n".join(lines).encode())
