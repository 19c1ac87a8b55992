"""``twoitem solve`` finds the best single order for scenario files and batch tables."""

from collections.abc import Iterator
from typing import Any

import click

from twoitem.analysis.batch_warnings import BatchWarnings
from twoitem.analysis.explain import stock_effect_note
from twoitem.analysis.stockouts import CheckedPolicy
from twoitem.cli.console import tell
from twoitem.cli.file_runner import FileCommand, checked_format, file_options, run_files
from twoitem.files import export
from twoitem.files.batch.reading import Batch
from twoitem.files.table import ReadOptions
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Method
from twoitem.views.terminal import policy_lines

_SOLVE = FileCommand(export.checked_rows, export.policy_record, policy_lines)


@click.command("solve")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--method", type=click.Choice(["exact", "paper"]), default="exact", show_default=True,
              help="The true optimum, or what the paper's procedure chooses.")  # fmt: skip
@file_options
def solve_command(files: tuple[str, ...], method: Method, form: str | None, output: str | None, **options: Any) -> None:
    """Solve scenario files (JSON) and batch tables (CSV or XLSX).

    Good scenarios beside a bad one are still solved, and the exit status is then 1.
    """
    form = checked_format(files, form, output)
    effect_note = ""

    def solved(source: Scenario | Batch, progress: Progress) -> Iterator[CheckedPolicy]:
        nonlocal effect_note
        if isinstance(source, Batch) and form == "xlsx":
            export.check_sheet_size(source.row_count)
        warnings = BatchWarnings()
        policies = source.solve(method, progress) if isinstance(source, Batch) else [solve(source, method)]
        for checked in warnings.check(policies, find_in_stock=form == "table"):
            if not effect_note and (effect_note := stock_effect_note(checked.policy.scenario, "use twoitem price")):
                tell("Note", [effect_note])
            yield checked
        tell("Note", [] if form == "table" else warnings.notes())

    run_files(files, solved, ReadOptions(**options), _SOLVE, form, output)
