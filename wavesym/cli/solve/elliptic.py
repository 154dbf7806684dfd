"""`wavesym solve elliptic` and `wavesym solve eigen`."""

from __future__ import annotations

from typing import Any

import click

from wavesym import galerkin
from wavesym.cli.solve.product import (
    ProductEigenRequest,
    ProductRequest,
    dim_option,
    slice_option,
    sparse_option,
)
from wavesym.cli.solve.request import (
    Request,
    end_options,
    level_option,
    request_options,
    source_option,
)

_CONDITIONS = "dirichlet (the default), neumann, or robin:ALPHA for du/dn + ALPHA u"
_diffusion = click.option("--diffusion", metavar="EXPR", help="The coefficient a.  [default: 1]")
_reaction = click.option("--reaction", metavar="EXPR", help="The coefficient c.  [default: 0]")


class EllipticRequest(Request):
    """It also tells the estimate of the error."""

    def report(self, result: Any, points: Any) -> dict[str, Any]:
        return super().report(result, points) | {"estimated_error": result.estimated_error}

    def lines(self, result: Any, report: dict[str, Any]) -> list[tuple[str, str]]:
        lines, error = super().lines(result, report), report["estimated_error"]
        place = [label for label, _ in lines].index("relative L2 error")
        kept = place + (report["relative_l2_error"] is None)
        return [*lines[:place], _estimate_line(error), *lines[kept:]]


def _estimate_line(error: float | None) -> tuple[str, str]:
    known = error is not None
    return "estimated error", f"{error:.2g}, relative, in the energy norm" if known else "not known"


class AdaptiveRequest(Request):
    """It tells how deep the wavelets go, and whether the tolerance was reached."""

    def check(self, options: dict[str, Any]) -> None:
        if self.cond:
            raise click.UsageError("--cond goes with --level")
        super().check(options)

    def report(self, result: Any, points: Any) -> dict[str, Any]:
        keys = (
            "size",
            "level",
            "method",
            "iterations",
            "tolerance",
            "estimated_error",
            "converged",
        )
        values = [[u.real, u.imag] for u in map(complex, result(points, self.derivative))]
        return {key: getattr(result, key) for key in keys} | {
            "values": values,
            "seconds": result.seconds,
        }

    def lines(self, result: Any, report: dict[str, Any]) -> list[tuple[str, str]]:
        return [
            ("basis", result.basis.title.removeprefix("basis ")),
            ("size", f"{result.size}, to level {result.level}"),
            (
                "method",
                f"{result.method}, {result.iterations} round{'s' * (result.iterations > 1)}",
            ),
            _estimate_line(result.estimated_error),
            ("tolerance", f"{result.tolerance:g}, {'not ' * (not result.converged)}reached"),
            ("seconds", f"{result.seconds:.3f}"),
            *self.value_lines("u", report["values"]),
        ]


class EigenRequest(Request):
    """It tells of eigenvalues, and of each function at the points."""

    def check(self, options: dict[str, Any]) -> None:
        if self.cond:
            raise click.UsageError("--cond goes with an equation that has a source")
        super().check(options)

    def report(self, result: Any, points: Any) -> dict[str, Any]:
        values = [u(points, self.derivative) if len(points) else () for u in result.functions]
        return {
            "eigenvalues": result.eigenvalues.tolist(),
            "size": result.size,
            "method": result.method,
            "values": [[[float(u), 0.0] for u in row] for row in values],
            "seconds": result.seconds,
        }

    def lines(self, result: Any, report: dict[str, Any]) -> list[tuple[str, str]]:
        lines = [
            ("basis", result.functions[0].basis.title.removeprefix("basis ")),
            ("size", str(result.size)),
            ("method", result.method),
            ("seconds", f"{result.seconds:.3f}"),
        ]
        lines += [(f"eigenvalue {i}", f"{x:.12g}") for i, x in enumerate(result.eigenvalues, 1)]
        for i, row in enumerate(report["values"], 1):
            lines += self.value_lines(f"u{i}", row)
        return lines

    def picture(self, result: Any) -> Any:
        from wavesym import plot

        return plot.eigenfunctions(result)


@click.command()
@_diffusion
@click.option("--convection", metavar="EXPR", help="The coefficient b.  [default: 0]")
@_reaction
@source_option
@click.option("--level", type=int, metavar="N", help="The mesh width is 2^-N.")
@click.option(
    "--tolerance", metavar="T", help="Or adapt, to this relative error in the energy norm."
)
@dim_option
@sparse_option
@end_options(_CONDITIONS, "The data there: u, u', or du/dn + ALPHA u.")
@request_options
@slice_option
def elliptic(**options: Any) -> None:
    """-(a u')' + b u' + c u = f, by default with u = 0 at both ends.

    The coefficients may be complex or discontinuous. du/dn is the outward derivative.

    With --dim it is -div(a grad u) + b . grad u + c u = f, in x, y, z or x1 to x6. Then b, a
    condition and its data may list one entry for each axis, points are parted by ";", --basis
    may name a bank such as bspline4, and -o also writes .npy.

    \b
    Examples:
      wavesym solve elliptic --diffusion "1 + x" --source 1 --level 6 --right robin:2 --at 1
      wavesym solve elliptic --diffusion 1e-5 --convection 1 --source 1 --tolerance 1e-6
      wavesym solve elliptic --dim 2 --source "x*y" --level 6 --at "1/2,1/3; 1/4,1/4"
      wavesym solve elliptic --dim 5 --sparse --source "exp(x1 + x5)" --level 5
    """
    on_a_line = EllipticRequest if options["tolerance"] is None else AdaptiveRequest
    request = ProductRequest if ProductRequest.takes(options) else on_a_line
    request.run(galerkin.solve_elliptic, options)


@click.command(short_help="The lowest eigenvalues, and their functions.")
@click.option("--count", type=int, required=True, metavar="K", help="How many eigenvalues.")
@level_option
@dim_option
@sparse_option
@_diffusion
@_reaction
@click.option("--weight", metavar="EXPR", help="The coefficient w.  [default: 1]")
@end_options(_CONDITIONS)
@request_options
@slice_option
def eigen(**options: Any) -> None:
    """The lowest eigenvalues of -(a u')' + c u = lambda w u, and their functions.

    \b
    Examples:
      wavesym solve eigen --count 3 --level 6 --reaction "1e4 * (x - 1/2)^2" --plot modes.png
      wavesym solve eigen --count 6 --level 5 --dim 2 --diffusion "1 + x*y"
    """
    request = ProductEigenRequest if ProductRequest.takes(options) else EigenRequest
    request.run(galerkin.solve_eigen, options)
