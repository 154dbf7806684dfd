"""Making new fields: square roots, and the least field that holds given numbers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import count

from flint import fmpq_poly, fmpz

from wavesym.errors import InputError
from wavesym.exact.domains.base import Scalar
from wavesym.exact.field import THETA, Field, identify
from wavesym.exact.number import (
    Algebraic,
    ball_of,
    common_domain,
    element_of,
    from_element,
    minimal_polynomial,
    scalar,
)


def generator_of(field: Field) -> Scalar:
    """Theta."""
    return from_element(field, THETA % field.modulus)


def sqrt(value: Scalar | int) -> Scalar:
    """The square root of a number that is not negative: exact, unless the number is a ball.

    Parameters
    ----------
    value : int, Fraction, str or a number of wavesym
        A text is such as "3/4". A float is refused.

    Returns
    -------
    Fraction, algebraic number or ball
        It can be added to, multiplied by and compared with other exact numbers.

    Raises
    ------
    InputError
        If the value is negative or not exact.

    Examples
    --------
    >>> sqrt(Fraction(9, 4))
    Fraction(3, 2)
    >>> sqrt(12) == 2 * sqrt(3)
    True
    """
    x = scalar(value)
    if x < 0:
        raise InputError("the square root of a negative number is not real")
    if isinstance(x, Algebraic):
        return generator_of(identify(minimal_polynomial(x)(THETA**2), lambda: ball_of(x).sqrt()))
    if not isinstance(x, Fraction):
        return x.sqrt()
    whole = fmpz(x.numerator * x.denominator)
    if whole.is_square():
        return Fraction(int(whole.isqrt()), x.denominator)
    outside, inside = 1, 1
    for factor, exponent in whole.factor_smooth(16):
        outside *= int(factor) ** (exponent // 2)
        inside *= int(factor) ** (exponent % 2)
    field = Field((Fraction(-inside), Fraction(0), Fraction(1)), 1)
    return generator_of(field) * Fraction(outside, x.denominator)


def in_least_field(values: Sequence[Scalar]) -> list[Scalar]:
    """The same numbers, written in the field that they generate.

    A quadratic field is written as Q(sqrt(d)). A larger one keeps its generator if it is needed
    in full.

    >>> in_least_field([sqrt(6) / sqrt(2)])[0].field.polynomial[0]
    Fraction(-3, 1)
    """
    if not isinstance(field := common_domain(values), Field) or field.degree == 1:
        return list(values)
    elements = [element_of(x, field) for x in values]
    generator = fmpq_poly([0])
    for element in elements:
        for c in count():
            candidate = generator + c * element
            if all(field.in_powers_of(candidate, x) is not None for x in (generator, element)):
                break
        generator = candidate
    theta = from_element(field, generator)
    minimal = minimal_polynomial(theta)
    if minimal.degree() == 2:
        root = sqrt(from_element(field, fmpq_poly([minimal[1] ** 2 - 4 * minimal[0]])))
        assert isinstance(root, Algebraic)
        least, unit = root.field, root.coordinates[1]
        signed = (2 * theta + from_element(field, fmpq_poly([minimal[1]]))) / unit
        generator = element_of(signed if signed > 0 else -signed, field)
    elif minimal.degree() == field.degree:
        return [from_element(field, x) for x in elements]
    else:
        least = identify(minimal, lambda: ball_of(theta))
    rewritten = [field.in_powers_of(generator, x) for x in elements]
    return [from_element(least, x) for x in rewritten if x is not None]
