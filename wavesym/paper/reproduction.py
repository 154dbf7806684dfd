"""The paper's Examples 1 and 2 and Tables 1 to 4, computed afresh and set beside the print."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Literal

from wavesym.exact import Matrix
from wavesym.galerkin.examples import EXAMPLE_3, EXAMPLE_4, EXAMPLE_5, HelmholtzExample
from wavesym.galerkin.gram.condition import condition_numbers
from wavesym.galerkin.polyharmonic.solve import solve_biharmonic
from wavesym.galerkin.solvers.defaults import orthogonal_basis, papers_basis
from wavesym.paper import printed
from wavesym.paper.printed import ERRATA, Erratum

Value = float | str | None
Verdict = Literal["match", "erratum", "mismatch"]

ZERO = 1e-9
"""An error that is printed as 0% must be below this many per cent."""


@dataclass(frozen=True)
class Figure:
    """A computed number or exact text, beside the printed one."""

    computed: Value
    printed: str
    erratum: Erratum | None = None

    @property
    def verdict(self) -> Verdict:
        if _agrees(self.computed, self.printed):
            return "match"
        if self.erratum is None:
            return "mismatch"
        expected = self.erratum.right or self.printed
        return "erratum" if _agrees(self.computed, expected, self.erratum.share) else "mismatch"

    def __str__(self) -> str:
        """The computed value, in a few more digits than the printed one."""
        if self.computed is None or isinstance(self.computed, str | int):
            return "-" if self.computed is None else str(self.computed)
        if "e" in self.printed or self.printed == "0":
            mantissa, _, exponent = f"{self.computed:.{4 * (self.printed != '0')}e}".partition("e")
            return f"{mantissa}e{int(exponent or 0)}"
        return f"{self.computed:.0f}" if "." not in self.printed else f"{self.computed:#.6g}"


def _agrees(computed: Value, text: str, share: float = 0.0) -> bool:
    """Exactly, or for a float within one unit of the last printed digit."""
    if not isinstance(computed, float):
        return text == ("-" if computed is None else str(computed))
    unit = 10.0 ** int(Decimal(text).as_tuple().exponent)
    allowed = ZERO if text in ("0", "1") else max(unit, share * float(text))
    return abs(computed - float(text)) <= allowed


@dataclass(frozen=True, repr=False)
class Table:
    """`printed` holds the paper's row under each heading, and `compute` gives ours."""

    name: str
    caption: str
    columns: tuple[str, ...]
    printed: Mapping[str, Sequence[str]]
    compute: Callable[[str], Sequence[Value]]
    remark: str = ""

    def row(self, heading: str) -> list[Figure]:
        """One row, computed afresh."""
        cells = zip(self.compute(heading), self.printed[heading], self.columns[1:], strict=True)
        return [Figure(x, text, ERRATA.get((self.name, heading, name))) for x, text, name in cells]

    def __repr__(self) -> str:
        return f"<{self.name}: {len(self.printed)} rows>"


def _text(M: Matrix) -> str:
    return "; ".join(" ".join(map(str, row)) for row in M.trimmed().tolist())


def _example_1(what: str) -> list[Value]:
    basis = orthogonal_basis(2, (0, 1), (0, 1))
    if what in ("a", "b"):
        return [_text(basis.bank.filters[what].row())]
    return [str(basis.phi.smoothness if what == "smoothness" else basis.phi.sum_rules)]


def _example_2(what: str) -> list[Value]:
    basis = papers_basis()
    end = basis.right if what.endswith("R") else basis.left
    side = end.sides["dual" if what.startswith("dual") else "primal"]
    rows = side.A_c if "A_c" in what else side.phi_rows() if "phi" in what else side.psi_rows()
    return [None if rows is None else _text(rows)]


def _per_cent(ratio: float | None) -> float | None:
    return None if ratio is None else 100 * ratio


def _table_1(level: str) -> list[Value]:
    c = condition_numbers(papers_basis(), int(level))
    return [c.size, c.single_scale_mass, c.single_scale_stiffness, c.mass, c.stiffness]


def _galerkin(example: HelmholtzExample, level: str) -> list[Value]:
    u, plain = (example.solve(int(level), waves=waves) for waves in (True, False))
    return [
        *(u.size, u.condition_number, u.schur_condition_number, _per_cent(u.relative_l2_error)),
        *(plain.condition_number, _per_cent(plain.relative_l2_error)),
    ]


def _differences(example: HelmholtzExample, level: str) -> list[Value]:
    u = example.finite_differences(int(level))
    return [u.size, u.condition_number, *map(_per_cent, (u.discrete_error, u.relative_l2_error))]


def _table_4(level: str) -> list[Value]:
    u = solve_biharmonic(EXAMPLE_5, int(level))
    error, rate = u.relative_l2_error, None
    if int(level) - 1 in printed.TABLE_4:
        before = solve_biharmonic(EXAMPLE_5, int(level) - 1).relative_l2_error
        rate = math.log2(before / error) if before and error else None
    return [u.size, u.condition_number, _per_cent(error), rate]


def _rows(table: Mapping[int, str]) -> dict[str, list[str]]:
    return {str(level): row.split() for level, row in table.items()}


_GALERKIN = ("level", "size", "kappa", "kappa*", "error %", "no waves: kappa", "no waves: error %")
_DIFFERENCES = ("level", "size", "kappa", "discrete error %", "L2 error %")

TABLES = (
    Table(
        "Example 1",
        "Hermite cubics whose second derivatives are orthogonal",
        ("quantity", "value"),
        {what: [text] for what, text in printed.EXAMPLE_1.items()},
        _example_1,
    ),
    Table(
        "Example 2",
        "the boundary functions of CDF(2,2) with Dirichlet ends",
        ("rows of", "value"),
        {what: [text] for what, text in printed.EXAMPLE_2.items()},
        _example_2,
    ),
    Table(
        "Table 1",
        "condition numbers",
        ("level", "size", "FEM mass", "FEM stiffness", "mass", "stiffness"),
        _rows(printed.TABLE_1),
        _table_1,
    ),
    Table(
        "Table 2",
        "Example 3, Helmholtz at k = 20000",
        _GALERKIN,
        _rows(printed.TABLE_2),
        partial(_galerkin, EXAMPLE_3),
        "At level 3 the partition is off the mesh, which is the whole cause of that row's error.",
    ),
    Table(
        "Table 2, finite differences",
        "Example 3",
        _DIFFERENCES,
        _rows(printed.TABLE_2_DIFFERENCES),
        partial(_differences, EXAMPLE_3),
        "These errors come from giving f its full height at a jump. With the mean of both sides, "
        "the same scheme's discrete error is zero to rounding.",
    ),
    Table(
        "Table 3",
        "Example 4, Helmholtz at k = 200000",
        _GALERKIN,
        _rows(printed.TABLE_3),
        partial(_galerkin, EXAMPLE_4),
        "The second piece of f is 5729/5 - 1743 x. The paper prints -1743 + (5729/5) x.",
    ),
    Table(
        "Table 3, finite differences",
        "Example 4",
        _DIFFERENCES,
        _rows(printed.TABLE_3_DIFFERENCES),
        partial(_differences, EXAMPLE_4),
    ),
    Table(
        "Table 4",
        "Example 5, the biharmonic equation",
        ("level", "size", "kappa", "error %", "rate"),
        _rows(printed.TABLE_4),
        _table_4,
        "Level N has mesh width 2^-N. The paper calls these rows the scales 6 to 10.",
    ),
)
