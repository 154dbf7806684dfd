"""`wavesym cond`."""

from __future__ import annotations

import json
from dataclasses import asdict

import click

from wavesym.cli.arguments import find_basis, json_option


@click.command("cond")
@click.argument("file")
@click.option("--level", type=int, required=True, metavar="N", help="The mesh width is 2^-N.")
@json_option
def command(file: str, level: int, as_json: bool) -> None:
    """Condition numbers of the mass and the stiffness matrix.

    FILE is a basis table or a preset. As in the paper, each function is scaled to norm 1 for the
    mass matrix, and its derivative for the stiffness matrix. The single-scale finite element basis
    of the same space stands beside it.

    \b
    Example:
      wavesym cond hmw2019 --level 11
    """
    from wavesym.galerkin.gram.condition import condition_numbers

    basis = find_basis(file)
    found = condition_numbers(basis, level)
    if as_json:
        click.echo(json.dumps({"level": level, **asdict(found)}, indent=2))
        return
    click.echo(f"Wavelet {basis.title}; level {level}, size {found.size}\n")
    rows = [
        ("", "wavelets", "single scale"),
        ("mass", _shown(found.mass), _shown(found.single_scale_mass)),
        ("stiffness", _shown(found.stiffness), _shown(found.single_scale_stiffness)),
    ]
    for name, wavelets, single in rows:
        click.echo(f"{name:<10}{wavelets:>12}{single:>14}")
    if found.stiffness is None:
        in_h1 = basis.phi.smoothness.exceeds(1)
        why = "is singular: the space holds the constants" if in_h1 else "needs phi in H1"
        click.echo(f"\nThe stiffness matrix {why}.")


def _shown(figure: float | None) -> str:
    return "none" if figure is None else f"{figure:#.6g}".removesuffix(".")
