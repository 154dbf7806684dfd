"""`wavesym export`."""

from __future__ import annotations

import click

from wavesym.cli.arguments import emit, find_as_it_is, output_option
from wavesym.tables import export
from wavesym.tables.store.convention import NORMALISATIONS
from wavesym.tables.writing import FORMATS, MATRICES


@click.command("export", short_help="Write a bank or a basis for a paper or a program.")
@click.argument("subject", metavar="FILE|BANK")
@click.option(
    "--format",
    "kind",
    type=click.Choice(FORMATS, case_sensitive=False),
    required=True,
    help="pywt holds the interior filters only; mtx is Matrix Market.",
)
@click.option(
    "--digits",
    type=int,
    metavar="N",
    help="Correctly rounded decimals of N significant digits.  [default: exact where possible]",
)
@click.option(
    "--normalisation",
    "--normalization",
    type=click.Choice(list(NORMALISATIONS)),
    help="The sum of a scalar mask.  [default: 1; sqrt2 for pywt and --orthonormal]",
)
@click.option("--orthonormal", is_flag=True, help="Give an orthogonal basis's functions norm 1.")
@click.option(
    "--prefix", metavar="NAME", help="c, matlab: names the variables.  [default: wavesym]"
)
@click.option(
    "--size", type=int, metavar="N", help="json, c, matlab: wavesym.signal's filters for N samples."
)
@click.option(
    "--level",
    "--levels",
    type=int,
    metavar="J",
    help="mtx: the level, by default the coarsest. With --size: the number of levels.",
)
@click.option(
    "--matrix", type=click.Choice(MATRICES), help="mtx: AB is A_j above B_j.  [default: AB]"
)
@click.option("--at", metavar="t=VALUE", help="Of a family in a parameter, take this member.")
@output_option
def command(
    subject: str,
    kind: str,
    digits: int | None,
    normalisation: str | None,
    orthonormal: bool,
    prefix: str | None,
    size: int | None,
    level: int | None,
    matrix: str | None,
    at: str | None,
    output: str | None,
) -> None:
    """Write a bank or a basis for a paper or a program, with its convention stated.

    A bank is completed first. Only json and csv, with no option, read back whole.

    \b
    Examples:
      wavesym export hmw2019 --format latex -o basis.tex
      wavesym export db2 --format c --normalisation sqrt2 --digits 30
      wavesym export family.json --at t=7/10 --format matlab
      wavesym export db4 --format c --size 1001 --levels 4
    """
    text = export(
        find_as_it_is(subject),
        kind,
        digits=digits,
        normalisation=normalisation,
        orthonormal=orthonormal,
        prefix=prefix,
        level=level,
        matrix=matrix,
        at=at,
        size=size,
    )
    emit(text, output)
