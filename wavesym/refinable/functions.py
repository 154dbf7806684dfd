"""Finite combinations of shifts of a refinable function, and their exact calculus."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, Scalar, scalar, to_sympy
from wavesym.filters import Bank, Filter
from wavesym.refinable.integrals import cell_gram
from wavesym.refinable.refinable import Refinable
from wavesym.refinable.values import values_at_zero

Point = Scalar | int | str
Limit = Literal["left", "right"]


@dataclass(frozen=True, repr=False)
class Functions:
    """A column of functions: `coefficients` times phi(2^level x - k), for k from `start` up.

    They are cut off outside [`low`, `high`], where None is no bound.

    >>> hat = Functions.of(Filter(["1/4", "1/2", "1/4"], -1))
    >>> hat("1/4")
    (Fraction(3, 4),)
    >>> hat.cut(0, "1/2").inner_products(hat)
    Matrix([['7/24']])
    >>> hat.closed_form()[0]
    Piecewise((0, x < -1), (x + 1, x < 0), (1 - x, x < 1), (0, True))
    """

    phi: Refinable
    level: int
    start: int
    coefficients: Matrix
    low: Fraction | None = None
    high: Fraction | None = None

    @classmethod
    def of(cls, bank: Bank | Filter, which: str = "phi") -> Functions:
        """The components of "phi", "psi", "dual_phi" or "dual_psi". A mask alone has its phi."""
        bank = Bank(bank) if isinstance(bank, Filter) else bank
        if not isinstance(bank, Bank):
            raise InputError(f"expected a Bank or a mask, such as bank() gives, not {bank!r:.40}")
        if which not in ("phi", "psi", "dual_phi", "dual_psi"):
            raise InputError(f"the function is phi, psi, dual_phi or dual_psi, not {which!r:.40}")
        phi = Refinable.dual_of(bank) if "dual" in which else Refinable(bank.a)
        if which.endswith("phi"):
            return cls(phi, 0, 0, Matrix.identity(phi.multiplicity))
        b = bank.require(which.replace("psi", "b"))
        return cls(phi, 1, b.start, b.row() * 2)

    def __len__(self) -> int:
        return self.coefficients.height

    def __getitem__(self, rows: int | slice) -> Functions:
        chosen = self.coefficients[rows if isinstance(rows, slice | Iterable) else [rows]]
        return replace(self, coefficients=chosen)

    def shifted(self, by: int) -> Functions:
        """f(x - by)."""
        by = limits.whole(by, "a shift", None)
        low, high = (None if end is None else end + by for end in (self.low, self.high))
        return replace(self, start=self.start + by * 2**self.level, low=low, high=high)

    def cut(self, low: Point | None = None, high: Point | None = None) -> Functions:
        """The same functions, zero outside an interval with dyadic ends."""
        lows = [_dyadic(x) for x in (self.low, low) if x is not None]
        highs = [_dyadic(x) for x in (self.high, high) if x is not None]
        if low is not None and high is not None and lows[-1] > highs[-1]:
            raise InputError(f"the interval [{low}, {high}] ends before it begins")
        return replace(self, low=max(lows, default=None), high=min(highs, default=None))

    @property
    def support(self) -> tuple[Fraction, Fraction]:
        """An interval outside which all the functions vanish."""
        used = [j // self.phi.multiplicity for _, j in self.coefficients.nonzero()] or [0]
        low = Fraction(self.start + min(used) + self.phi.support[0], 2**self.level)
        high = Fraction(self.start + max(used) + self.phi.support[1], 2**self.level)
        low = low if self.low is None else max(low, self.low)
        return low, max(low, high if self.high is None else min(high, self.high))

    def _on_cell(self, level: int, i: int) -> Matrix:
        """The coefficients of the cell vector at 2^level x - i, for a level not below this one."""
        cell = self.phi.cell()
        if level > self.level:
            return self._on_cell(level - 1, i // 2) @ cell.halves[i % 2] * 2
        offset = self.phi.multiplicity * (self.start - i - cell.shifts[0])
        return self.coefficients.placed(offset, cell.span.width)

    def _limit(self, x: Fraction, derivative: int, side: Limit) -> Matrix:
        """The column of one-sided limits at x."""
        low, high = self.support
        if not (low < x <= high if side == "left" else low <= x < high):
            return Matrix.zeros(len(self), 1)
        pieces = self.phi.cell().pieces
        if pieces is None:
            level = max(self.level, x.denominator.bit_length() - 1)
            values = self._on_cell(level, int(x * 2**level)) @ values_at_zero(self.phi, derivative)
            return values * (1 << level * derivative)
        count = len(pieces) * 2**self.level
        i = math.ceil(x * count) - 1 if side == "left" else math.floor(x * count)
        y = x * count - i
        powers = [
            [math.perm(n, derivative) * y ** max(0, n - derivative)] for n in range(pieces[0].width)
        ]
        return self._piece(i, pieces) @ Matrix(powers) * Fraction(count) ** derivative

    def _piece(self, i: int, pieces: tuple[Matrix, ...]) -> Matrix:
        cell, piece = divmod(i, len(pieces))
        return self._on_cell(self.level, cell) @ pieces[piece] * self.phi.scale

    def __call__(
        self, x: Point, derivative: int = 0, side: Limit | None = None
    ) -> tuple[Scalar, ...]:
        """The exact values of a derivative at a dyadic point (for a spline, any rational one).

        Where a spline's derivative jumps, `side` must ask for the limit from the left or the
        right. At an end of the interval that the functions are cut to, the limit is from inside.
        """
        derivative = limits.whole(derivative, "a derivative", most=limits.FILTER_LENGTH)
        if side not in (None, "left", "right"):
            raise InputError(f"the side is 'left' or 'right', not {side!r}")
        try:
            spline = self.phi.cell().pieces is not None
        except MathError as error:
            raise MathError(f"there are no point values: {error}") from None
        if not spline:
            values_at_zero(self.phi, derivative)
        point = _rational(x) if spline else _dyadic(x)
        side = side or ("left" if point == self.high else "right" if point == self.low else None)
        for d in range(derivative + 1) if spline and side is None else ():
            if self._limit(point, d, "left") != self._limit(point, d, "right"):
                what = f"derivative {d}" if d else "the function"
                raise MathError(f"{what} jumps at {point}: ask for the limit from one side")
        return tuple(self._limit(point, derivative, side or "right").entries())

    def moment(self, n: int) -> tuple[Scalar, ...]:
        """The integrals of x^n times each function."""
        n = limits.whole(n, "the order of a moment", most=2 * limits.FILTER_LENGTH)
        cell, total = self.phi.cell(), Matrix.zeros(len(self), 1)
        for level, i in _cells(*self.support, self.level):
            terms = [cell.moment(j) * (math.comb(n, j) * i ** (n - j)) for j in range(n + 1)]
            total += self._on_cell(level, i) @ sum(terms[1:], terms[0]) / 2 ** (level * (n + 1))
        return tuple((total * self.phi.scale).entries())

    def inner_products(self, other: Functions, derivatives: tuple[int, int] = (0, 0)) -> Matrix:
        """Entry (i, j) is the integral of self_i^(p) other_j^(q), where neither is cut off."""
        M = cell_gram(self.phi, other.phi, derivatives)
        total = Matrix.zeros(len(self), len(other))
        (a, b), (c, d) = self.support, other.support
        for level, i in _cells(max(a, c), min(b, d), max(self.level, other.level)):
            weight = Fraction(2) ** (level * (int(sum(derivatives)) - 1))
            total += self._on_cell(level, i) @ M @ other._on_cell(level, i).T * weight
        return total

    def bracket(self, other: Functions, derivatives: tuple[int, int] = (0, 0)) -> Filter:
        """The filter whose tap k holds the inner products with other(x - k)."""
        (a, b), (c, d) = self.support, other.support
        shifts = range(math.floor(a - d), math.ceil(b - c) + 1)
        taps = [self.inner_products(other.shifted(k), derivatives) for k in shifts]
        return Filter(taps, shifts.start)

    def closed_form(self, symbol: Any = None) -> tuple[Any, ...]:
        """Each function as a sympy `Piecewise`, in `symbol` or in x. Only a spline has one."""
        import sympy

        if (pieces := self.phi.cell().pieces) is None:
            raise MathError("the function is not a spline, so it has no closed form")
        x = sympy.Symbol("x") if symbol is None else symbol
        count, forms = len(pieces) * 2**self.level, []
        for f in (self[n] for n in range(len(self))):
            low, high = f.support
            branches = [(sympy.S.Zero, x < to_sympy(low))]
            for i in range(math.floor(low * count), math.ceil(high * count)):
                terms = enumerate(f._piece(i, pieces).entries())
                value = sympy.expand(sum(to_sympy(c) * (count * x - i) ** n for n, c in terms))
                end = min(high, Fraction(i + 1, count))
                branches.append((value, x <= to_sympy(end) if end == f.high else x < to_sympy(end)))
            forms.append(sympy.Piecewise(*branches, (0, True)))
        return tuple(forms)

    def __repr__(self) -> str:
        low, high = self.support
        return f"<{len(self)} function{'s' * (len(self) != 1)} on [{low}, {high}]>"


def _rational(x: Point) -> Fraction:
    if not isinstance(point := scalar(x), Fraction):
        raise InputError("a point must be rational")
    return point


def _dyadic(x: Point) -> Fraction:
    point = _rational(x)
    if point.denominator.bit_count() != 1:
        raise InputError(f"{point} is not dyadic: its denominator must be a power of 2")
    limits.at_most(point.denominator.bit_length() - 1, limits.LEVEL, "the level of a dyadic point")
    return point


def _cells(low: Fraction, high: Fraction, level: int) -> Iterator[tuple[int, int]]:
    """Dyadic cells (level, number) that tile [low, high], none coarser than `level`."""
    while low < high:
        j = max(level, low.denominator.bit_length() - 1)
        while low + Fraction(1, 2**j) > high:
            j += 1
        yield j, int(low * 2**j)
        low += Fraction(1, 2**j)
