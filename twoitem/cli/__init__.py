"""The command line: ``twoitem solve``, ``price``, ``order``, ``plan``, ``fit`` and ``app``."""

import click

from twoitem import __version__
from twoitem.cli.app import app_command
from twoitem.cli.fit import fit_command
from twoitem.cli.order import order_command
from twoitem.cli.plan import plan_command
from twoitem.cli.price import price_command
from twoitem.cli.solve import solve_command


@click.group(commands=[solve_command, price_command, order_command, plan_command, fit_command, app_command])
@click.version_option(__version__, prog_name="twoitem")
def main() -> None:
    """Selling periods, prices, today's order and order plans for deteriorating items bought in one order."""
