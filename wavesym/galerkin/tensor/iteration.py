"""Preconditioned iterations: for equations, and for the lowest eigenvalues."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import cg, gmres

from wavesym.errors import MathError
from wavesym.floats.arrays import Array, Map
from wavesym.progress import step

RESIDUAL = 1e-11
"""The relative residual at which an iteration stops."""

ITERATIONS = 2000

_ROUNDED = 1e-3
"""The most that rounding may leave of a residual that the recurrence takes for small enough."""

_KRYLOV = 2**27
"""Numbers in the basis of GMRES, once it has more than 20 vectors."""


class Solved(NamedTuple):
    x: Array
    iterations: int
    residual: float


def solved(
    A: Any, P: Any, b: Array, goal: float, *, definite: bool, watch: Callable[[Array], object]
) -> Solved:
    """A x = b to a relative residual, by conjugate gradients or by GMRES with growing restarts.

    `watch` sees x after each restart, and may raise. The last residual is computed afresh.
    """
    x, count, size = np.zeros(len(b), np.result_type(b, A.dtype)), 0, abs(b).max()
    if not size:
        return Solved(x, 0, 0.0)
    b = b / (size := size * np.linalg.norm(b / size))
    with step(f"solving for {len(b):,} functions") as report:

        def counted(_: object) -> None:
            nonlocal count
            report(f"iteration {(count := count + 1)}")

        if definite:
            x, failed = cg(A, b, rtol=goal, maxiter=ITERATIONS, M=P, callback=counted)
            residual = float(np.linalg.norm(b - A @ x))
        else:
            r, length, failed, gains, residual = b.astype(x.dtype), 20, True, False, 1.0
            while (failed or gains) and count < ITERATIONS:
                before, options = count, {"callback": counted, "callback_type": "pr_norm"}
                y = gmres(A @ P, r, rtol=0, atol=goal, restart=length, maxiter=1, **options)[0]
                x += P @ y
                watch(x * size)
                earlier, residual = residual, float(np.linalg.norm(r := b - A @ x))
                gains = 100 * goal < residual < earlier / 10  # Rounding misled the recurrence.
                failed = residual > goal and count - before == length
                length = max(20, min(2 * length, _KRYLOV // len(b), ITERATIONS - count, 640))
    if failed or not residual < _ROUNDED:
        raise MathError(
            f"the iteration did not converge: the residual is {residual:.1e} after {count} steps; "
            "the problem may be singular, or its contrast, convection or wave number too large"
        )
    return Solved(x * size, count, residual)


def lowest_pairs(A: Map, B: Map, P: Map, start: Array, count: int) -> tuple[Array, Array, int]:
    """The lowest eigenvalues of A x = lambda B x, rows that are their vectors, and the steps.

    This is Knyazev's LOBPCG. `start` has a few more rows than are wanted; unlike in scipy's, those
    need not converge, which they are slow to do when they cut a cluster.
    """

    def each(f: Map, rows: Array) -> Array:
        found = np.empty_like(rows)
        for i, row in enumerate(rows):
            found[i] = f(row)
        return found

    width, fresh = len(start), start
    X = AX = BX = start[:0]
    with step(f"finding eigenvalues with {start.shape[1]:,} functions") as report:
        for iteration in range(ITERATIONS // 4):
            Z, BZ = _orthonormal(fresh, each(B, fresh - (fresh @ BX.T) @ X), X, BX)
            AZ, old = each(A, Z), len(X)
            cross = X @ AZ.T
            values, C = linalg.eigh(np.block([[X @ AX.T, cross], [cross.T, Z @ AZ.T]]))
            values, kept, new = values[:width], C[:old, :width].T, C[old:, :width].T
            moves = new @ Z
            X, AX, BX = kept @ X + moves, kept @ AX + new @ AZ, kept @ BX + new @ BZ
            residuals = AX - values[:, None] * BX
            steps = each(P, residuals)
            errors = abs(np.einsum("ij,ij->i", residuals, steps)) / abs(values).max()
            active = errors > 1e-17
            report(f"iteration {iteration}, {count - active[:count].sum()} of {count} found")
            if not active[:count].any() or width == X.shape[1]:
                return values[:count], X[:count], iteration
            fresh = np.vstack([steps[active], moves[active]]) if old else steps[active]
    raise MathError(f"the eigenvalues did not converge in {iteration + 1} steps")


def _orthonormal(Z: Array, BZ: Array, X: Array, BX: Array) -> tuple[Array, Array]:
    """Z less its part in X, orthonormal in B, without what depends on the rest; and B times it.

    BZ is B times what the first projection leaves.
    """
    for again in (False, True):
        weights = Z @ BX.T
        Z, BZ = Z - weights @ X, BZ - weights @ BX if again else BZ
        gram = Z @ BZ.T
        scale = np.maximum(gram.diagonal(), 1e-300) ** -0.5
        values, vectors = linalg.eigh(gram * scale[:, None] * scale)
        kept = values > 1e-11
        T = (vectors[:, kept] * values[kept] ** -0.5).T * scale
        Z, BZ = T @ Z, T @ BZ
    return Z, BZ
