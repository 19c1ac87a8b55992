"""``twoitem price`` finds the most profitable prices for scenario files and batch tables."""

from collections.abc import Iterable
from typing import Any

import click

from twoitem.cli.console import tell
from twoitem.cli.file_runner import FileCommand, checked_format, file_options, run_files
from twoitem.files import export
from twoitem.files.batch.columns import PRICE_INPUTS
from twoitem.files.batch.reading import Batch
from twoitem.files.table import ReadOptions
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.prices.api import price
from twoitem.solvers.prices.result import Pricing
from twoitem.views.terminal import pricing_lines

_PRICE = FileCommand(export.pricing_rows, export.pricing_record, pricing_lines, needs=PRICE_INPUTS)


def _price_one(scenario: Scenario, _progress: Progress | None) -> Pricing:
    best = price(scenario)
    tell("Note", [f"{scenario.name or 'Scenario'}: {note}" for note in best.notes])
    return best


@click.command("price")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@file_options
def price_command(files: tuple[str, ...], form: str | None, output: str | None, **options: Any) -> None:
    """Find the most profitable prices, for scenario files (JSON) and batch tables (CSV or XLSX).

    Every item needs today's price, and an elasticity if its price may change. All items share one period.
    Good scenarios beside a bad one are still priced, and the exit status is then 1.
    """
    form = checked_format(files, form, output)

    def priced(source: Scenario | Batch, progress: Progress) -> Iterable[Pricing]:
        if not isinstance(source, Batch):
            return [_price_one(source, progress)]
        if form == "xlsx":
            export.check_sheet_size(source.row_count)
        return source.map(_price_one, progress)

    run_files(files, priced, ReadOptions(**options), _PRICE, form, output)
