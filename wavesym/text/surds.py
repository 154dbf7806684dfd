"""A number times a square root, and its correctly rounded decimals.

Factors such as sqrt(2), and the roots of squared norms, stay outside the coefficient field: they
are taken here, as a number is written.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from wavesym.errors import LimitError, PrecisionError
from wavesym.exact import Ball, Scalar, enclose, midpoint, notation, radius, sqrt

DIGITS = 1000
"""Significant digits of an exported decimal."""


def _rounded_root(square: Fraction, digits: int) -> tuple[int, int]:
    """(m, e), where m has that many digits and m 10^e is nearest to sqrt(square); ties to even."""
    e = (square.numerator.bit_length() - square.denominator.bit_length()) * 30103 // 200000 - digits
    while square < Fraction(100) ** (e + digits - 1):
        e -= 1
    while square >= Fraction(100) ** (e + digits):
        e += 1
    scaled = square / Fraction(100) ** e
    m = math.isqrt(math.floor(scaled))
    excess = 4 * scaled - (2 * m + 1) ** 2
    m += excess > 0 or (excess == 0 and m % 2 == 1)
    return (m // 10, e + 1) if m == 10**digits else (m, e)


def _spelled(m: int, e: int) -> str:
    figures = str(m)
    point = len(figures) + e
    figures = figures.rstrip("0")
    if not -4 < point <= 16:
        return f"{figures[0]}.{figures[1:] or 0}e{point - 1:+03}"
    if point <= 0:
        return f"0.{'0' * -point}{figures}"
    return f"{figures[:point].ljust(point, '0')}.{figures[point:] or 0}"


@dataclass(frozen=True)
class Surd:
    """`factor` times the square root of the positive `radicand`.

    >>> Surd(Fraction(-1, 4), Fraction(2)).decimal(30)
    '-0.353553390593273762200422181052'
    """

    factor: Scalar
    radicand: Scalar = Fraction(1)

    def simplified(self) -> Surd:
        """The same number, with the square part of a rational radicand taken out."""
        if self.factor == 0:
            return Surd(self.factor)
        if self.radicand == 1 or not isinstance(self.radicand, Fraction):
            return self
        root = sqrt(self.radicand)
        outside = root if isinstance(root, Fraction) else root.coordinates[1]
        return Surd(self.factor * outside, self.radicand / (outside * outside))

    @property
    def rational(self) -> Fraction | None:
        """The number, if both its parts are rational."""
        simple = self.simplified()
        is_rational = simple.radicand == 1 and isinstance(simple.factor, Fraction)
        return enclose(simple.factor, 1)[0] if is_rational else None

    def decimal(self, digits: int | None = None) -> str:
        """Correctly rounded to significant `digits`; by default, the nearest double in short."""
        if self.factor == 0:
            return "0.0"
        if isinstance(self.factor, Ball) or isinstance(self.radicand, Ball):
            return self._known_decimal(digits)
        if digits is None:
            near = self.rational or Fraction(self.decimal(60))
            if not Fraction(1, 10**300) < abs(near) < 10**300:
                raise LimitError("an entry is past the range of a double: ask for digits")
            return repr(float(near))
        square, bits = self.factor * self.factor * self.radicand, 4 * digits + 16
        while len(ends := {_rounded_root(x, digits) for x in enclose(square, bits)}) > 1:
            bits *= 2  # An irrational square is no tie, so this ends.
        return "-" * (self.factor < 0) + _spelled(*ends.pop())

    def _known_decimal(self, digits: int | None) -> str:
        """Of a ball: with fewer digits where its numbers do not all round alike."""
        square = self.factor * self.factor * self.radicand
        middle, spread, sign = enclose(midpoint(square), 8)[0], radius(square), self.factor < 0
        if digits is None and spread * 2**55 < middle:
            return Surd(Fraction("-" * sign + _spelled(*_rounded_root(middle, 40)))).decimal()
        for count in range(digits or 16, 0, -1) if spread < middle else ():
            low, high = (_rounded_root(middle + step, count) for step in (-spread, spread))
            if low == high or (count == 1 and spread * 10**6 < middle):
                return "-" * sign + _spelled(*high)
        raise PrecisionError("an entry has no known digit: derive the basis with more digits")

    def quotient(self, digits: int | None) -> str:
        """For a language of doubles: p/q if doubles hold p and q exactly, or else a decimal."""
        x = None if digits else self.rational
        if x is None or max(abs(x.numerator), x.denominator) > 2**53:
            return self.decimal(digits)
        return str(x)

    def text(self) -> str:
        """The exact number in plain text."""
        return self._exact(notation.text, "*", "sqrt({})")

    def latex(self) -> str:
        """The exact number in LaTeX's math mode."""
        return self._exact(notation.latex, "", r"\sqrt{{{}}}")

    def _exact(self, write: Callable[[Scalar], str], times: str, root: str) -> str:
        simple = self.simplified()
        factor = write(simple.factor)
        if simple.radicand == 1:
            return factor
        if factor in ("1", "-1"):
            return factor[:-1] + root.format(write(simple.radicand))
        grouped = f"({factor})" if " " in factor else factor
        return grouped + times + root.format(write(simple.radicand))
