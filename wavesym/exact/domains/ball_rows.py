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


def orthonormal_rows(
    rows: Matrix, balls: Balls, count: int, order: Sequence[int], floor: Fraction = Fraction(0)
) -> Matrix:
    """Gram-Schmidt on `count` of the rows. The balls hold its true result for the rows chosen.

    Each step takes the first row in `order` of whose squared length more than `floor` times the
    largest is left.

    >>> rows = Matrix([[3, 4], [6, 8], [1, 0]])
    >>> print(orthonormal_rows(rows, Balls(64, 3), 2, range(3), Fraction(1, 100)))
    [0.600   0.800]
    [0.800  -0.600]
    """
    with balls.arithmetic():
        M = rows.block(balls)
        near = _weights(M.mid() * M.mid().transpose(), balls, count, order, floor) * M
        return Matrix.from_block(balls, _correction(near * near.transpose(), balls) * near)


def inverse_cholesky(gram: Matrix, balls: Balls) -> Matrix:
    """The lower triangular X with a positive diagonal for which X gram X^T = I."""
    with balls.arithmetic():
        G = gram.block(balls)
        X = _weights(G, balls, gram.height, range(gram.height), Fraction(0))
        return Matrix.from_block(balls, _correction(X * G * X.transpose(), balls) * X)


def _weights(
    gram: arb_mat, balls: Balls, count: int, order: Sequence[int], floor: Fraction
) -> arb_mat:
    """The weights of Gram-Schmidt, approximately. R has the vectors' coordinates so far."""
    G, n, least = gram.mid(), gram.nrows(), arb(to_flint(floor))
    left = {i: G[i, i] for i in order}
    X, R = arb_mat(count, n), arb_mat(count, n)
    for k in range(count):
        if not (largest := max(left.values())) > 0:
            raise balls.too_coarse()
        bar = (least * largest).mid()
        i = next(i for i, square in left.items() if square > bar)
        weights = arb_mat(1, count, [-R[j, i] for j in range(count)]) * X
        weights[0, i] = 1
        weights = (weights * left.pop(i).rsqrt()).mid()
        products = (weights * G).mid().entries()
        for j, x in enumerate(weights.entries()):
            X[k, j], R[k, j] = x, products[j]
        left = {j: (square - products[j] * products[j]).mid() for j, square in left.items()}
    return X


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


def shortened(M: Matrix, balls: Balls) -> Matrix:
    """The matrix rounded to balls of a lower precision, in which products are cheaper."""
    own = M.domain if isinstance(M.domain, Balls) else balls
    with balls.arithmetic():
        return Matrix.from_block(balls, M.block(own) * 1)


def require_bits(M: Matrix, bits: int) -> None:
    """Raise `PrecisionError` unless every entry has a radius below 2^-bits."""
    bar, balls = arb((1, -bits)), M.domain
    if isinstance(balls, Balls) and not all(x.rad() < bar for x in M.block(balls).entries()):
        raise balls.too_coarse()


def nearest_floats(M: Matrix) -> list[float]:
    """The float nearest to each entry, or to the midpoint of its ball, row after row."""
    return list(
        map(float, M.block(M.domain).entries() if isinstance(M.domain, Balls) else M.entries())
    )
