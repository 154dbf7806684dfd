"""`wavesym derive`."""

from __future__ import annotations

from typing import Any

import click

from wavesym.cli.arguments import emit_table, find_bank, near_option, output_option
from wavesym.cli.console import digits_option, exact_option, folded, shown
from wavesym.derivation import derive, preset
from wavesym.derivation.derive import NORMS, norm_derivative
from wavesym.derivation.estimates import estimate, poor_estimate
from wavesym.derivation.presets import PRESETS
from wavesym.exact import RationalFunctions
from wavesym.interval import Basis
from wavesym.verify import certify

_BC = "free, dirichlet, neumann, clamped, robin:ALPHA, or the derivatives that vanish, such as 0,2"


@click.command("derive")
@click.argument("bank", required=False)
@click.option("--preset", "preset_name", metavar="NAME", help="A named basis (wavesym list).")
@click.option("--bc", metavar="BC", help=f"Both ends: {_BC}.  [default: free]")
@click.option("--left", metavar="BC", help="The left end alone.")
@click.option("--right", metavar="BC", help="The right end alone.")
@click.option(
    "--norm",
    type=click.Choice(NORMS, case_sensitive=False),
    metavar="L2|H1|H2",
    help="The norm in which the basis is well conditioned.",
)
@click.option("--coarsest", type=int, metavar="J", help="The coarsest level.  [default: J_0]")
@click.option("--length", type=int, default=1, metavar="N", help="The interval is [0, N].")
@click.option(
    "--orthogonal/--no-orthogonal",
    default=None,
    help="Demand or decline an orthogonal basis.  [default: where there is one]",
)
@near_option
@click.option(
    "--stabilize",
    "--stabilise",
    "stabilize",
    is_flag=True,
    help="Widen the boundary wavelets until the ends are conditioned like the interior.",
)
@click.option(
    "--moments",
    metavar="all|complementary|N",
    help="The vanishing moments that the boundary wavelets keep: all, all but degree d where "
    "derivative d vanishes, or the first N.  [default: all]",
)
@click.option(
    "--optimize",
    is_flag=True,
    help="Search for the least condition number in --norm, or else in L2 and H1 together.",
)
@click.option(
    "--width",
    type=int,
    metavar="W",
    help="With --optimize: the boundary wavelets lie within W cells of their end.",
)
@click.option(
    "--denominator",
    type=int,
    metavar="Q",
    help="With --optimize: the largest denominator of a chosen coefficient.  [default: 1024]",
)
@click.option("--seed", type=int, metavar="S", help="With --optimize: the seed.  [default: 0]")
@digits_option
@exact_option
@output_option
def command(
    bank: str | None,
    preset_name: str | None,
    bc: str | None,
    left: str | None,
    right: str | None,
    norm: str | None,
    coarsest: int | None,
    length: int,
    orthogonal: bool | None,
    near: str | None,
    stabilize: bool,
    moments: str | None,
    optimize: bool,
    digits: int | None,
    exact: bool,
    output: str | None,
    **search: int | None,
) -> None:
    """Derive and certify a wavelet basis on the interval.

    BANK is a catalogue name or a file. With no -o, the refinement equations are printed.
    --optimize also prints the condition numbers before and after its search.

    \b
    Examples:
      wavesym derive cdf3.5 --left dirichlet --right neumann --norm H1 -o basis.json
      wavesym derive cdf2.8 --bc dirichlet --stabilize --moments complementary -o basis.json
      wavesym derive cdf2.2 --bc dirichlet --optimize -o basis.json
      wavesym derive sym8 --digits 50 -o basis.json
      wavesym derive family.json --near t=3/5 -o basis.json
    """
    options: dict[str, Any] = {name: value for name, value in search.items() if value is not None}
    if options and not optimize:
        raise click.UsageError(f"--{next(iter(options))} needs --optimize")
    if near is not None:
        if optimize:
            raise click.UsageError("--optimize needs numbers, so it does not go with --near")
        options["near"] = near
    if digits is not None:
        if optimize:
            raise click.UsageError("--optimize needs an exact bank: use --stabilize with --digits")
        options["digits"] = digits
    report = None
    if preset_name is not None:
        given = bank, bc, left, right, norm, orthogonal, near, moments, digits
        if optimize or stabilize or any(x is not None for x in given):
            raise click.UsageError("a preset takes only --coarsest, --length and -o")
        basis = preset(preset_name, coarsest=coarsest, length=length)
        if origin := PRESETS[preset_name].command:
            click.echo(f"The choices of {preset_name} were found by: {origin}", err=True)
    elif bank is None:
        raise click.UsageError("name a BANK or a --preset (wavesym list shows both)")
    else:
        options |= {"bank": find_bank(bank), "bc": "free" if bc is None else bc}
        options |= {"left": left, "right": right, "norm": norm, "orthogonal": orthogonal}
        options |= {"coarsest": coarsest, "length": length}
        options |= {} if moments is None else {"moments": moments}
        options |= {"stabilize": True} if stabilize and not optimize else {}
        basis, report = _optimized(options) if optimize else (derive(**options), None)
        if not optimize:
            _tell_conditioning(basis, norm, stabilize)
    certificate = certify(basis)
    if output is None:
        text = shown(basis, certificate.summary(), exact=exact, digits=digits)
        click.echo(text + "\n" * bool(report))
    else:
        click.echo(f"Wavelet {basis.title}. {certificate.verdict}.", err=True)
        emit_table(basis, output)
    if report:
        click.echo(report, err=output == "-")


def _tell_conditioning(basis: Basis, norm: str | None, is_stabilized: bool) -> None:
    """Give the figures of a stabilized basis, and of any other that has poor ends."""
    derivative = norm_derivative(basis.bank, norm)
    what = f"the condition number in {f'H{derivative}' if derivative else 'L2'} is"
    if isinstance(domain := basis.domain, RationalFunctions):
        what = f"at {domain.name} = {domain.near}, {what}"
    if is_stabilized and not basis.has_robin_end:
        click.echo(folded(f"Stabilized: {what} {estimate(basis, derivative)}"), err=True)
    elif found := poor_estimate(basis, derivative):
        is_free = basis.has_dual or derivative == basis.bank.orthogonal_derivative
        advice = "; --stabilize lowers it" * is_free
        click.echo(folded(f"Note: {what} {found}{advice}"), err=True)


def _optimized(options: dict[str, Any]) -> tuple[Basis, str]:
    from wavesym.galerkin.search import optimize

    found = optimize(**options, progress=lambda line: click.echo(line, err=True))
    return found.basis, str(found)
