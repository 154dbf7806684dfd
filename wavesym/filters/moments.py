"""Moments, vanishing moments and sum rules, from the filters alone (Section 2 of the paper)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import comb

from wavesym import limits
from wavesym.errors import MathError
from wavesym.exact import (
    Matrix,
    Polynomial,
    characteristic_polynomial,
    divide,
    fixed_rows,
    hstack,
    kernel,
    notation,
    vstack,
)
from wavesym.filters.filter import Filter


@lru_cache(maxsize=256)
def mask_defect(a: Filter) -> str | None:
    """Why `a` breaks condition (i) of Theorem 2.1, which makes phi unique; None if it holds."""
    if a.definition and a.exact:
        return mask_defect(a.exact)
    total = a.moment(0)
    if a.multiplicity == 1:
        return None if total[0, 0] == 1 else f"its taps sum to {notation.brief(total[0, 0])}, not 1"
    rest, remainder = divmod(characteristic_polynomial(total), Polynomial([-1, 1]))
    if remainder.coefficients:
        return "1 is not an eigenvalue of the sum of its taps"
    squared_bound = sum((x * x for x in total.entries()), Fraction(0))
    j = 0
    while squared_bound >= 4**j:
        if rest(Matrix([[2**j]])).is_zero():
            return f"{2**j} is {'an' if j else 'a multiple'} eigenvalue of the sum of its taps"
        j += 1
    return None


@lru_cache(maxsize=4096)
def moment(a: Filter, n: int) -> Matrix:
    """The column of integrals of x^n phi(x), with the first non-zero entry of moment 0 made 1.

    >>> moment(Filter(["1/4", "1/2", "1/4"], -1), 2)
    Matrix([['1/6']])
    """
    n = limits.whole(n, "the order of a moment")
    if (sharp := a.sharp) is not a:
        return moment(sharp, n)
    if defect := mask_defect(a):
        raise MathError(f"the mask defines no unique function: {defect}")
    if n == 0:
        integral = fixed_rows(a.moment(0).T).T
        return integral / integral[integral.nonzero()[0]]
    lower = Matrix.zeros(a.multiplicity, 1)
    for j in range(n):
        lower += _tap_moment(a, n - j) @ moment(a, j) * comb(n, j)
    return divide(lower.T, (Matrix.identity(a.multiplicity) * 2**n - _tap_moment(a, 0)).T).T


_tap_moment = lru_cache(maxsize=4096)(Filter.moment)


def shifted(central: Sequence[Matrix], shifts: Sequence[int]) -> Matrix:
    """Row n holds sum_j C(n, j) k^(n - j) central[j] for each shift k, side by side.

    It takes the moments of phi to those of phi(x - k), and a matching filter to the
    coefficients of x^n.
    """
    rows = [
        Matrix([[comb(n, j) * k ** (n - j) for j in range(n + 1)] for k in map(int, shifts)], n + 1)
        @ vstack(central[: n + 1])
        for n in range(len(central))
    ]
    width = len(shifts) * central[0].width if central else 0
    return vstack([row.reshaped(1, width) for row in rows], width)


def vanishing_moments(a: Filter, b: Filter) -> int:
    """How many moments of psi = 2 sum b(k) phi(2x - k) vanish, from moment 0 up."""
    if b.definition and b.definition.vanishing_moments is not None and not mask_defect(a):
        return b.definition.vanishing_moments
    if a.definition and b.definition and a.exact and b.exact:
        return vanishing_moments(a.exact, b.exact)
    b = b.sharp
    for n in range(b.multiplicity * (len(b.taps) + len(a.taps))):
        terms = [_tap_moment(b, n - j) @ moment(a, j) * comb(n, j) for j in range(n + 1)]
        if not sum(terms[1:], terms[0]).is_zero():
            return n
    raise MathError("the wavelet is the zero function")


@lru_cache(maxsize=256)
def matching_filter(a: Filter) -> tuple[Matrix, ...]:
    """Rows y_0, ..., y_(m-1), where m is the order of the sum rules of `a`.

    They give x^n = sum_k sum_j C(n, j) k^(n - j) y_j phi(x - k), with phi scaled as in `moment`.
    In the paper's terms y_j is (-i)^j times the j-th derivative of the matching filter at 0.
    """
    a, r, integral = a.sharp, a.multiplicity, moment(a, 0)
    if a.definition and a.exact:
        return tuple(row.over(a.domain) for row in matching_filter(a.exact))
    if r == 1:
        return _reciprocal_moments(a, sum_rules(a))
    coarse = range(-(a.end // 2), (1 - a.start) // 2 + 1)
    taps = a.block(coarse, range(2)) * 2
    found: tuple[Matrix, ...] = ()
    solutions = Matrix.zeros(0, 0)
    for n in count():
        # The coefficients of x^n must refine to 2^-n times themselves, at shifts 0 and 1.
        def spread(shifts: range, n: int = n) -> Matrix:
            weights = [[comb(n, j) * k ** (n - j) for k in shifts] for j in range(n + 1)]
            return Matrix(weights).kron(Matrix.identity(r))

        fresh = hstack([Matrix.zeros(r, r * n), Matrix.identity(r)])
        candidates = vstack([solutions, fresh])
        solutions = kernel(candidates @ (spread(coarse) @ taps - spread(range(2)) / 2**n))
        solutions = solutions @ candidates
        scales = solutions[:, :r] @ integral
        if scales.is_zero() or n >= r * len(a.taps):
            break
        place = scales.nonzero()[0]
        row = solutions[[place[0]]] / scales[place]
        found = tuple(row[:, r * j : r * (j + 1)] for j in range(n + 1))
    return found


def _reciprocal_moments(a: Filter, order: int) -> tuple[Matrix, ...]:
    """For a scalar mask, the matching filter is the reciprocal of the moments' series."""
    found, moments = [Matrix([[1]])], [moment(a, n) for n in range(order)]
    for n in range(1, order):
        terms = [found[j] @ moments[n - j] * (comb(n, j) * (-1) ** (n - j)) for j in range(n)]
        found.append(-sum(terms[1:], terms[0]))
    return tuple(found[:order])


@lru_cache(maxsize=256)
def sum_rules(a: Filter) -> int:
    """The order of the sum rules: the shifts of phi reproduce the polynomials of lower degree.

    >>> sum_rules(Filter(["1/4", "1/2", "1/4"], -1))
    2
    """
    if a.definition and (a.definition.sum_rules is not None or a.exact):
        return sum_rules(a.exact) if a.exact else a.definition.sum_rules or 0
    if a.multiplicity > 1:
        return len(matching_filter(a))
    moment(a, 0)
    centred = a.alternated().shifted(-(a.start + a.end) // 2)
    return next(n for n in count() if not centred.moment(n).is_zero())


def without_sum_rules(a: Filter, count: int) -> Filter:
    """A scalar mask over ((1 + z)/2)^count, for a count up to the order of its sum rules."""
    factor = Polynomial(Fraction(comb(count, j), 2**count) for j in range(count + 1))
    return Filter((a.polynomial() // factor).coefficients, a.start) if count else a


def reduced_autocorrelation(a: Filter, count: int) -> Filter:
    """u(z) u(1/z) for u = `without_sum_rules(a, count)`. It is exact wherever it can be."""
    if a.definition and a.definition.autocorrelation is not None:
        return without_sum_rules(a.definition.autocorrelation, 2 * count).shifted(count)
    u = without_sum_rules(a.exact or a.sharp, count)
    return u @ u.reflected()
