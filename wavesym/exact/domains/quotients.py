"""Quotients of FLINT's polynomials, and matrices of them, for which python-flint has no type."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import count, islice
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from wavesym import limits

_ONE = fmpq_poly([1])


def limit_degree(degree: int) -> None:
    limits.at_most(degree, limits.FUNCTION_DEGREE, "the degree of a formula in the parameter")


class Quotient:
    """`top` over the monic `bottom`, in lowest terms."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly = _ONE) -> None:
        if not bottom.is_one():
            if not (common := top.gcd(bottom)).is_one():
                top, bottom = top // common, bottom // common
            if (leading := bottom[bottom.degree()]) != 1:
                top, bottom = top / leading, bottom / leading
        self.top, self.bottom = top, bottom
        if self.degree > 0:
            limit_degree(self.degree)
            limits.at_most(self.bits, limits.FUNCTION_BITS, "the size in bits of a coefficient")

    @classmethod
    def of(cls, x: Quotient | fmpq | int) -> Quotient:
        return x if isinstance(x, Quotient) else cls(fmpq_poly([x])) if x else ZERO

    @property
    def degree(self) -> int:
        return int(max(self.top.degree(), self.bottom.degree()))

    @property
    def bits(self) -> int:
        """About the size of the longest coefficient."""
        sizes = self.top.numer().height_bits(), self.bottom.numer().height_bits()
        return int(max(*sizes, self.top.denom().bit_length()))

    def __call__(self, point: fmpq) -> fmpq:
        value: fmpq = self.top(point) / self.bottom(point)
        return value

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: Any) -> bool:
        other = Quotient.of(other)
        return bool(self.top == other.top and self.bottom == other.bottom)

    def __hash__(self) -> int:
        return hash((self.top.repr(), self.bottom.repr()))

    def __neg__(self) -> Quotient:
        negative = Quotient.__new__(Quotient)
        negative.top, negative.bottom = -self.top, self.bottom
        return negative

    def __add__(self, other: Quotient | int) -> Quotient:
        if not (other := Quotient.of(other)) or not self:
            return self or other
        if self.bottom == other.bottom:
            return Quotient(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom // common, other.bottom // common
        return Quotient(self.top * theirs + other.top * mine, mine * other.bottom)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient | int) -> Quotient:
        if not (other := Quotient.of(other)) or not self:
            return ZERO
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __rtruediv__(self, other: int) -> Quotient:
        return Quotient(self.bottom * other, self.top)


ZERO = Quotient(fmpq_poly())


def cleared(cells: Sequence[Quotient]) -> tuple[list[fmpq_poly], fmpq_poly]:
    """The numerators of the cells over their least common denominator, and that denominator."""
    common = _ONE
    for x in cells:
        if not x.bottom.is_one() and x.bottom != common:
            common = common * (x.bottom // x.bottom.gcd(common))
            limit_degree(common.degree())
    if common.is_one():
        return [x.top for x in cells], common
    return [x.top * (common // x.bottom) if x else x.top for x in cells], common


class Quotients:
    """A matrix of quotients, with those methods of FLINT's matrices that `Matrix` uses."""

    __slots__ = ("cells", "height", "width")

    def __init__(self, height: int, width: int, cells: Iterable[Any] | None = None) -> None:
        self.height, self.width = height, width
        self.cells = [ZERO] * (height * width) if cells is None else list(map(Quotient.of, cells))

    def nrows(self) -> int:
        return self.height

    def ncols(self) -> int:
        return self.width

    def entries(self) -> list[Quotient]:
        return self.cells

    def tolist(self) -> list[list[Quotient]]:
        return [self.cells[i * self.width : (i + 1) * self.width] for i in range(self.height)]

    def transpose(self) -> Quotients:
        columns = (self.cells[j :: self.width] for j in range(self.width))
        return Quotients(self.width, self.height, [x for column in columns for x in column])

    def __getitem__(self, place: tuple[int, int]) -> Quotient:
        return self.cells[place[0] * self.width + place[1]]

    def __setitem__(self, place: tuple[int, int], x: Quotient) -> None:
        self.cells[place[0] * self.width + place[1]] = x

    def __neg__(self) -> Quotients:
        return Quotients(self.height, self.width, [-x for x in self.cells])

    def __add__(self, other: Quotients) -> Quotients:
        return Quotients(self.height, self.width, map(Quotient.__add__, self.cells, other.cells))

    def __mul__(self, other: Quotients | Quotient) -> Quotients:
        """Rows and columns are put over one denominator each, so that an entry costs one gcd."""
        if isinstance(other, Quotient):
            return Quotients(self.height, self.width, [x * other for x in self.cells])
        columns, flat = [cleared(column) for column in other.transpose().tolist()], []
        for row, below in map(cleared, self.tolist()):
            terms = [(k, x) for k, x in enumerate(row) if x]
            for column, under in columns:
                total = sum((x * column[k] for k, x in terms if column[k]), ZERO.top)
                flat.append(Quotient(total, below * under) if total else ZERO)
        return Quotients(self.height, other.width, flat)


def interpolated(
    rows: Sequence[Sequence[fmpq_poly]], compute: Callable[[fmpq_mat], list[fmpq] | None]
) -> list[fmpq_poly]:
    """The polynomials whose values `compute` finds from the values of a polynomial matrix.

    They must be sums of its minors, which bounds their degree. `compute` may pass over finitely
    many points.
    """
    limit_degree(degree := sum(max(0, *(x.degree() for x in row)) for row in rows))
    powers = [
        fmpq_mat([[x[n] for x in row] for row in rows])
        for n in range(max(0, *(x.degree() for row in rows for x in row)), -1, -1)
    ]

    def at(point: int) -> list[fmpq] | None:
        M = powers[0]
        for power in powers[1:]:
            M = M * point + power
        return compute(M)

    points = ((n + 1) // 2 * (-1) ** n for n in count())
    samples = list(islice(((x, y) for x in points if (y := at(x)) is not None), degree + 1))
    nodes = _ONE
    for x, _ in samples:
        nodes *= fmpq_poly([-x, 1])
    others = ((x, nodes // fmpq_poly([-x, 1])) for x, _ in samples)
    lagrange = fmpq_mat([(p / p(x)).coeffs() for x, p in others])
    found = fmpq_mat([y for _, y in samples]).transpose() * lagrange
    return [fmpq_poly(row) for row in found.tolist()]
