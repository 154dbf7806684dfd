"""`wavesym solve`."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from wavesym import galerkin
from wavesym.cli.arguments import find_basis, json_option

if TYPE_CHECKING:
    from wavesym.galerkin import Solution

Command = Callable[..., None]

_BC = "free, dirichlet, neumann, clamped, or the derivatives that are given, such as 0,2"
_VALUES = "The data there, by ascending derivative, such as 1,0.  [default: zeros]"


def _options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_problem_options = _options(
    click.option("--source", required=True, metavar="EXPR", help="The right-hand side f(x)."),
    click.option("--level", type=int, required=True, metavar="N", help="The mesh width is 2^-N."),
)
_end_options = _options(
    click.option("--bc", metavar="BC", help=f"Both ends: {_BC}."),
    click.option("--left", metavar="BC", help="At 0 alone."),
    click.option("--left-values", metavar="NUMBERS", help=_VALUES),
    click.option("--right", metavar="BC", help="At 1 alone."),
    click.option("--right-values", metavar="NUMBERS", help=_VALUES),
)
_request_options = _options(
    click.option("--basis", metavar="FILE|PRESET", help="A basis of splines on [0, 1]."),
    click.option("--at", metavar="POINTS", help="Print the solution there, such as 1/4,1/2."),
    click.option("--derivative", type=int, default=0, metavar="D", help="Print and save u^(D)."),
    click.option("--cond", is_flag=True, help="Give the condition number."),
    click.option("-o", "--output", metavar="FILE", help="Save the solution as CSV."),
    click.option("--samples", type=int, default=1025, metavar="N", help="Rows of that file."),
    click.option("--plot", metavar="PICTURE", help="Draw the solution, such as to u.png."),
    json_option,
)


@dataclass(frozen=True)
class _Request:
    """The options that every equation shares."""

    source: str
    level: int
    basis: str | None
    at: str | None
    derivative: int
    cond: bool
    output: str | None
    samples: int
    plot: str | None
    as_json: bool

    def run(self, solver: Callable[..., Solution], *arguments: Any, **options: Any) -> None:
        """Solve and report. What can be refused without solving is refused first."""
        from wavesym.galerkin.gram.assembly import checked_level, limit_size
        from wavesym.galerkin.sources.points import exact_points

        if self.derivative and self.at is None and self.output is None:
            raise click.UsageError("--derivative needs --at or -o")
        if self.output == "-":
            raise click.UsageError("-o takes a file, since the report goes to standard output")
        checked_level(self.level)
        if self.cond:
            limit_size(2**self.level)
        if self.plot is not None:
            from wavesym.plot.figures import picture_format

            picture_format(self.plot)
        points = () if self.at is None else exact_points(self.at)
        basis = None if self.basis is None else find_basis(self.basis)
        solution = solver(*arguments, self.source, self.level, basis=basis, **options)
        values = [complex(u) for u in solution(points, self.derivative)]
        report = _report(solution, values, self.cond)
        self._save(solution)
        if self.as_json:
            click.echo(json.dumps(report, indent=2))
            return
        name = f"u^({self.derivative})" if self.derivative > 3 else "u" + "'" * self.derivative
        typed = [text.strip() for text in (self.at or "").split(",")]
        shown = [(f"{name}({x})", _number(u)) for x, u in zip(typed, values, strict=False)]
        for label, text in _lines(solution, report) + shown:
            click.echo(f"{label:<18} {text}")

    def _save(self, solution: Solution) -> None:
        if self.output is not None:
            solution.save_csv(self.output, self.samples, self.derivative)
            click.echo(f"Wrote {self.output}", err=True)
        if self.plot is not None:
            from wavesym import plot

            plot.save(plot.solution(solution), self.plot)
            click.echo(f"Wrote {self.plot}", err=True)


def _report(solution: Solution, values: list[complex], cond: bool) -> dict[str, Any]:
    report = {
        "size": solution.size,
        "waves": solution.waves,
        "partition": [str(x) for x in solution.partition],
        "method": solution.method,
        "iterations": solution.iterations,
        "quadrature_tolerance": solution.source.tolerance or None,
        "relative_l2_error": solution.relative_l2_error,
        "values": [[u.real, u.imag] for u in values],
        "seconds": solution.seconds,
    }
    for key in ("condition_number", "schur_condition_number")[: cond * (1 + bool(solution.waves))]:
        report[key] = found if math.isfinite(found := getattr(solution, key)) else None
    return report


def _lines(solution: Solution, report: dict[str, Any]) -> list[tuple[str, str]]:
    count = len(solution.partition) + 1
    waves = f" + {solution.waves} waves on {count} piece{'s' * (count > 1)}" * bool(solution.waves)
    steps = f", {solution.iterations} iterations" * bool(solution.iterations)
    error, tolerance = solution.relative_l2_error, solution.source.tolerance
    lines = [
        ("basis", solution.basis.title.removeprefix("basis ")),
        ("size", f"{solution.size}{waves}"),
        ("method", solution.method + steps),
        ("loads", f"quadrature, to a relative {tolerance:.1g}" if tolerance else "closed form"),
        ("relative L2 error", "no true solution is known" if error is None else f"{error:.6g}"),
    ]
    for label, key in (("kappa", "condition_number"), ("kappa*", "schur_condition_number")):
        lines += [(label, f"{report[key] or math.inf:.6g}")] if key in report else []
    return [*lines, ("seconds", f"{solution.seconds:.3f}")]


def _number(z: complex) -> str:
    imaginary = f" {'-' if z.imag < 0 else '+'} {abs(z.imag):.12g}*I" if z.imag else ""
    return f"{z.real + 0:.12g}{imaginary}"


@click.group("solve")
def command() -> None:
    """Solve a differential equation on [0, 1] by Galerkin's method.

    EXPR is in x, with + - * / ^ **, pi, I, sqrt, exp, sin, cos, and chi(a, b) for the indicator
    of [a, b]. Any other number may be such an expression without x.

    \b
    Example:
      wavesym solve biharmonic --source 1 --level 4 --at 1/2
    """


@command.command()
@click.option("--k", required=True, metavar="K", help="The wave number, such as 2e4 or 50*pi.")
@_problem_options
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
@_request_options
def helmholtz(k: str, waves: str, radiation: str, **shared: Any) -> None:
    """-u'' - k^2 u = f, with u(0) = 0 and u'(1) = i k u(1).

    \b
    Example:
      wavesym solve helmholtz --k 20000 --source "chi(3/16, 5/16)" --level 4 --at 1/4,1
    """
    _Request(**shared).run(galerkin.solve_helmholtz, k, waves=waves, radiation=radiation)


def _ends(options: dict[str, Any]) -> dict[str, Any]:
    both = options.pop("bc")
    ends = {name: both if (own := options.pop(name)) is None else own for name in ("left", "right")}
    return ends | {name: options.pop(name) for name in ("left_values", "right_values")}


@command.command()
@_problem_options
@_end_options
@_request_options
def biharmonic(**options: Any) -> None:
    """u'''' = f, by default with clamped ends.

    In the default basis the matrix is the identity, and nothing is solved.

    \b
    Example:
      wavesym solve biharmonic --source 1 --level 4 --right free --at 1
    """
    ends = _ends(options)
    _Request(**options).run(galerkin.solve_biharmonic, **ends)


@command.command()
@click.option("--order", type=int, required=True, metavar="M", help="The m of u^(2m).")
@click.option("--alpha", required=True, metavar="A", help="A real number, such as -4 or pi^2/2.")
@_problem_options
@_end_options
@_request_options
def model(order: int, alpha: str, **options: Any) -> None:
    """u^(2m) + alpha u = f, with m conditions at each end.

    By default the derivatives below m vanish, or those of --basis. Where fewer are named, the
    natural conditions fill up: for m = 2, dirichlet is 0,2 and free is 2,3.

    \b
    Example:
      wavesym solve model --order 1 --alpha -4 --source "exp(x)" --level 8 --right neumann
    """
    ends = _ends(options)
    _Request(**options).run(galerkin.solve_model, order, alpha, **ends)
