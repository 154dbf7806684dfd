"""The roots of a polynomial whose coefficients are balls, from the constant term up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb

from flint import acb_poly, arb, arb_poly

from wavesym.exact.domains.balls import Balls
from wavesym.exact.domains.base import Scalar

_NO_ROOT = Fraction(-(2**32))
"""A bound for x^n, whose R is 0."""


def log2_radius_bounds(
    coefficients: Sequence[Scalar], domain: Balls, steps: int
) -> Iterator[tuple[Fraction | None, Fraction]]:
    """Ever closer bounds on log2 of the largest modulus R of a root. No guess enters them.

    For a monic polynomial of degree n, |c_(n-i)| <= C(n, i) R^i for each i, and R is at most
    twice the largest |c_(n-i)|^(1/i). Graeffe's step squares the roots, and so halves the gap.
    A multiple root does no harm. The lower bound is None while every c_(n-i) may be zero.
    """
    n = len(coefficients) - 1
    cells = [domain.cell(c / coefficients[-1]) for c in coefficients[:-1]] + [arb(1)]
    for step in range(steps):
        with domain.arithmetic():
            sizes = [
                (i, cells[n - i].abs_lower(), cells[n - i].abs_upper()) for i in range(1, n + 1)
            ]
            even, odd = arb_poly(cells[::2]), arb_poly(cells[1::2])
            cells = (even * even - (odd * odd).left_shift(1)).coeffs()
        highs = [Fraction(_exponent(top), i) + 1 for i, _, top in sizes if top > 0]
        lows = [
            Fraction(_exponent(x) - 1 - comb(n, i).bit_length(), i) for i, x, _ in sizes if x > 0
        ]
        yield max(lows) / 2**step if lows else None, max(highs, default=_NO_ROOT) / 2**step


def _exponent(x: arb) -> int:
    """The e with 2^(e - 1) <= x < 2^e."""
    mantissa, exponent = x.man_exp()
    return int(exponent) + mantissa.bit_length()


def squared_moduli(coefficients: Sequence[Scalar], domain: Balls) -> list[Scalar] | None:
    """|z|^2 for each root z; None unless the roots can be told apart."""
    with domain.arithmetic():
        p = acb_poly([domain.cell(c) for c in coefficients])
        try:
            roots = p.roots(tol=arb((1, -domain.tiny - 16)), maxprec=2 * domain.bits)
        except ValueError:
            return None
        return [domain.number(abs(z) ** 2) for z in roots]
