"""The problems of the paper's Examples 3, 4 and 5."""

from __future__ import annotations

from dataclasses import dataclass

from wavesym.galerkin.helmholtz.differences import FiniteDifferences, finite_differences
from wavesym.galerkin.helmholtz.solve import solve_helmholtz
from wavesym.galerkin.solvers.solution import Solution


@dataclass(frozen=True, repr=False)
class HelmholtzExample:
    """`partition` lists the inner points of the waves' partition."""

    number: int
    k: int
    source: str
    partition: str

    def solve(self, level: int, *, waves: bool = True, radiation: str = "modified") -> Solution:
        """By default with the paper's method."""
        points = self.partition if waves else "none"
        return solve_helmholtz(self.k, self.source, level, waves=points, radiation=radiation)

    def finite_differences(self, level: int, *, jumps: str = "closed") -> FiniteDifferences:
        return finite_differences(self.k, self.source, level, jumps=jumps)

    def __repr__(self) -> str:
        return f"<the paper's Example {self.number}, k = {self.k}>"


EXAMPLE_3 = HelmholtzExample(
    3, 20000, "2*sqrt(2)*10^8 * (chi(3/16, 5/16) + chi(11/16, 13/16))", "3/16,5/16,11/16,13/16"
)

# The paper prints the second piece with its two coefficients exchanged.
EXAMPLE_4 = HelmholtzExample(
    4,
    200000,
    "3000 * (2824/5 * chi(0, 1/3) + (5729/5 - 1743*x) * chi(1/3, 3/5)"
    " + (-3525*x^2 + 700*x + 949) * chi(3/5, 5/7)"
    " + (37000*x^3 - 9370211/175*x^2 + 3803172/245*x + 2397) * chi(5/7, 1))",
    "3/8,5/8",
)

EXAMPLE_5 = (
    "-6250000*pi^2 * ((-3/625 + (x^2 - x)*pi^2) * sin(50*pi*x)"
    " - 4/25*pi * cos(50*pi*x) * (x - 1/2))"
)
"""The source for `solve_biharmonic` whose solution is sin(50 pi x) (x - x^2)."""
