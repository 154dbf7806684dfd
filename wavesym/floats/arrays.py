"""Leaving the exact world: exact matrices as numpy and scipy arrays, each entry rounded once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavesym.exact import Banded, Matrix

Real = NDArray[np.float64]
Array = NDArray[Any]
Map = Callable[[Array], Array]


def to_array(M: Matrix) -> Real:
    """A dense array.

    >>> to_array(Matrix([[1, "1/4"]])).tolist()
    [[1.0, 0.25]]
    """
    return np.array([float(x) for x in M.entries()]).reshape(M.shape)


def to_sparse(M: Banded) -> Any:
    """A scipy CSR array, made in time linear in its size."""
    return Band.of(M).sparse()


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """The float twin of `Banded`, with the same fields."""

    width: int
    top: Real
    stencil: Real
    offset: int
    stride: int
    repeats: int
    bottom: Real

    @classmethod
    def of(cls, M: Banded, factor: float = 1) -> Band:
        top, stencil, bottom = (to_array(part) * factor for part in (M.top, M.stencil, M.bottom))
        return cls(M.width, top, stencil, M.offset, M.stride, M.repeats, bottom)

    @property
    def height(self) -> int:
        return len(self.top) + self.repeats * len(self.stencil) + len(self.bottom)

    def grown(self, repeats: int) -> Band:
        """The matrix with that many more copies of the stencil."""
        width = self.width + repeats * self.stride
        return replace(self, width=width, repeats=self.repeats + repeats)

    def normalised(self, weights: Real) -> Band:
        """Each column times its weight, which repeats as the stencil does; then rows of norm 1."""

        def scaled(block: Real, column: int) -> Real:
            rows = block * weights[column : column + block.shape[1]]
            return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))

        return replace(
            self,
            top=scaled(self.top, 0),
            stencil=scaled(self.stencil, self.offset) if self.repeats else self.stencil,
            bottom=scaled(self.bottom, self.width - self.bottom.shape[1]),
        )

    def entries(self) -> tuple[Real, tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """The values other than 0, with their rows and columns."""
        steps, once = np.arange(self.repeats)[:, None], np.zeros((1, 1), int)
        down, across = self.height - len(self.bottom), self.width - self.bottom.shape[1]
        parts = []
        for block, row, column in (
            (self.top, once, once),
            (
                self.stencil,
                len(self.top) + len(self.stencil) * steps,
                self.offset + self.stride * steps,
            ),
            (self.bottom, once + down, once + across),
        ):
            i, j = block.nonzero()
            parts.append((np.tile(block[i, j], len(row)), (row + i).ravel(), (column + j).ravel()))
        values, rows, columns = (np.concatenate(part) for part in zip(*parts, strict=True))
        return values, (rows, columns)

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array(self.entries(), shape=(self.height, self.width))

    def dense(self) -> Real:
        whole, (values, places) = np.zeros((self.height, self.width)), self.entries()
        whole[places] = values
        return whole

    @property
    def margin(self) -> int:
        """So many strides from either end, no row or column meets a corner or misses a stencil."""
        gap = self.width - self.offset - self.repeats * self.stride
        corners = (n for M in (self.top, self.bottom) for n in (2 * len(M), M.shape[1]))
        return -(-max(self.offset + self.stencil.shape[1], gap, *corners) // self.stride)
