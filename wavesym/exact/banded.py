"""Sparse matrices made of two corner blocks and one stencil that repeats between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact.domains.base import Block, Scalar
from wavesym.exact.matrix import Matrix, vstack


@dataclass(frozen=True, repr=False)
class Banded:
    """An exact sparse matrix whose storage does not grow with its size.

    From top to bottom its rows are: `top`, flush left; `repeats` copies of `stencil`, the first
    from column `offset` and each `stride` columns right of the one before; `bottom`, flush right.
    """

    width: int
    top: Matrix
    stencil: Matrix
    offset: int
    stride: int
    repeats: int
    bottom: Matrix

    @classmethod
    def full(cls, M: Matrix) -> Banded:
        """A matrix with no repeating part."""
        nothing = Matrix.zeros(0, 0)
        return cls(M.width, M, nothing, 0, 1, 0, nothing)

    @property
    def height(self) -> int:
        return self.top.height + self.repeats * self.stencil.height + self.bottom.height

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    def _blocks(self) -> Iterator[tuple[int, Matrix]]:
        yield 0, self.top
        for n in range(self.repeats):
            yield self.offset + n * self.stride, self.stencil
        yield self.width - self.bottom.width, self.bottom

    def items(self) -> Iterator[tuple[int, int, Scalar]]:
        """Row, column and value of each entry other than 0, row after row."""
        distinct = (self.top, self.stencil, self.bottom)
        entries = {id(M): [(i, j, M[i, j]) for i, j in M.nonzero()] for M in distinct}
        row = 0
        for column, block in self._blocks():
            for i, j, x in entries[id(block)]:
                yield row + i, column + j, x
            row += block.height

    def dense(self) -> Matrix:
        limits.at_most(max(self.shape), limits.DENSE_SIZE, "the size of a full exact matrix")
        return vstack([block.placed(column, self.width) for column, block in self._blocks()])

    def apply(self, vector: Sequence[Scalar], *, transposed: bool = False) -> list[Scalar]:
        """The product of this matrix, or of its transpose, with a column vector."""
        height, width = self.shape[::-1] if transposed else self.shape
        if len(vector) != width:
            raise InputError(f"expected {width} numbers, not {len(vector)}")
        result: list[Scalar] = [Fraction(0)] * height
        for i, j, x in self.items():
            row, column = (j, i) if transposed else (i, j)
            result[row] += x * vector[column]
        return result

    def __repr__(self) -> str:
        return f"<{self.height} x {self.width} banded matrix>"


def overlaid(
    M: Matrix, corner: tuple[int, int], step: tuple[int, int], count: int, shape: tuple[int, int]
) -> Matrix:
    """The sum of `count` copies of M in a matrix of that shape, with what overhangs cut off.

    The first copy has its entry (0, 0) at `corner`, and each lies `step` beyond the one before.

    >>> overlaid(Matrix([[1, 2], [3, 4]]), (0, 0), (1, 1), 2, (3, 3))
    Matrix([['1', '2', '0'], ['3', '5', '2'], ['0', '3', '4']])
    """
    (r, s), (height, width) = step, M.shape

    def summed(part: Block) -> Block:
        sums, total = part.tolist(), M.domain.block(*shape)
        for x in range(r, height):
            for y in range(s, width):
                sums[x][y] += sums[x - r][y - s]
        for i, x in enumerate(range(-corner[0], shape[0] - corner[0])):
            below = max(0, (x - height) // r + 1)
            for j, y in enumerate(range(-corner[1], shape[1] - corner[1])):
                first = max(below, (y - width) // s + 1)
                if first < count and x >= first * r and y >= first * s:
                    cell = sums[x - first * r][y - first * s]
                    is_cut = x >= count * r and y >= count * s
                    total[i, j] = cell - sums[x - count * r][y - count * s] if is_cut else cell
        return total

    with M.domain.arithmetic():
        return M._map(summed)
