"""Gram-Schmidt without square roots, exactly or rounded to short dyadic fractions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from math import lcm

from wavesym.exact.domains.base import Scalar, nearest_multiple
from wavesym.exact.linear import divide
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
        p, q = enclose(x, bits)[0].as_integer_ratio()
        shift = max(0, bits + q.bit_length() - p.bit_length())
        return Fraction((p << shift) // q, 1 << shift)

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
    allowed = enclose(squared_norm, 8)[0] * tolerance**2
    return Matrix([_shortest(row, gram, allowed) for row in exact.tolist()]) @ scale


def _shortest(row: list[Scalar], gram: Matrix, allowed: Fraction) -> list[Fraction]:
    """The row on the coarsest dyadic grid that moves its function by less than `allowed`."""
    fine = [nearest_multiple(x, Fraction(1, 2**40)) for x in row]
    for bits in count():
        rounded = [nearest_multiple(x, Fraction(1, 2**bits)) for x in fine]
        error = Matrix([[x - y for x, y in zip(fine, rounded, strict=True)]])
        if (error @ gram @ error.T)[0, 0] <= allowed:
            break
    return rounded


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
