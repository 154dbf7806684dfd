"""What the equations share: their options, and the way from a solution to its report."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from wavesym.cli.arguments import json_option

if TYPE_CHECKING:
    from wavesym.galerkin import Solution

Command = Callable[..., None]


def _options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def end_options(conditions: str, values: str | None = None) -> Callable[[Command], Command]:
    """With this help on the conditions, and on their data if they take any."""
    options = [click.option("--bc", metavar="BC", help=f"Both ends: {conditions}.")]
    for side, name in enumerate(("left", "right")):
        options.append(click.option(f"--{name}", metavar="BC", help=f"At {side} alone."))
        if values:
            text = f"{values}  [default: zeros]"
            options.append(click.option(f"--{name}-values", metavar="NUMBERS", help=text))
    return _options(*options)


source_option = click.option(
    "--source", required=True, metavar="EXPR", help="The right-hand side f."
)
level_option = click.option(
    "--level", type=int, required=True, metavar="N", help="The mesh width is 2^-N."
)
request_options = _options(
    click.option("--basis", metavar="FILE|NAME", help="A basis of splines on [0, 1]."),
    click.option("--at", metavar="POINTS", help="Print the solution there, such as 1/4,1/2."),
    click.option("--derivative", type=int, default=0, metavar="D", help="Print and save u^(D)."),
    click.option("--cond", is_flag=True, help="Give the condition number."),
    click.option("-o", "--output", metavar="FILE", help="Save the solution, as CSV or .npy."),
    click.option("--samples", type=int, default=1025, metavar="N", help="Its points on an axis."),
    click.option("--plot", metavar="PICTURE", help="Draw the solution, such as to u.png."),
    json_option,
)


@dataclass(frozen=True)
class Request:
    """What is asked about a solution. A subclass tells of another kind of result."""

    at: str | None
    derivative: int
    cond: bool
    output: str | None
    samples: int
    plot: str | None
    as_json: bool

    @classmethod
    def run(cls, solver: Callable[..., Any], options: dict[str, Any]) -> None:
        """Solve with the options that are not the request's own and were given, and report."""
        request = cls(**{field.name: options.pop(field.name) for field in fields(cls)})
        options = {name: value for name, value in options.items() if value is not None}
        request.check(options)
        points = request.points()
        if "basis" in options:
            options["basis"] = request.basis(options["basis"])
        result = solver(**options)
        report = request.report(result, points)
        request.save(result)
        if request.as_json:
            click.echo(json.dumps(report, indent=2))
            return
        for label, text in request.lines(result, report):
            click.echo(f"{label:<18} {text}")

    def check(self, options: dict[str, Any]) -> None:
        """What can be refused without solving is refused first."""
        from wavesym.galerkin.gram.assembly import checked_level, limit_size

        if self.derivative and self.at is None and self.output is None:
            raise click.UsageError("--derivative needs --at or -o")
        if self.output == "-":
            raise click.UsageError("-o takes a file, since the report goes to standard output")
        if self.cond and "level" in options:
            limit_size(2 ** checked_level(options["level"]))
        if self.plot is not None:
            from wavesym.plot.figures import picture_format

            picture_format(self.plot)

    def basis(self, text: str) -> Any:
        """The solver opens it, and may take a bank too."""
        return text

    def points(self) -> Any:
        from wavesym.galerkin.sources.points import exact_points

        return () if self.at is None else exact_points(self.at)

    def report(self, result: Any, points: Any) -> dict[str, Any]:
        """What --json prints."""
        return _report(result, [complex(u) for u in result(points, self.derivative)], self.cond)

    def lines(self, result: Any, report: dict[str, Any]) -> list[tuple[str, str]]:
        return _lines(result, report) + self.value_lines("u", report["values"])

    def value_lines(self, name: str, values: list[list[float]]) -> list[tuple[str, str]]:
        name += f"^({self.derivative})" if self.derivative > 3 else "'" * self.derivative
        pairs = zip((self.at or "").replace(";", ",").split(","), values, strict=False)
        return [(f"{name}({x.strip()})", number(complex(*u))) for x, u in pairs]

    def save(self, result: Any) -> None:
        if self.output is not None:
            self.write(result, self.output)
            click.echo(f"Wrote {self.output}", err=True)
        if self.plot is not None:
            from wavesym import plot

            plot.save(self.picture(result), self.plot)
            click.echo(f"Wrote {self.plot}", err=True)

    def write(self, result: Any, path: str) -> None:
        from wavesym.galerkin.sources.points import is_npy, save_array, table_points

        if is_npy(path):
            x, several = table_points(self.samples)[0], getattr(result, "functions", None)
            rows = [u(x, self.derivative) for u in several or [result]]
            save_array(path, rows if several else rows[0])
        else:
            result.save_csv(path, self.samples, self.derivative)

    def picture(self, result: Any) -> Any:
        from wavesym import plot

        return plot.solution(result)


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


def number(z: complex) -> str:
    imaginary = f" {'-' if z.imag < 0 else '+'} {abs(z.imag):.12g}*I" if z.imag else ""
    return f"{z.real + 0:.12g}{imaginary}"
