"""Real factors and spectral factors of a rational polynomial, exactly or in balls."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from flint import acb, acb_poly, fmpq_poly

from wavesym.errors import MathError
from wavesym.exact.domains.balls import Balls
from wavesym.exact.extension import in_least_field
from wavesym.exact.field import complex_balls, ends, identify, to_flint
from wavesym.exact.number import from_element
from wavesym.exact.polynomial import Polynomial
from wavesym.exact.precision import precisions, working_precision

_MOST_BITS = 1 << 14


def spectral_factor(p: Polynomial, outside: Sequence[bool]) -> Polynomial:
    """The real q with q(1) = 1 and q(z) q(1/z) = p((2 - z - 1/z) / 4), for a rational p(0) = 1.

    Each root y of p gives a pair z, 1/z. With the roots of p that are not below the real axis in
    the order of their real parts, `outside` tells for each whether q takes the z with |z| > 1.
    Balls only propose the coefficients; the identity is then checked exactly.
    """
    for precision in precisions(256):
        if precision > _MOST_BITS:
            break
        with working_precision(precision):
            q = _proposal(p, outside, precision)
        if q is not None and q * Polynomial(reversed(q.coefficients)) == in_z(p):
            return Polynomial(in_least_field(q.coefficients))
    raise MathError("the polynomial has no real spectral factor that could be found")


def enclosed_spectral_factor(p: Polynomial, outside: Sequence[bool], balls: Balls) -> Polynomial:
    """The `spectral_factor` in balls, for a p with simple roots, none of them in [0, 1]."""
    with balls.arithmetic():
        return _real(_with_zeros(_chosen(p, outside), 1), balls)


def enclosed_factor(p: Polynomial, places: Sequence[int], balls: Balls) -> Polynomial:
    """The real factor q of p, with q(0) = 1, that has the roots at these places and their
    conjugates. The roots are in the order of `spectral_factor`.
    """
    with balls.arithmetic():
        roots = _upper_roots(p)
        return _real(_with_zeros([z for i in places for z in _with_conjugate(roots[i])], 0), balls)


def _real(q: acb_poly, balls: Balls) -> Polynomial:
    return Polynomial(balls.number(c.real) for c in q.coeffs())


def _upper_roots(p: Polynomial) -> list[acb]:
    roots = [y for y in complex_balls(p.norm()) if not y.imag < 0]
    return sorted(roots, key=lambda y: ends(y.real)[0])


def _with_conjugate(z: acb) -> list[acb]:
    return [z] if z.imag.is_zero() else [z, z.conjugate()]


def _chosen(p: Polynomial, outside: Sequence[bool]) -> list[acb]:
    """The zeros of the spectral factor."""
    chosen = []
    for y, far in zip(_upper_roots(p), outside, strict=True):
        z = 1 - 2 * y + 2 * (y * (y - 1)).sqrt() if y.imag.is_zero() else _far_root(1 - 2 * y)
        chosen += _with_conjugate(z if bool(abs(z) > 1) == far else 1 / z)
    return chosen


def _with_zeros(zeros: Sequence[acb], x: int) -> acb_poly:
    """The polynomial with these zeros that is 1 at x."""
    return acb_poly.from_roots(list(zeros)) * (1 / prod((x - z for z in zeros), start=acb(1)))


def in_z(p: Polynomial) -> Polynomial:
    """z^n p((2 - z - 1/z) / 4), for p of degree n."""
    value, y = Polynomial([]), Polynomial([Fraction(-1, 4), Fraction(1, 2), Fraction(-1, 4)])
    for n, c in enumerate(reversed(p.coefficients)):
        value = value * y + Polynomial([0] * n + [c])
    return value


def _proposal(p: Polynomial, outside: Sequence[bool], precision: int) -> Polynomial | None:
    """The conjugates of q are the other choices of one z from each pair. Symmetric functions of
    them are rational, and give q's coefficients as polynomials in its constant term.
    """
    chosen = _chosen(p, outside)
    conjugates = []
    for signs in product((1, -1), repeat=len(chosen)):
        conjugates.append(_with_zeros([z**s for z, s in zip(chosen, signs, strict=True)], 1))
    thetas = [q[0] for q in conjugates]
    minimal = _rational(acb_poly.from_roots(thetas), precision)
    others = [acb_poly.from_roots(thetas[:i] + thetas[i + 1 :]) for i in range(len(thetas))]
    if not acb_poly([acb(c) for c in minimal.coeffs()])(thetas[0]).contains(0):
        return None
    field = identify(minimal, lambda: thetas[0].real)
    slope, coefficients = from_element(field, minimal.derivative() % field.modulus), []
    for n in range(p.degree + 1):
        total = sum((rest * q[n] for rest, q in zip(others, conjugates, strict=True)), acb_poly([]))
        coefficients.append(
            from_element(field, _rational(total, precision) % field.modulus) / slope
        )
    return Polynomial(coefficients)


def _far_root(w: acb) -> acb:
    """A root of z + 1/z = 2 w, for w off the real axis."""
    return w + (w - 1).sqrt() * (w + 1).sqrt()


def _rational(balls: Any, precision: int) -> fmpq_poly:
    near = (ends(c.real)[0].limit_denominator(1 << precision // 4) for c in balls.coeffs())
    return fmpq_poly([to_flint(c) for c in near])
