"""``twoitem solve``, ``price`` and ``plan`` share this code, which reads each input file and writes the results."""

import gc
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import click

from twoitem.cli import console
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files import export
from twoitem.files.batch.reading import Batch, find_table
from twoitem.files.columns import ColumnsError
from twoitem.files.decoding import decode
from twoitem.files.disk import read_bytes
from twoitem.files.scenario_file import read_scenario
from twoitem.files.table import ReadOptions
from twoitem.model.scenario import Scenario

_FORMATS = ("table", "csv", "json", "xlsx")


@dataclass(frozen=True)
class FileCommand:
    """How a command writes its results: as CSV or XLSX ``rows``, as a JSON ``record``, or as ``lines`` of text.

    ``needs`` has the optional columns of a batch table that the command uses.
    """

    rows: Callable[[Iterable[Any]], export.ValueRows]
    record: Callable[[Any], dict[str, Any]]
    lines: Callable[[Any], Iterable[str]]
    needs: frozenset[str] = frozenset()


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    form = click.option(
        "--format", "form", type=click.Choice(_FORMATS), help="[default: by --output's ending, or table]"
    )
    output = click.option("--output", metavar="PATH", help="Write here instead of to standard output.")
    return form(output(command))


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags ``--format``, ``--output``, ``--column``, ``--decimal`` and ``--encoding`` to a command."""
    return output_options(console.column_option(console.decimal_option(console.encoding_option(command))))


def checked_format(files: tuple[str, ...], form: str | None, output: str | None) -> str:
    """Return the format to write. Raises ``click.UsageError`` if the output cannot be written as asked."""
    ending = Path(output or "").suffix.lower().removeprefix(".")
    form = form or (ending if ending in _FORMATS else "table")
    if form == "xlsx" and not output:
        raise click.UsageError("A workbook cannot go to standard output. Add --output results.xlsx.")
    console.refuse_overwriting(files, output)
    return form


def run_files(
    files: tuple[str, ...],
    work: Callable[..., Iterable[Any]],
    options: ReadOptions,
    command: FileCommand,
    form: str,
    output: str | None,
) -> None:
    """Call ``work`` on the scenario or batch in each file, and exit with the status 1 if any scenario failed.

    Results are written as they come, so that no batch is ever held whole.
    """
    failed = False

    def results() -> Iterator[Any]:
        nonlocal failed
        for file in files:
            try:
                with console.progress_bar() as progress:
                    source, notes = _read(file, options, command)
                    yield from work(source, progress)
                console.tell("Note", notes)
                errors = [f"{file}: {fault}" for fault in source.faults] if isinstance(source, Batch) else []
            except ScenarioError as error:
                errors = str(ScenarioError(error.problems, file)).split("\n")
            except ColumnsError as error:
                errors = [f"{error} {console.column_example(error)}"]
            except TwoItemError as error:
                errors = str(error).split("\n")
            console.tell("Error", errors)
            failed |= bool(errors)

    try:
        with _less_garbage_collection():
            found = results()
            if (first := next(found, None)) is not None:
                with console.writing(output) as file:
                    write_results(chain([first], found), command, form, file, for_excel=bool(output))
    except TwoItemError as error:
        raise click.ClickException(str(error)) from None
    except MemoryError:
        raise click.ClickException("There is not enough memory. Split the file, or close other programs.") from None
    sys.exit(int(failed))


@contextmanager
def _less_garbage_collection() -> Iterator[None]:
    """Collect garbage rarely. A batch makes millions of objects with no cycles, which would be scanned in vain."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _read(file: str, options: ReadOptions, command: FileCommand) -> tuple[Scenario | Batch, list[str]]:
    data = read_bytes(file)
    if _is_json(file, data):
        return read_scenario(data, file, options.encoding)
    table = find_table(data, file, options)
    del data  # Reading the rows is the peak of memory, and needs only the decoded text.
    return Batch(table, file, options, command.needs), table.notes


def _is_json(file: str, data: bytes) -> bool:
    ending = Path(file).suffix.lower()
    if ending in (".json", ".csv", ".tsv", ".xlsx", ".xls") or data.startswith(b"PK"):
        return ending == ".json"
    return decode(data, file).text.lstrip().startswith("{")


def write_results(results: Iterable[Any], command: FileCommand, form: str, file: BinaryIO, for_excel: bool) -> None:
    if form == "xlsx":
        export.write_xlsx(command.rows(results), file)
    elif form == "csv":
        (export.write_csv_for_excel if for_excel else export.write_csv)(command.rows(results), file)
    elif form == "json":
        export.write_json(map(command.record, results), file)
    else:
        for number, result in enumerate(results):
            lines = map(console.printable, command.lines(result))
            file.write(("\n" if number else "").encode() + "\n".join(lines).encode())
