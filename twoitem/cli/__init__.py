"""The command line: ``twoitem solve``, ``price``, ``order``, ``plan``, ``fit``, ``homework``, ``mark`` and ``app``."""

import signal
import sys
from contextlib import suppress
from typing import Any

import click

from twoitem import __version__
from twoitem.cli.app import app_command
from twoitem.cli.homework import homework_command
from twoitem.cli.mark import mark_command
from twoitem.cli.price import price_command
from twoitem.cli.solve import solve_command


class _Commands(click.Group):
    """The shop's commands are added only when they are asked for, so that the others do not load the shop."""

    def _add_shop_commands(self) -> None:
        from twoitem.cli.fit import fit_command
        from twoitem.cli.order import order_command
        from twoitem.cli.plan import plan_command

        for command in (order_command, plan_command, fit_command):
            self.add_command(command)

    def list_commands(self, context: click.Context) -> list[str]:
        self._add_shop_commands()
        return super().list_commands(context)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name not in self.commands:
            self._add_shop_commands()
        return super().get_command(context, name)

    def main(self, *arguments: Any, **options: Any) -> Any:
        """End any command cleanly if it is terminated, or if standard output cannot be written."""
        # By default SIGTERM skips every ``finally``, which would leave temporary files behind.
        usual = signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
        try:
            return super().main(*arguments, **options)
        except OSError as error:  # A named file's error is a TwoItemError by now.
            with suppress(OSError, AttributeError):
                sys.stdout.close()  # Otherwise Python tries to write it again as it exits.
            sys.exit(f"Error: cannot write to standard output ({error.strerror}). Send it elsewhere, as with --output.")
        finally:
            signal.signal(signal.SIGTERM, usual)


@click.group(cls=_Commands, commands=[solve_command, price_command, homework_command, mark_command, app_command])
@click.version_option(__version__, prog_name="twoitem")
def main() -> None:
    """Selling periods, prices, today's order and order plans for deteriorating items bought in one order."""
