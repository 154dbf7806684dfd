"""Nearly orthogonal rows of short fractions: Gram-Schmidt without square roots, and LLL."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm

from flint import fmpz_mat

from wavesym.exact.domains.balls import Ball, midpoint
from wavesym.exact.domains.base import Scalar, nearest_multiple
from wavesym.exact.field import RATIONALS
from wavesym.exact.linear import divide, kernel
from wavesym.exact.matrix import Matrix, hstack, vstack
from wavesym.exact.number import binary_exponent, enclose


def gram_schmidt(gram: Matrix) -> Matrix:
    """The unit lower triangular R for which R gram R^T is diagonal.

    >>> gram_schmidt(Matrix([[2, 1], [1, 2]]))
    Matrix([['1', '0'], ['-1/2', '1']])
    """
    if gram.height < 2:
        return Matrix.identity(gram.height)
    half = gram.height // 2
    first, mixed, second = gram[:half, :half], gram[half:, :half], gram[half:, half:]
    projection = divide(mixed, first)
    rest = gram_schmidt(second - projection @ mixed.T)
    return vstack([gram_schmidt(first), hstack([-(rest @ projection), rest])])


def balancing(gram: Matrix, squared_norm: Scalar) -> Matrix:
    """The diagonal of powers of two that brings each squared norm near `squared_norm`."""
    exponents = [(binary_exponent(squared_norm / x) + 1) // 2 for x in gram.diagonal()]
    return Matrix.diagonal_of([Fraction(2) ** e for e in exponents])


def rational_near(M: Matrix, bits: int = 128) -> Matrix:
    """M with each long or irrational entry rounded to about that many significant bits.

    A free choice need not be exact, and is made far faster on short rationals.
    """

    def near(x: Scalar) -> Fraction:
        if isinstance(x, Fraction) and x.denominator.bit_length() <= bits:
            return x
        if isinstance(x, Ball) and x.domain != x.domain.sharp:  # A table has no more digits.
            return near(midpoint(x) if x else Fraction(0))
        p, q = enclose(x, bits + 8 * isinstance(x, Ball))[0].as_integer_ratio()
        shift = max(0, bits + q.bit_length() - p.bit_length())
        half = q // 2 if isinstance(x, Ball) else 0  # A ball around 1/2 must give 1/2.
        return Fraction(((p << shift) + half) // q, 1 << shift)

    if M.domain == RATIONALS and M.integer_multiple()[1].bit_length() <= bits:
        return M
    return Matrix([[near(x) for x in row] for row in M.tolist()], M.width)


def rounded_gram_schmidt(gram: Matrix, squared_norm: Scalar, tolerance: Fraction) -> Matrix:
    """A lower triangular R of short dyadic fractions that makes R gram R^T nearly diagonal.

    Each new function is within `tolerance` of its exact Gram-Schmidt counterpart, relative to
    its own norm, and its squared norm is within a factor of about 2 of `squared_norm`.
    """
    if not gram.height:
        return gram
    gram = rational_near(gram, 192)
    scale = balancing(gram, squared_norm)
    gram = scale @ gram @ scale
    exact = rational_near(gram_schmidt(gram))
    exact = balancing(exact @ gram @ exact.T, squared_norm) @ exact
    return rounded_rows(exact, gram, enclose(squared_norm, 8)[0] * tolerance**2) @ scale


def rounded_rows(M: Matrix, gram: Matrix, allowed: Fraction) -> Matrix:
    """Each row on the coarsest dyadic grid that leaves an error e with e gram e^T <= `allowed`."""
    return Matrix([_shortest(row, gram, allowed) for row in M.tolist()], M.width)


def _shortest(row: list[Scalar], gram: Matrix, allowed: Fraction) -> list[Fraction]:
    fine = [_nearest(x * 2**40) for x in row]
    for bits in range(40, -1, -1):
        rounded = [(x + (1 << bits >> 1)) >> bits << bits for x in fine]
        error = Matrix([[x - y for x, y in zip(fine, rounded, strict=True)]])
        if (error @ gram @ error.T)[0, 0] <= allowed * 4**40:
            break
    return [Fraction(x, 2**40) for x in rounded]


def _nearest(x: Scalar) -> int:
    if isinstance(x, Fraction):
        return (2 * x.numerator + x.denominator) // (2 * x.denominator)
    return int(nearest_multiple(x, Fraction(1)))


def dyadic_rows(M: Matrix, leading: Sequence[Scalar]) -> Matrix:
    """Each row scaled to bring its entry `leading[i]` into [1, 2).

    A rational row becomes its shortest integer multiple, times a power of two, so that dyadic
    combinations of such rows have no odd denominators.
    """
    factors = []
    for row, x in zip(M.tolist(), leading, strict=True):
        ratios = [y / x for y in row]
        denominators = [y.denominator for y in ratios if isinstance(y, Fraction)]
        whole = Fraction(lcm(*denominators) if len(denominators) == len(row) else 1)
        factors.append(whole / Fraction(2) ** binary_exponent(whole) / x)
    return Matrix.diagonal_of(factors) @ M


@lru_cache(maxsize=16)
def short_kernel(M: Matrix) -> Matrix:
    """A basis of the rows x with x M = 0, reduced by Lenstra, Lenstra and Lovasz's algorithm.

    Its rows are short and far from parallel. They are whole numbers if M is rational.

    >>> short_kernel(Matrix([[1, 0], [1, 1], [1, 2]]))
    Matrix([['1', '-2', '1']])
    """
    if (rows := kernel(M)).height in (0, M.height):
        return rows
    if M.domain == RATIONALS:
        steps = _whole(M.integer_multiple()[0]).hnf(True)[1]
        rows = _from_whole(steps)[M.height - rows.height :]
    return _from_whole(_whole(rows * 2**32).lll(True)[1]) @ rows


def _whole(M: Matrix) -> fmpz_mat:
    return fmpz_mat(*M.shape, [_nearest(x) for x in M.entries()])


def _from_whole(M: fmpz_mat) -> Matrix:
    return Matrix([[int(x) for x in row] for row in M.tolist()])
