"""Scalar masks whose number fields are too large, in balls, each from its defining equations.

A mask carries its `Definition`, so it can be made anew at any precision. The equations are those
of Daubechies, "Ten Lectures on Wavelets" (1992). Where they have several solutions, the one that
PyWavelets lists is taken.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial

from wavesym.design.splines import bezout, bspline, in_sine_squared, interpolating
from wavesym.exact import Balls, Matrix, vstack
from wavesym.exact.domains.newton import isolated_zero
from wavesym.exact.factorisation import enclosed_factor, enclosed_spectral_factor
from wavesym.filters import Bank, Filter
from wavesym.filters.filter import Definition, balls_for

SYMLET_ROOTS = {
    4: "oi",
    5: "io",
    6: "ioi",
    7: "ioo",
    8: "oioi",
    9: "oiio",
    10: "ioioi",
    11: "oiioo",
    12: "ioioio",
    13: "ooiiio",
    14: "ooiioio",
    15: "ooiiioo",
    16: "iooiioio",
    17: "oiiioooi",
    18: "ioiiooioi",
    19: "ooioiiioo",
    20: "ioiooiioio",
}
"""Which zeros of a symlet PyWavelets takes inside the unit circle, and which outside."""

_SYNTHESIS_ROOT = {(5, 5): 0, (6, 8): 1}
"""Which pair of roots goes to the mask a, counted from the least real part."""


def bank_of(a: Filter, dual_a: Filter) -> Bank:
    """The completed bank of two scalar masks, in which every filter keeps a definition."""
    return Bank(a, wavelet_filter(dual_a), dual_a, wavelet_filter(a))


def wavelet_filter(mask: Filter) -> Filter:
    """(-1)^(1 - k) mask(1 - k), with all that is known of it exactly."""
    b = mask.alternated().reflected().shifted(1)
    product = mask.definition and mask.definition.autocorrelation
    if b.definition and product and isinstance(balls := b.domain, Balls):
        return Filter.defined(replace(b.definition, autocorrelation=product.alternated()), balls)
    return b


def _guard(length: int) -> int:
    """Bits beyond those that are asked for, since the outer taps come from cancellation."""
    return 64 + 4 * length


@lru_cache(maxsize=128)
def daubechies(order: int, zeros: str = "") -> Filter:
    """The orthogonal mask on [0, 2 order - 1] with that many sum rules.

    `zeros` has an "i" or an "o" for each choice of `spectral_factor`: inside or outside the unit
    circle. By default all are outside, which gives the least phase.

    >>> print(daubechies(6)[0])
    [0.0788712160014507083607038217629]
    """
    source = partial(_daubechies, order, [side == "o" for side in zeros or "o" * (order // 2)])
    return Filter.defined(Definition(source, order, interpolating(2 * order)), balls_for(2 * order))


def _daubechies(order: int, outside: list[bool], balls: Balls) -> Filter:
    finer = Balls(balls.bits + _guard(2 * order), strict=True)
    factor = enclosed_spectral_factor(bezout(order), outside, finer)
    return _moved(Filter((bspline(order) @ Filter(factor.coefficients)).taps), balls)


def _moved(f: Filter, balls: Balls) -> Filter:
    return Filter([balls.around(tap[0, 0]) for tap in f], f.start)


def coiflet(order: int) -> Filter:
    """The orthogonal mask on [-2N, 4N - 1] with 2N sum rules, whose moments 1 to 2N - 1 vanish.

    >>> print(coiflet(2)[0])
    [0.574682393856863847245948314975]
    """
    return Filter.defined(Definition(partial(_coiflet, order), 2 * order), balls_for(6 * order))


def _coiflet(N: int, balls: Balls) -> Filter:
    """The linear conditions leave the interpolating mask plus (sin(xi) / 2)^2N f, with 2N taps f.

    Orthogonality at the shifts N to 3N - 1 is then a square system for f, and implies the rest:
    what remains of the defect has degree below N in cos(2 xi), and a zero of order N at 1.
    Newton's method starts from f = 0.
    """
    window, bump = range(-2 * N, 4 * N), bspline(2 * N) @ bspline(2 * N).alternated()
    base = interpolating(2 * N).block([0], window)
    directions = vstack([bump.shifted(n).block([0], window) for n in range(2 * N)])

    def system(f: Matrix) -> tuple[Matrix, Matrix]:
        a = base + f.T @ directions
        sums = [a.placed(2 * n, 6 * N) + a.placed(-2 * n, 6 * N) for n in range(N, 3 * N)]
        slope = vstack(sums)
        return slope @ a.T / 2, slope @ directions.T

    f = isolated_zero(system, Matrix.zeros(2 * N, 1), balls.bits + _guard(6 * N), 64 + 32 * N)
    return _moved(Filter((base + f.T @ directions).entries(), window.start), balls)


def near_orthogonal(n: int, m: int) -> tuple[Filter, Filter]:
    """The symmetric masks of bior5.5 or bior6.8, which share the roots of a Bezout polynomial.

    The first has 6 sum rules and one pair of the roots; its dual has the other roots.
    """
    k, root = (n + m) // 2, _SYNTHESIS_ROOT[n, m]
    shares = [(6, (root,)), (2 * k - 6, tuple(i for i in range(k // 2) if i != root))]
    a, dual = (
        Filter.defined(Definition(partial(_symmetric, k, rules, roots), rules), balls_for(3 * k))
        for rules, roots in shares
    )
    return a, dual


def _symmetric(k: int, rules: int, roots: tuple[int, ...], balls: Balls) -> Filter:
    finer = Balls(balls.bits + _guard(k), strict=True)
    return _moved(bspline(rules) @ in_sine_squared(enclosed_factor(bezout(k), roots, finer)), balls)
