"""The paper's three equations."""

from __future__ import annotations

from functools import partial
from typing import Any

import click

from wavesym import galerkin
from wavesym.cli.solve.request import (
    Request,
    end_options,
    level_option,
    request_options,
    source_option,
)

_end_options = end_options(
    "free, dirichlet, neumann, clamped, or the derivatives that are given, such as 0,2",
    "The data there, by ascending derivative, such as 1,0.",
)


@click.command(short_help="-u'' - k^2 u = f, with a radiation condition at 1.")
@click.option("--k", required=True, metavar="K", help="The wave number, such as 2e4 or 50+2*I.")
@source_option
@level_option
@click.option(
    "--waves",
    default="auto",
    metavar="auto|none|POINTS",
    help="The inner points of the special waves' partition.  [default: auto, at the jumps of f]",
)
@click.option(
    "--radiation",
    type=click.Choice(["natural", "modified"]),
    default="natural",
    help="Impose the condition at 1 weakly, or as the paper does.  [default: natural]",
)
@click.option("--left-values", metavar="NUMBER", help="u(0).  [default: 0]")
@click.option("--right-values", metavar="NUMBER", help="u'(1) - i k u(1).  [default: 0]")
@click.option(
    "--incoming", metavar="A", help="The wave A exp(-ik (x - 1)) comes in from the right."
)
@request_options
def helmholtz(k: str, **options: Any) -> None:
    """-u'' - k^2 u = f, by default with u(0) = 0 and u'(1) = i k u(1).

    A positive imaginary part of k damps the waves.

    \b
    Example:
      wavesym solve helmholtz --k 20000 --source "chi(3/16, 5/16)" --level 4 --at 1/4,1
    """
    Request.run(partial(galerkin.solve_helmholtz, k), options)


@click.command()
@source_option
@level_option
@_end_options
@request_options
def biharmonic(**options: Any) -> None:
    """u'''' = f, by default with clamped ends.

    In the default basis the matrix is the identity, and nothing is solved.

    \b
    Example:
      wavesym solve biharmonic --source 1 --level 4 --right free --at 1
    """
    Request.run(galerkin.solve_biharmonic, _with_both_ends(options))


@click.command()
@click.option("--order", type=int, required=True, metavar="M", help="The m of u^(2m).")
@click.option("--alpha", required=True, metavar="A", help="A real number, such as -4 or pi^2/2.")
@source_option
@level_option
@_end_options
@request_options
def model(order: int, alpha: str, **options: Any) -> None:
    """u^(2m) + alpha u = f, with m conditions at each end.

    By default the derivatives below m vanish, or those of --basis. Where fewer are named, the
    natural conditions fill up: for m = 2, dirichlet is 0,2 and free is 2,3.

    \b
    Example:
      wavesym solve model --order 1 --alpha -4 --source "exp(x)" --level 8 --right neumann
    """
    Request.run(partial(galerkin.solve_model, order, alpha), _with_both_ends(options))


def _with_both_ends(options: dict[str, Any]) -> dict[str, Any]:
    both = options.pop("bc")
    return options | {name: both for name in ("left", "right") if options[name] is None}
