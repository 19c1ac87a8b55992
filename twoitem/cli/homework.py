"""``twoitem homework`` writes a sheet for each student of a class list, with the key."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from twoitem.cli import console
from twoitem.errors import TwoItemError, option, reword_options
from twoitem.files.columns import ColumnsError
from twoitem.files.table import ReadOptions
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.teaching.homework.api import class_list_from

kind_option = click.option("--kind", required=True, metavar="KIND", help=f"One of: {', '.join(KINDS)}.")
secret_option = click.option("--secret", required=True, help="A few words that students cannot guess. Keep them.")


@contextmanager
def errors_as_messages() -> Iterator[None]:
    try:
        yield
    except TwoItemError as error:
        flags = [f'--column "{column}=HEADER"' for column in error.columns] if isinstance(error, ColumnsError) else []
        message = f"{error} Write {' '.join(flags)}." if flags else str(error)
        message = reword_options(message.replace(option("columns"), option("column")), as_flags=True)
        raise click.ClickException(console.printable(message)) from None


@click.command("homework")
@click.argument("students")
@kind_option
@secret_option
@click.option("--output", required=True, metavar="FILE.zip", help="The sheets, the key and a table for the answers.")
@console.column_option
@console.encoding_option
def homework_command(students: str, kind: str, secret: str, output: str, **options: Any) -> None:
    """Give each student of a class list (CSV or XLSX) a problem of their own."""
    from twoitem.views.teaching.homework_files import homework_zip  # Loads pandas and Plotly, as no other command does.

    console.refuse_overwriting([students], output)
    with errors_as_messages():
        class_list = class_list_from(students, ReadOptions(**options))
        with console.writing(output) as file, console.progress_bar() as progress:
            file.write(homework_zip(class_list, kind, secret, progress))
    keep = "To mark, you need the same kind and secret. Do not hand out the key."
    console.tell("Note", [*class_list.notes, f"{class_list.summary} {keep}"])
