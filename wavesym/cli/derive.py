"""`wavesym derive`."""

from __future__ import annotations

import click

from wavesym.cli.arguments import emit, find_bank, output_option
from wavesym.derivation import derive, preset
from wavesym.derivation.derive import NORMS
from wavesym.tables import json_format
from wavesym.verify import certify

_BC = "free, dirichlet, neumann, clamped, or the derivatives that vanish, such as 0,2"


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
    output: str | None,
) -> None:
    """Derive and certify a wavelet basis on the interval.

    BANK is a catalogue name or a file. With no -o, the refinement equations are printed.

    \b
    Example:
      wavesym derive cdf3.5 --left dirichlet --right neumann --norm H1 -o basis.json
    """
    if preset_name is not None:
        if any(option is not None for option in (bank, bc, left, right, norm, orthogonal)):
            raise click.UsageError("a preset takes only --coarsest, --length and -o")
        basis = preset(preset_name, coarsest=coarsest, length=length)
    elif bank is None:
        raise click.UsageError("name a BANK or a --preset (wavesym list shows both)")
    else:
        basis = derive(
            find_bank(bank),
            "free" if bc is None else bc,
            left=left,
            right=right,
            norm=norm,
            coarsest=coarsest,
            length=length,
            orthogonal=orthogonal,
        )
    certificate = certify(basis)
    if output is None:
        click.echo(f"{basis}\n\n{certificate.summary()}")
    else:
        click.echo(f"Wavelet {basis.title}. {certificate.verdict}.", err=True)
        emit(json_format.write(basis), output)
