"""Coefficient fields: the rationals, and real number fields Q(theta)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact.domains.base import Block, Domain
from wavesym.exact.precision import precisions, working_precision


def to_flint(x: Fraction | int) -> fmpq:
    return fmpq(int(x.numerator), int(x.denominator))


def from_flint(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def exactly(point: arb) -> Fraction:
    """A ball of radius 0 as a rational."""
    mantissa, exponent = map(int, point.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def ends(ball: arb) -> tuple[Fraction, Fraction]:
    """The exact end points of a ball."""
    middle, radius = exactly(ball.mid()), exactly(ball.rad())
    return middle - radius, middle + radius


def complex_balls(polynomial: fmpq_poly) -> list[Any]:
    """Disjoint balls around the distinct roots, at the working precision."""
    pairs: Any = polynomial.numer().complex_roots()
    return [root for root, _ in pairs]


def real_balls(polynomial: fmpq_poly) -> list[arb]:
    """Disjoint balls around the distinct real roots, in ascending order."""
    roots = [z.real for z in complex_balls(polynomial) if z.imag.is_zero()]
    return sorted(roots, key=lambda root: ends(root)[0])


@dataclass(frozen=True)
class Field(Domain):
    """Q(theta), where theta is real root number `root` of a monic irreducible `polynomial`.

    Coefficients run from the constant term up, and roots are counted from the least, from 0.
    """

    polynomial: tuple[Fraction, ...]
    root: int

    @classmethod
    def isolated(cls, polynomial: Sequence[Fraction], low: Fraction, high: Fraction) -> Field:
        """The field of the one root that an irreducible polynomial has in [low, high]."""
        limits.at_most(len(polynomial) - 1, limits.FIELD_DEGREE, "the degree of the field")
        modulus = fmpq_poly([to_flint(c) for c in polynomial])
        if modulus.degree() < 2 or [e for _, e in modulus.factor()[1]] != [1]:
            raise InputError("the minimal polynomial must be irreducible, of degree 2 or more")
        for precision in precisions():
            with working_precision(precision):
                roots = [ends(ball) for ball in real_balls(modulus)]
            if not any(a <= end <= b for a, b in roots for end in (low, high)):
                break
        inside = [i for i, (a, _) in enumerate(roots) if low < a < high]
        if len(inside) != 1:
            raise InputError(f"the isolating interval holds {len(inside)} roots, not one")
        return field_of(modulus, inside[0])

    def joined(self, other: Domain) -> Domain:
        return compositum(self, other)[0] if isinstance(other, Field) else other

    def block(self, height: int, width: int, cells: Sequence[Any] | None = None) -> Block:
        return fmpq_mat(height, width) if cells is None else fmpq_mat(height, width, cells)

    @property
    def field(self) -> Field:
        return self

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    @cached_property
    def modulus(self) -> fmpq_poly:
        return fmpq_poly([to_flint(c) for c in self.polynomial])

    @cached_property
    def interval(self) -> tuple[Fraction, Fraction]:
        """An interval with short end points that holds theta and no other root."""
        with working_precision(256):
            roots = [ends(ball) for ball in real_balls(self.modulus)]
        low, high = roots.pop(self.root)
        for scale in (10**digits for digits in count(1)):
            a, b = Fraction(low * scale // 1, scale), Fraction(high * scale // 1 + 1, scale)
            if all(top < a or b < bottom for bottom, top in roots):
                break
        return a, b

    def ball(self, element: fmpq_poly) -> arb:
        """A ball around element(theta), at the working precision."""
        theta, value = _generator(self, 1 << (ctx.prec - 1).bit_length()), arb(0)
        for c in reversed(element.coeffs()):
            value = value * theta + arb(c)
        return value

    def coordinates(self, element: fmpq_poly) -> list[fmpq]:
        """The coefficients of 1, theta, theta^2, ... in a reduced element."""
        return [element[i] for i in range(self.degree)]

    def multiplication(self, element: fmpq_poly) -> fmpq_mat:
        """The matrix whose row i holds the coordinates of theta^i times the element."""
        powers = (element.left_shift(i) % self.modulus for i in range(self.degree))
        return fmpq_mat([self.coordinates(power) for power in powers])

    def in_powers_of(self, generator: fmpq_poly, element: fmpq_poly) -> fmpq_poly | None:
        """The polynomial q of least degree with q(generator) = element, if there is one."""
        powers = [fmpq_poly([1])]
        for _ in range(self.degree - 1):
            powers.append(powers[-1] * generator % self.modulus)
        columns = fmpq_mat([self.coordinates(x) for x in [*powers, element]]).transpose()
        reduced, rank = columns.rref()
        if reduced[rank - 1, rank - 1] == 0 or rank > self.degree:
            return None
        return fmpq_poly([reduced[i, self.degree] for i in range(rank)])

    @cached_property
    def _hash(self) -> int:
        return hash((self.polynomial, self.root))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (self.polynomial, self.root)

    def __repr__(self) -> str:
        return "Q" if self.degree == 1 else f"<real number field of degree {self.degree}>"


RATIONALS = Field((Fraction(0), Fraction(1)), 0)
THETA = fmpq_poly([0, 1])


def field_of(irreducible: fmpq_poly, root: int) -> Field:
    """The field generated by a real root of an irreducible polynomial."""
    limits.at_most(irreducible.degree(), limits.FIELD_DEGREE, "the degree of the field")
    monic = irreducible / irreducible[irreducible.degree()]
    return Field(tuple(from_flint(c) for c in monic.coeffs()), root)


@lru_cache(maxsize=256)
def _generator(field: Field, precision: int) -> arb:
    with working_precision(precision):
        return real_balls(field.modulus)[field.root]


def identify(polynomial: fmpq_poly, value: Callable[[], arb]) -> Field:
    """The field generated by the real root of `polynomial` that the balls `value()` enclose."""
    factors = [f for f, _ in polynomial.factor()[1]]
    for precision in precisions():
        with working_precision(precision):
            ball = value()
            hits = [
                (f, i) for f in factors for i, z in enumerate(real_balls(f)) if z.overlaps(ball)
            ]
        if len(hits) == 1:
            break
    return field_of(*hits[0])


@lru_cache(maxsize=256)
def compositum(first: Field, second: Field) -> tuple[Field, fmpq_poly, fmpq_poly]:
    """The least field that holds both, and their two generators as its elements."""
    if second.degree == 1 or first == second:
        return first, THETA, THETA
    if first.degree == 1:
        return second, THETA, THETA
    # In the tensor product of the two fields, alpha + c beta is a generator for most c.
    m, n = first.degree, second.degree
    A, B = first.multiplication(THETA), second.multiplication(THETA)
    cells = [(i, j) for i in range(m) for j in range(n)]
    alpha = fmpq_mat([[A[i, k] * int(j == q) for k, q in cells] for i, j in cells])
    beta = fmpq_mat([[B[j, q] * int(i == k) for k, q in cells] for i, j in cells])
    for c in count(1):
        gamma = alpha + beta * c
        characteristic = gamma.charpoly()
        if characteristic.gcd(characteristic.derivative()).degree() == 0:
            break
    field = identify(characteristic, lambda: first.ball(THETA) + c * second.ball(THETA))
    powers = [fmpq_mat(1, m * n, [1] + [0] * (m * n - 1))]
    for _ in range(m * n - 1):
        powers.append(powers[-1] * gamma)
    krylov = fmpq_mat([power.entries() for power in powers]).transpose()
    a, b = (
        fmpq_poly(krylov.solve((powers[0] * x).transpose()).entries()) % field.modulus
        for x in (alpha, beta)
    )
    if (inside := field.in_powers_of(a, b)) is not None:
        return first, THETA, inside
    if (inside := field.in_powers_of(b, a)) is not None:
        return second, inside, THETA
    return field, a, b
