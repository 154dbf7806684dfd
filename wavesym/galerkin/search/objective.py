"""What the search minimises: smoothed condition numbers of the functions near the two ends.

Far from the ends nothing can be changed, so a fine level gives only its outer functions. The
Gram matrix of these and of the lifting directions is formed once; that of any member of the
family is then a small product with its weights.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from wavesym.floats.arrays import Real, to_sparse
from wavesym.galerkin.search.liftings import Family
from wavesym.galerkin.search.norms import Norm
from wavesym.interval import Basis
from wavesym.interval.levels import mirror_order

_CHEAP, _COSTLY = 280, 560
"""A model is filled up to the first size, and gives up levels to stay below the second."""

_EMPHASIS, _FLOOR = 8.0, 0.1
"""The larger condition number counts most, and each has at least the weight `_FLOOR`."""

_PENALTY, _MARGIN = 100.0, 0.05


@dataclass(frozen=True, eq=False)
class Model:
    """`grams` has a matrix for each norm: of the `fixed` functions, then of the left end's
    directions on each of `depth` levels, then of the right end's. A point of the model is the
    two ends' weights in one vector.
    """

    families: Sequence[Family]
    depth: int
    fixed: int
    grams: Sequence[Real]

    @classmethod
    def of(
        cls, basis: Basis, families: Sequence[Family], norms: Sequence[Norm], depth: int
    ) -> Model:
        """On at most `depth` levels, with the coarsest functions orthogonalised in each norm."""
        coarsest, cells = (
            basis.coarsest,
            basis.size(basis.coarsest + 1) - basis.size(basis.coarsest),
        )

        def size(outer: int, depth: int) -> int:
            return sum(min(cells << j, 2 * outer) for j in (0, *range(depth)))

        outer = max(f.count + f.rows.shape[1] // 2 for f in families) + 1
        while size(outer, depth) > _COSTLY and depth > 3:
            depth -= 1
        while outer < _CHEAP and size(outer + 1, depth) <= _CHEAP:
            outer += 1
        rows, n, fixed = _generators(basis, families, depth, outer)
        grams = []
        for norm in norms:
            gram = (rows @ norm.single_scale(basis, coarsest + depth) @ rows.T).toarray()
            whitening = np.linalg.inv(np.linalg.cholesky(gram[:n, :n]))
            gram[:n] = whitening @ gram[:n]
            gram[:, :n] = gram[:, :n] @ whitening.T
            grams.append(gram)
        return cls(families, depth, fixed, grams)

    def split(self, x: Real) -> list[Real]:
        """The weights of each end."""
        parts = np.split(x, [np.prod(self.families[0].shape)])
        return [part.reshape(f.shape) for part, f in zip(parts, self.families, strict=True)]

    @cached_property
    def start(self) -> Real:
        return point([family.weights() for family in self.families])

    @cached_property
    def _blocks(self) -> list[tuple[int, slice, slice]]:
        """For each end and level: the end, the place of its wavelets, that of its directions."""
        blocks, i, j = [], self.fixed, self.fixed
        for end, (count, directions) in enumerate(f.shape for f in self.families):
            for _ in range(self.depth):
                blocks.append((end, slice(i, i + count), slice(j, j + directions)))
                i, j = i + count, j + directions
        return blocks

    def _combined(self, weights: list[Real], rows: Real) -> Real:
        own = [weights[end] @ rows[directions] for end, _, directions in self._blocks]
        return np.vstack([rows[: self.fixed], *own])

    def _smoothed(self, gram: Real, weights: list[Real], power: int) -> tuple[float, Real]:
        """log(|G|_p |G^-1|_p) for the Schatten norm of that power, and its gradient."""
        mixed = self._combined(weights, gram)
        G = self._combined(weights, mixed.T)
        scale = G.diagonal() ** -0.5
        spectrum, vectors = np.linalg.eigh(G * scale * scale[:, None])
        if not spectrum[0] > 1e-13:
            raise np.linalg.LinAlgError
        high, low = (spectrum / spectrum[-1]) ** power, (spectrum[0] / spectrum) ** power
        value = np.log(spectrum[-1] / spectrum[0]) + np.log(high.sum() * low.sum()) / power
        shares = high / high.sum() - low / low.sum()
        used = abs(shares) > 1e-14
        shares, spectrum, vectors = shares[used], spectrum[used], vectors[:, used]
        gradients = [np.zeros_like(w) for w in weights]
        for end, own, directions in self._blocks:
            slope = (vectors[own] * (shares / spectrum)) @ vectors.T
            slope[:, own] -= np.diag(vectors[own] ** 2 @ shares)
            gradients[end] += 2 * (slope * scale * scale[own, None]) @ mixed[:, directions]
        return float(value), point(gradients)

    def logarithms(self, x: Real, power: int) -> tuple[Real, Real]:
        """Those of the smoothed condition numbers, and a row for the gradient of each."""
        found = [self._smoothed(gram, self.split(x), power) for gram in self.grams]
        return np.array([value for value, _ in found]), np.array([slope for _, slope in found])

    def cost(self, x: Real, power: int, ceilings: Real) -> tuple[float, Real]:
        """The value and gradient of the objective, which is infinite where x gives no basis.

        There is a penalty on a logarithm above its ceiling, and on a dual that nearly leaves L2.
        """
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                values, slopes = self.logarithms(x, power)
                rough = [f.roughness(w) for f, w in zip(self.families, self.split(x), strict=True)]
        except (np.linalg.LinAlgError, FloatingPointError):
            return np.inf, np.zeros_like(x)
        worst = np.logaddexp.reduce(_EMPHASIS * values) / _EMPHASIS
        over = np.maximum(values - ceilings, 0)
        excess = np.maximum([value + _MARGIN for value, _ in rough], 0)
        value = worst + _FLOOR * values.sum() + _PENALTY * (over @ over + excess @ excess)
        gradient = (np.exp(_EMPHASIS * (values - worst)) + _FLOOR + 2 * _PENALTY * over) @ slopes
        pushes = [2 * _PENALTY * e * slope for e, (_, slope) in zip(excess, rough, strict=True)]
        return float(value), gradient + point(pushes)


def point(weights: Sequence[Real]) -> Real:
    """The two ends' weights as one vector."""
    return np.concatenate([w.ravel() for w in weights])


def _outer(size: int, skipped: Sequence[int], outer: int) -> list[int]:
    """The places within `outer` of an end, but for so many `skipped` ones at each."""
    return [i for i in range(skipped[0], size - skipped[1]) if min(i, size - 1 - i) < outer]


def _generators(
    basis: Basis, families: Sequence[Family], depth: int, outer: int
) -> tuple[Any, int, int]:
    """The model's rows over its finest Phi, and how many are coarsest and how many are fixed."""
    size, (left, right) = basis.size(basis.coarsest), families
    fixed = sparse.eye_array(size, format="csr")[_outer(size, (0, 0), max(outer, 32))]
    coarsest, ends = fixed.shape[0], [sparse.csr_array((0, size))] * 2
    width = right.rows.shape[1]
    mirror = mirror_order(width, right.side.count, right.side.r)
    for j in range(basis.coarsest, basis.coarsest + depth):
        A, B = (to_sparse(M) * 2 for M in basis.level_matrices(j))
        interior = B[_outer(B.shape[0], (left.count, right.count), outer)]
        fixed = sparse.vstack([fixed @ A, interior], format="csr")
        directions = [
            left.rows @ sparse.eye_array(left.rows.shape[1], A.shape[1]),
            right.rows[:, mirror] @ sparse.eye_array(width, A.shape[1], k=A.shape[1] - width),
        ]
        ends = [
            sparse.vstack([old @ A, sparse.csr_array(new)], format="csr")
            for old, new in zip(ends, directions, strict=True)
        ]
    return sparse.vstack([fixed, *ends], format="csr"), coarsest, fixed.shape[0]
