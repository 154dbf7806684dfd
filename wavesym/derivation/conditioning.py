"""Default choices that keep the basis well conditioned: Gram-Schmidt without square roots."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from wavesym.exact import (
    Matrix,
    Scalar,
    balancing,
    gram_schmidt,
    is_invertible,
    rounded_gram_schmidt,
    vstack,
)
from wavesym.interval import Basis, Scaling, WaveletSpace
from wavesym.interval.halfline import ceil_half
from wavesym.refinable import bracket

TOLERANCE = Fraction(1, 32)
MOST_RECOMBINED = 128


@dataclass(frozen=True)
class Orthogonaliser:
    """Gram-Schmidt on the inner products of a `derivative`: `exact`, or rounded to be short."""

    derivative: int
    exact: bool = False

    def _weights(self, gram: Matrix, squared_norm: Scalar, slack: int = 1) -> Matrix:
        if not self.exact:
            return rounded_gram_schmidt(gram, squared_norm, slack * TOLERANCE)
        R = gram_schmidt(gram)
        return balancing(R @ gram @ R.T, squared_norm) @ R

    def _phi_norm(self, scaling: Scaling) -> Scalar:
        return bracket(scaling.phi, derivatives=(self.derivative,) * 2)[0][0, 0]

    def scaling(self, echelon: Scaling) -> Scaling:
        """The boundary scaling functions, shortest first, each orthogonal to those before it.

        They enter the basis on the coarsest level alone, so rough rounding does for them.
        """
        order = Matrix.identity(echelon.count)[::-1]
        gram = order @ echelon.gram(echelon.n_phi, self.derivative) @ order
        return echelon.recombined(self._weights(gram, self._phi_norm(echelon), slack=8) @ order)

    def V(self, space: WaveletSpace, interior: int) -> Matrix:
        """The boundary wavelets, orthogonal to each other and to `interior` shifts of psi.

        Exactly orthogonal ones take every shift that meets them.
        """
        scaling, count = space.scaling, space.X.height
        if not count:
            return Matrix.zeros(0, 0)
        if self.exact:
            interior = max(0, ceil_half(scaling.reach(space.X) - space.b.start) - space.n_psi)
        rows = space.rows(max(1, interior))
        gram = scaling.gram(scaling.reach(rows), self.derivative)
        rows = rows.placed(0, gram.width)
        gram, first = rows @ gram @ rows.T, scaling.r * interior
        order = vstack(
            [
                Matrix.identity(gram.height)[part]
                for part in (range(count, count + first), range(count))
            ]
        )
        weights = self._weights(order @ gram @ order.T, gram[count, count])
        return (weights[first:] @ order).placed(0, count + first)

    def recombination(self, basis: Basis) -> Matrix | None:
        """The coarsest functions, orthogonalised. None if they are so already, or too many.

        Where a polynomial of the space has seminorm zero, the L2 product is added.
        """
        if basis.size(basis.coarsest) > MOST_RECOMBINED:
            return None
        functions = basis.scaling_functions(basis.coarsest)
        gram = functions.inner_products(functions, (self.derivative,) * 2)
        if gram == Matrix.diagonal_of(gram.diagonal()):
            return None
        if not is_invertible(gram):
            gram += functions.inner_products(functions) / basis.length ** (2 * self.derivative)
        scale = Fraction(2) ** (basis.coarsest * (2 * self.derivative - 1))
        return self._weights(gram, self._phi_norm(basis.left.primal) * scale)
