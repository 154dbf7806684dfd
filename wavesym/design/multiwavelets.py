"""Rational multiwavelets: Hermite cubics, DGHM, and the Legendre polynomials of Alpert."""

from __future__ import annotations

from fractions import Fraction
from math import comb

from wavesym.design.kernels import normalised
from wavesym.design.orthogonal_completion import self_dual
from wavesym.exact import Matrix, divide, gram_schmidt, inverse, kernel
from wavesym.filters import Bank, Filter
from wavesym.refinable import Refinable, bracket


def _symmetric(left: list[list[str]], start: int, denominator: int = 1) -> Filter:
    """A 2 x 2 filter of an even and an odd function, from its taps up to the middle one."""
    taps = [Matrix([row[:2], row[2:]]) / denominator for row in left]
    signs = Matrix.diagonal_of([1, -1])
    return Filter(taps + [signs @ tap @ signs for tap in reversed(taps[:-1])], start)


def hermite_cubics() -> Bank:
    """The paper's Example 1, with the dual of Dahmen, Han, Jia and Kunoth, "Biorthogonal
    multiwavelets on the interval: cubic Hermite splines" (2000), and a symmetric b.
    """
    a = _symmetric([["4", "6", "-1", "-1"], ["8", "0", "0", "4"]], -1, 16)
    dual_taps = [["-14", "-10", "87", "62"], ["64", "24", "-396", "-148"], ["156", "0", "0", "240"]]
    b_taps = [["35", "3", "-13", "-1"], ["-128", "-396", "48", "148"], ["186", "0", "0", "366"]]
    return Bank(a, _symmetric(b_taps, -1, 512), _symmetric(dual_taps, -2, 256))


def dghm() -> Bank:
    """Donovan, Geronimo, Hardin and Massopust, "Construction of orthogonal wavelets using
    fractal interpolation functions" (1996), with the second function scaled to be rational.
    """
    taps = [[[12, 32], [-1, -6]], [[12, 0], [9, 20]], [[0, 0], [9, -6]], [[0, 0], [-1, 0]]]
    a = Filter(taps) / 40
    return Bank(a, dual_a=self_dual(a, bracket(Refinable(a))[0]))


def legendre(r: int) -> Bank:
    """Alpert, "A class of bases in L2 for the sparse representation of integral operators"
    (1993): P_n(2x - 1) on [0, 1] for n < r, not normalised. Wavelet n has r + n vanishing moments.
    """
    P = Matrix(
        [[(-1) ** (n + k) * comb(n, k) * comb(n + k, k) for k in range(r)] for n in range(r)]
    )

    def half(shift: int, count: int) -> Matrix:
        """Row n: ((y + shift) / 2)^n in powers of y."""
        return Matrix(
            [Fraction(comb(n, k) * shift ** max(0, n - k), 2**n) for k in range(count)]
            for n in range(count)
        )

    a = Filter([divide(P @ half(shift, r), P) / 2 for shift in (0, 1)])
    hilbert = Matrix([[Fraction(1, i + j + 1) for j in range(r)] for i in range(2 * r)])
    moments = Filter([half(shift, 2 * r) @ hilbert @ P.T for shift in (0, 1)]).row()
    # The wavelet with the most vanishing moments comes first, and Gram-Schmidt keeps that order.
    space = kernel(moments[:r].T)
    rows = inverse(space @ moments[r:].T)[::-1] @ space
    weights = Matrix.diagonal_of([Fraction(1, 2 * n + 1) for n in range(r)] * 2)
    rows = (gram_schmidt(rows @ weights @ rows.T) @ rows)[::-1]
    return Bank(a, normalised(Filter.from_row(rows, r, 0)))
