"""All commands share these: the output, messages and progress, and the flags for an ambiguous table."""

import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

import click
import rich.progress
from rich.console import Console

from twoitem.errors import reword_options
from twoitem.files.columns import ColumnsError
from twoitem.files.disk import replacing
from twoitem.progress import Progress

decimal_option = click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles numbers such as 1,234.")
encoding_option = click.option("--encoding", help="The encoding of files that are not Unicode, such as cp1250.")


def column_choices(
    _context: click.Context, _flag: click.Parameter, given: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    if wrong := [each for each in given if "=" not in each]:
        raise click.BadParameter(f"{wrong[0]!r} has no =. Write a column and its header, as in demand=Demande.")
    return tuple((name.strip(), header.strip()) for name, _, header in (each.partition("=") for each in given))


column_option = click.option(
    "--column", "columns", multiple=True, metavar="NAME=HEADER", callback=column_choices,
    help='Which header is which column, as in demand=Demande or "demand (per week)=Demande". Repeat it for each.',
)  # fmt: skip


def column_example(error: ColumnsError, flag: str = "--column") -> str:
    """Show the flag for the first column in question."""
    column = error.columns[0]
    if (header := error.matching.header_of(column)) and column not in error.matching.tied:
        return f'Write {flag} "{column} (UNIT)={header}".'
    return f"Write {flag} {column}=HEADER, or {flag} {column}= if an optional column is not in the file."


def refuse_overwriting(files: Iterable[str], output: str | None) -> None:
    existing = filter(os.path.exists, files)
    if output and os.path.isfile(output) and any(os.path.samefile(file, output) for file in existing):
        raise click.UsageError(f"{output} is one of the input files. Choose another --output.")


@contextmanager
def writing(output: str | None) -> Iterator[BinaryIO]:
    """Open the ``--output`` file, or else standard output. That is held back until the progress bar has gone."""
    if output:
        with replacing(output) as file:
            yield file
        return
    if sys.stdout is None:
        raise OSError(errno.EBADF, "it is closed")
    with tempfile.SpooledTemporaryFile(1 << 24) as held:
        yield cast(BinaryIO, held)
        held.seek(0)
        shutil.copyfileobj(held, sys.stdout.buffer)
        sys.stdout.flush()


def tell(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        click.echo(printable(f"{kind}: {reword_options(message, as_flags=True)}"), err=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    console = Console(stderr=True)
    with rich.progress.Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Working", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def printable(line: str) -> str:
    """Replace control characters with spaces, so that a name in a file cannot send commands to the terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)
