"""The boundary wavelets that one end may have, in floats, and the way back to exact choices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wavesym.derivation.ends import Spaces
from wavesym.exact import Matrix, gram_schmidt, rational_near
from wavesym.floats.arrays import Real, to_array
from wavesym.interval import End, Side
from wavesym.interval.halfline import ceil_half

_SQUARINGS = 7


@dataclass(frozen=True, eq=False)
class Family:
    """Boundary wavelets `weights` times `rows`, which are over the Phi(2x) of the start's `side`.

    The rows span the lifting directions, shortest first, and are orthonormal. Row i ends in
    column `last[i]`. The `count` boundary wavelets stand for those of `side` and for its interior
    ones below `n_psi`. `dual_phi` and `dual_psi` are the start's dual rows, if it has a dual.
    """

    side: Side
    n_psi: int
    rows: Real
    last: tuple[int, ...]
    dual_phi: Real
    dual_psi: Real

    @classmethod
    def of(
        cls, space: Spaces, end: End, stop: int, derivatives: tuple[int, ...], spare: int
    ) -> Family:
        """The family on the fine shifts below `stop`, orthonormal in the sum of the norms.

        Each interior wavelet that lies there becomes a boundary one, up to `spare` shifts.
        """
        side, exact = end.primal, space.directions(stop)
        last = tuple(dict(exact.nonzero()).values())
        # The echelon form is too ill conditioned to be orthogonalised in floats.
        if exact.field.degree > 1:
            exact = rational_near(exact)
        rows = to_array(gram_schmidt(exact @ exact.T) @ exact)
        grams = [to_array(side.gram(stop, d)) for d in derivatives]
        gram = np.sum([G / G[-1, -1] for G in grams], axis=0)
        rows[:] = np.linalg.solve(np.linalg.cholesky(rows @ gram @ rows.T), rows)
        duals = [np.zeros((0, rows.shape[1]))] * 2
        if (dual := end.dual) is not None:
            far = ceil_half(stop - min(dual.phi.mask.start, dual.b.start))
            duals = [
                to_array(M.placed(0, max(M.height, rows.shape[1])))
                for M in (dual.phi_rows(far), dual.psi_rows(far))
            ]
        more = max(0, min(spare, (stop + 1 - side.b.end) // 2 - side.n_psi))
        return cls(side, side.n_psi + more, rows, last, *duals)

    @property
    def count(self) -> int:
        return self.side.wavelet_count + self.side.r * (self.n_psi - self.side.n_psi)

    @property
    def shape(self) -> tuple[int, int]:
        """That of the weights."""
        return self.count, len(self.rows)

    def weights(self) -> Real:
        """The weights of the start's wavelets."""
        wanted = to_array(self.side.psi_rows(self.n_psi).placed(0, self.rows.shape[1]))
        found = np.linalg.lstsq(self.rows.T, wanted.T)[0].T
        unit: Real = found / np.linalg.norm(found, axis=1, keepdims=True)
        return unit

    def roughness(self, weights: Real) -> tuple[float, Real]:
        """A smooth upper bound on log(sqrt(2) rho(A_L)) of the dual, and its gradient.

        The dual is in L2 where this is negative. Wavelets V psi + L phi, in terms of the start's
        functions, have the dual scaling rows dual_phi - (V^-1 L)^T dual_psi.
        """
        size, n = self.rows.shape[1], len(self.dual_phi)
        if not n or not self.count:
            return -np.inf, np.zeros(self.shape)
        dual_psi = np.pad(self.dual_psi[: self.count], ((0, 0), (0, n)))
        to_V, to_L = self.rows @ dual_psi[:, :size].T, self.rows @ self.dual_phi[:, :size].T
        inverse = np.linalg.inv(weights @ to_V)
        lifted = inverse @ weights @ to_L
        value, slope = _log_radius(self.dual_phi[:, :n] - lifted.T @ dual_psi[:, :n])
        gradient = -inverse.T @ dual_psi[:, :n] @ slope.T @ (to_L - to_V @ lifted).T
        return value + np.log(2) / 2, gradient

    def rounded(self, weights: Real, denominator: int) -> tuple[Matrix, Real]:
        """`Choices.lifting` in multiples of 1 / `denominator`, and the weights that it has.

        Each wavelet is scaled to the largest entry 1. Its entries are rounded from the last to
        the first, and the shorter directions make up for each error (Babai's nearest plane).
        """
        weights = weights / abs(weights @ self.rows).max(axis=1, keepdims=True)
        numerators = np.zeros(self.shape)
        for i, column in reversed(list(enumerate(self.last))):
            entries = weights @ self.rows[:, column]
            numerators[:, i] = np.rint(entries * denominator)
            weights[:, i] += (numerators[:, i] / denominator - entries) / self.rows[i, column]
        return Matrix(numerators.astype(int).tolist(), len(self.rows)) / denominator, weights


def stop_at(side: Side, width: int) -> int:
    """The first fine shift that reaches past [0, `width`]."""
    return max(side.n_phi, 2 * width + 1 - side.phi.support[1])


def denominators(bound: int) -> list[int]:
    """Those that are tried, in order.

    >>> denominators(100)
    [4, 8, 16, 32, 64, 100]
    """
    return [*(2**n for n in range(2, (bound - 1).bit_length())), bound]


def _log_radius(M: Real) -> tuple[float, Real]:
    """log |M^k| / k in Frobenius' norm for a high k, which bounds log rho(M), and its gradient."""
    value, steps = 0.0, []
    for i in range(_SQUARINGS + 1):
        if (norm := float(np.linalg.norm(M))) < 1e-100:
            return -np.inf, np.zeros_like(M)
        value += np.log(norm) / 2**i
        steps.append((M / norm, norm))
        M = M @ M / norm**2
    gradient = steps[-1][0] / steps[-1][1] / 2**_SQUARINGS
    for unit, norm in reversed(steps[:-1]):
        gradient = (gradient @ unit.T + unit.T @ gradient) / norm
    return value, gradient
