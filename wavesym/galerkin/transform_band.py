"""Level matrices in floats, applied as many small matrix products with no matrix formed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wavesym.exact import Banded
from wavesym.galerkin.arrays import to_array

Real = NDArray[np.float64]

_TILE_COLUMNS = 8
"""Copies of a stencil are grouped until they advance this far (twice if transposed), for BLAS."""

_CHUNK = 2**15
"""Numbers worked on at a time, so that they stay in the cache."""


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

    def _tiled(self, *, transposed: bool) -> Band:
        """This matrix or its transpose, with several copies of the stencil for one.

        The pieces are cut from the shortest matrix of the same pattern that has one such group.
        Within `margin` copies of an end, a column also meets a corner or misses a copy.
        """
        gap = self.width - self.offset - self.repeats * self.stride
        overlaps = self.top.shape[1] - self.offset, self.bottom.shape[1] - gap
        margin = -(-max(self.stencil.shape[1], *overlaps) // self.stride)
        least = _TILE_COLUMNS * (1 + transposed)
        group = -(-max(least, self.stencil.shape[1] - self.stride) // self.stride)
        tiles = max(0, (self.repeats - 2 * margin) // group)
        short = self.grown(-max(0, tiles - 1) * group)
        whole = np.zeros((short.height, short.width))
        values, places = short.entries()
        whole[places] = values
        width, cut, down, across = self.width, len(self.top), len(self.stencil), self.stride
        if transposed:
            whole, width, cut, down, across = whole.T, self.height, self.offset, across, down
        if not tiles:
            return Band(width, whole, np.zeros((0, 0)), 0, 1, 0, np.zeros((0, 0)))
        top, tile, bottom = np.split(whole, cut + down * np.array([margin, margin + group]))
        (_, end), (first, stop), (start, _) = map(_used_columns, (top, tile, bottom))
        tile = np.asfortranarray(tile[:, first:stop])
        return Band(width, top[:, :end], tile, first, group * across, tiles, bottom[:, start:])

    @cached_property
    def tiled(self) -> Band:
        """The same matrix, in the form that `apply` is fast on."""
        return self._tiled(transposed=False)

    @cached_property
    def T(self) -> Band:
        """The transpose, in the form that `apply` is fast on."""
        return self._tiled(transposed=True)

    def apply(self, x: Real, out: Real, *, add: bool = False) -> None:
        """Write the product with each row of `x` to that row of `out`, or add it."""
        first, last = len(self.top), self.height - len(self.bottom)
        for corner, given, target in (
            (self.top, x[:, : self.top.shape[1]], out[:, :first]),
            (self.bottom, x[:, self.width - self.bottom.shape[1] :], out[:, last:]),
        ):
            target[:] = given @ corner.T + (target if add else 0)
        if not self.repeats:
            return
        height, reach = self.stencil.shape
        windows = sliding_window_view(x, reach, axis=1)[:, self.offset :: self.stride]
        windows = windows[:, : self.repeats]
        targets = out[:, first:last].reshape(len(out), self.repeats, height)
        # BLAS takes no rows that overlap in memory, so each product skips some windows.
        skip, chunk = -(-reach // self.stride), max(1, _CHUNK // max(height, self.stride))
        for start in range(0, self.repeats, chunk):
            given, target = windows[:, start : start + chunk], targets[:, start : start + chunk]
            product = np.empty(target.shape) if add else target
            for phase in range(skip):
                np.matmul(given[:, phase::skip], self.stencil.T, out=product[:, phase::skip])
            if add:
                target += product


def _used_columns(block: Real) -> tuple[int, int]:
    used = np.flatnonzero(block.any(axis=0))
    return (int(used[0]), int(used[-1]) + 1) if len(used) else (0, 0)
