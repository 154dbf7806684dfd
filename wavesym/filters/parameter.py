"""A family is a bank or a basis whose entries are formulas in a parameter."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias, TypeVar

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import (
    Laurent,
    Matrix,
    RationalFunction,
    RationalFunctions,
    Scalar,
    over,
    scalar,
)
from wavesym.exact.domains.values import mapped

T = TypeVar("T")
Setting: TypeAlias = Fraction | int | float | str | Mapping[Any, Any]
"""A value of a parameter: "t=3/5", "3/5", "0.6", a number, or a mapping such as {"t": "3/5"}."""

_DECIMAL = re.compile(r"[+-]?([0-9]{1,200}\.?[0-9]{0,200}|\.[0-9]{1,200})([eE][+-]?[0-9]{1,3})?")


def parameter(name: str = "t") -> RationalFunction:
    """A parameter, from which arithmetic makes the taps of a family of banks.

    Parameters
    ----------
    name : str
        A letter, and up to 15 more letters, digits or underscores.

    Returns
    -------
    RationalFunction
        The parameter. With integers and fractions, + - * / and ** give other formulas.

    Examples
    --------
    >>> from wavesym import Filter
    >>> t = parameter("t")
    >>> print(Filter([(1 - 2 * t) / 4, "1/4", t, "1/4", (1 - 2 * t) / 4], start=-2))
    {-(2*t - 1)/4, 1/4, t, 1/4, -(2*t - 1)/4} on [-2, 2]
    """
    return RationalFunctions(name).parameter


def limited_value(value: object) -> Fraction:
    """A rational within the limit on a bank's entries."""
    if not isinstance(value, Fraction):
        raise InputError("the value must be rational")
    digits = max(abs(value.numerator), value.denominator).bit_length() * 3 // 10
    limits.at_most(digits, limits.ENTRY_DIGITS, "the number of digits of the value")
    return value


def rational_value(given: object, what: str) -> Fraction:
    """A rational, from a number or from text. A decimal or a float is read as it is written."""
    text = re.sub(r"\s*/\s*", "/", str(given).strip()) if isinstance(given, str | Real) else ""
    with suppress(InputError):
        given = scalar(text if isinstance(given, str) else given)
    if not isinstance(given, Fraction) and _DECIMAL.fullmatch(text):
        given = Fraction(text)
    if not isinstance(given, Fraction):
        raise InputError(f"{what} is a rational such as 3/5 or 0.6, not {given!r:.40}")
    return limited_value(given)


def setting(subject: Any, given: Setting, option: str) -> tuple[RationalFunctions, Fraction]:
    """The domain of a family, and the value that the `option` "near" or "at" gives."""
    if not isinstance(domain := subject.domain, RationalFunctions):
        raise InputError(f"--{option} gives a parameter its value, but there is no parameter here")
    name: object = domain.name
    if isinstance(given, Mapping) and len(given) == 1:
        ((name, given),) = given.items()
    elif isinstance(given, str) and "=" in given:
        name, given = map(str.strip, given.split("=", 1))
    if str(name) != domain.name:
        raise InputError(f"the parameter is {domain.name}, not {str(name)!r:.40}")
    return domain, rational_value(given, f"the value of {domain.name}")


def placed_near(subject: T, given: Setting | None) -> T:
    """The same family, with all that needs an order decided at that value, if there is one."""
    if given is None:
        return subject
    domain, value = setting(subject, given, "near")
    return over(subject, replace(domain, near=value))


def substituted(subject: T, value: Scalar) -> T:
    """Every formula at a number, or at another formula. A pole raises `MathError`."""

    def change(x: Any) -> Any:
        if isinstance(x, RationalFunction):
            return x(value)
        if not isinstance(x.domain, RationalFunctions):
            return x
        if isinstance(x, Laurent):
            return type(x)(map(change, x), x.start)
        rows = [[y if isinstance(y, Fraction) else y(value) for y in row] for row in x.tolist()]
        return Matrix(rows, x.width)

    return mapped(subject, change)
