"""`wavesym verify`."""

from __future__ import annotations

import click

from wavesym.cli.arguments import find_as_it_is, near_option
from wavesym.cli.console import folded
from wavesym.verify import certify


@click.command("verify")
@click.argument("subject", metavar="FILE|BANK")
@near_option
def command(subject: str, near: str | None) -> None:
    """Run every exact check on a basis table or a bank.

    The exit status is 1 if a check fails. Of a family in a parameter, the identities are proved
    for all values, and the interval is given in which every member is valid.

    \b
    Example:
      wavesym verify cdf4.6
    """
    certificate = certify(find_as_it_is(subject), near=near)
    click.echo(folded(str(certificate)))
    certificate.require()
