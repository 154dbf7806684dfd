"""Balls: real numbers that are known to lie within a radius of a midpoint, by Arb.

Arithmetic on balls is rigorous, but no ball with a radius can be proved to be zero. The only
guess that is ever made is in `Balls.is_nonzero`, and a strict domain makes none.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from flint import arb, arb_mat

from wavesym import limits
from wavesym.errors import InputError, PrecisionError
from wavesym.exact.domains.base import Block, Domain, Element, Overdomain, Scalar
from wavesym.exact.field import Field, ends, exactly, to_flint
from wavesym.exact.number import Algebraic, ball_of, binary_exponent, enclose
from wavesym.exact.precision import working_precision

DIGITS = 30
"""The accuracy of balls where none is asked for."""


@dataclass(frozen=True, repr=False)
class Balls(Overdomain):
    """The domain of balls at a working precision.

    Parameters
    ----------
    bits : int
        The working precision.
    digits : int
        How many significant decimal digits are shown, and are required of a result.
    strict : bool
        Never guess. A ball around 0 then does not count as zero, and cannot be divided by.
    tiny : int
        Unless `strict`, a ball around 0 whose radius is below 2^-tiny is taken for 0, and a wider
        one raises `PrecisionError`. The default is a third of `bits`.

    Examples
    --------
    >>> third = Balls(128, digits=10).around(Fraction(1, 3))
    >>> third, 3 * third == 1
    (<ball 0.3333333333>, True)
    >>> 3 * Balls(128, strict=True).around(Fraction(1, 3)) == 1
    False
    """

    bits: int
    digits: int = DIGITS
    strict: bool = False
    tiny: int = 0

    def __post_init__(self) -> None:
        bits = limits.whole(self.bits, "the precision in bits", 16, limits.BITS)
        digits = limits.whole(self.digits, "the number of digits", 1, limits.DIGITS)
        vars(self).update(bits=bits, digits=digits, tiny=self.tiny or bits // 3)

    @property
    def sharp(self) -> Balls:
        """These balls with the default `tiny`. A table's are coarser, as its digits are few."""
        return Balls(self.bits, self.digits, self.strict)

    def joined(self, other: Domain) -> Domain:
        if isinstance(other, Field) or other == self:
            return self
        if not isinstance(other, Balls):
            raise InputError(f"{self} and {other} cannot be combined")
        bits, digits = max(self.bits, other.bits), min(self.digits, other.digits)
        return Balls(bits, digits, self.strict or other.strict, min(self.tiny, other.tiny))

    def arithmetic(self) -> working_precision:
        return working_precision(self.bits)

    def block(self, height: int, width: int, cells: Sequence[Any] | None = None) -> Block:
        return arb_mat(height, width) if cells is None else arb_mat(height, width, cells)

    def lifted(self, rational: Block) -> Block:
        with self.arithmetic():
            return arb_mat(rational)

    def cell(self, x: Scalar | int) -> arb:
        if isinstance(x, Ball):
            return x._ball
        with self.arithmetic():
            return ball_of(x)

    def number(self, cell: arb) -> Scalar:
        if not cell.is_finite():
            raise self.too_coarse()
        return exactly(cell) if cell.is_exact() else Ball(self, cell)

    def around(self, midpoint: Scalar | int, radius: Fraction | int = 0) -> Scalar:
        """A ball that holds every number within `radius` of `midpoint`."""
        with self.arithmetic():
            cell = self.cell(midpoint)
            return self.number(cell + arb(0, arb(to_flint(radius))) if radius else cell)

    def too_coarse(self) -> PrecisionError:
        return PrecisionError(f"balls of {self.bits} bits are too wide to tell a number from zero")

    def is_nonzero(self, cell: arb) -> bool:
        if cell.is_zero():
            return False
        if self.strict or not cell.contains(0):
            return True
        if cell.rad() < arb((1, -self.tiny)):
            return False
        raise self.too_coarse()

    def is_zero(self, block: Block) -> bool:
        return all(x.contains(0) for x in block.entries()) and super().is_zero(block)

    def pivot(self, cells: Sequence[arb]) -> int | None:
        if sizes := [(x.abs_lower(), -i) for i, x in enumerate(cells) if not x.contains(0)]:
            return -max(sizes)[1]
        if any(map(self.is_nonzero, cells)):
            raise self.too_coarse()
        return None

    def key(self, block: Block) -> object:
        return self, *map(_parts, block.entries())

    def has_full_rank(self, block: Block) -> bool:
        n = block.nrows()
        return n == block.ncols() and self.solved(block, arb_mat(n, 1)) is not None

    def solved(self, A: Block, B: Block) -> Block | None:
        try:
            return A.solve(B, algorithm="lu")
        except ZeroDivisionError:
            return None

    def bound(self, block: Block) -> Fraction:
        """A rational that no number in a block exceeds in size."""
        if not all(x.is_finite() for x in block.entries()):
            raise self.too_coarse()
        with working_precision(32):
            return exactly(max((x.abs_upper() for x in block.entries()), default=arb(0)))

    def apart_from_zero(self, block: Block) -> tuple[int, int] | None:
        """The place of the first ball that does not hold 0. No guess enters it."""
        places = (i for i, x in enumerate(block.entries()) if not x.contains(0))
        return None if (i := next(places, None)) is None else divmod(i, block.ncols())

    def charpoly(self, block: Block) -> list[Any]:
        return list(block.charpoly().coeffs())

    def __repr__(self) -> str:
        return f"<{'strict ' * self.strict}balls of {self.bits} bits>"


class Ball(Element):
    """A real number that is known only to lie in an interval. `Balls.around` makes one.

    It equals another number if their difference is taken for zero.
    """

    __slots__ = ("_ball", "_domain")

    def __init__(self, domain: Balls, ball: arb) -> None:
        self._domain, self._ball = domain, ball

    @property
    def domain(self) -> Balls:
        return self._domain

    def _with(self, other: object, operation: Callable[[arb, arb], arb]) -> Any:
        domain: Any = self._domain
        if isinstance(other, Ball):
            domain = domain if other._domain is domain else domain.joined(other._domain)
        elif not isinstance(other, int | Fraction | Algebraic | Integral):
            return NotImplemented
        with domain.arithmetic():
            return domain.number(operation(self._ball, domain.cell(other)))

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._with(other, operator.add)  # type: ignore[no-any-return]

    def __mul__(self, other: Scalar | int) -> Scalar:
        return self._with(other, operator.mul)  # type: ignore[no-any-return]

    def __rtruediv__(self, other: Fraction | int) -> Scalar:
        return self._with(other, lambda x, y: y / x)  # type: ignore[no-any-return]

    def __neg__(self) -> Scalar:
        return self * -1

    def __abs__(self) -> Scalar:
        with self._domain.arithmetic():
            return self._domain.number(abs(self._ball))

    def sqrt(self) -> Scalar:
        if not self:
            return Fraction(0)
        with self._domain.arithmetic():
            return self._domain.number(self._ball.sqrt())

    def __bool__(self) -> bool:
        return self._domain.is_nonzero(self._ball)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Ball) and _parts(self._ball) == _parts(other._ball):
            return True
        gap = self._with(other, operator.sub)
        return NotImplemented if gap is NotImplemented else not gap

    def __hash__(self) -> int:
        """Balls that merely overlap hash apart, so that no cache gives one for the other."""
        return hash((self._domain, _parts(self._ball)))

    def enclose(self, bits: int) -> tuple[Fraction, Fraction]:
        if not self:
            return Fraction(0), Fraction(0)
        if self._ball.rel_accuracy_bits() <= bits + 3:
            raise PrecisionError(f"a ball of {self._domain.bits} bits is too wide for {bits} bits")
        with working_precision(bits + 32):  # Shorter end points are far quicker to work with.
            return exactly(self._ball.lower()), exactly(self._ball.upper())

    def __floor__(self) -> int:
        with self._domain.arithmetic():
            low, high = (int(x.floor().fmpz()) for x in (self._ball.lower(), self._ball.upper()))
        if low != high and self != high:
            raise self._domain.too_coarse()
        return high

    def __float__(self) -> float:
        """The midpoint's nearest float, or 0 for a tiny ball around 0."""
        return 0.0 if self._is_tiny() else float(self._ball)

    def _is_tiny(self) -> bool:
        return self._ball.contains(0) and self._ball.rad() < arb((1, -self._domain.tiny))

    def latex(self) -> str:
        head, _, exponent = str(self).partition("e")
        return rf"{head} \cdot 10^{{{int(exponent)}}}" if exponent else str(self)

    def __str__(self) -> str:
        """As many significant digits as the domain shows, or as few as are known."""
        if self._ball.contains(0):
            return "0" if self._is_tiny() else f"0 +- {significant(2 * radius(self), 1)}"
        low, high = ends(self._ball)
        for digits in range(self._domain.digits, 1, -1):
            if (text := significant(low, digits)) == significant(high, digits):
                return text
        return significant(midpoint(self), 1)

    def __repr__(self) -> str:
        return f"<ball {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._domain, *_parts(self._ball))


def _parts(ball: arb) -> tuple[tuple[int, ...], ...]:
    """The mantissa and the exponent of the midpoint, and those of the radius."""
    both = (ball.mid(), ball.rad()) if ball.is_finite() else ()
    return tuple(tuple(map(int, x.man_exp())) for x in both)


def _restored(domain: Balls, middle: tuple[int, int], size: tuple[int, int]) -> Ball:
    """Arb rounds a given radius up to 30 bits, so one just below it gives the radius itself."""
    return Ball(domain, arb(arb(middle), arb(((size[0] << 40) - 1, size[1] - 40))))


def midpoint(x: Scalar) -> Scalar:
    """The midpoint of a ball, which is a `Fraction`. An exact number is its own midpoint."""
    return exactly(x._ball.mid()) if isinstance(x, Ball) else x


def radius(x: Scalar) -> Fraction:
    """The radius of a ball; 0 for an exact number."""
    return exactly(x._ball.rad()) if isinstance(x, Ball) else Fraction(0)


def magnitude(x: Scalar) -> Fraction:
    """A rational that is not below |x|, for every number in a ball. No guess enters it."""
    return max(map(abs, ends(x._ball) if isinstance(x, Ball) else enclose(x, 32)))


def significant(x: Scalar, digits: int) -> str:
    """A number, or a ball's midpoint, rounded to that many significant decimal digits.

    >>> significant(Fraction(2, 3), 4), significant(Fraction(-1, 8 * 10**9), 3)
    ('0.6667', '-1.25e-10')
    """
    if (x := midpoint(x)) == 0:
        return "0"
    power = binary_exponent(x) * 30103 // 100000 - 1
    while abs(units := round(x / Fraction(10) ** (power + 1 - digits))) >= 10**digits:
        power += 1
    value = Decimal(int(units)).scaleb(power + 1 - digits, Context(prec=digits))
    return format(value, "f" if -4 < power < max(3, digits - 1) else "e")
