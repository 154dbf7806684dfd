"""The levels along one axis as matrices in floats, from the filters of the bank and its ends."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from wavesym.discrete import ends
from wavesym.discrete.quartet import Quartet
from wavesym.exact import Matrix
from wavesym.exact.domains.ball_rows import nearest_floats
from wavesym.floats.arrays import Real
from wavesym.signal.band import Band


@lru_cache(maxsize=512)
def _rounded(solve: Callable[..., ends.Rows], *arguments: Any) -> tuple[Real, Real]:
    """The analysis and the synthesis rows, rounded once. What is below their accuracy is zero."""

    def rounded(M: Matrix) -> Real:
        entries = np.array(nearest_floats(M)).reshape(M.shape)
        return np.where(abs(entries) > float(ends.NOISE), entries, 0)

    rows = solve(*arguments)
    analysis = rounded(rows.analysis)
    return analysis, analysis if rows.synthesis is rows.analysis else rounded(rows.synthesis)


def _model(bank: Quartet, sizes: tuple[int, ...], n: int, synthesis: bool) -> Real:
    """The last of these levels, shortened to n values. Its even rows are the coarse ones."""
    model, K = np.zeros((n, n)), bank.margin
    channels = model[::2], model[1::2]
    if not ends.has_room(bank, sizes[-1]):
        whole = _rounded(ends.whole_rows, bank, sizes)
        channels[0][:], channels[1][:] = np.split(whole[synthesis], [(n + 1) // 2])
        return model
    left = _rounded(ends.end_rows, bank, ends.left_sides(len(sizes)))[synthesis]
    right = _rounded(ends.end_rows, bank, ends.right_sides(sizes))[synthesis]
    taps = _rounded(ends.interior_rows, bank)[synthesis]
    k = np.arange((n + 1) // 2 - 2 * K)[:, None]
    columns = 2 * (K + k) + bank.support[0] + np.arange(taps.shape[1])
    for rows, own, part in zip(channels, taps, (slice(K), slice(K, None)), strict=True):
        first, last = left[part], right[part]
        rows[: len(first), : first.shape[1]] = first
        rows[len(first) + k, columns] = own
        rows[::-1, ::-1][: len(last), : last.shape[1]] = last
    return model


def _height(taps: int) -> int:
    """The rows of a block. More of them waste products with zeros, and fewer slow BLAS down."""
    return 4 if taps <= 2 else 8 if taps <= 8 else 16 if taps <= 48 else 32


@lru_cache(maxsize=64)
def bands(
    bank: Quartet, size: int, level: int, dtype: Any, *, synthesis: bool, transposed: bool
) -> tuple[Band, ...]:
    """The analysis or the synthesis filters of each level as rows or columns, finest first."""
    first, last = bank.support
    height = _height(last - first + 1)
    phases = 1 + -(-2 * (last // 2 + (1 - first) // 2) // height)
    margin, sizes, found = 4 * bank.margin, tuple(ends.level_sizes(size, level)), []
    for j, n in enumerate(sizes, 1):
        periods = (n - 2 * margin) // (height * phases)
        short = n - max(0, periods - 1) * height * phases
        model = _model(bank, sizes[:j], short, synthesis).astype(dtype)
        found.append(Band.cut(model.T if transposed else model, n, margin, height, phases))
    return tuple(found)
