"""Laurent polynomials with matrix coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact.domains.base import Domain, Scalar
from wavesym.exact.matrix import Matrix, hstack, vstack
from wavesym.exact.number import common_domain
from wavesym.exact.polynomial import Polynomial
from wavesym.exact.roots import circle_count


def _as_matrix(tap: object) -> Matrix:
    if isinstance(tap, Matrix):
        return tap
    if isinstance(tap, list | tuple):
        if not all(isinstance(row, list | tuple) for row in tap):
            raise InputError("a matrix tap must be a list of rows")
        return Matrix(tap)
    return Matrix([[tap]])


@dataclass(frozen=True, init=False, repr=False)
class Laurent:
    """The sum of taps[i] z^(start + i). Zero taps at either end are dropped.

    The zero polynomial keeps one zero tap, at 0, so that it has a shape.
    """

    taps: tuple[Matrix, ...]
    start: int

    def __init__(self, taps: Iterable[object], start: int = 0) -> None:
        """A tap is an exact number, a `Matrix`, or a list of rows."""
        matrices = [_as_matrix(tap) for tap in taps]
        if len({tap.shape for tap in matrices}) != 1:
            raise InputError("a filter needs at least one tap, and all its taps one shape")
        start = limits.whole(start, "the start of a filter", None)
        used = [i for i, tap in enumerate(matrices) if not tap.is_zero()]
        kept = matrices[used[0] : used[-1] + 1] if used else matrices[:1]
        object.__setattr__(self, "taps", tuple(kept))
        object.__setattr__(self, "start", start + used[0] if used else 0)

    @classmethod
    def from_taps(cls, taps: Mapping[int, Matrix]) -> Self:
        zero = next(iter(taps.values())) * 0
        return cls([taps.get(k, zero) for k in range(min(taps), max(taps) + 1)], min(taps))

    @classmethod
    def stacked(cls, blocks: Sequence[Laurent]) -> Self:
        """The blocks one below another."""
        span = range(min(block.start for block in blocks), max(block.end for block in blocks) + 1)
        return cls([vstack([block[k] for block in blocks]) for k in span], span.start)

    @classmethod
    def from_row(cls, row: Matrix, width: int, start: int) -> Self:
        """From taps that stand side by side, each `width` columns wide."""
        return cls([row[:, j : j + width] for j in range(0, row.width, width)], start)

    @property
    def end(self) -> int:
        """The last index."""
        return self.start + len(self.taps) - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.taps[0].shape

    @property
    def domain(self) -> Domain:
        """Where the entries of the taps lie."""
        return common_domain(self.taps)

    def over(self, domain: Domain) -> Self:
        """The same taps in a domain that holds their own."""
        return type(self)([tap.over(domain) for tap in self.taps], self.start)

    def is_zero(self) -> bool:
        return self.taps[0].is_zero()

    def __getitem__(self, k: int) -> Matrix:
        return self.taps[k - self.start] if self.start <= k <= self.end else self.taps[0] * 0

    def __iter__(self) -> Iterator[Matrix]:
        return iter(self.taps)

    def items(self) -> Iterator[tuple[int, Matrix]]:
        return enumerate(self.taps, self.start)

    def row(self) -> Matrix:
        """The taps side by side."""
        return hstack(self.taps)

    def __add__(self, other: Laurent) -> Self:
        span = range(min(self.start, other.start), max(self.end, other.end) + 1)
        return type(self)([self[k] + other[k] for k in span], span.start)

    def __sub__(self, other: Laurent) -> Self:
        return self + other * -1

    def __mul__(self, factor: Scalar | int) -> Self:
        return type(self)([tap * factor for tap in self.taps], self.start)

    __rmul__ = __mul__
    __array_priority__ = 1  # A numpy integer times a filter is then a filter.

    def __truediv__(self, divisor: Scalar | int) -> Self:
        return self * (Fraction(1) / divisor)

    def __matmul__(self, other: Laurent) -> Self:
        """The product: the convolution of the taps."""
        row, step = other.row(), other.shape[1]
        width = row.width + step * (len(self.taps) - 1)
        shifts = vstack([row.placed(step * i, width) for i in range(len(self.taps))])
        return self.from_row(self.row() @ shifts, step, self.start + other.start)

    def shifted(self, by: int) -> Self:
        """f(k - by)."""
        return type(self)(self.taps, self.start + by)

    def reflected(self) -> Self:
        """f(-k)."""
        return type(self)(reversed(self.taps), -self.end)

    def alternated(self) -> Self:
        """(-1)^k f(k)."""
        return type(self)([-tap if k % 2 else tap for k, tap in self.items()], self.start)

    def adjoint(self) -> Self:
        """f(-k)^T, which on the unit circle is the conjugate transpose."""
        return type(self)([tap.T for tap in reversed(self.taps)], -self.end)

    def phase(self, parity: int) -> Self:
        """f(2k + parity)."""
        span = range(self.start // 2 - 1, self.end // 2 + 1)
        return type(self)([self[2 * k + parity] for k in span], span.start)

    def polynomial(self) -> Polynomial:
        """A scalar Laurent polynomial, divided by z^start."""
        return Polynomial(tap[0, 0] for tap in self.taps)

    def times_identity(self, size: int) -> Self:
        """A scalar Laurent polynomial times the identity matrix."""
        return type(self)([tap.kron(Matrix.identity(size)) for tap in self.taps], self.start)

    def adjugate(self) -> tuple[Self, Self]:
        """The adjugate and the determinant, by the recurrence of Faddeev and LeVerrier."""
        n = self.shape[0]
        partial = type(self)([Matrix.identity(n)])
        for k in range(1, n + 1):
            product = self @ partial
            traces = [sum(tap.diagonal(), Fraction(0)) for tap in product.taps]
            coefficient = type(self)(traces, product.start) * Fraction(-1, k)
            if k < n:
                partial = product + coefficient.times_identity(n)
        return partial * (-1) ** (n - 1), coefficient * (-1) ** n

    def is_invertible_on_circle(self) -> bool:
        """Whether the determinant has no zero on the unit circle. The answer is exact."""
        determinant = self.adjugate()[1].polynomial()
        return determinant.degree >= 0 and not circle_count(determinant, Fraction(1))[0]
