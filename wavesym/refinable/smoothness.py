"""The Sobolev smoothness exponent sm(a), from the spectrum of the transition operator.

sm(a) is the exponent of phi where the shifts of phi are stable, and a lower bound elsewhere.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from wavesym.errors import MathError
from wavesym.exact import (
    Balls,
    Matrix,
    Polynomial,
    characteristic_polynomial,
    circle_count,
    log2_root_radius,
    nearest_multiple,
    notation,
)
from wavesym.filters import Filter, sum_rules
from wavesym.filters.moments import reduced_autocorrelation

_QUARTER = Fraction(1, 4)


@dataclass(frozen=True, repr=False)
class Smoothness:
    """The number -log_4 of the largest modulus of a root of `polynomial`.

    >>> hat = smoothness(Filter(["1/4", "1/2", "1/4"], -1))
    >>> hat.exact, hat.exceeds(1), hat.exceeds(Fraction(3, 2))
    (Fraction(3, 2), True, False)
    """

    polynomial: Polynomial

    @cached_property
    def _ball(self) -> tuple[Fraction, Fraction]:
        low, high = log2_root_radius(self.polynomial, 48)
        return -high / 2, -low / 2

    def _sign_against(self, bound: Fraction | int) -> int:
        low, high = self._ball
        if not low <= bound <= high:
            return 1 if bound < low else -1
        if (4 * bound) % 1:
            raise MathError(f"the smoothness exponent is too close to {bound} to be told from it")
        on, outside = circle_count(self.polynomial, Fraction(2) ** int(-4 * bound))
        return -1 if outside else 0 if on else 1

    @cached_property
    def exact(self) -> Fraction | None:
        """The exponent, where it is a multiple of 1/4."""
        near = nearest_multiple(self._ball[0], _QUARTER)
        return near if self._sign_against(near) == 0 else None

    @property
    def enclosure(self) -> tuple[Fraction, Fraction]:
        """Certified bounds, less than 1e-14 apart."""
        return self._ball if self.exact is None else (self.exact, self.exact)

    def decimals(self, places: int = 12) -> tuple[str, str]:
        """The bounds as decimals, rounded outwards."""
        low, high = self.enclosure
        return notation.decimal(low, places), notation.decimal(high, places, up=True)

    def exceeds(self, bound: Fraction | int) -> bool:
        """Whether the exponent is above `bound`. A tie is decided algebraically."""
        return self._sign_against(bound if isinstance(bound, Fraction | float) else int(bound)) > 0

    def text(self, places: int = 6, *, taken_from: int | None = None) -> str:
        """The exponent, or `taken_from` minus it: a fraction if exact, else a rounded decimal."""
        value = self.enclosure[0] if taken_from is None else taken_from - self.enclosure[0]
        if self.exact is not None:
            return str(value)
        return notation.decimal(nearest_multiple(value, Fraction(1, 10**places)), places)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<smoothness {self}>"


def transition_operator(a: Filter, length: int) -> Matrix:
    """The matrix of g -> 2 sum a(i) g(2k + j - i) a(j)^T, on sequences on [-length, length]."""
    unit = Matrix.identity(a.multiplicity)
    left = Filter([tap.kron(unit) for tap in a], a.start)
    right = Filter([unit.kron(tap) for tap in a], a.start)
    window = range(-length, length + 1)
    return (left.reflected() @ right).block(window, window) * 2


@lru_cache(maxsize=256)
def smoothness(a: Filter) -> Smoothness:
    """sm(a). The eigenvalues that polynomials account for are divided out exactly."""
    m = sum_rules(a)
    if a.multiplicity == 1:
        return Smoothness(_of_scalar_mask(a, m))
    a = a.exact or a.sharp
    others = characteristic_polynomial(a.moment(0)) // Polynomial([-1, 1])
    known = [Polynomial([-1, 2**n]) for n in range(2 * m)]
    known += [others.scaled(2**n) for n in range(m)] * 2
    rest = characteristic_polynomial(transition_operator(a, len(a.taps) - 1)).without_zero_roots()
    for factor in known:
        if factor.degree:
            rest //= rest.gcd(factor)
    if rest.degree < 1:
        raise MathError("the mask is degenerate, and has no smoothness exponent")
    return Smoothness(rest)


def _of_scalar_mask(a: Filter, m: int) -> Polynomial:
    """The transition operator of a over ((1 + z)/2)^m has the other eigenvalues, times 4^m.

    It is a positive operator, so its largest eigenvalue belongs to an even sequence.
    """
    w = reduced_autocorrelation(a, m)
    window = range(-w.end, w.end + 1)
    fold = Matrix([[int(abs(k) == j) for j in range(w.end + 1)] for k in window])
    even = w.block(range(w.end + 1), window) @ fold * 2
    if isinstance(balls := even.domain, Balls) and balls.bits > (enough := 320 + 14 * even.height):
        even = even.over(Balls(enough))  # The exponent is wanted to 14 digits only.
    return characteristic_polynomial(even).scaled(4**m).monic()
