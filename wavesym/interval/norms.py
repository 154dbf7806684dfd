"""The L2 inner products of the generators, which an orthogonal basis keeps as squared norms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from wavesym.exact import Matrix, Scalar, vstack
from wavesym.interval.halfline import Side, ceil_half


@dataclass(frozen=True)
class SquaredNorms:
    """The squared L2 norms of an orthogonal basis's functions, at level 0.

    They are kept apart from the filters, so that these need no square roots.

    Attributes
    ----------
    phi, psi : tuple
        Of the components of the interior functions.
    left_phi, left_psi, right_phi, right_psi : tuple
        Of the boundary functions at each end.

    Examples
    --------
    >>> from wavesym import derive
    >>> derive("legendre2").squared_norms.phi
    (Fraction(1, 1), Fraction(1, 3))
    """

    phi: tuple[Scalar, ...]
    psi: tuple[Scalar, ...]
    left_phi: tuple[Scalar, ...]
    left_psi: tuple[Scalar, ...]
    right_phi: tuple[Scalar, ...]
    right_psi: tuple[Scalar, ...]

    @classmethod
    def of(cls, left: Side, right: Side) -> SquaredNorms:
        """The norms that the functions of the primal sides `left` and `right` have."""
        parts = []
        for side in (left, right):
            gram, first_wavelet = generator_gram(side)
            norms = tuple(gram.diagonal())
            parts += [norms[: side.count], norms[first_wavelet:][: side.wavelet_count]]
        return cls(norms[first_wavelet - right.r : first_wavelet], norms[-right.r :], *parts)


@lru_cache(maxsize=8)
def generator_gram(side: Side) -> tuple[Matrix, int]:
    """The Gram matrix of the scaling functions and then the wavelets, and where the latter begin.

    It takes in enough interior shifts to hold every inner product that the half line has.
    """
    a, b = side.phi.mask, side.b
    reach = max(side.boundary_reach, 2 * side.n_phi + a.end, 2 * side.n_psi + b.end) + len(a.taps)
    phi = side.phi_rows(ceil_half(reach - a.start) + 1)
    rows = vstack([phi, side.psi_rows(ceil_half(reach - b.start) + 1)])
    gram = side.gram(side.reach(rows))
    rows = rows.placed(0, gram.width)
    return rows @ gram @ rows.T * 2, phi.height
