"""``python -m benchmarks [NAME...]`` prints Markdown tables, and exits with 1 if a target is missed."""

import sys

import click

from benchmarks.batch import batch
from benchmarks.classroom import classroom
from benchmarks.forecast import forecast
from benchmarks.latency import drag, latency
from benchmarks.ordering import order_speed, ordering
from benchmarks.planning import planning
from benchmarks.prices import prices
from benchmarks.risk import risk
from benchmarks.sales import sales
from benchmarks.solver import items, misses, speed

_OF_THE_MODEL = (speed, misses, items, batch, prices)
_OF_THE_SHOP = (sales, forecast, planning, ordering, risk, order_speed)
_OF_THE_DASHBOARD = (latency, drag, classroom)
BENCHMARKS = {each.__name__: each for each in (*_OF_THE_MODEL, *_OF_THE_SHOP, *_OF_THE_DASHBOARD)}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
def main(names: tuple[str, ...]) -> None:
    missed = False
    for name in names or BENCHMARKS:
        click.echo(f"\n## {name}\n\n| work | measured | target | |\n|---|---|---|---|")
        for row in BENCHMARKS[name]():
            click.echo(row)
            missed |= row.met is not None and not row.met
    sys.exit(missed)


main()
