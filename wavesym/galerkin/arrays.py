"""Leaving the exact world: exact matrices as numpy and scipy arrays, each entry rounded once."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavesym.exact import Banded, Matrix


def to_array(M: Matrix) -> NDArray[np.float64]:
    """A dense array.

    >>> to_array(Matrix([[1, "1/4"]])).tolist()
    [[1.0, 0.25]]
    """
    return np.array([float(x) for x in M.entries()]).reshape(M.shape)


def to_sparse(M: Banded) -> Any:
    """A scipy CSR array, made in time linear in its size."""
    from scipy import sparse

    steps = np.arange(M.repeats)[:, None]
    placements = [
        (M.top, np.zeros((1, 1), int), np.zeros((1, 1), int)),
        (M.stencil, M.top.height + M.stencil.height * steps, M.offset + M.stride * steps),
        (
            M.bottom,
            np.array([[M.height - M.bottom.height]]),
            np.array([[M.width - M.bottom.width]]),
        ),
    ]
    parts = []
    for block, down, across in placements:
        dense = to_array(block)
        i, j = dense.nonzero()
        parts.append((np.tile(dense[i, j], len(down)), (down + i).ravel(), (across + j).ravel()))
    values, rows, columns = (np.concatenate(part) for part in zip(*parts, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=M.shape)
