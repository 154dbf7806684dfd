"""Immutable exact matrices. Over Q(theta), a matrix is one rational matrix per power of theta."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from numbers import Integral
from typing import Any, overload

from flint import fmpq_mat, fmpq_poly

from wavesym.errors import InputError
from wavesym.exact import notation
from wavesym.exact.field import RATIONALS, Field, compositum, from_flint, to_flint
from wavesym.exact.number import (
    Algebraic,
    Scalar,
    common_field,
    element_of,
    from_element,
    scalar,
)

Index = slice | list[int] | range


class Matrix:
    """An exact matrix: immutable, hashable and picklable. Rational entries are `Fraction`s.

    >>> M = Matrix([[1, "1/2"], [0, 2]])
    >>> (M @ M)[0, 1]
    Fraction(3, 2)
    >>> M[:, 1:].T
    Matrix([['1/2', '2']])
    """

    __slots__ = ("_field", "_hash", "_parts")
    __array_priority__ = 1  # A numpy integer times a matrix is then a matrix.
    _field: Field
    _parts: tuple[fmpq_mat, ...]
    _hash: int | None

    def __init__(self, rows: Iterable[Iterable[object]], width: int | None = None) -> None:
        """`width` is needed only where there are no rows to tell it."""
        rows = rows.tolist() if hasattr(rows, "tolist") else rows
        table = [
            [x if type(x) is int else scalar(x) for x in _listed(row)] for row in _listed(rows)
        ]
        width = len(table[0]) if table else width or 0
        if any(len(row) != width for row in table):
            raise InputError("the rows of a matrix must all have one length")
        flat = [x for row in table for x in row]
        field = common_field(flat)
        if field.degree == 1:
            parts = [[to_flint(x) for x in flat if not isinstance(x, Algebraic)]]
        else:
            elements = [element_of(x, field) for x in flat]
            parts = [[x[i] for x in elements] for i in range(field.degree)]
        self._field, self._hash = field, None
        self._parts = tuple(fmpq_mat(len(table), width, part) for part in parts)

    @classmethod
    def _of(cls, field: Field, parts: Sequence[fmpq_mat]) -> Matrix:
        """From the coefficient matrices of the powers of theta, which nothing may change later."""
        if len(parts) > 1 and all(part == parts[0] * 0 for part in parts[1:]):
            field, parts = RATIONALS, parts[:1]
        made = cls.__new__(cls)
        made._field, made._parts, made._hash = field, tuple(parts), None
        return made

    @classmethod
    def zeros(cls, height: int, width: int) -> Matrix:
        if height < 0 or width < 0 or int(height) * int(width) > 10**8:
            raise InputError(f"there can be no {height} x {width} matrix")
        return cls._of(RATIONALS, [fmpq_mat(height, width)])

    @classmethod
    def identity(cls, size: int) -> Matrix:
        made = cls.zeros(size, size)
        for i in range(size):
            made._parts[0][i, i] = 1
        return made

    @classmethod
    def diagonal_of(cls, entries: Sequence[Scalar | int]) -> Matrix:
        def spread(row: fmpq_mat) -> fmpq_mat:
            square = fmpq_mat(len(entries), len(entries))
            for i, x in enumerate(row.entries()):
                square[i, i] = x
            return square

        return cls([entries])._map(spread)

    @property
    def field(self) -> Field:
        return self._field

    @property
    def height(self) -> int:
        return int(self._parts[0].nrows())

    @property
    def width(self) -> int:
        return int(self._parts[0].ncols())

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def T(self) -> Matrix:
        return self._map(lambda part: part.transpose())

    def _map(self, linear: Callable[[fmpq_mat], fmpq_mat]) -> Matrix:
        return Matrix._of(self._field, [linear(part) for part in self._parts])

    def _over(self, field: Field) -> tuple[fmpq_mat, ...]:
        """The parts over a field that holds this matrix's own."""
        if field is self._field or field == self._field:
            return self._parts
        if self._field.degree == 1:
            return self._parts + (fmpq_mat(*self.shape),) * (field.degree - 1)
        elements = [element_of(x, field) for x in self.entries()]
        return tuple(fmpq_mat(*self.shape, [x[i] for x in elements]) for i in range(field.degree))

    def _elements(self, field: Field) -> list[list[fmpq_poly]]:
        """The rows, with each entry as a polynomial in the generator of a field that holds it."""
        tables = zip(*(part.tolist() for part in self._over(field)), strict=True)
        return [[fmpq_poly(list(x)) for x in zip(*row, strict=True)] for row in tables]

    @classmethod
    def _from_elements(
        cls, field: Field, rows: Sequence[Sequence[fmpq_poly]], width: int
    ) -> Matrix:
        parts = ([x[i] for row in rows for x in row] for i in range(field.degree))
        return cls._of(field, [fmpq_mat(len(rows), width, part) for part in parts])

    def entries(self) -> list[Scalar]:
        """All entries, row after row."""
        if self._field.degree == 1:
            return [from_flint(x) for x in self._parts[0].entries()]
        columns = zip(*(part.entries() for part in self._parts), strict=True)
        return [from_element(self._field, fmpq_poly(list(c))) for c in columns]

    def tolist(self) -> list[list[Scalar]]:
        flat, w = self.entries(), self.width
        return [flat[i * w : (i + 1) * w] for i in range(self.height)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """`numpy.asarray(M, float)` rounds each entry once. With no type, entries stay exact."""
        import numpy

        if copy is False:
            raise ValueError("an array of a Matrix is always a copy")
        return numpy.array(self.entries(), dtype or object).reshape(self.shape)

    def diagonal(self) -> list[Scalar]:
        return [self[i, i] for i in range(min(self.shape))]

    def nonzero(self) -> list[tuple[int, int]]:
        """The places of the entries other than 0, row after row."""
        places = {i for part in self._parts for i, x in enumerate(part.entries()) if x}
        return [divmod(i, self.width) for i in sorted(places)]

    def integer_multiple(self) -> tuple[Matrix, int]:
        """d times this matrix, and d, which clears all denominators. Sums of it need no gcd."""
        d = lcm(*(int(part.numer_denom()[1]) for part in self._parts))
        return self * d, d

    def is_zero(self) -> bool:
        return self._field.degree == 1 and bool(self._parts[0] == fmpq_mat(*self.shape))

    @overload
    def __getitem__(self, key: tuple[int, int]) -> Scalar: ...
    @overload
    def __getitem__(self, key: tuple[Index, Index] | Index) -> Matrix: ...
    def __getitem__(self, key: Any) -> Scalar | Matrix:
        """An entry `M[i, j]`, rows `M[rows]`, or a block `M[rows, columns]` by slices or lists."""
        if isinstance(key, Integral):
            raise TypeError("write M[i, j] for an entry and M[[i]] for a row")
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        down, across = range(self.height), range(self.width)
        if isinstance(rows, int | Integral) and isinstance(columns, int | Integral):
            place = down[rows], across[columns]
            return from_element(self._field, fmpq_poly([part[place] for part in self._parts]))
        rows, columns = (
            whole[index] if isinstance(index, slice) else [whole[i] for i in index]
            for whole, index in ((down, rows), (across, columns))
        )
        return self._map(
            lambda part: fmpq_mat(
                len(rows), len(columns), [part[i, j] for i in rows for j in columns]
            )
        )

    def placed(self, offset: int, width: int) -> Matrix:
        """Column 0 moved to `offset` in a matrix of that width; zeros fill, and overhang is cut."""
        if offset == 0 and width == self.width:
            return self
        first, last = max(0, -offset), min(self.width, width - offset)

        def move(part: fmpq_mat) -> fmpq_mat:
            moved = fmpq_mat(self.height, width)
            for i in range(self.height):
                for j in range(first, last):
                    moved[i, j + offset] = part[i, j]
            return moved

        return self._map(move)

    def lowered(self, offset: int, height: int) -> Matrix:
        """Row 0 moved to `offset` in a matrix of that height; zeros fill, and overhang is cut."""
        return self.T.placed(offset, height).T

    def trimmed(self, multiple: int = 1) -> Matrix:
        """Without the trailing zero columns, down to a width that is a multiple of `multiple`."""
        used = max((j + 1 for _, j in self.nonzero()), default=0)
        return self.placed(0, -(-used // multiple) * multiple)

    def reshaped(self, height: int, width: int) -> Matrix:
        return self._map(lambda part: fmpq_mat(height, width, part.entries()))

    def __add__(self, other: Matrix) -> Matrix:
        if self.shape != other.shape:
            raise InputError(f"cannot add matrices of shapes {self.shape} and {other.shape}")
        field = _field_of([self, other])
        pairs = zip(self._over(field), other._over(field), strict=True)
        return Matrix._of(field, [x + y for x, y in pairs])

    def __neg__(self) -> Matrix:
        return self._map(lambda part: -part)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __mul__(self, factor: Scalar | int) -> Matrix:
        if isinstance(factor, int | Fraction):
            rational = to_flint(factor)
            return self._map(lambda part: part * rational)
        return self._product(Matrix([[factor]]), lambda x, y: x * y[0, 0])

    __rmul__ = __mul__

    def __truediv__(self, divisor: Scalar | int) -> Matrix:
        return self * (Fraction(1) / divisor)

    def __matmul__(self, other: Matrix) -> Matrix:
        if self.width != other.height:
            raise InputError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}")
        if self._field.degree == 1 or other._field.degree == 1:
            return self._product(other, lambda x, y: x * y)
        # Entry by entry, zeros cost nothing and one long entry does not slow the others.
        field = _field_of([self, other])
        right = [[(j, y) for j, y in enumerate(row) if y] for row in other._elements(field)]
        rows = []
        for row in self._elements(field):
            sums = [fmpq_poly()] * other.width
            for x, terms in zip(row, right, strict=True):
                for j, y in terms if x else ():
                    sums[j] += x * y
            rows.append([total % field.modulus for total in sums])
        return Matrix._from_elements(field, rows, other.width)

    def kron(self, other: Matrix) -> Matrix:
        """The Kronecker product."""
        shape = self.height * other.height, self.width * other.width

        def product(x: fmpq_mat, y: fmpq_mat) -> fmpq_mat:
            left, right = x.tolist(), y.tolist()
            return fmpq_mat(*shape, [s * t for u in left for v in right for s in u for t in v])

        return self._product(other, product)

    def _product(self, other: Matrix, bilinear: Callable[[fmpq_mat, fmpq_mat], fmpq_mat]) -> Matrix:
        if other._field.degree == 1:
            return self._map(lambda part: bilinear(part, other._parts[0]))
        if self._field.degree == 1:
            return other._map(lambda part: bilinear(self._parts[0], part))
        field = _field_of([self, other])
        sums: dict[int, fmpq_mat] = {}
        right = other._over(field)
        for i, x in enumerate(self._over(field)):
            for j, y in enumerate(right):
                sums[i + j] = sums[i + j] + bilinear(x, y) if i + j in sums else bilinear(x, y)
        return Matrix._of(field, reduce_powers(field, [sums[i] for i in sorted(sums)]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self._field == other._field:
            return self._parts == other._parts
        return self.shape == other.shape and self.entries() == other.entries()

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((self.shape, *self.entries()))
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix, (self.tolist(), self.width)

    def __repr__(self) -> str:
        if self.height * self.width > 64 or not self.height:
            return f"<{self.height} x {self.width} matrix>"
        return f"Matrix({[[notation.text(x) for x in row] for row in self.tolist()]})"

    def __str__(self) -> str:
        return "\n".join(notation.grid(self.tolist()))

    def _repr_latex_(self) -> str:
        return f"${notation.latex_matrix(self.tolist())}$"


def _listed(items: object) -> Iterable[object]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InputError(f"a matrix is a list of rows, each a list of numbers; found {items!r:.40}")
    return items


def reduce_powers(field: Field, parts: Sequence[fmpq_mat]) -> list[fmpq_mat]:
    """Coefficients of the powers of theta, with those past the field's degree folded back."""
    folded = list(parts)
    while len(folded) > field.degree:
        top = folded.pop()
        for i in range(field.degree):
            if field.modulus[i]:
                folded[i - field.degree] = folded[i - field.degree] - top * field.modulus[i]
    return folded


def _field_of(blocks: Sequence[Matrix]) -> Field:
    field = RATIONALS
    for block in blocks:
        if block.field is not field:
            field = compositum(field, block.field)[0]
    return field


def vstack(blocks: Sequence[Matrix], width: int | None = None) -> Matrix:
    """The blocks one below another, padded with zeros (or cut) on the right to one width."""
    width = max(block.width for block in blocks) if width is None else width
    field, height = _field_of(blocks), sum(block.height for block in blocks)
    parts = [block.placed(0, width)._over(field) for block in blocks]
    stacked = ([x for block in parts for x in block[i].entries()] for i in range(field.degree))
    return Matrix._of(field, [fmpq_mat(height, width, flat) for flat in stacked])


def hstack(blocks: Sequence[Matrix]) -> Matrix:
    """The blocks side by side."""
    return vstack([block.T for block in blocks]).T


def block_diagonal(blocks: Sequence[Matrix]) -> Matrix:
    width, offset, rows = sum(block.width for block in blocks), 0, []
    for block in blocks:
        rows.append(block.placed(offset, width))
        offset += block.width
    return vstack(rows, width)
