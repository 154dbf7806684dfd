"""Scalar banks with algebraic taps, each from its defining equations.

The orthogonal masks and the coiflet are those of Daubechies, "Ten Lectures on Wavelets" (1992).
The 9/7 pair is that of Cohen, Daubechies and Feauveau (1992).
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from wavesym.design.splines import bezout, bspline, in_sine_squared
from wavesym.exact import Polynomial, in_least_field, spectral_factor
from wavesym.filters import Filter


def daubechies(order: int, outside: Sequence[bool] | None = None) -> Filter:
    """The orthogonal mask on [0, 2 order - 1] with that many sum rules.

    `outside` chooses among the spectral factors. By default it is that of least phase.

    >>> print(daubechies(2)[0])
    [1/8 + 1/8*sqrt(3)]
    """
    factor = spectral_factor(bezout(order), outside or [True] * (order // 2))
    return Filter((bspline(order) @ Filter(factor.coefficients)).taps)


def symlet4() -> Filter:
    """The other factor of order 4, which is nearer to symmetric."""
    return daubechies(4, [True, False])


def coiflet1() -> Filter:
    """The orthogonal mask on [-2, 3] with two sum rules whose first moment vanishes.

    The linear conditions leave the taps below, with f + g = -1/16. Orthogonality then gives
    2 g^2 + 3 g / 8 + 1 / 256 = 0, and the smoother function has the root nearer to 0.
    """
    (g,) = in_least_field(Polynomial([Fraction(1, 256), Fraction(3, 8), 2]).real_roots()[-1:])
    f, quarter = -g - Fraction(1, 16), Fraction(1, 4)
    return Filter([f, quarter + g, 2 * quarter - 2 * f, quarter - 2 * g, f, g], -2)


def nine_seven() -> tuple[Filter, Filter]:
    """The masks of 7 and of 9 taps. The first takes the real root of the cubic `bezout(4)`."""
    (root,) = bezout(4).real_roots()
    linear = Polynomial([1, -1 / root])
    return bspline(4) @ in_sine_squared(linear), bspline(4) @ in_sine_squared(bezout(4) // linear)
