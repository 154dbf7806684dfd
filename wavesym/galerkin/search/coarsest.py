"""Coarsest functions that are orthogonal in two norms at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wavesym.exact import Matrix, is_invertible
from wavesym.floats.arrays import Real
from wavesym.galerkin.search.liftings import denominators
from wavesym.galerkin.search.norms import Norm
from wavesym.interval import Basis

_TOLERANCE = 0.01


def joint_recombination(basis: Basis, norms: Sequence[Norm], denominator: int) -> Matrix | None:
    """The eigenfunctions of one norm's Gram matrix against the other's, in short fractions.

    None where that bound on the denominators leaves them dependent.
    """
    first, second = (norm.single_scale(basis, basis.coarsest).toarray() for norm in norms)
    whitening = np.linalg.inv(np.linalg.cholesky(first))
    rows = np.linalg.eigh(whitening @ second @ whitening.T)[1].T @ whitening
    rows /= abs(rows).max(axis=1, keepdims=True)
    for q in denominators(denominator):
        whole = np.rint(rows * q)
        if max(_skew(whole @ gram @ whole.T) for gram in (first, second)) < _TOLERANCE:
            break
    found = Matrix(whole.astype(int).tolist()) / q
    return found if is_invertible(found) else None


def _skew(gram: Real) -> float:
    """How far the functions are from orthogonal, each scaled to norm 1."""
    scale = gram.diagonal() ** -0.5
    return float(abs(np.linalg.eigvalsh(gram * scale * scale[:, None]) - 1).max())
