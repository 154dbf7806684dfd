"""Immutable matrices over a coefficient domain."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from numbers import Integral
from typing import Any, overload

from wavesym.errors import InputError
from wavesym.exact import blocks, notation
from wavesym.exact.blocks import Parts
from wavesym.exact.domains.balls import magnitude
from wavesym.exact.domains.base import Block, Domain, Overdomain, Scalar
from wavesym.exact.field import RATIONALS, Field, to_flint
from wavesym.exact.number import common_domain, scalar

Index = slice | list[int] | range


class Matrix:
    """An exact matrix: immutable, hashable and picklable. Rational entries are Fractions.

    It has `+`, `-` and `@`, and `*` and `/` with a number. `M[i, j]` is an entry, and `M[rows,
    columns]` with slices or lists is a block. `numpy.asarray(M, float)` gives floats.

    Parameters
    ----------
    rows : list of lists
        Each entry is an int, a Fraction, a text such as "-27/64", or a number of wavesym.
    width : int, optional
        The number of columns. It is needed only where there are no rows.

    Raises
    ------
    InputError
        If the rows differ in length, or an entry is not exact, as a float is not.

    Examples
    --------
    >>> M = Matrix([[1, "1/2"], [0, 2]])
    >>> (M @ M)[0, 1]
    Fraction(3, 2)
    >>> M[:, 1:].T
    Matrix([['1/2', '2']])
    """

    __slots__ = ("_domain", "_hash", "_parts")
    __array_priority__ = 1  # A numpy integer times a matrix is then a matrix.
    _domain: Domain
    _parts: Parts
    _hash: int | None

    def __init__(self, rows: Iterable[Iterable[object]], width: int | None = None) -> None:
        rows = rows.tolist() if hasattr(rows, "tolist") else rows
        table = [
            [x if type(x) is int else scalar(x) for x in _listed(row)] for row in _listed(rows)
        ]
        width = len(table[0]) if table else width or 0
        if any(len(row) != width for row in table):
            raise InputError("the rows of a matrix must all have one length")
        flat = [x for row in table for x in row]
        self._domain, self._hash = common_domain(flat), None
        self._parts = blocks.parts_of(self._domain, len(table), width, flat)

    @classmethod
    def _of(cls, domain: Domain, parts: Parts) -> Matrix:
        """From its parts, which nothing may change later."""
        made = cls.__new__(cls)
        if domain is not RATIONALS:
            domain, parts = blocks.lowest(domain, parts)
        made._domain, made._parts, made._hash = domain, parts, None
        return made

    @classmethod
    def from_block(cls, domain: Overdomain, block: Block) -> Matrix:
        """From a `block` in the own type of a `domain`, which nothing may change later."""
        return cls._of(domain, (block,))

    def block(self, domain: Overdomain) -> Block:
        """The matrix in a domain's own type, such as an `arb_mat`. It must not be changed."""
        return self._over(domain)[0]

    def over(self, domain: Domain) -> Matrix:
        """The same matrix in a domain that holds its own."""
        return Matrix._of(domain, self._over(domain))

    @classmethod
    def zeros(cls, height: int, width: int) -> Matrix:
        """The zero matrix with `height` rows and `width` columns."""
        if height < 0 or width < 0 or int(height) * int(width) > 10**8:
            raise InputError(f"there can be no {height} x {width} matrix")
        return cls._of(RATIONALS, (RATIONALS.block(height, width),))

    @classmethod
    def identity(cls, size: int) -> Matrix:
        """The identity matrix with `size` rows."""
        made = cls.zeros(size, size)
        for i in range(size):
            made._parts[0][i, i] = 1
        return made

    @classmethod
    def diagonal_of(cls, entries: Sequence[Scalar | int]) -> Matrix:
        """The square matrix with these `entries` on its diagonal."""

        def spread(part: Block) -> Block:
            square = row._domain.block(len(entries), len(entries))
            for i, x in enumerate(part.entries()):
                square[i, i] = x
            return square

        return (row := cls([entries]))._map(spread)

    @property
    def domain(self) -> Domain:
        """Where the entries lie: in a number field, among balls, or among rational functions."""
        return self._domain

    @property
    def field(self) -> Field:
        """The domain, which must be the rationals or a number field."""
        return self._domain.field

    @property
    def height(self) -> int:
        """The number of rows."""
        return int(self._parts[0].nrows())

    @property
    def width(self) -> int:
        """The number of columns."""
        return int(self._parts[0].ncols())

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.height, self.width

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return self._map(lambda part: part.transpose())

    def _map(self, linear: Callable[[Block], Block]) -> Matrix:
        return Matrix._of(self._domain, tuple(map(linear, self._parts)))

    def _over(self, domain: Domain) -> Parts:
        return blocks.lifted(self._parts, self._domain, domain)

    def entries(self) -> list[Scalar]:
        """All entries, row after row."""
        return blocks.numbers(self._domain, [part.entries() for part in self._parts])

    def tolist(self) -> list[list[Scalar]]:
        """The entries, in a list for each row."""
        flat, w = self.entries(), self.width
        return [flat[i * w : (i + 1) * w] for i in range(self.height)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """`numpy.asarray(M, float)` rounds each entry once. With no type, entries stay exact."""
        import numpy

        if copy is False:
            raise ValueError("an array of a Matrix is always a copy")
        return numpy.array(self.entries(), dtype or object).reshape(self.shape)

    def diagonal(self) -> list[Scalar]:
        """The entries on the diagonal."""
        return [self[i, i] for i in range(min(self.shape))]

    def nonzero(self) -> list[tuple[int, int]]:
        """The places of the entries other than 0, row after row."""
        test = self._domain.is_nonzero if isinstance(self._domain, Overdomain) else bool
        places = {i for part in self._parts for i, x in enumerate(part.entries()) if test(x)}
        return [divmod(i, self.width) for i in sorted(places)]

    def integer_multiple(self) -> tuple[Matrix, int]:
        """d times this matrix, and d, which clears all denominators. Sums of it need no gcd."""
        if isinstance(self._domain, Overdomain):
            return self, 1
        d = lcm(*(int(part.numer_denom()[1]) for part in self._parts))
        return self * d, d

    def is_zero(self) -> bool:
        """Whether every entry is 0. A ball counts as 0 if it holds 0 and is narrow."""
        if isinstance(self._domain, Overdomain):
            return self._domain.is_zero(self._parts[0])
        return len(self._parts) == 1 and bool(self._parts[0] == RATIONALS.block(*self.shape))

    def bound(self) -> Fraction:
        """A rational that no entry exceeds in size. It is rigorous for balls too."""
        return max(map(magnitude, self.entries()), default=Fraction(0))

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
            return blocks.numbers(self._domain, [[part[place]] for part in self._parts])[0]
        rows, columns = (
            whole[index] if isinstance(index, slice) else [whole[i] for i in index]
            for whole, index in ((down, rows), (across, columns))
        )
        return self._map(
            lambda part: self._domain.block(
                len(rows), len(columns), [part[i, j] for i in rows for j in columns]
            )
        )

    def placed(self, offset: int, width: int) -> Matrix:
        """Column 0 moved to `offset` in a matrix of that width; zeros fill, and overhang is cut."""
        if offset == 0 and width == self.width:
            return self
        first, last = max(0, -offset), min(self.width, width - offset)

        def move(part: Block) -> Block:
            moved = self._domain.block(self.height, width)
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
        """The same entries, row after row, in `height` rows and `width` columns."""
        return self._map(lambda part: self._domain.block(height, width, part.entries()))

    def __add__(self, other: Matrix) -> Matrix:
        if self.shape != other.shape:
            raise InputError(f"cannot add matrices of shapes {self.shape} and {other.shape}")
        domain = common_domain([self, other])
        pairs = zip(self._over(domain), other._over(domain), strict=True)
        with domain.arithmetic():
            return Matrix._of(domain, tuple(x + y for x, y in pairs))

    def __neg__(self) -> Matrix:
        with self._domain.arithmetic():
            return self._map(lambda part: -part)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __mul__(self, factor: Scalar | int) -> Matrix:
        if isinstance(factor, int | Fraction) and isinstance(self._domain, Field):
            rational = to_flint(factor)
            return self._map(lambda part: part * rational)
        return self._product(Matrix([[factor]]), lambda x, y: x * y[0, 0])

    __rmul__ = __mul__

    def __truediv__(self, divisor: Scalar | int) -> Matrix:
        return self * (Fraction(1) / divisor)

    def __matmul__(self, other: Matrix) -> Matrix:
        if self.width != other.height:
            raise InputError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}")
        domain, left, right = self._factors(other)
        return Matrix._of(domain, blocks.matrix_product(domain, left, right))

    def kron(self, other: Matrix) -> Matrix:
        """The Kronecker product with `other`."""
        shape = self.height * other.height, self.width * other.width

        def product(x: Block, y: Block) -> Block:
            left, right = x.tolist(), y.tolist()
            return type(x)(*shape, [s * t for u in left for v in right for s in u for t in v])

        return self._product(other, product)

    def _factors(self, other: Matrix) -> tuple[Domain, Parts, Parts]:
        """Both in one domain. In a number field, a rational factor stays as it is."""
        domain = common_domain([self, other])
        if isinstance(domain, Field) and 1 in (len(self._parts), len(other._parts)):
            return domain, self._parts, other._parts
        return domain, self._over(domain), other._over(domain)

    def _product(self, other: Matrix, times: Callable[[Block, Block], Block]) -> Matrix:
        domain, left, right = self._factors(other)
        return Matrix._of(domain, blocks.product(domain, left, right, times))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        if isinstance(self._domain, Field) and self._domain == other._domain:
            return self._parts == other._parts
        return self is other or (self.shape == other.shape and self.entries() == other.entries())

    def __hash__(self) -> int:
        """Balls hash with their domain, so that no cache answers for another precision."""
        if self._hash is None:
            if isinstance(self._domain, Overdomain):
                self._hash = hash((self.shape, self._domain.key(self._parts[0])))
            else:  # A sample tells matrices apart, and all of a wide end's entries take long.
                self._hash = hash((self.shape, *self[-1:].entries(), *self.diagonal()))
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self._domain, Overdomain):
            return _restored, (self.tolist(), self.width, self._domain)
        return Matrix, (self.tolist(), self.width)

    def __repr__(self) -> str:
        if self.height * self.width > 64 or not self.height:
            return f"<{self.height} x {self.width} matrix>"
        return f"Matrix({[[notation.text(x) for x in row] for row in self.tolist()]})"

    def __str__(self) -> str:
        return "\n".join(notation.grid(self.tolist()))

    def _repr_latex_(self) -> str:
        return f"${notation.latex_matrix(self.tolist())}$"


def _restored(rows: list[list[Scalar]], width: int, domain: Domain) -> Matrix:
    return Matrix(rows, width).over(domain)


def _listed(items: object) -> Iterable[object]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InputError(f"a matrix is a list of rows, each a list of numbers; found {items!r:.40}")
    return items


def vstack(rows: Sequence[Matrix], width: int | None = None) -> Matrix:
    """The matrices one below another, padded with zeros (or cut) on the right to one width."""
    width = max(M.width for M in rows) if width is None else width
    domain, height = common_domain(rows), sum(M.height for M in rows)
    own = [M.placed(0, width)._over(domain) for M in rows or [Matrix.zeros(0, width)]]
    stacked = ([x for part in parts for x in part.entries()] for parts in zip(*own, strict=True))
    return Matrix._of(domain, tuple(domain.block(height, width, flat) for flat in stacked))


def hstack(columns: Sequence[Matrix]) -> Matrix:
    """The matrices side by side."""
    return vstack([M.T for M in columns]).T


def block_diagonal(squares: Sequence[Matrix]) -> Matrix:
    width, offset, rows = sum(block.width for block in squares), 0, []
    for block in squares:
        rows.append(block.placed(offset, width))
        offset += block.width
    return vstack(rows, width)
