"""Finite combinations of shifts of a refinable function, and their exact calculus."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, Scalar, over, scalar, to_sympy
from wavesym.filters import Bank, Filter, balls_for
from wavesym.refinable.cell_products import dyadic_cells
from wavesym.refinable.products import by_shifts, integral
from wavesym.refinable.refinable import Refinable
from wavesym.refinable.values import values_at

Point = Scalar | int | str
Limit = Literal["left", "right"]


@dataclass(frozen=True, repr=False)
class Functions:
    """A column of functions, each a finite combination of the shifts of one refinable function.

    `Functions.of` gives those of a bank, and a `Basis` gives its own.

    Parameters
    ----------
    phi : Refinable
        The refinable function.
    level, start, coefficients : int, int, Matrix
        The column is `coefficients` times that of phi(2^level x - k), for k from `start` up.
    low, high : Fraction or None
        The functions are cut off outside this interval. None is no bound.
    source : Filter or None
        For a bank's wavelet, its filter b, which may know more than its entries show.

    Examples
    --------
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
    source: Filter | None = field(default=None, compare=False)

    @classmethod
    def of(cls, bank: Bank | Filter, which: str = "phi", *, digits: int | None = None) -> Functions:
        """The components of a bank's scaling function or wavelet.

        Parameters
        ----------
        bank : Bank or Filter
            A bank, or a mask alone.
        which : {"phi", "psi", "dual_phi", "dual_psi"}
            The function. The first non-zero entry of the integral of phi is 1.
        digits : int, optional
            Work in balls, and show results to so many digits, or as few as are known.

        Returns
        -------
        Functions

        Raises
        ------
        MathError
            If the bank lacks a filter that the function needs.

        Examples
        --------
        >>> from wavesym import bank
        >>> Functions.of(bank("db2"), digits=12)(1)
        (<ball 1.36602540378>,)
        """
        bank = Bank(bank) if isinstance(bank, Filter) else bank
        if not isinstance(bank, Bank):
            raise InputError(f"expected a Bank or a mask, such as bank() gives, not {bank!r:.40}")
        if which not in ("phi", "psi", "dual_phi", "dual_psi"):
            raise InputError(f"the function is phi, psi, dual_phi or dual_psi, not {which!r:.40}")
        if digits is not None:
            digits = limits.whole(digits, "the number of digits", 1, limits.DIGITS)
            bank = over(bank, balls_for(max(len(f.taps) for f in bank.filters.values()), digits))
        phi = Refinable.dual_of(bank) if "dual" in which else Refinable(bank.a)
        if which.endswith("phi"):
            return cls(phi, 0, 0, Matrix.identity(phi.multiplicity))
        b = bank.require(which.replace("psi", "b"))
        return cls(phi, 1, b.start, b.row() * 2, source=b)

    def __len__(self) -> int:
        return self.coefficients.height

    def __getitem__(self, rows: int | slice) -> Functions:
        chosen = self.coefficients[rows if isinstance(rows, slice | Iterable) else [rows]]
        return replace(self, coefficients=chosen)

    def shifted(self, by: int) -> Functions:
        """The functions f(x - by), for a whole number `by`."""
        by = limits.whole(by, "a shift", None)
        low, high = (None if end is None else end + by for end in (self.low, self.high))
        return replace(self, start=self.start + by * 2**self.level, low=low, high=high)

    def cut(self, low: Point | None = None, high: Point | None = None) -> Functions:
        """The same functions, zero outside [low, high]. Each bound is dyadic, or None for none."""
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

    def on_cell(self, level: int, i: int) -> Matrix:
        """The coefficients of the cell vector at 2^level x - i, for a level not below this one."""
        cell = self.phi.cell()
        if level > self.level:
            return self.on_cell(level - 1, i // 2) @ cell.halves[i % 2] * 2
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
            end = int(side == "left")
            cell = self.on_cell(level, int(x * 2**level) - end)
            return cell @ values_at(self.phi, derivative, end) * (1 << level * derivative)
        count = len(pieces) * 2**self.level
        i = math.ceil(x * count) - 1 if side == "left" else math.floor(x * count)
        y = x * count - i
        powers = [
            [math.perm(n, derivative) * y ** max(0, n - derivative)] for n in range(pieces[0].width)
        ]
        return self._piece(i, pieces) @ Matrix(powers) * Fraction(count) ** derivative

    def _piece(self, i: int, pieces: tuple[Matrix, ...]) -> Matrix:
        cell, piece = divmod(i, len(pieces))
        return self.on_cell(self.level, cell) @ pieces[piece] * self.phi.scale

    def __call__(
        self, x: Point, derivative: int = 0, side: Limit | None = None
    ) -> tuple[Scalar, ...]:
        """The exact values of the functions, or of a derivative, at a point.

        Parameters
        ----------
        x : int, Fraction or str
            A dyadic point, or for a spline any rational one.
        derivative : int
            Its order.
        side : {"left", "right"}, optional
            The limit to take where a derivative jumps. At an end of the interval that the
            functions are cut to, the default is the limit from inside.

        Returns
        -------
        tuple
            A number for each function.

        Raises
        ------
        MathError
            If the functions are too rough to have these values, or jump and no side is given.

        Examples
        --------
        >>> Functions.of(Filter(["1/4", "1/2", "1/4"], -1))(0, 1, side="right")
        (Fraction(-1, 1),)
        """
        derivative = limits.whole(derivative, "a derivative", most=limits.FILTER_LENGTH)
        if side not in (None, "left", "right"):
            raise InputError(f"the side is 'left' or 'right', not {side!r}")
        try:
            spline = self.phi.cell().pieces is not None
        except MathError as error:
            raise MathError(f"there are no point values: {error}") from None
        if not spline:
            values_at(self.phi, derivative)
        point = _rational(x) if spline else _dyadic(x)
        side = side or ("left" if point == self.high else "right" if point == self.low else None)
        for d in range(derivative + 1) if side is None else ():
            may_jump = not self.phi.smoothness.exceeds(d + Fraction(1, 2))
            if may_jump and self._limit(point, d, "left") != self._limit(point, d, "right"):
                what = f"derivative {d}" if d else "the function"
                raise MathError(f"{what} jumps at {point}: ask for the limit from one side")
        return tuple(self._limit(point, derivative, side or "right").entries())

    def moment(self, n: int) -> tuple[Scalar, ...]:
        """The integrals of x^n times each function.

        Parameters
        ----------
        n : int
            The power of x, from 0 up.

        Returns
        -------
        tuple
            A number for each function.

        Examples
        --------
        >>> Functions.of(Filter(["1/4", "1/2", "1/4"], -1)).moment(2)
        (Fraction(1, 6),)
        """
        n = limits.whole(n, "the order of a moment", most=2 * limits.FILTER_LENGTH)
        cell, total = self.phi.cell(), Matrix.zeros(len(self), 1)
        for level, i in dyadic_cells(*self.support, self.level):
            terms = [cell.moment(j) * (math.comb(n, j) * i ** (n - j)) for j in range(n + 1)]
            total += self.on_cell(level, i) @ sum(terms[1:], terms[0]) / 2 ** (level * (n + 1))
        return tuple((total * self.phi.scale).entries())

    def inner_products(
        self, other: Functions, derivatives: tuple[int, int] = (0, 0), *, weight: int = 0
    ) -> Matrix:
        """The integrals of x^weight f^(p)(x) g^(q)(x), for f here and g in `other` (Algorithm 2).

        Parameters
        ----------
        other : Functions
            The second factors. Each integral runs over where neither factor is cut off.
        derivatives : (int, int)
            p and q. If nothing is cut off, they move by parts where that is valid.
        weight : int
            The power of x.

        Returns
        -------
        Matrix
            A row for each f and a column for each g.

        Raises
        ------
        MathError
            If the integrals do not exist.

        Examples
        --------
        >>> hat = Functions.of(Filter(["1/4", "1/2", "1/4"], -1))
        >>> hat.inner_products(hat, weight=2)
        Matrix([['1/15']])
        """
        return integral([self, other], derivatives, weight)

    def bracket(
        self, other: Functions, derivatives: tuple[int, int] = (0, 0), *, weight: int = 0
    ) -> Filter:
        """The two-term connection coefficients: `inner_products` with each shift of `other`.

        Parameters
        ----------
        other, derivatives, weight
            As for `inner_products`.

        Returns
        -------
        Filter
            Tap k holds the integrals of x^weight f^(p)(x) g^(q)(x - k).

        Examples
        --------
        >>> hat = Functions.of(Filter(["1/4", "1/2", "1/4"], -1))
        >>> hat.bracket(hat, (2, 0))
        Filter(['1', '-2', '1'], start=-1)
        """
        taps = by_shifts([self, other], derivatives, weight)
        return Filter.from_taps({k: tap for (k,), tap in taps.items()})

    def triple(
        self,
        second: Functions,
        third: Functions,
        derivatives: tuple[int, int, int] = (0, 0, 0),
        *,
        weight: int = 0,
    ) -> dict[tuple[int, ...], Matrix]:
        """The three-term connection coefficients.

        They are the integrals of x^weight f^(p)(x) g^(q)(x - l) h^(r)(x - m).

        Parameters
        ----------
        second, third : Functions
            The functions g and h.
        derivatives : (int, int, int)
            p, q and r.
        weight : int
            The power of x.

        Returns
        -------
        dict
            For each (l, m) at which the supports overlap, a `Matrix` with a row for each f. The
            column of g number j and h number k is j * len(third) + k.

        Raises
        ------
        MathError
            If the integrals do not exist, or cannot be shown to.

        Examples
        --------
        >>> hat = Functions.of(Filter(["1/4", "1/2", "1/4"], -1))
        >>> hat.triple(hat, hat)[0, 1]
        Matrix([['1/12']])
        """
        return by_shifts([self, second, third], derivatives, weight)

    def closed_form(self, symbol: Any = None) -> tuple[Any, ...]:
        """Write each function as a piecewise polynomial.

        Parameters
        ----------
        symbol : sympy.Symbol, optional
            The variable, by default x.

        Returns
        -------
        tuple of sympy.Piecewise

        Raises
        ------
        MathError
            If phi is not a spline.
        """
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
