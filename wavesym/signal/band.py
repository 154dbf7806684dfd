"""The product of a long banded matrix with one axis of an array, by BLAS.

The matrix is never formed. Between its head and its tail it repeats one small block, which
multiplies overlapping windows of the input. The work goes a cache's worth at a time.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from math import prod

import numpy as np

from wavesym.floats.arrays import Array

_CHUNK = 2**16
"""Numbers worked on at a time."""


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """A square matrix: the rows of `head`, `periods` times `phases` blocks, and those of `tail`.

    The first block begins in column `offset`. Windows that lie `phases` blocks apart do not
    overlap, so BLAS takes them as the rows of a matrix, with no copy. No row reads further than
    `reach` beyond the part that it is in. All three parts begin in even rows.
    """

    size: int
    head: Array
    block: Array
    tail: Array
    offset: int
    phases: int
    periods: int
    reach: int

    @classmethod
    def cut(cls, model: Array, size: int, margin: int, height: int, phases: int) -> Band:
        """From a shorter matrix of the kind, with one period of blocks after `margin` rows."""
        stop = margin + height * phases
        if len(model) < stop + margin:
            return cls(size, np.asfortranarray(model), model[:0], model[:0, :0], 0, 1, 0, 0)
        parts = model[:margin], model[margin : margin + height], model[stop:]
        used = [np.flatnonzero(part.any(axis=0)).tolist() for part in parts]
        first, last = used[1][0], used[1][-1] + 1
        columns = slice(used[0][-1] + 1), slice(first, last), slice(used[2][0], None)
        head, block, tail = (
            np.asfortranarray(M[:, j]) for M, j in zip(parts, columns, strict=True)
        )
        reach = max(used[0][-1] + 1 - margin, margin - first, last - margin - height)
        reach = max(reach, stop - used[2][0])
        periods = 1 + (size - len(model)) // (height * phases)
        return cls(size, head, block, tail, first, phases, periods, reach + reach % 2)

    def split(self, x: Array, axis: int) -> list[Array]:
        """The even and the odd entries of the product."""
        return self._product([x], axis, [(self.size + 1) // 2, self.size // 2])

    def merge(self, even: Array, odd: Array, axis: int) -> Array:
        """The product with the array that has these even and odd entries."""
        return self._product([even, odd], axis, [self.size])[0]

    def _product(self, inputs: Sequence[Array], axis: int, sizes: Sequence[int]) -> list[Array]:
        before, after = inputs[0].shape[:axis], inputs[0].shape[axis + 1 :]
        outer, inner, dtype = prod(before), prod(after), self.head.dtype
        sources = [x.reshape(outer, -1, inner) for x in inputs]
        targets = [np.empty((outer, n, inner), dtype) for n in sizes]
        together = max(1, _CHUNK // (self.size * inner))
        for i, (periods, top, bottom) in product(range(0, outer, together), self._spans(inner)):
            lines = slice(i, i + together)
            left, right = max(0, top - self.reach), min(self.size, bottom + self.reach)
            if len(sources) == 1:
                x = np.ascontiguousarray(sources[0][lines, left:right], dtype)
                y = np.empty((len(x), bottom - top, inner), dtype)
                self._rows(periods, x, left, y, top)
                targets[0][lines, top // 2 : (bottom + 1) // 2] = y[:, ::2]
                targets[1][lines, top // 2 : bottom // 2] = y[:, 1::2]
            else:
                y = targets[0][lines, top:bottom]
                x = np.empty((len(y), right - left, inner), dtype)
                x[:, ::2] = sources[0][lines, left // 2 : (right + 1) // 2]
                x[:, 1::2] = sources[1][lines, left // 2 : right // 2]
                self._rows(periods, x, left, y, top)
        return [y.reshape(*before, -1, *after) for y in targets]

    def _spans(self, inner: int) -> list[tuple[range, int, int]]:
        """Pieces of a line that fit the cache: some periods, with their first and last row."""
        if self.size * inner <= _CHUNK or not self.periods:
            return [(range(self.periods), 0, self.size)]
        period = self.phases * len(self.block)
        starts = range(0, self.periods, step := max(1, _CHUNK // (period * inner)))
        rows = pairwise([0, *(len(self.head) + start * period for start in starts[1:]), self.size])
        return [
            (range(self.periods)[i : i + step], *cut) for i, cut in zip(starts, rows, strict=True)
        ]

    def _rows(self, periods: range, x: Array, left: int, y: Array, top: int) -> None:
        """Fill y, which has the rows from `top` on. x has the columns from `left` on."""
        if not top:
            _times(self.head, x[:, : self.head.shape[1]], y[:, : len(self.head)])
        if not periods:
            return
        period = self.phases * len(self.block)
        rows = y[:, 0 if top else len(self.head) :][:, : len(periods) * period]
        self._blocks(x, self.offset + periods.start * period - left, rows)
        if periods.stop == self.periods:
            _times(self.tail, x[:, -self.tail.shape[1] :], y[:, -len(self.tail) :])

    def _blocks(self, x: Array, column: int, y: Array) -> None:
        (height, width), (outer, count, inner) = self.block.shape, y.shape
        item = x.itemsize
        step, shape = inner * item, (outer, count // (height * self.phases), self.phases)
        strides = x.shape[1] * step, self.phases * height * step, height * step, step, item
        windows = np.ndarray((*shape, width, inner), x.dtype, x, column * step, strides)
        order = (0, 2, 1, 3, 4) if outer < shape[1] else (1, 2, 0, 3, 4)
        _times(
            self.block, windows.transpose(order), y.reshape(*shape, height, inner).transpose(order)
        )


def _times(M: Array, x: Array, out: Array) -> None:
    """The product with the last axis but one."""
    if x.shape[-1] == 1:
        np.matmul(x[..., 0], M.T, out=out[..., 0])
    else:
        np.matmul(M, x, out=out)


@dataclass(frozen=True, eq=False, repr=False)
class Contained:
    """A `Band` whose zeros do not pass on a NaN or an infinity. Its other entries pass on NaN."""

    band: Band

    def split(self, x: Array, axis: int) -> list[Array]:
        return self._product([x], axis, [(self.band.size + 1) // 2, self.band.size // 2])

    def merge(self, even: Array, odd: Array, axis: int) -> Array:
        return self._product([even, odd], axis, [self.band.size])[0]

    def _product(self, inputs: Sequence[Array], axis: int, sizes: Sequence[int]) -> list[Array]:
        band, gaps = self.band, [~np.isfinite(x) for x in inputs]
        head, block, tail = ((M != 0).astype(M.dtype) for M in (band.head, band.block, band.tail))
        pattern = replace(band, head=head, block=block, tail=tail)
        filled = [np.where(gap, 0, x) for gap, x in zip(gaps, inputs, strict=True)]
        results = band._product(filled, axis, sizes)
        for y, reached in zip(results, pattern._product(gaps, axis, sizes), strict=True):
            y[reached > 0] = np.nan
        return results
