"""Extreme eigenvalues and singular values of large matrices."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from wavesym.errors import WavesymWarning
from wavesym.floats.arrays import Array, Map

DENSE = 300
"""Up to this size the whole spectrum is computed."""

TOLERANCE = 1e-7
"""Lanczos' iteration ends when half as many steps again move its values by less than this."""

STEPS = 6000


def lanczos(apply: Map, size: int, *, spread: float = 0) -> tuple[float, float]:
    """The least and the largest eigenvalue of a Hermitian positive definite operator.

    The least is pursued only while it is above the largest over `spread`. Wavelets' eigenvalues
    crowd at both ends, and scipy's `eigsh` waits for the eigenvectors: on the mass matrices of
    cdf3.5-dirichlet and cdf4.6-dirichlet at level 13 it took 3.7 and 2.9 times as long.
    """
    vector: Array = np.random.default_rng(0).standard_normal(size)
    vector /= np.linalg.norm(vector)
    before, diagonal, beside = np.zeros(size), [], [0.0]
    check, low, high = 12, np.inf, 0.0
    for step in range(1, STEPS + 1):
        image = apply(vector) - beside[-1] * before
        diagonal.append(np.vdot(vector, image).real)
        image -= diagonal[-1] * vector
        beside.append(float(np.linalg.norm(image)))
        exhausted = beside[-1] <= 1e-13 * max(diagonal[0], diagonal[-1])
        if exhausted or step in (check, STEPS):
            old, check = (low, high), step * 3 // 2
            low, high = (
                float(linalg.eigvalsh_tridiagonal(diagonal, beside[1:-1], "i", (i, i))[0])
                for i in (0, step - 1)
            )
            low_is_done = low * spread < high or old[0] - low < TOLERANCE * low
            if exhausted or (low_is_done and high - old[1] < TOLERANCE * high):
                return low, high
        before, vector = vector, image / beside[-1]
    message = f"the condition number had not settled after {STEPS} steps: it is a lower bound"
    warnings.warn(message, WavesymWarning, stacklevel=2)
    return low, high


def _lower_bands(matrix: Any) -> Array:
    lower = sparse.tril(matrix).tocoo()
    bands = np.zeros((int((lower.row - lower.col).max()) + 1, matrix.shape[0]), matrix.dtype, "F")
    bands[lower.row - lower.col, lower.col] = lower.data
    return bands


def is_positive_definite(matrix: Any) -> bool:
    """For a Hermitian banded matrix."""
    bands = _lower_bands(matrix)
    return bool(linalg.get_lapack_funcs("pbtrf", (bands,))(bands, lower=1)[1] == 0)


def banded_extremes(matrix: Any) -> tuple[float, float]:
    """The least and largest eigenvalue of a banded positive definite matrix, by bisection.

    Cholesky's factorisation succeeds just where the shifted matrix is definite. Unlike an
    iteration, this does not mind that the eigenvalues crowd at both ends.
    """
    bands = _lower_bands(matrix)
    bound = float(abs(matrix).sum(axis=1).max())

    def edge(sign: int) -> float:
        low, high = bound * 1e-18, bound * 2
        while high > low * (1 + 1e-10):
            middle, shifted = np.sqrt(low * high), sign * bands
            shifted[0] -= sign * middle
            definite = linalg.lapack.dpbtrf(shifted, lower=1, overwrite_ab=1)[1] == 0
            low, high = (middle, high) if definite == (sign > 0) else (low, middle)
        return float(high)

    return edge(1), edge(-1)


def multilevel_factors(matrix: Any) -> Any:
    """Sparse LU factors. Taken level by level they would be dense, so the order is left free."""
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4, options=options)


def singular_ratio(matrix: Any, leading: int | None = None) -> float:
    """The 2-norm condition number of a sparse matrix.

    With `leading`, it is that of the Schur complement that keeps so many first unknowns, whose
    inverse is the leading block of the inverse.
    """
    size = matrix.shape[0]
    n, matrix = size if leading is None else leading, sparse.csc_array(matrix, dtype=complex)
    A1, A2, A3, A4 = matrix[:n, :n], matrix[:n, n:], matrix[n:, :n], matrix[n:, n:]
    eliminated = np.linalg.pinv(A4.toarray(), rcond=1e-30)
    if n <= DENSE:
        return float(np.linalg.cond(A1.toarray() - A2 @ eliminated @ A3))
    adjoints = [M.conj().T for M in (A1, A2, A3)]
    factors = multilevel_factors(matrix)

    def square(x: Array) -> Array:
        y = A1 @ x - A2 @ (eliminated @ (A3 @ x))
        return np.asarray(adjoints[0] @ y - adjoints[2] @ (eliminated.conj().T @ (adjoints[1] @ y)))

    def inverse_square(x: Array) -> Array:
        for transposed in "NH":
            x = factors.solve(np.r_[x, np.zeros(size - n, complex)], transposed)[:n]
        return x

    return float(np.sqrt(lanczos(square, n)[1] * lanczos(inverse_square, n)[1]))
