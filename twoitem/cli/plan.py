"""``twoitem plan`` finds every delivery over a horizon for scenario files and batch tables."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import click

from twoitem.cli.console import tell
from twoitem.cli.file_runner import FileCommand, checked_format, file_options, run_files
from twoitem.files.batch.columns import PLAN_INPUTS
from twoitem.files.batch.reading import Batch
from twoitem.files.table import ReadOptions
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.shop.plan import plan_sentences
from twoitem.shop.plan.forecast_dates import starting_on
from twoitem.shop.plan.order_plan import Plan, plan, plan_record, plan_rows
from twoitem.shop.views.plan_figures import delivery_rows
from twoitem.text import aligned


def plan_lines(found: Plan) -> Iterator[str]:
    yield f"{found.scenario.name or 'Scenario'}: order plan"
    yield f"  {plan_sentences.how_often(found)}"
    yield from aligned(delivery_rows(found, range(len(found.scenario.items))))
    fixed = found.cheapest_fixed_schedule()
    comparison = plan_sentences.comparison(found, fixed)
    if plan_sentences.is_cheaper(fixed, found) and not found.fixed_schedule:
        comparison += " Take it with --fixed-interval."
    sentences = plan_sentences.costs(found), plan_sentences.waste(found), comparison, plan_sentences.rounding(found)
    yield from (f"  {words}" for words in sentences if words)
    yield ""


_PLAN = FileCommand(plan_rows, plan_record, plan_lines, needs=PLAN_INPUTS)


@click.command("plan")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--horizon", type=float, help="How long to plan for, in each scenario's time unit. Overrides the file's.")
@click.option(
    "--start", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Start on this day. A forecast keeps its dates."
)
@click.option("--fixed-interval", is_flag=True, help="Deliver at the fixed interval that costs least.")
@file_options
def plan_command(
    files: tuple[str, ...],
    horizon: float | None,
    start: datetime | None,
    fixed_interval: bool,
    form: str | None,
    output: str | None,
    **options: Any,
) -> None:
    """Find how often to order over a season, for scenario files and batch tables. For today's order, see order.

    Good scenarios beside a bad one are still planned, and the exit status is then 1.
    """
    form = checked_format(files, form, output)
    if horizon is not None and not FIELDS["horizon"].accepts(horizon):
        raise click.BadParameter(FIELDS["horizon"].complaint(horizon), param_hint="--horizon")

    def plan_one(scenario: Scenario, progress: Progress | None) -> Plan:
        flags = {"plan.horizon": horizon, "plan.fixed_interval": fixed_interval}
        scenario = scenario.replace({path: value for path, value in flags.items() if value})
        found = plan(starting_on(scenario, start.date()) if start else scenario, progress=progress)
        name = scenario.name or "Scenario"
        tell("Note", [f"{name}: {note}" for note in found.notes])
        if warning := plan_sentences.too_late(found):
            tell("Warning", [f"{name}: {warning} Move the start with --start."])
        return found

    def planned(source: Scenario | Batch, progress: Progress) -> Iterable[Plan]:
        return source.map(plan_one, progress) if isinstance(source, Batch) else [plan_one(source, progress)]

    run_files(files, planned, ReadOptions(**options), _PLAN, form, output)
