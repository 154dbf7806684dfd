"""The `wavesym` command. Each subcommand is the `command` of one module, imported when used."""

from __future__ import annotations

import importlib
import sys
import warnings
from typing import Any

import click

from wavesym.cli.arguments import READING_OPTIONS
from wavesym.cli.console import guarded_output, showing_progress
from wavesym.errors import InputError, WavesymError, WavesymWarning

_MODULES = {
    "list": "catalogue",
    "analyze": "analyze",
    "derive": "derive",
    "verify": "verify",
    "export": "export",
    "integrals": "integrals",
    "design": "design",
    "transform": "transform",
    "lift": "lift",
    "cond": "cond",
    "solve": "solve",
    "plot": "plot",
    "reproduce": "reproduce",
}


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Note: {message}", err=True)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = importlib.import_module(
            f"wavesym.cli.{_MODULES[cmd_name]}"
        ).command
        for leaf in getattr(command, "commands", {"": command}).values():
            if any(p.name in ("bank", "subject", "mask") for p in leaf.params):
                leaf.params += [option for option in READING_OPTIONS if option not in leaf.params]
        return command

    def main(self, *arguments: Any, **options: Any) -> Any:
        with guarded_output():
            return super().main(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        """Turn warnings into notes, and errors into one line and an exit status."""
        try:
            with warnings.catch_warnings(), showing_progress():
                warnings.simplefilter("default", WavesymWarning)
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except WavesymError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            click.echo("Error: this machine has too little memory for the task", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(sys.modules["wavesym"].__version__, package_name="wavesym")
def main() -> None:
    """Exact, certified wavelets on an interval.

    The exit status is 0 when done, 1 when the mathematics says no, and 2 when the input cannot
    be read or is past a limit, or the output cannot be written.

    \b
    Example:
      wavesym derive cdf2.2 --bc dirichlet
    """
