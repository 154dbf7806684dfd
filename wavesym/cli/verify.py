"""`wavesym verify`."""

from __future__ import annotations

import click

from wavesym.cli.arguments import find_as_it_is
from wavesym.cli.console import folded
from wavesym.verify import certify


@click.command("verify")
@click.argument("subject", metavar="FILE|BANK")
def command(subject: str) -> None:
    """Run every exact check on a basis table or a bank.

    The exit status is 1 if a check fails.

    \b
    Example:
      wavesym verify cdf4.6
    """
    certificate = certify(find_as_it_is(subject))
    click.echo(folded(str(certificate)))
    certificate.require()
