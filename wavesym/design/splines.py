"""Scalar rational families.

B-splines and their duals follow Cohen, Daubechies and Feauveau, "Biorthogonal bases of compactly
supported wavelets" (1992). The interpolating masks are those of Deslauriers and Dubuc,
"Symmetric iterative interpolation processes" (1989).
"""

from __future__ import annotations

from math import comb

from wavesym.exact import Polynomial
from wavesym.exact.factorisation import in_z
from wavesym.filters import Filter


def bspline(order: int) -> Filter:
    """The mask of the B-spline of that order, centred at 0 or, for an odd order, at 1/2.

    >>> bspline(2)
    Filter(['1/4', '1/2', '1/4'], start=-1)
    """
    return Filter([comb(order, k) for k in range(order + 1)], -(order // 2)) / (1 << order)


def bezout(k: int) -> Polynomial:
    """The P of least degree with (1 - y)^k P(y) + y^k P(1 - y) = 1."""
    return Polynomial(comb(k - 1 + n, n) for n in range(k))


def in_sine_squared(p: Polynomial) -> Filter:
    """The symmetric filter whose symbol is p(sin^2(xi / 2))."""
    return Filter(in_z(p).coefficients, -p.degree)


def cdf_dual(order: int, dual_order: int) -> Filter:
    """The shortest dual of a B-spline that has `dual_order` sum rules; both have one parity."""
    return bspline(dual_order) @ in_sine_squared(bezout((order + dual_order) // 2))


def interpolating(order: int) -> Filter:
    """The Deslauriers-Dubuc mask of an even order."""
    cosine_squared = Polynomial((-1) ** n * comb(order // 2, n) for n in range(order // 2 + 1))
    return in_sine_squared(cosine_squared * bezout(order // 2))


def interpolating_dual(order: int, dual_order: int) -> Filter:
    """The dual 1 + a(-z) (2 a_M(z) - 1) of an interpolating mask a: one lifting step."""
    one = Filter([1])
    return one + interpolating(order).alternated() @ (interpolating(dual_order) * 2 - one)
