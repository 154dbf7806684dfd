"""What `solve elliptic` and `solve eigen` report in more than one dimension."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import click

from wavesym.cli.solve.request import Request, number

dim_option = click.option(
    "--dim", type=click.IntRange(1, 6), metavar="D", help="Solve on [0, 1]^D.  [default: 1]"
)
sparse_option = click.option(
    "--sparse", is_flag=True, default=None, help="With --dim: take the sparse product."
)
slice_option = click.option(
    "--slice", metavar="PLANE", help="With --dim: what --plot draws, such as x,y,1/4 or x,1/2."
)


@dataclass(frozen=True)
class ProductRequest(Request):
    """Points have `dim` coordinates, and files hold a grid."""

    slice: str | None
    dim: int

    @classmethod
    def takes(cls, options: dict[str, Any]) -> bool:
        """Whether the options ask for a product. If they do not, its own are taken out."""
        if options["dim"] not in (None, 1):
            return True
        if options.pop("slice") is not None:
            raise click.UsageError("--slice needs --dim 2 or more")
        return False

    @property
    def grid(self) -> int | None:
        """--samples if it was given. Its default is for one dimension."""
        source = click.get_current_context().get_parameter_source("samples")
        return None if source is click.core.ParameterSource.DEFAULT else self.samples

    def check(self, options: dict[str, Any]) -> None:
        from wavesym.galerkin.tensor.solution import saved_samples
        from wavesym.plot.products import held_coordinates

        if self.cond or self.derivative:
            raise click.UsageError(f"--{'cond' if self.cond else 'derivative'} goes with --dim 1")
        if self.slice is not None and self.plot is None:
            raise click.UsageError("--slice needs --plot")
        super().check(options)
        held_coordinates(self.slice, self.dim)
        if self.output is not None:
            saved_samples(self.output, self.grid, self.dim)
        options["dim"] = self.dim

    def basis(self, text: str) -> Any:
        """Each axis may have its own."""
        return [part.strip() for part in text.split(";")] if ";" in text else text

    def points(self) -> Any:
        from wavesym.galerkin.tensor.solution import point_array

        return () if self.at is None else point_array(self.at, self.dim).reshape(-1, self.dim)

    def values(self, u: Any, points: Any) -> list[list[float]]:
        return [[z.real, z.imag] for z in u(points).tolist()] if len(points) else []

    def report(self, result: Any, points: Any) -> dict[str, Any]:
        keys = ("size", "method", "iterations", "residual", "estimated_error", "seconds")
        return {key: getattr(result, key) for key in keys} | {"values": self.values(result, points)}

    def heading(self, u: Any) -> list[tuple[str, str]]:
        names = dict.fromkeys(basis.name or basis.title.removeprefix("basis ") for basis in u.bases)
        residual = "" if u.residual is None else f", residual {u.residual:.0e}"
        return [
            *(("basis", name) for name in names),
            ("size", f"{u.size}, {'sparse' if u.sparse else 'full'} product"),
            (
                "method",
                f"{u.method}, {u.iterations} iteration{'s' * (u.iterations != 1)}{residual}",
            ),
            ("seconds", f"{u.seconds:.3f}"),
        ]

    def lines(self, result: Any, report: dict[str, Any]) -> list[tuple[str, str]]:
        return self.heading(result) + self.value_lines("u", report["values"])

    def value_lines(self, name: str, values: list[list[float]]) -> list[tuple[str, str]]:
        pairs = zip((self.at or "").split(";"), values, strict=False)
        return [(f"{name}({x.strip()})", number(complex(*u))) for x, u in pairs]

    def write(self, result: Any, path: str) -> None:
        result.save(path, self.grid)

    def picture(self, result: Any) -> Any:
        from wavesym import plot

        return plot.surface(result, self.slice)


class ProductEigenRequest(ProductRequest):
    """It tells of eigenvalues, and of each function at the points."""

    def report(self, result: Any, points: Any) -> dict[str, Any]:
        return {
            "eigenvalues": result.eigenvalues.tolist(),
            "size": result.size,
            "method": result.method,
            "values": [self.values(u, points) for u in result.functions],
            "seconds": result.seconds,
        }

    def lines(self, result: Any, report: dict[str, Any]) -> list[tuple[str, str]]:
        lines = self.heading(result.functions[0])
        lines += [(f"eigenvalue {i}", f"{x:.12g}") for i, x in enumerate(result.eigenvalues, 1)]
        for i, row in enumerate(report["values"], 1):
            lines += self.value_lines(f"u{i}", row)
        return lines

    def write(self, result: Any, path: str) -> None:
        from wavesym.galerkin.tensor.solution import save_grid

        save_grid(path, result.functions, self.grid)

    def picture(self, result: Any) -> Any:
        from wavesym.plot.products import modes

        return modes(result, self.slice)
