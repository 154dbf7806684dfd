"""Two half-line bases joined on an interval of a given number of cells.

Functions are listed from left to right: the left end's, the interior ones, then the right
end's in reverse. A dual lists its functions in the order of its primal's.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from wavesym.exact import Banded, Matrix, is_invertible, rank, vstack
from wavesym.filters import Filter
from wavesym.interval.halfline import End, Side, reversed_blocks
from wavesym.interval.robin import side_at
from wavesym.refinable import shift_gram


def mirror_order(size: int, boundary: int, r: int) -> list[int]:
    """The entries of a half line's column, as the right end lists them."""
    interior = [boundary + i for i in reversed_blocks(size - boundary, r)]
    return [*interior, *reversed(range(boundary))]


@lru_cache(maxsize=16)
def _first_rows(side: Side, band: int, derivatives: tuple[int, int]) -> Matrix:
    """The rows of the half line's Gram matrix that meet a boundary function."""
    stops = side.n_phi + band, side.n_phi + 2 * band
    down, across = (range(side.first_shift, stop) for stop in stops)
    products = shift_gram(side.phi, side.phi, (down, across), derivatives)
    return side.in_shifts(stops[0]) @ products @ side.in_shifts(stops[1]).T


@dataclass(frozen=True)
class Level:
    """The level whose mesh has that many `cells`. Only a Robin end needs the `length`."""

    left: End
    right: End
    cells: int
    length: int = 1

    def _here(self, end: End, side: Side) -> Side:
        """A side with the rows that it has on this mesh."""
        return side if end.robin is None else side_at(side, end.robin * self.length / self.cells)

    @property
    def primal_sides(self) -> tuple[Side, Side]:
        return self._here(self.left, self.left.primal), self._here(self.right, self.right.primal)

    @property
    def size(self) -> int:
        """The number of scaling functions."""
        left, right = self.left.primal, self.right.primal
        return left.size(self.cells + 1 - right.n_phi) + right.count

    @property
    def finer(self) -> Level:
        return replace(self, cells=2 * self.cells)

    def fits(self, left: Side, right: Side) -> bool:
        """Whether neither side's rows reach the other's boundary functions on the finer level."""
        reach = max(left.boundary_reach + right.n_phi, right.boundary_reach + left.n_phi)
        return reach - 1 <= 2 * self.cells

    def _joined(self, width: int, top: Matrix, bottom: Matrix, middle: Banded) -> Banded:
        """Where the ends overlap, `middle` has fewer than no rows, and repeated rows go."""
        whole = replace(middle, width=width, top=top, bottom=bottom)
        if middle.repeats >= 0:
            return whole
        rows = replace(whole, repeats=0).dense()
        each = [rows[[i]] for i in range(rows.height)]
        return Banded.full(vstack([x for i, x in enumerate(each) if x not in each[:i]], width))

    def _matrix(self, sides: tuple[Side, Side], wavelets: bool) -> Banded:
        (left, right), primal = sides, self.right.primal
        f: Filter = left.b if wavelets else left.phi.mask
        first, last = (side.n_psi if wavelets else side.n_phi for side in sides)
        top, rows = (side.psi_rows() if wavelets else side.phi_rows() for side in sides)
        top = top.placed(0, left.size(left.reach(top)))
        rows = rows.placed(0, right.size(right.reach(rows)))
        own = primal.wavelet_count if wavelets else primal.count
        bottom = rows[
            mirror_order(rows.height, own, left.r), mirror_order(rows.width, primal.count, left.r)
        ]
        offset, repeats = left.size(2 * first + f.start), self.cells + 1 - first - last
        middle = Banded(0, top, f.row(), offset, 2 * left.r, repeats, bottom)
        return self._joined(self.finer.size, top, bottom, middle)

    def matrices(self, sides: tuple[Side, Side] | None = None) -> tuple[Banded, Banded]:
        """A_j and B_j of the primal sides, or of the given ones."""
        sides = sides or self.primal_sides
        return self._matrix(sides, wavelets=False), self._matrix(sides, wavelets=True)

    def square(self, sides: tuple[Side, Side] | None = None) -> Matrix:
        """A_j above B_j, in full."""
        return vstack([M.dense() for M in self.matrices(sides)])

    def in_shifts(self) -> Banded:
        """The scaling functions over all the shifts that meet the interval, from the lowest up."""
        (left, right), r = self.primal_sides, self.left.primal.r
        width = r * (self.cells + 1 - left.first_shift - right.first_shift)
        top, rows = (side.in_shifts(side.n_phi) for side in (left, right))
        top, rows = (M.placed(0, min(M.width, width)) for M in (top, rows))
        bottom = rows[::-1, reversed_blocks(rows.width, r)]
        repeats = self.cells + 1 - left.n_phi - right.n_phi
        middle = Banded(0, top, Matrix.identity(r), top.width, r, repeats, bottom)
        return self._joined(width, top, bottom, middle)

    def gram(self, derivatives: tuple[int, int]) -> Banded:
        """The inner products of derivatives of the scaling functions, on a mesh of width 1."""
        left, right = self.primal_sides
        phi, band = left.phi, left.phi.support[1] - left.phi.support[0] - 1
        if (repeats := self.cells + 1 - left.n_phi - right.n_phi - 2 * band) < 0:
            rows = self.in_shifts().dense()
            shifts = range(left.first_shift, self.cells + 1 - right.first_shift)
            whole = shift_gram(phi, phi, (shifts, shifts), derivatives, high=self.cells)
            return Banded.full(rows @ whole @ rows.T)
        top, bottom = (_first_rows(side, band, derivatives) for side in (left, right))
        down, across = (mirror_order(n, right.count, left.r) for n in bottom.shape)
        bottom = bottom[down, across] * (-1) ** sum(derivatives)
        stencil = shift_gram(phi, phi, (range(1), range(-band, band + 1)), derivatives, low=None)
        return Banded(self.size, top, stencil, left.count, left.r, repeats, bottom)

    def holds_polynomials(self, degree: int) -> bool:
        """Whether a polynomial of lower degree meets the conditions at both ends."""
        conditions = [
            [math.perm(n, d) * x ** max(0, n - d) for n in range(degree)]
            for x, end in enumerate((self.left, self.right))
            for d in end.vanishing_derivatives
        ]
        return rank(Matrix(conditions, degree)) < degree

    def is_basis(self) -> bool:
        """Whether this level's functions are a basis of the finer level's."""
        if self.size < 1 or not self.fits(self.left.primal, self.right.primal):
            return False
        return self.matrices()[0].height == self.size and is_invertible(self.square())

    @property
    def dual_sides(self) -> tuple[Side, Side] | None:
        if self.left.dual is None or self.right.dual is None:
            return None
        return self._here(self.left, self.left.dual), self._here(self.right, self.right.dual)

    def has_local_dual(self) -> bool:
        """Whether the half lines' dual rows, as they stand, invert this level."""
        sides = self.dual_sides
        if sides is None or not self.fits(*sides) or not self.is_basis():
            return False
        first, last = sides
        if self.cells + 1 < max(first.n_phi + last.n_phi, first.n_psi + last.n_psi):
            return False
        dual, primal = self.square(sides), self.square()
        return dual.shape == primal.shape and dual @ primal.T * 2 == Matrix.identity(dual.height)

    def is_roomy(self) -> bool:
        """Whether the ends are so far apart that they act as two half lines."""
        reach = Fraction(0)
        for end in (self.left, self.right):
            a, b = (Fraction(sum(f.support), 2) for f in (end.primal.phi.mask, end.primal.b))
            reach += max(
                max(Fraction(side.boundary_reach), 2 * side.n_phi + a, 2 * side.n_psi + b)
                for side in end.sides.values()
            )
        if self.left.dual is None or self.right.dual is None:
            side = self.left.primal
            reach += 2 * (len(side.b.taps) + len(side.phi.mask.taps))
        return reach <= 2 * self.cells + 1

    def repeats(self) -> bool:
        """Whether every finer level has the same rows at its ends, and only a longer middle."""
        return self.left.robin is None and self.right.robin is None and self.is_roomy()
