"""phi^c, the shifts that are cut off at 0: step S2 of Algorithms 1 and 3."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from wavesym import limits
from wavesym.exact import Matrix, divide, hstack, independent_rows, kernel
from wavesym.interval.halfline import Scaling, reversed_shifts
from wavesym.refinable import Refinable


def shift_values(phi: Refinable, stop: int) -> Matrix:
    """A row for each shift below `stop` that meets the half line, from the lowest up.

    A combination of the rows is zero exactly if that of the shifts vanishes on the half line.
    """
    cell, r = phi.cell(), phi.multiplicity
    size = r * (stop - cell.shifts[0])
    if len(cell.kept) == cell.span.width or not size:
        return Matrix.identity(size)
    return hstack([cell.span.T.lowered(offset, size) for offset in range(0, size, r)])


def least_n_phi(phi: Refinable) -> int:
    """The least n_phi: the interior shifts refine among themselves, and none of them is a
    combination of other shifts on the half line.
    """
    least, r = -phi.mask.start, phi.multiplicity
    stop = least + len(phi.mask.taps)
    tied = [phi.cell().shifts[0] + 1 + j // r for _, j in kernel(shift_values(phi, stop)).nonzero()]
    return max([least, *tied])


@dataclass(frozen=True, repr=False)
class Truncated:
    """phi^c = 2 E_c phi^c(2x) + 2 E [phi(2x - k)], with phi(x - k), k < n_phi, cut off at 0.

    The shifts run downwards. Only the entries numbered `kept` stay; the others are
    combinations of them, and every matrix here is for those that stay.
    """

    phi: Refinable
    n_phi: int

    def __post_init__(self) -> None:
        limits.at_most(self.width, limits.BOUNDARY_WIDTH, "the number of shifts before n_phi")

    @property
    def shifts(self) -> range:
        return range(self.n_phi - 1, -self.phi.support[1], -1)

    @property
    def width(self) -> int:
        """The length of phi^c before any entry is deleted."""
        return self.phi.multiplicity * len(self.shifts)

    @cached_property
    def _values(self) -> Matrix:
        return self.descending(shift_values(self.phi, self.n_phi).T).T

    @cached_property
    def kept(self) -> list[int]:
        return independent_rows(self._values)

    @cached_property
    def _reduction(self) -> Matrix:
        """All entries in terms of the kept ones."""
        return divide(self._values, self._values[self.kept])

    def descending(self, ascending: Matrix) -> Matrix:
        """Rows over the shifts in ascending order, rewritten over all of phi^c."""
        return reversed_shifts(ascending, self.width, self.phi.multiplicity)

    @cached_property
    def E_c(self) -> Matrix:
        block = self.phi.mask.block(self.shifts, self.shifts[::-1] or range(0))
        return self.descending(block)[self.kept] @ self._reduction

    @cached_property
    def E(self) -> Matrix:
        fine = range(self.n_phi, 2 * self.n_phi - 1 + self.phi.mask.end)
        return self.phi.mask.block(self.shifts, fine)[self.kept]

    @cached_property
    def polynomials(self) -> Matrix:
        """Row n is the part of x^n that lies in phi^c: A_p for p = x^n."""
        return self.phi.polynomials(self.shifts) @ self._reduction

    def scaling(self, A_c: Matrix) -> Scaling:
        """The functions A_c phi^c, whose span must be refinable: A_c E_c = A_L A_c (S4)."""
        whole = A_c @ Matrix.identity(self.width)[self.kept]
        A = (A_c @ self.E).trimmed(self.phi.multiplicity)
        return Scaling(self.phi, self.n_phi, whole, divide(A_c @ self.E_c, A_c), A)

    def __repr__(self) -> str:
        return f"<{len(self.kept)} truncated shifts below n_phi = {self.n_phi}>"
