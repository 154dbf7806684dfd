"""Orthonormal rows in balls, and their way out to floats.

Gram-Schmidt in balls loses bits at every step, far faster than its true error grows. So it runs
on midpoints, and one product in balls then encloses the true result.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, arb_mat

from wavesym.exact.domains.balls import Balls
from wavesym.exact.field import to_flint
from wavesym.exact.matrix import Matrix


def orthonormaliser(
    gram: Matrix, balls: Balls, count: int, order: Sequence[int], floor: Fraction = Fraction(0)
) -> Matrix:
    """The weights X of Gram-Schmidt on `count` of some vectors, so that X gram X^T = I.

    Each step takes the first vector in `order` of whose squared length more than `floor` times
    the largest is left. The balls hold the true weights for the vectors so chosen.

    >>> print(orthonormaliser(Matrix([[9, 3], [3, 10]]), Balls(64, 4), 2, range(2)))
    [ 0.3333       0]
    [-0.1111  0.3333]
    """
    with balls.arithmetic():
        G, n = gram.block(balls), gram.height
        middle, least = G.mid(), arb(to_flint(floor))
        left = {i: middle[i, i] for i in order}
        X, R = arb_mat(count, n), arb_mat(count, n)
        for k in range(count):
            if not (largest := max(left.values())) > 0:
                raise balls.too_coarse()
            bar = (least * largest).mid()
            i = next(i for i, square in left.items() if square > bar)
            weights = arb_mat(1, count, [-R[j, i] for j in range(count)]) * X
            weights[0, i] = 1
            weights = (weights * left.pop(i).rsqrt()).mid()
            products = (weights * middle).mid().entries()
            for j, x in enumerate(weights.entries()):
                X[k, j], R[k, j] = x, products[j]
            left = {j: (square - products[j] * products[j]).mid() for j, square in left.items()}
        return Matrix.from_block(balls, _correction(X * G * X.transpose(), balls) * X)


def _correction(nearly_one: arb_mat, balls: Balls) -> arb_mat:
    """Balls around the inverse of the Cholesky factor L of I + E.

    With F = L - I we have F + F^T = E - F F^T, so sqrt(2) |F| <= |E| + |F|^2 in the Frobenius
    norm. For |E| < 1/4 continuity in E gives |F| <= |E|, and then |L^-1 - I| <= 2 |E|.
    """
    n = nearly_one.nrows()
    size = n * max(((nearly_one - 1) if n else nearly_one).entries(), key=arb.abs_upper, default=0)
    if not (size := arb(size).abs_upper()) < 0.25:
        raise balls.too_coarse()
    blur = arb(0, 2 * size)
    return arb_mat(n, n, [blur if j <= i else 0 for i in range(n) for j in range(n)]) + 1


def require_bits(M: Matrix, balls: Balls, bits: int) -> Matrix:
    """The matrix, none of whose entries may have a radius of 2^-bits."""
    bar = arb((1, -bits))
    if not all(x.rad() < bar for x in M.block(balls).entries()):
        raise balls.too_coarse()
    return M


def nearest_floats(M: Matrix) -> list[float]:
    """The float nearest to each entry, or to the midpoint of its ball, row after row."""
    return list(
        map(float, M.block(M.domain).entries() if isinstance(M.domain, Balls) else M.entries())
    )
