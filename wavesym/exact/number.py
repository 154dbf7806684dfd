"""Exact real numbers. A rational is always a `Fraction`, and any other an `Algebraic`."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import arb, fmpq, fmpq_poly

from wavesym.errors import InputError, LimitError, MathError
from wavesym.exact.domains.base import Domain, Element
from wavesym.exact.domains.base import Scalar as Scalar
from wavesym.exact.field import (
    RATIONALS,
    Field,
    compositum,
    ends,
    from_flint,
    identify,
    to_flint,
)
from wavesym.exact.precision import precisions, working_precision


class Algebraic(Element):
    """An irrational element of a real number field. Arithmetic and comparisons are exact.

    >>> from wavesym.exact import sqrt
    >>> (1 + sqrt(3)) * (1 - sqrt(3))
    Fraction(-2, 1)
    >>> sqrt(3) - 2 < 0
    True
    """

    __slots__ = ("_element", "_field")

    def __init__(self, field: Field, element: fmpq_poly) -> None:
        self._field, self._element = field, element

    @property
    def domain(self) -> Field:
        return self._field

    @property
    def coordinates(self) -> tuple[Fraction, ...]:
        """The coefficients of 1, theta, theta^2, ..., where theta generates the field."""
        return tuple(from_flint(c) for c in self._field.coordinates(self._element))

    def __add__(self, other: Scalar | int) -> Scalar:
        if not isinstance(other, _EXACT):
            return NotImplemented
        field, x, y = _together(self, other)
        return from_element(field, x + y)

    def __mul__(self, other: Scalar | int) -> Scalar:
        if not isinstance(other, _EXACT):
            return NotImplemented
        field, x, y = _together(self, other)
        return from_element(field, x * y % field.modulus)

    def __neg__(self) -> Algebraic:
        return Algebraic(self._field, -self._element)

    def __rtruediv__(self, other: Fraction | int) -> Scalar:
        divisor, inverse, _ = self._element.xgcd(self._field.modulus)
        return Algebraic(self._field, inverse / divisor[0]) * other

    def enclose(self, bits: int) -> tuple[Fraction, Fraction]:
        for precision in precisions(max(64, 2 * bits)):
            with working_precision(precision):
                ball = ball_of(self)
            if ball.rel_accuracy_bits() > bits + 2:
                break
        return ends(ball)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic):
            return NotImplemented
        if self._field == other._field:
            return self._element == other._element
        minimal = minimal_polynomial(self)
        if minimal != minimal_polynomial(other):
            return False
        return identify(minimal, lambda: ball_of(self)) == identify(minimal, lambda: ball_of(other))

    def __hash__(self) -> int:
        # The mean of the conjugates is the same in every field that holds the number.
        rows = self._field.multiplication(self._element)
        return hash(sum(from_flint(rows[i, i]) for i in range(rows.nrows())) / rows.nrows())

    def __floor__(self) -> int:
        for bits in precisions():
            low, high = enclose(self, bits)
            if math.floor(low) == math.floor(high):
                break
        return math.floor(low)

    def __float__(self) -> float:
        for bits in precisions():
            low, high = enclose(self, bits)
            if float(low) == float(high):
                break
        return float(low)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_coordinates, (self._field, self.coordinates)

    def __repr__(self) -> str:
        return f"<algebraic {float(self):.12g}... in a field of degree {self._field.degree}>"


_EXACT = (int, Fraction, Algebraic, numbers.Integral)
_PLAIN = re.compile(r"[+-]?[0-9]+(/0*[1-9][0-9]*)?")


def scalar(value: object) -> Scalar:
    """An exact number from an integer, a rational, or text such as "-27/64". No float passes."""
    if isinstance(value, Fraction | Element):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return rational_from_text(value)
    raise InputError(
        f"{value!r:.40} is not an exact number of the kinds taken here: an int, a Fraction, 'p/q', "
        "or one made with wavesym.sqrt (wavesym.bank reads other kinds)"
    )


def rational_from_text(text: str) -> Fraction:
    """Read "p" or "p/q", past the length at which Python's own `int` gives up."""
    if len(text) > 200_000:
        raise LimitError(f"a number of {len(text)} characters is past the limit of 200000")
    return from_flint(fmpq(text.lstrip("+")))


def field_in(x: Scalar | int) -> Field:
    """The field in which a number is written."""
    return x.field if isinstance(x, Element) else RATIONALS


def element_of(x: Scalar | int, field: Field) -> fmpq_poly:
    """A number as a polynomial in the generator of a field that holds it."""
    if not isinstance(x, Element):
        return fmpq_poly([to_flint(x)])
    if not isinstance(x, Algebraic):
        raise x.domain.not_a_field()
    if x.field == field:
        return x._element
    common, _, generator = compositum(field, x.field)
    if common != field:
        raise InputError(f"{x!r} is not written in a subfield of {field!r}")
    element: fmpq_poly = x._element(generator) % field.modulus
    return element


def from_element(field: Field, element: fmpq_poly) -> Scalar:
    return Algebraic(field, element) if element.degree() > 0 else from_flint(element[0])


def from_coordinates(field: Field, coordinates: Sequence[Fraction | int]) -> Scalar:
    """The number c0 + c1 theta + c2 theta^2 + ... in a field."""
    return from_element(field, fmpq_poly([to_flint(c) for c in coordinates]) % field.modulus)


def coordinates_in(x: Scalar, field: Field) -> list[Fraction]:
    """The inverse of `from_coordinates`, for a field that holds the number's own."""
    return [from_flint(c) for c in field.coordinates(element_of(x, field))]


def common_domain(values: Iterable[Any]) -> Domain:
    """A domain that holds the domains of all the numbers or matrices."""
    domain: Domain = RATIONALS
    for x in values:
        if (other := getattr(x, "domain", domain)) is not domain and other is not RATIONALS:
            domain = domain.joined(other)
    return domain


def common_field(values: Sequence[Scalar | int]) -> Field:
    """A field that holds the fields of all the values, which must be rational or algebraic."""
    return common_domain(values).field


def _together(x: Algebraic, y: Scalar | int) -> tuple[Field, fmpq_poly, fmpq_poly]:
    field = compositum(x.field, field_in(y))[0]
    return field, element_of(x, field), element_of(y, field)


def minimal_polynomial(x: Scalar) -> fmpq_poly:
    field = field_in(x)
    polynomial: fmpq_poly = field.multiplication(element_of(x, field)).minpoly()
    return polynomial


def ball_of(x: Scalar | int) -> arb:
    """A ball around a number, at the working precision."""
    return x.field.ball(element_of(x, x.field)) if isinstance(x, Element) else arb(to_flint(x))


def enclose(x: Scalar, bits: int) -> tuple[Fraction, Fraction]:
    """Rationals around x, of its sign, at most |x| 2^-bits apart."""
    return (x, x) if isinstance(x, Fraction) else x.enclose(bits)


def binary_exponent(x: Scalar) -> int:
    """The integer e with 2^e <= |x| < 2^(e + 1), for x other than 0."""
    near = abs(enclose(x, 8)[0])
    e = near.numerator.bit_length() - near.denominator.bit_length() + 1
    if not near:
        raise MathError("a number that must be scaled is zero")
    size = abs(x)
    while Fraction(2) ** e > size:
        e -= 1
    return e
