"""LU factors of a banded matrix."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.linalg import get_lapack_funcs

from wavesym.errors import MathError
from wavesym.floats.arrays import Array, Map


def banded_solver(matrix: Any) -> Map:
    """Multiplication by the inverse of a sparse banded matrix, in linear time."""
    entries = matrix.tocoo(copy=False)
    below = entries.row - entries.col
    width = int(abs(below).max(initial=0))
    bands = np.zeros((3 * width + 1, matrix.shape[0]), matrix.dtype, order="F")
    bands[2 * width + below, entries.col] = entries.data
    factorise, substitute = get_lapack_funcs(("gbtrf", "gbtrs"), (bands,))
    factors, pivots, singular = factorise(bands, width, width, overwrite_ab=True)
    if singular:
        raise MathError("the Galerkin matrix is singular at this level: try another")

    def solve(x: Array) -> Array:
        if np.iscomplexobj(x) and not np.iscomplexobj(factors):
            return solve(x.real) + 1j * solve(x.imag)
        return np.asarray(substitute(factors, width, width, x, pivots)[0])

    return solve
