"""Balls as the decimals of an enclosed table, and back.

A table of N digits states the radius 10^-N. An entry with fewer than N places is exact. Any other
is off by at most one unit in its last place, and is read as the ball of that radius.
"""

from __future__ import annotations

import math
import re
from decimal import Decimal
from functools import lru_cache

from flint import arb, fmpz

from wavesym.errors import InputError, PrecisionError
from wavesym.exact.domains.balls import Balls
from wavesym.exact.domains.base import Scalar
from wavesym.exact.matrix import Matrix

GUARD = 8
"""The least number of places that an entry has beyond those of the radius."""

_TINY = 40
_DECIMAL = re.compile(r"([+-]?[0-9]{1,3000})(?:\.([0-9]{0,3000}))?(?:[eE]([+-]?[0-9]{1,4}))?")
_LOG_2 = math.log10(2)
_SLACK = 1 + 2**-20
"""Arb keeps a radius to 30 bits, and rounds it up."""


def table_balls(bits: int, digits: int) -> Balls:
    """The domain of a table. What its few digits leave within 10^-12 of zero counts as zero."""
    return Balls(bits, digits, tiny=_TINY)


@lru_cache(maxsize=1024)
def _power(exponent: int) -> arb:
    return arb(fmpz(10) ** exponent)


def _log10(exact: arb) -> float:
    mantissa, exponent = exact.man_exp()
    return math.log10(abs(int(mantissa))) + int(exponent) * _LOG_2


def _decimal(cell: arb, domain: Balls, guard: int | None) -> tuple[int, int]:
    """(m, p), where m 10^-p is the entry for a ball. With no `guard` it has every known place."""
    if cell.contains(0):
        domain.is_nonzero(cell)  # A wide one is refused.
        return 0, 0
    if cell.is_exact():
        mantissa, exponent = map(int, cell.man_exp())
        if -exponent < domain.digits:
            return (
                (mantissa << exponent, 0) if exponent > 0 else (mantissa * 5**-exponent, -exponent)
            )
    size = math.floor(_log10(cell.mid()))
    places = domain.digits + max(guard or GUARD, GUARD - 1 - size)
    if not cell.is_exact():
        known = math.floor(1e-6 - _log10(cell.rad()))
        is_narrow = cell.rel_accuracy_bits() > domain.bits - 8
        places = known if guard is None and not is_narrow else min(places, known)
    for p in range(places, domain.digits - 1, -1):
        scaled = cell * _power(p)
        units = (scaled.mid() + 0.5).mid().floor().fmpz()
        if abs(scaled - units) <= _SLACK:
            return int(units), p
    raise PrecisionError(f"an entry is not known to {domain.digits} decimal places")


def _ball(units: int, places: int, domain: Balls) -> arb:
    if places <= 0:
        return units * _power(-places)
    if places >= domain.digits:
        return arb(units, 1) / _power(places)
    if units % 5**places:
        return units / _power(places)
    return arb((units // 5**places, -places))


def rounded_matrix(M: Matrix, domain: Balls, guard: int) -> Matrix:
    """The matrix as a table has it, with `guard` places beyond the digits of the domain."""
    with domain.arithmetic():
        cells = [_ball(*_decimal(x, domain, guard), domain) for x in M.block(domain).entries()]
    return Matrix.from_block(domain, domain.block(*M.shape, cells))


def decimal_entry(x: Scalar, domain: Balls) -> str:
    """A number of a table, with every place that is known.

    >>> from fractions import Fraction
    >>> domain = table_balls(128, 4)
    >>> decimal_entry(Fraction(-3, 8), domain), decimal_entry(Fraction(2, 3), domain)
    ('-0.375', '0.666666666667')
    """
    with domain.arithmetic():
        units, places = _decimal(domain.cell(x), domain, None)
    sign, figures, _ = Decimal(units).as_tuple()
    is_small = places >= max(len(figures) + 5, domain.digits)
    return format(Decimal((sign, figures, -places)), "e" if is_small else "f")


def enclosed_number(text: object, domain: Balls) -> Scalar:
    """The number or the ball that an entry of a table stands for."""
    if not (match := _DECIMAL.fullmatch(str(text).strip().replace("\u2212", "-"))):
        raise InputError(f"{text!r:.40} is no decimal, as every entry of an enclosed table must be")
    whole, part, exponent = match[1].lstrip("+"), match[2] or "", int(match[3] or 0)
    with domain.arithmetic():
        return domain.number(_ball(int(fmpz(whole + part)), len(part) - exponent, domain))
