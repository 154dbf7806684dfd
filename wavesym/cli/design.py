"""`wavesym design`."""

from __future__ import annotations

import click

from wavesym import design
from wavesym.cli.arguments import emit_table, find_bank, output_option
from wavesym.cli.console import exact_option, shown
from wavesym.design.duals import chosen_member
from wavesym.exact import RationalFunctions, notation
from wavesym.filters import Bank
from wavesym.verify import analyze, certify


def _deliver(bank: Bank, exact: bool, output: str | None, *more: str) -> None:
    """The bank file goes to `output`, and the report wherever the file does not."""
    (certificate := certify(bank)).require()
    is_family = isinstance(bank.domain, RationalFunctions)
    report = [bank, certificate.summary()] if is_family else [analyze(bank)]
    click.echo(shown(*report, *more, exact=exact), err=output in (None, "-"))
    emit_table(bank, output)


@click.group("design")
def command() -> None:
    """Make a bank from a mask alone.

    MASK is a catalogue name or a file. With no -o, the bank file goes to standard output and the
    report to standard error.

    \b
    Example:
      wavesym design dual bspline4 --sum-rules 4 -o bank.json
    """


@command.command(
    "derivative-orthogonal", short_help="A wavelet with a block diagonal stiffness matrix."
)
@click.argument("mask")
@click.option("--order", type=int, required=True, metavar="M", help="The derivative, from 0 up.")
@exact_option
@output_option
def derivative_orthogonal(mask: str, order: int, exact: bool, output: str | None) -> None:
    """The shortest wavelet whose M-th derivatives are orthogonal across levels.

    \b
    Example:
      wavesym design derivative-orthogonal hermite3 --order 2 -o bank.json
    """
    _deliver(design.derivative_orthogonal(find_bank(mask), order), exact, output)


@command.command("dual", short_help="A dual that gives K vanishing moments.")
@click.argument("mask")
@click.option("--sum-rules", type=int, required=True, metavar="K", help="Those of the dual mask.")
@click.option("--parameter", metavar="NAME", help="Give a family of duals in this parameter.")
@exact_option
@output_option
def dual(mask: str, sum_rules: int, parameter: str | None, exact: bool, output: str | None) -> None:
    """A short dual in L2, which gives the wavelet K vanishing moments.

    \b
    Example:
      wavesym design dual hermite3 --sum-rules 4 -o bank.json
      wavesym design dual bspline2 --sum-rules 2 --parameter t -o family.json
    """
    source = find_bank(mask)
    bank = design.dual(source, sum_rules, parameter=parameter)
    if parameter is not None:
        _deliver(bank, exact, output)
        return
    family, values = chosen_member(source.a, sum_rules)
    chosen = ", ".join(f"t{n} = {notation.text(t)}" for n, t in enumerate(values, 1))
    more = [f"This is the member {chosen} of the family\n{family}"] if values else []
    _deliver(bank, exact, output, *more)
