"""Certified statements about the complex roots of a polynomial."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import acb, arb

from wavesym.exact.field import complex_balls, ends
from wavesym.exact.number import ball_of
from wavesym.exact.polynomial import Polynomial
from wavesym.exact.precision import precisions, working_precision


def _roots(simple: Polynomial) -> list[Any] | None:
    """One ball for each root of a squarefree polynomial; None if the precision is too low.

    The roots are among those of its norm, which is rational. A root of the norm at which the
    polynomial is provably not zero is left out, and the count tells when all such are gone.
    """

    def may_vanish(z: acb) -> bool:
        value = acb(0)
        for c in reversed(simple.coefficients):
            value = value * z + ball_of(c)
        return bool(value.contains(0))

    found = complex_balls(simple.norm())
    if len(found) > simple.degree:
        found = [z for z in found if may_vanish(z)]
    return found if len(found) == simple.degree else None


def circle_count(p: Polynomial, squared_radius: Fraction) -> tuple[int, int]:
    """How many distinct roots lie on the circle |z|^2 = squared_radius, and how many outside.

    A tie is decided algebraically. The roots that p shares with its reflection in the circle
    come in mirror pairs, and one is on the circle exactly if it is its own mirror image. No
    other root is on the circle, so balls settle the rest.

    >>> circle_count(Polynomial([1, 0, 2]), Fraction(1, 2))
    (2, 0)
    """
    simple = p.without_zero_roots().squarefree()
    paired = simple.gcd(Polynomial(reversed(simple.scaled(squared_radius).coefficients)))
    for precision in precisions():
        with working_precision(precision):
            radius = ball_of(squared_radius)
            mirrored, others = _roots(paired), _roots(simple // paired)
            if mirrored is None or others is None:
                continue
            images = [[w for w in mirrored if w.overlaps(radius / z.conjugate())] for z in mirrored]
            gaps = [abs(z) ** 2 - radius for z in others]
        if all(len(image) == 1 for image in images) and not any(g.contains(0) for g in gaps):
            break
    assert mirrored is not None
    on = sum(image[0] is z for image, z in zip(images, mirrored, strict=True))
    return on, (len(mirrored) - on) // 2 + sum(bool(gap > 0) for gap in gaps)


def log2_root_radius(p: Polynomial, bits: int) -> tuple[Fraction, Fraction]:
    """Rationals at most 2^-bits apart around log2 of the largest modulus of a root."""
    simple = p.without_zero_roots().squarefree()
    for precision in precisions(2 * bits):
        with working_precision(precision):
            if (roots := _roots(simple)) is None:
                continue
            logarithms = [abs(z).log() / arb(2).log() for z in roots]
        if all(x.is_finite() for x in logarithms):
            low, high = (max(side) for side in zip(*map(ends, logarithms), strict=True))
            if (high - low) * 2**bits <= 1:
                break
    return low, high
