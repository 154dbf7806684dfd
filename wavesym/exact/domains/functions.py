"""Rational functions of one parameter, with rational coefficients.

Tests for zero are exact, and concern the function as a whole. Whatever needs an order, such as a
sign, a rounding or the place of a root, is decided at one value of the parameter.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from numbers import Integral
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from wavesym.errors import InputError, MathError
from wavesym.exact.domains.base import Block, Domain, Element, Overdomain, Scalar
from wavesym.exact.domains.formulas import formula_latex, formula_text
from wavesym.exact.domains.quotients import Quotient, Quotients, cleared, interpolated
from wavesym.exact.field import RATIONALS, from_flint, to_flint

_ANY_POINT = fmpq(1009, 757)
_LEAST_INTERPOLATED = 10
"""From this many unknowns on, interpolation beats elimination on a system that is not sparse."""


@dataclass(frozen=True, repr=False)
class RationalFunctions(Overdomain):
    """The domain Q(t) of the rational functions of a parameter.

    Parameters
    ----------
    name : str
        The parameter: a letter, and up to 15 more letters, digits or underscores.
    near : Fraction, optional
        The value of the parameter at which functions are compared and rounded.

    Examples
    --------
    >>> t = RationalFunctions("t", near=Fraction(3, 5)).parameter
    >>> (t**2 - 1) / (2 * t + 2), t - t, t > Fraction(1, 2)
    (<formula (t - 1)/2>, Fraction(0, 1), True)
    """

    name: str
    near: Fraction | None = None

    def __post_init__(self) -> None:
        is_name = isinstance(self.name, str) and re.fullmatch(r"[A-Za-z]\w{0,15}", self.name, re.A)
        if not is_name or self.name == "sqrt":
            raise InputError(
                f"{self.name!r:.40} cannot name a parameter: use a letter and up to 15 more "
                "letters, digits or _"
            )

    def __hash__(self) -> int:
        return hash((self.name, str(self.near)))  # As numbers, -1 and -2 hash alike.

    @property
    def parameter(self) -> RationalFunction:
        """The parameter itself, from which arithmetic makes every other function."""
        return RationalFunction(self, Quotient(fmpq_poly([0, 1])))

    def joined(self, other: Domain) -> Domain:
        if other in (self, RATIONALS):
            return self
        if not isinstance(other, RationalFunctions):
            raise InputError(f"formulas in {self.name} must have rational coefficients")
        if other.name != self.name:
            raise InputError(f"there may be one parameter, not both {self.name} and {other.name}")
        if None not in (self.near, other.near):
            raise InputError(f"{self} and {other} cannot be combined")
        return other if self.near is None else self

    def not_a_field(self) -> InputError:
        return InputError(
            f"this needs numbers, not formulas in {self.name}: choose a member of the family "
            f"with wavesym export --at {self.name}=VALUE, or with wavesym.member"
        )

    def block(self, height: int, width: int, cells: Sequence[Any] | None = None) -> Block:
        return Quotients(height, width, cells)

    def lifted(self, rational: Block) -> Block:
        return Quotients(rational.nrows(), rational.ncols(), rational.entries())

    def rational(self, block: Block) -> Block | None:
        if any(x.degree for x in block.cells):
            return None
        return fmpq_mat(block.height, block.width, [x.top[0] for x in block.cells])

    def cell(self, x: Scalar | int) -> Quotient:
        if not isinstance(x, Element):
            return Quotient.of(to_flint(x))
        if not isinstance(x, RationalFunction):
            raise InputError(f"formulas in {self.name} must have rational coefficients")
        return x._cell

    def number(self, cell: Quotient) -> Scalar:
        return RationalFunction(self, cell) if cell.degree else from_flint(cell.top[0])

    def is_nonzero(self, cell: Quotient) -> bool:
        return bool(cell)

    def pivot(self, cells: Sequence[Quotient]) -> int | None:
        sizes = [(x.top.degree() + x.bottom.degree(), i) for i, x in enumerate(cells) if x]
        return min(sizes)[1] if sizes else None

    def key(self, block: Block) -> object:
        return self, *block.cells

    def has_full_rank(self, block: Block) -> bool:
        try:
            values = fmpq_mat(block.height, block.width, [x(_ANY_POINT) for x in block.cells])
        except ZeroDivisionError:
            return False
        return bool(values.rank() == min(block.height, block.width))

    def solved(self, A: Block, B: Block) -> Block | None:
        """Cramer's rule, with the determinants interpolated."""
        n = A.height
        if n < _LEAST_INTERPOLATED or not self.has_full_rank(A):
            return None
        rows = [cleared(a + b)[0] for a, b in zip(A.tolist(), B.tolist(), strict=True)]

        def determinants(M: fmpq_mat) -> list[fmpq] | None:
            table = M.tolist()
            square, right = fmpq_mat([r[:n] for r in table]), fmpq_mat([r[n:] for r in table])
            return [d, *(square.solve(right) * d).entries()] if (d := square.det()) else None

        bottom, *tops = interpolated(rows, determinants)
        return Quotients(n, B.width, [Quotient(top, bottom) for top in tops])

    def charpoly(self, block: Block) -> list[Any]:
        return list(_charpoly(block.height, tuple(block.cells)))

    def factors(self, coefficients: Sequence[Scalar]) -> list[Sequence[Scalar]]:
        found: list[Sequence[Scalar]] = []
        for factor, _ in self.in_two_variables(coefficients).factor()[1]:
            terms, (degree, top) = factor.to_dict(), map(int, factor.degrees())
            tops = ([terms.get((n, k), 0) for k in range(top + 1)] for n in range(degree + 1))
            found += [[self.number(Quotient(fmpq_poly(c))) for c in tops]] * (degree > 0)
        return found

    def in_two_variables(self, coefficients: Sequence[Scalar]) -> Any:
        """A polynomial over this domain, times its denominator, in x and in the parameter."""
        tops = cleared([self.cell(c) for c in coefficients])[0]
        terms: Any = {(n, k): c for n, p in enumerate(tops) for k, c in enumerate(p.coeffs()) if c}
        return fmpq_mpoly_ctx.get(("x", "t"), "lex").from_dict(terms)

    def __repr__(self) -> str:
        return f"<formulas in {self.name}{f' near {self.near}' * (self.near is not None)}>"


class RationalFunction(Element):
    """A rational function of a parameter that is no constant. Call it for its value at a point.

    Examples
    --------
    >>> t = RationalFunctions("t").parameter
    >>> f = (8 * t + 5) / (16 * t + 4)
    >>> print(f, f(Fraction(3, 5)), f.latex())
    (8*t + 5)/(4*(4*t + 1)) 49/68 \\frac{8t + 5}{4(4t + 1)}
    """

    __slots__ = ("_cell", "_domain")

    def __init__(self, domain: RationalFunctions, cell: Quotient) -> None:
        self._domain, self._cell = domain, cell

    @property
    def domain(self) -> RationalFunctions:
        return self._domain

    @property
    def degree(self) -> int:
        """The larger of the degrees of the numerator and the denominator."""
        return self._cell.degree

    @property
    def coefficients(self) -> tuple[list[Fraction], list[Fraction]]:
        """Those of the numerator and of the monic denominator, from the constant term up."""
        top, bottom = self._cell.top, self._cell.bottom
        return [*map(from_flint, top.coeffs())], [*map(from_flint, bottom.coeffs())]

    def __call__(self, point: Scalar | int) -> Scalar:
        """The value at a number, or at another rational function. A pole raises `MathError`."""
        try:
            if not isinstance(point, Element):
                return from_flint(self._cell(to_flint(point)))
            top, bottom = (_value(part, point) for part in self.coefficients)
            return top / bottom
        except ZeroDivisionError:
            raise MathError(f"{self._domain.name} = {point} is a pole") from None

    @property
    def nearby(self) -> Fraction:
        """The value at the point where the domain compares and rounds."""
        name, near = self._domain.name, self._domain.near
        if near is None:
            raise InputError(
                f"this depends on the value of {name}: give --near {name}=VALUE to derive or "
                f"verify, or choose a member of the family with wavesym export --at {name}=VALUE"
            )
        return Fraction(self(near))  # type: ignore[arg-type]

    def _with(self, other: object, operation: Callable[[Quotient, Quotient], Quotient]) -> Any:
        domain: Any = self._domain
        if isinstance(other, Element):
            domain = domain if other.domain is domain else domain.joined(other.domain)
        elif not isinstance(other, int | Fraction | Integral):
            return NotImplemented
        return domain.number(operation(self._cell, domain.cell(other)))

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._with(other, operator.add)  # type: ignore[no-any-return]

    def __mul__(self, other: Scalar | int) -> Scalar:
        return self._with(other, operator.mul)  # type: ignore[no-any-return]

    def __rtruediv__(self, other: Fraction | int) -> Scalar:
        return self._with(other, lambda x, y: y * (1 / x))  # type: ignore[no-any-return]

    def __neg__(self) -> Scalar:
        return RationalFunction(self._domain, -self._cell)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction):
            return NotImplemented
        return self._domain.name == other._domain.name and self._cell == other._cell

    def __hash__(self) -> int:
        """With the domain, so that no cache answers for another value of `near`."""
        return hash((self._domain, self._cell))

    def enclose(self, bits: int) -> tuple[Fraction, Fraction]:
        return (value := self.nearby), value

    def __floor__(self) -> int:
        return math.floor(self.nearby)

    def __float__(self) -> float:
        raise self._domain.not_a_field()

    def latex(self) -> str:
        return formula_latex(self._cell, self._domain.name)

    def __str__(self) -> str:
        return formula_text(self._cell, self._domain.name)

    def __repr__(self) -> str:
        return f"<formula {self}>"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._domain, *self.coefficients)


@lru_cache(maxsize=16)
def _charpoly(n: int, cells: tuple[Quotient, ...]) -> tuple[Quotient, ...]:
    """That of the matrix times its common denominator is interpolated."""
    flat, bottom = cleared(cells)
    rows = [flat[i * n : (i + 1) * n] for i in range(n)]
    tops = interpolated(rows, lambda M: M.charpoly().coeffs())
    return tuple(Quotient(top, bottom ** (n - k) if top else bottom) for k, top in enumerate(tops))


def _value(coefficients: Sequence[Fraction], point: Scalar) -> Scalar:
    total: Scalar = Fraction(0)
    for c in reversed(coefficients):
        total = total * point + c
    return total


def _restored(domain: RationalFunctions, *parts: list[Fraction]) -> Scalar:
    return domain.number(Quotient(*(fmpq_poly([*map(to_flint, part)]) for part in parts)))


def nearby(x: Scalar) -> Scalar:
    """A rational function's value where its domain compares; any other number itself."""
    return x.nearby if isinstance(x, RationalFunction) else x
