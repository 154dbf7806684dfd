"""Matrices that act on an array axis by axis, so that no Kronecker product is formed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from wavesym.floats.arrays import Array

Columns = Sequence[Array]
"""An array that is a sum of R outer products, as one matrix of R columns for each axis."""


def across(matrices: Sequence[Any], x: Array) -> Array:
    """Each dense or sparse matrix applied along its axis of x.

    If x has one more axis, its last, that comes out first.

    >>> across([np.ones((1, 2)), 2 * np.eye(2)], np.array([[1, 2], [3, 4]])).tolist()
    [[8.0, 12.0]]
    """
    more = x.shape[len(matrices) :]
    for M in matrices:  # The first axis is multiplied, and becomes the last.
        x = x.reshape(M.shape[1], -1)
        x = x.T @ M.T if isinstance(M, np.ndarray) else (M @ x).T
    return x.reshape([*more, *(M.shape[0] for M in matrices)])


def shrinking_first(matrices: Sequence[Any], x: Array) -> Array:
    """`across`, in the order that keeps what lies between small."""
    order = np.argsort([M.shape[0] / M.shape[1] for M in matrices])
    return across([matrices[k] for k in order], x.transpose(order)).transpose(np.argsort(order))


def expanded(columns: Columns) -> Array:
    """The sum of the outer products, in full."""

    def paired(left: Array, right: Array) -> Array:
        return np.asarray(left[:, None] * right).reshape(len(left) * len(right), left.shape[1])

    half = len(columns) // 2
    first, second = reduce(paired, columns[:half]), reduce(paired, columns[half:])
    return np.asarray(first @ second.T).reshape([len(M) for M in columns])


def outer_sum(parts: Sequence[Array]) -> Array:
    """The array of the sums of one entry from each part."""
    return reduce(np.add.outer, parts)


def plus(total: Array | None, x: Array) -> Array:
    """A running sum, kept in place unless it turns complex. None is the empty sum."""
    if total is None:
        return x
    return np.add(total, x, out=total if np.can_cast(x.dtype, total.dtype) else None)
