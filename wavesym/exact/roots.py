"""Certified statements about the complex roots of a polynomial."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import acb, arb

from wavesym.exact.domains.ball_roots import log2_radius_bounds, squared_moduli
from wavesym.exact.domains.balls import Balls, midpoint, radius
from wavesym.exact.domains.functions import nearby
from wavesym.exact.field import RATIONALS, Field, complex_balls, ends
from wavesym.exact.matrix import Matrix
from wavesym.exact.number import ball_of
from wavesym.exact.polynomial import Polynomial, characteristic_polynomial
from wavesym.exact.precision import precisions, working_precision


def _simple(p: Polynomial) -> Polynomial:
    """Each root but 0, once. A parameter takes the value at which its domain compares."""
    return Polynomial(map(nearby, p.coefficients)).without_zero_roots().squarefree()


_FEW = 8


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
    if isinstance(domain := p.domain, Balls):
        return _circle_count_in_balls(p, squared_radius, domain)
    simple = _simple(p)
    paired = simple.gcd(Polynomial(reversed(simple.scaled(squared_radius).coefficients)))
    for precision in precisions():
        with working_precision(precision):
            circle = ball_of(squared_radius)
            mirrored, others = _roots(paired), _roots(simple // paired)
            if mirrored is None or others is None:
                continue
            images = [[w for w in mirrored if w.overlaps(circle / z.conjugate())] for z in mirrored]
            gaps = [abs(z) ** 2 - circle for z in others]
        if all(len(image) == 1 for image in images) and not any(g.contains(0) for g in gaps):
            break
    assert mirrored is not None
    on = sum(image[0] is z for image, z in zip(images, mirrored, strict=True))
    return on, (len(mirrored) - on) // 2 + sum(bool(gap > 0) for gap in gaps)


def _circle_count_in_balls(
    p: Polynomial, squared_radius: Fraction, domain: Balls
) -> tuple[int, int]:
    """That all roots lie inside is proved. A root on the circle, or a multiple one, is guessed."""
    with working_precision(64):
        circle = ends(ball_of(squared_radius).log() / arb(4).log())[0]
    for low, high in log2_radius_bounds(p.coefficients, domain, 40):
        if high < circle:
            return 0, 0
        if low is not None and low > circle:
            break
    p = p.without_zero_roots()
    moduli = squared_moduli(p.coefficients, domain)
    if (moduli := moduli or squared_moduli(p.squarefree().coefficients, domain)) is None:
        raise domain.too_coarse()
    return sum(x == squared_radius for x in moduli), sum(x > squared_radius for x in moduli)


def eigenvalues_inside(M: Matrix, squared_radius: Fraction) -> bool:
    """Whether every eigenvalue has |z|^2 < squared_radius.

    A small high power, in balls, proves it far faster than a long characteristic polynomial, and
    a large trace of that power refutes it.

    >>> eigenvalues_inside(Matrix([[0, 1], ["-1/2", 0]]), Fraction(1, 2))
    False
    """
    if M.height > _FEW and M.domain != RATIONALS and isinstance(M.domain, Field | Balls):
        power = M if isinstance(M.domain, Balls) else M.over(Balls(256))
        for _ in range(8):
            power @= power
        if power.bound() * M.height < squared_radius**128:
            return True
        trace = sum(power.diagonal(), Fraction(0))
        if abs(midpoint(trace)) - radius(trace) > M.height * squared_radius**128:
            return False
    return not any(circle_count(characteristic_polynomial(M), squared_radius))


def log2_root_radius(p: Polynomial, bits: int) -> tuple[Fraction, Fraction]:
    """Rationals at most 2^-bits apart around log2 of the largest modulus of a root."""
    if isinstance(domain := p.domain, Balls):
        for bottom, top in log2_radius_bounds(p.coefficients, domain, bits + 16):
            if bottom is not None and (top - bottom) * 2**bits <= 1:
                return bottom, top
        raise domain.too_coarse()
    simple = _simple(p)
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
