"""The cell vector: the shifts of phi that meet [0, 1] (Algorithm 2, S1 and S2)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import comb, factorial

from wavesym.errors import MathError
from wavesym.exact import (
    Matrix,
    closure,
    divide,
    echelon,
    fixed_rows,
    kernel,
    solve,
    vstack,
)
from wavesym.filters import Filter, matching_filter
from wavesym.filters.moments import moment, shifted


@dataclass(frozen=True, repr=False)
class Cell:
    """The `derivative`-th derivatives of phi(x - k) on [0, 1], for k in `shifts`, in one column.

    The entries numbered `kept` are independent, and the whole column is `span.T` times them.
    Here phi is scaled so that the first non-zero entry of its integral is 1.
    """

    mask: Filter
    derivative: int
    shifts: range
    span: Matrix
    kept: tuple[int, ...]

    @cached_property
    def halves(self) -> tuple[Matrix, Matrix]:
        """A_0 and A_1: the column is 2 A_0 times itself at 2x plus 2 A_1 times it at 2x - 1."""
        first, second = _halves(self.mask, self.shifts)
        return first * 2**self.derivative, second * 2**self.derivative

    @cached_property
    def reduced(self) -> tuple[Matrix, Matrix]:
        """A_0 and A_1 for the kept entries."""
        first, second = (half[list(self.kept)] @ self.span.T for half in self.halves)
        return first, second

    @cached_property
    def polynomials(self) -> Matrix:
        """Row n combines the shifts of phi into x^n, for every n below the sum rules' order."""
        return shifted(matching_filter(self.mask), self.shifts).placed(0, self.span.width)

    @cached_property
    def unit(self) -> Matrix:
        """The row that combines the kept entries into the constant 1."""
        return self.polynomials[[self.derivative]] @ self.span.T / factorial(self.derivative)

    def jets(self, d: int, end: int = 0) -> Matrix:
        """Columns that span the d-th derivative's values at 0+ or 1-: A_end's for 2^(-1-d)."""
        return self.span.T @ fixed_rows(self.reduced[end].T * 2 ** (d + 1)).T

    def moment(self, n: int) -> Matrix:
        """The column of the integrals over [0, 1] of x^n phi(x - k)."""
        return _moment(self.mask, n)

    @cached_property
    def pieces(self) -> tuple[Matrix, ...] | None:
        """None unless phi is a spline. Else [0, 1] is cut into that many equal pieces, and the
        column is `pieces[i]` times (1, y, y^2, ...) where y runs over [0, 1] on piece i.
        """
        rows = self.polynomials @ self.span.T
        if (lift := solve(rows.T, Matrix.identity(rows.height))) is None:
            return None
        pieces, rest = [lift.T], kernel(rows.T)
        while rest.height:
            smaller = echelon(vstack([rest @ half.T for half in self.reduced]))[0]
            if smaller.height == rest.height:
                return None
            pieces, rest = [half @ piece * 2 for half in self.reduced for piece in pieces], smaller
        return tuple(self.span.T @ piece for piece in pieces)

    def __repr__(self) -> str:
        return f"<cell vector: {len(self.kept)} independent entries of {self.span.width}>"


def _halves(a: Filter, shifts: range) -> tuple[Matrix, Matrix]:
    return a.block(shifts, shifts), a.block(shifts, range(shifts.start + 1, shifts.stop + 1))


def _integral(a: Filter, shifts: range) -> Matrix:
    """The row of the integrals of the cell vector: the eigenvector of A_0 + A_1 for 1."""
    first, second = _halves(a, shifts)
    found, whole = fixed_rows((first + second).T), moment(a, 0).T
    sums = found @ Matrix([[1]] * len(shifts), 1).kron(Matrix.identity(a.multiplicity))
    if found.height != 1 or sums.is_zero():
        raise MathError("the mask does not determine the integrals of phi over a cell")
    return divide(whole, sums) @ found


@lru_cache(maxsize=512)
def cell(a: Filter, derivative: int = 0) -> Cell:
    """The cell vector of a derivative that exists in L2; the caller has made sure that it does.

    The least space that holds the integral and is invariant under A_0 and A_1 is the span of
    the values. Derivative d loses the directions that tell polynomials of lower degree apart.
    """
    if (sharp := a.sharp) is not a:
        return cell(sharp, derivative)
    if derivative:
        whole = cell(a)
        rows = kernel(whole.span @ whole.polynomials[:derivative].T) @ whole.span
        span, kept = echelon(rows)
        return Cell(a, derivative, whole.shifts, span, tuple(kept))
    r, shifts = a.multiplicity, range(1 - a.end, 1 - a.start)
    span = closure(_integral(a, shifts), [half.T for half in _halves(a, shifts)])
    used = [j // r for _, j in span.nonzero()]
    first, stop = min(used), max(used) + 1
    span, kept = echelon(span[:, r * first : r * stop])
    return Cell(a, 0, shifts[first:stop], span, tuple(kept))


@lru_cache(maxsize=1024)
def _moment(a: Filter, n: int) -> Matrix:
    whole = cell(a)
    if n == 0:
        return _integral(a, whole.shifts).T
    lower = Matrix.zeros(whole.span.width, 1)
    for j in range(n):
        lower += _moment(a, j) * comb(n, j)
    first, second = whole.halves
    system = Matrix.identity(first.height) * 2**n - first - second
    return divide((second @ lower).T, system.T).T
