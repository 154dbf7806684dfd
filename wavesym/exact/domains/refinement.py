"""Choosing the working precision: a computation is repeated until its balls are good enough."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from wavesym import limits, progress
from wavesym.errors import MathError, PrecisionError
from wavesym.exact.domains.balls import Ball, Balls
from wavesym.exact.domains.base import Element
from wavesym.exact.domains.values import leaves, mapped, numbers_in
from wavesym.exact.laurent import Laurent
from wavesym.exact.matrix import Matrix

T = TypeVar("T")

_SPARE_BITS = 40
"""Beyond the digits that are asked for, so that a printed digit is almost never in doubt."""


def bits_for(digits: int) -> int:
    """The accuracy in bits that a result with so many digits must have."""
    return digits * 3322 // 1000 + _SPARE_BITS


def refined(compute: Callable[[Balls], T], start: Balls, most: int = limits.BITS) -> T:
    """The result of `compute`, in balls that are precise enough for `start.digits` digits.

    The precision rises from that of `start` until every ball of the result has those digits, both
    as significant digits and as decimal places. Unless the domain is strict, a result or a
    `MathError` must also come out alike at two precisions, since it may rest on guessed zeros.
    Those zeros are then stored as exact ones. Past `most` bits, `PrecisionError` is raised.

    >>> from wavesym.exact import sqrt
    >>> refined(lambda balls: sqrt(balls.around(Fraction(1, 9)) + 10**40) - 10**20, Balls(64, 5))
    <ball 5.5556e-22>
    """
    bits, earlier = start.bits, list[Any]()
    with progress.step("computing in balls") as report:
        while bits <= most:
            report(f"{bits} bits")
            domain, found = Balls(bits, start.digits, start.strict), list[Any]()
            try:
                result = settled(compute(domain))
                missing = _missing_bits(result, bits_for(start.digits))
                found = list(leaves(result))
            except PrecisionError:
                missing = bits
            except MathError as error:
                if start.strict or earlier == [str(error)]:
                    raise
                found, missing = [str(error)], 0
            else:
                if missing <= 0 and (start.strict or _alike(earlier, found)):
                    return result
            bits, earlier = -(-(bits + max(missing + 32, bits // 8, 128)) // 64) * 64, found
    raise PrecisionError(
        f"balls of up to {most} bits, which is the limit, do not give {start.digits} digits"
    )


def settled(value: T) -> T:
    """The value with an exact 0 in place of each ball that is taken for zero."""

    def change(x: Any) -> Any:
        if isinstance(x, Laurent) or not isinstance(balls := x.domain, Balls) or balls.strict:
            return x
        if isinstance(x, Element):
            return x or Fraction(0)
        cells = [c if balls.is_nonzero(c) else 0 for c in x.block(balls).entries()]
        return Matrix.from_block(balls, balls.block(x.height, x.width, cells))

    return mapped(value, change)


def _missing_bits(value: object, wanted: int) -> int:
    """By how many bits the worst ball is too wide. One around 0 is judged by its radius alone."""
    worst = wanted
    for ball in (x.domain.cell(x) for x in numbers_in(value) if isinstance(x, Ball)):
        mantissa, exponent = ball.rad().man_exp()
        worst = min(worst, -int(exponent) - mantissa.bit_length())
        worst = worst if ball.contains(0) else min(worst, ball.rel_accuracy_bits())
    return wanted - worst


def _alike(first: list[Any], second: list[Any]) -> bool:
    """Whether two results have the same shapes and zeros, and balls that overlap."""

    def alike(x: Any, y: Any) -> bool:
        if isinstance(x, Matrix) and isinstance(y, Matrix):
            return x.shape == y.shape and all(map(alike, x.entries(), y.entries()))
        if not isinstance(ball := x if isinstance(x, Ball) else y, Ball):
            return bool(x == y)
        if not isinstance(x, Fraction | Element) or not isinstance(y, Fraction | Element):
            return False
        cells = ball.domain.cell(x), ball.domain.cell(y)
        return cells[0].overlaps(cells[1]) and cells[0].contains(0) == cells[1].contains(0)

    return len(first) == len(second) and all(map(alike, first, second))
