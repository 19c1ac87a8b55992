"""What the commands share: messages and progress on standard error, and the flags that settle a table."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click
import rich.progress
from rich.console import Console

from twoitem.errors import reword_options
from twoitem.progress import Progress

decimal_option = click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles numbers such as 1,234.")
encoding_option = click.option("--encoding", help="The encoding of files that are not Unicode, such as cp1250.")


def refuse_overwriting(files: Iterable[str], output: str | None) -> None:
    if (
        output
        and os.path.isfile(output)
        and any(os.path.exists(file) and os.path.samefile(file, output) for file in files)
    ):
        raise click.UsageError(f"{output} is one of the input files. Choose another --output.")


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
    """Users' text must not steer the terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)
