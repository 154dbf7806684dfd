"""What a coefficient domain provides, and what its numbers have in common."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from wavesym.errors import InputError

if TYPE_CHECKING:
    from wavesym.exact.field import Field

Block: TypeAlias = Any
"""A matrix in a domain's own type, with the methods of python-flint's. Its entries are cells."""

_FREELY = nullcontext()


class Domain:
    """Where the entries of a matrix lie: a `Field`, `Balls` or `RationalFunctions`."""

    @abstractmethod
    def joined(self, other: Domain) -> Domain:
        """The domain in which numbers of both can be combined."""

    @abstractmethod
    def block(self, height: int, width: int, cells: Sequence[Any] | None = None) -> Block:
        """The block with these cells, row after row, or the zero block."""

    def arithmetic(self) -> AbstractContextManager[None]:
        """The `with` block in which cells and blocks may be added and multiplied."""
        return _FREELY

    @property
    def field(self) -> Field:
        """This domain, which must be the rationals or a number field."""
        raise self.not_a_field()

    def not_a_field(self) -> InputError:
        return InputError(f"this needs rational or algebraic numbers, not {str(self).strip('<>')}")


class Overdomain(Domain):
    """A domain that holds the rationals, and keeps a whole matrix in one block."""

    @abstractmethod
    def cell(self, x: Scalar | int) -> Any:
        """A number as a cell."""

    @abstractmethod
    def number(self, cell: Any) -> Scalar:
        """A cell as a number."""

    @abstractmethod
    def lifted(self, rational: Block) -> Block:
        """A block over the rationals, as one of this domain."""

    @abstractmethod
    def is_nonzero(self, cell: Any) -> bool:
        """The domain's test for zero."""

    @abstractmethod
    def pivot(self, cells: Sequence[Any]) -> int | None:
        """The place of the best cell to divide by; None if they are all zero."""

    def is_zero(self, block: Block) -> bool:
        return not any(map(self.is_nonzero, block.entries()))

    def rational(self, block: Block) -> Block | None:
        """The block over the rationals, if it should be kept there."""
        return None

    def key(self, block: Block) -> object:
        """What a block's hash is taken of."""
        return tuple(block.entries())

    def has_full_rank(self, block: Block) -> bool:
        """A quick proof of full rank. False proves nothing."""
        return False

    def solved(self, A: Block, B: Block) -> Block | None:
        """The X with A X = B for a square A, if there is a quicker way to it than elimination."""
        return None

    def charpoly(self, block: Block) -> list[Any] | None:
        """The cells of det(x I - block), if the domain has its own way to them."""
        return None

    def factors(self, coefficients: Sequence[Scalar]) -> list[Sequence[Scalar]]:
        """A polynomial's distinct factors, as far as the domain can tell them."""
        return [coefficients]

    def eliminated(self, pivots: Sequence[Any]) -> None:
        """Hear which cells an elimination divided by."""


class Element:
    """A number that is no `Fraction`: an `Algebraic`, a `Ball` or a `RationalFunction`."""

    __slots__ = ()

    @property
    @abstractmethod
    def domain(self) -> Domain: ...

    @abstractmethod
    def __add__(self, other: Scalar | int) -> Scalar: ...

    @abstractmethod
    def __mul__(self, other: Scalar | int) -> Scalar: ...

    @abstractmethod
    def __neg__(self) -> Scalar: ...

    @abstractmethod
    def __rtruediv__(self, other: Fraction | int) -> Scalar: ...

    @abstractmethod
    def __floor__(self) -> int: ...

    @abstractmethod
    def __float__(self) -> float: ...

    @abstractmethod
    def enclose(self, bits: int) -> tuple[Fraction, Fraction]:
        """Rationals around the number, of its sign, at most 2^-bits of its size apart."""

    def sign(self) -> int:
        """1, 0 or -1."""
        low = self.enclose(1)[0]
        return (low > 0) - (low < 0)

    def sqrt(self) -> Scalar:
        """The square root, in a domain that has one of its own."""
        raise InputError(f"there is no square root among {str(self.domain).strip('<>')}")

    def latex(self) -> str:
        """The number in LaTeX's math mode, for a domain that `notation` does not know."""
        return str(self)

    @property
    def field(self) -> Field:
        """The number field in which the number is written, if it is algebraic."""
        return self.domain.field

    @property
    def coordinates(self) -> tuple[Fraction, ...]:
        """The coefficients of 1, theta, theta^2, ..., where theta generates the field."""
        raise self.domain.not_a_field()

    def __radd__(self, other: Fraction | int) -> Scalar:
        return self.__add__(other)

    def __rmul__(self, other: Fraction | int) -> Scalar:
        return self.__mul__(other)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self + -other

    def __rsub__(self, other: Fraction | int) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (Fraction(1) / other)

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent == 0:
            return Fraction(1)
        half = self ** (exponent // 2)
        return half * half * (self if exponent % 2 else 1)

    def __abs__(self) -> Scalar:
        return -self if self < 0 else self

    def _against(self, other: Scalar | float) -> float:
        """A number with the sign of self - other."""
        if isinstance(other, float):
            return self._against(Fraction(other)) if math.isfinite(other) else -other
        gap = self - other
        return gap.numerator if isinstance(gap, Fraction) else gap.sign()

    def __lt__(self, other: Scalar | float) -> bool:
        return self._against(other) < 0

    def __gt__(self, other: Scalar | float) -> bool:
        return self._against(other) > 0

    def __le__(self, other: Scalar | float) -> bool:
        return self._against(other) <= 0

    def __ge__(self, other: Scalar | float) -> bool:
        return self._against(other) >= 0

    def __round__(self, digits: int | None = None) -> Fraction | int:
        nearest = nearest_multiple(self, Fraction(10) ** -int(digits or 0))
        return int(nearest) if digits is None else nearest

    def __format__(self, specification: str) -> str:
        """With a specification such as ".6f", that of the nearest float."""
        return format(float(self), specification) if specification else str(self)


Scalar: TypeAlias = Fraction | Element


def nearest_multiple(x: Scalar, step: Fraction) -> Fraction:
    """The multiple of `step` that is nearest to x."""
    return math.floor(x / step + Fraction(1, 2)) * step
