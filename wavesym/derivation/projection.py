"""One least-squares step that keeps the wavelets at an end from leaning on the coarser level."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from wavesym.derivation.conditioning import TOLERANCE
from wavesym.derivation.ends import Spaces
from wavesym.exact import (
    Matrix,
    balancing,
    divide,
    independent_rows,
    rational_near,
    rounded_gram_schmidt,
    vstack,
)
from wavesym.exact.orthogonal import rounded_rows, short_kernel
from wavesym.interval import Scaling, Side

_BITS = 96


class Window(NamedTuple):
    """How many interior shifts of psi and of phi the boundary wavelets are projected on."""

    psi: int
    phi: int


@lru_cache(maxsize=32)
def projected(space: Spaces, window: Window, derivative: int, share: Fraction) -> Side:
    """The boundary wavelets less their projection on the window's functions, and orthogonalised.

    Of the scaling functions, only the combinations that have the kept moments take part, and for a
    derivative-orthogonal bank none. All weights are rounded to short dyadic fractions, and the
    moments still vanish exactly. The inner product is that of a `derivative`, plus `share` times
    that of L2.
    """
    scaling, b, n_psi = space.wavelets.scaling, space.wavelets.b, space.wavelets.n_psi
    psi, coarse, stop = space.wavelets.X, Matrix.zeros(0, 0), scaling.n_phi + window.phi
    if space.dual is not None:
        psi = _short_wavelets(space)
        coarse = short_kernel(space.kept_moments(stop)) @ scaling.phi_rows(stop)
    interior = scaling.interior(b, range(n_psi, n_psi + window.psi))
    rows = vstack([psi, coarse, interior, scaling.interior(b, range(n_psi, n_psi + 1))[:1]])
    gram = _gram(scaling, rows, derivative)
    if share:
        gram += _gram(scaling, rows, 0) * share
    wavelets, others = slice(psi.height), slice(psi.height, -1)
    scale = balancing(gram[others, others], unit := 1 + share)
    across, among = gram[wavelets, others] @ scale, scale @ gram[others, others] @ scale
    weights = rational_near(divide(across, among), _BITS)
    R = rounded_gram_schmidt(gram[wavelets, wavelets] - weights @ across.T, unit, TOLERANCE)
    weights = rounded_rows(R @ weights, among, unit * TOLERANCE**2) @ scale
    return scaling.with_wavelets(b, n_psi, R @ rows[wavelets] - weights @ rows[others])


@lru_cache(maxsize=8)
def _short_wavelets(space: Spaces) -> Matrix:
    """Rows with short entries and the kept moments that complete the level, as Algorithm 4's do."""
    scaling, b, n_psi = space.wavelets.scaling, space.wavelets.b, space.wavelets.n_psi
    stop = scaling.reach(space.wavelets.X)
    far = max(stop, n_psi) + sum(len(f.taps) for f in space.bank.filters.values()) // 2
    candidates = short_kernel(space.kept_moments(stop))
    given = vstack([scaling.phi_rows(far), scaling.interior(b, range(n_psi, far))])
    return candidates[independent_rows(candidates, given)]


def _gram(scaling: Scaling, rows: Matrix, derivative: int) -> Matrix:
    """The inner products of rows over Phi, with the last about 1. They only choose weights."""
    gram = rational_near(scaling.gram(scaling.reach(rows), derivative), 2 * _BITS)
    rows = rational_near(rows.placed(0, gram.width), 2 * _BITS)
    gram = rows @ gram @ rows.T
    return rational_near(gram / gram[-1, -1], _BITS)
