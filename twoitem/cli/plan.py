"""``twoitem plan`` finds every delivery over a horizon for scenario files and batch tables."""

from collections.abc import Iterable
from typing import Any

import click

from twoitem.cli.console import tell
from twoitem.cli.file_runner import FileCommand, checked_format, file_options, run_files
from twoitem.files.batch import Batch
from twoitem.files.table import ReadOptions
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.planning.order_plan import Plan, plan, plan_record, plan_rows
from twoitem.progress import Progress
from twoitem.views.terminal import plan_lines

_PLAN = FileCommand(plan_rows, plan_record, plan_lines, planning=True)


@click.command("plan")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--horizon", type=float, help="How long to plan for, in each scenario's time unit. Overrides the file's.")
@file_options
def plan_command(
    files: tuple[str, ...], horizon: float | None, form: str | None, output: str | None, **options: Any
) -> None:
    """Plan every delivery over a horizon, for scenario files and batch tables.

    Good scenarios beside a bad one are still planned, and the exit status is then 1.
    """
    form = checked_format(files, form, output)
    if horizon is not None and not FIELDS["horizon"].accepts(horizon):
        raise click.BadParameter(FIELDS["horizon"].complaint(horizon), param_hint="--horizon")

    def plan_one(scenario: Scenario, progress: Progress | None) -> Plan:
        found = plan(scenario.replace({"plan.horizon": horizon} if horizon else {}), progress=progress)
        tell("Note", [f"{scenario.name or 'Scenario'}: {note}" for note in found.notes])
        return found

    def planned(source: Scenario | Batch, progress: Progress) -> Iterable[Plan]:
        return source.map(plan_one, progress) if isinstance(source, Batch) else [plan_one(source, progress)]

    run_files(files, planned, ReadOptions(**options), _PLAN, form, output)
