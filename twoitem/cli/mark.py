"""``twoitem mark`` gives each student of a class list a score and feedback."""

from typing import Any

import click

from twoitem.cli import console
from twoitem.cli.file_runner import FileCommand, checked_format, output_options, write_results
from twoitem.cli.homework import errors_as_messages, kind_option, secret_option
from twoitem.files.table import ReadOptions
from twoitem.teaching.homework.api import answers_from, class_list_from
from twoitem.teaching.homework.class_marks import mark_class


@click.command("mark")
@click.argument("answers")
@click.option("--students", required=True, metavar="FILE", help="The class list that made the sheets.")
@kind_option
@secret_option
@output_options
@console.column_option
@console.encoding_option
def mark_command(
    answers: str, students: str, kind: str, secret: str, form: str | None, output: str | None, **options: Any
) -> None:
    """Mark a class's answers (CSV or XLSX) to twoitem homework."""
    form, reading = checked_format((answers, students), form, output), ReadOptions(**options)
    with errors_as_messages():
        class_list = class_list_from(students, reading)
        with console.progress_bar() as progress:
            marks = mark_class(class_list, answers_from(answers, reading, class_list), kind, secret, progress)
        header, *rows = marks.rows
        command = FileCommand(
            rows=lambda students: [header, *students],
            record=lambda row: dict(zip(header, row, strict=True)),
            lines=lambda row: [f"{row[0]}: {row[header.index('score')]} of 2", f"  {row[-1]}", ""],
        )
        with console.writing(output) as file:
            write_results(rows, command, form, file, for_excel=bool(output))
    console.tell("Note", [*class_list.notes, *marks.notes, marks.summary])
