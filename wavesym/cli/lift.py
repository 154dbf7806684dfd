"""`wavesym lift`."""

from __future__ import annotations

import json

import click

from wavesym.cli.arguments import emit, find_bank, json_option, output_option
from wavesym.cli.console import exact_option, shown
from wavesym.discrete.lifting import lift


@click.command("lift")
@click.argument("bank")
@click.option(
    "--digits",
    type=int,
    metavar="N",
    help="Decimals of N significant digits, computed in balls.  [default: exact where possible]",
)
@exact_option
@json_option
@output_option
def command(bank: str, digits: int | None, exact: bool, as_json: bool, output: str | None) -> None:
    """Factor a scalar bank into lifting steps, and check their product.

    Symmetric steps are preferred, and then small constants.

    \b
    Example:
      wavesym lift cdf9/7 --digits 16
    """
    lifting = lift(find_bank(bank), digits)
    if as_json:
        emit(json.dumps(lifting.document(), indent=1), output)
        return
    how = "in balls, which hold its taps" if lifting.digits else "exactly"
    text = shown(
        lifting, f"The product of the steps gives the bank {how}.", exact=exact or bool(output)
    )
    emit(text + "\n", output)
