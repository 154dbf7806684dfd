"""`wavesym plot`."""

from __future__ import annotations

import click

from wavesym.cli.arguments import basis_of, bc_option, find_subject, near_option
from wavesym.exact import RationalFunctions

_KINDS = ("generators", "functions", "elements", "sparsity", "condition", "parameter")


@click.command("plot")
@click.argument("subject", metavar="FILE|BANK")
@click.option(
    "--kind",
    type=click.Choice(_KINDS),
    default="generators",
    metavar="KIND",
    help="What to draw; see above.  [default: generators; parameter for a family]",
)
@click.option("--level", type=int, metavar="N", help="The finest mesh has width 2^-N.")
@click.option("--dual", is_flag=True, help="With --kind functions, draw the dual basis.")
@bc_option
@near_option
@click.option(
    "-o", "--output", required=True, metavar="PICTURE", help="A .png, .pdf, .svg, .eps or .jpg."
)
def command(
    subject: str,
    kind: str,
    level: int | None,
    dual: bool,
    bc: str | None,
    near: str | None,
    output: str,
) -> None:
    """Draw a bank or a basis. It needs matplotlib: pip install 'wavesym[plot]'.

    \b
    KIND is one of:
      generators  phi, psi and their duals; of a basis, its boundary functions too
      functions   the whole basis, a row for each level
      elements    phi and psi at three scales and shifts
      sparsity    the entries of the stiffness and the mass matrix
      condition   their condition numbers against the level
      parameter   of a family, smoothness and condition numbers against its parameter

    \b
    Example:
      wavesym plot cdf3.5 --bc dirichlet --kind functions -o basis.png
    """
    from wavesym import plot
    from wavesym.plot.figures import picture_format

    if dual and kind != "functions":
        raise click.UsageError("--dual goes with --kind functions")
    picture_format(output)
    found = find_subject(subject)
    if kind == "generators" and isinstance(found.domain, RationalFunctions):
        kind = "parameter"
    if level is not None and kind in ("generators", "elements"):
        raise click.UsageError(
            "--level goes with --kind functions, sparsity, condition or parameter"
        )
    if near is not None and kind != "parameter":
        raise click.UsageError("--near goes with a family, and --kind parameter")
    if kind == "parameter":
        figure = plot.parameter(found, level, near=near, bc=bc)
    elif isinstance(found.domain, RationalFunctions):
        raise found.domain.not_a_field()
    elif kind in ("generators", "elements"):
        draw = plot.generators if kind == "generators" else plot.elements
        figure = draw(found if bc is None else basis_of(found, bc))
    elif kind == "functions":
        figure = plot.functions(basis_of(found, bc), level, dual=dual)
    else:
        figure = (plot.sparsity if kind == "sparsity" else plot.condition)(
            basis_of(found, bc), level
        )
    plot.save(figure, output)
    click.echo(f"Wrote {output}", err=True)
