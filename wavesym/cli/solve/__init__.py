"""`wavesym solve`, with a subcommand for each kind of equation."""

import click

from wavesym.cli.solve.elliptic import eigen, elliptic
from wavesym.cli.solve.papers import biharmonic, helmholtz, model


@click.group("solve", commands=[elliptic, eigen, helmholtz, biharmonic, model])
def command() -> None:
    """Solve a differential equation by Galerkin's method.

    EXPR is in x, with + - * / ^ **, pi, I, sqrt, exp, log, abs, sin, cos, sinh, cosh, tanh, and
    chi(a, b) for the indicator of [a, b]. Any other number may be such an expression without x.

    \b
    Example:
      wavesym solve elliptic --diffusion "1 + x" --source 1 --level 6 --at 1/2
    """
