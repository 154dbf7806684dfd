"""The special waves on a partition of [0, 1].

Each piece has four elements: 1, t, and two that span the solutions of u'' + k^2 u = 0
together with them. A function is a row of four weights a piece. Integration by parts turns the
Helmholtz form on a piece into four numbers of the test function, its *traces*: its integrals
against 1 and t, and its values at the ends. So no oscillating integral meets the basis.

For a real k the elements are real. For a complex one nothing is conjugated: the form is symmetric,
so it is the waves themselves, as test functions, that make the solution exact at the partition.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import linalg, sparse

from wavesym.floats.arrays import Array
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.filon import STILL, Rate, phase
from wavesym.galerkin.sources.panels import (
    Panel,
    combination,
    exponential,
    meetings,
    product_integral,
)

_SERIES_TERMS = 10


@dataclass(frozen=True)
class _Piece:
    """With z = k times half the length, the last two elements are as follows.

    On a long piece they are cos and sin of k (x - low). On a short one, where those are nearly
    linear, they are (cos zt - 1) / z^2 and (sin zt - zt) / z^3, by their series. With damping,
    where cos and sin grow, a long piece has exp(ik (x - low)) and exp(ik (high - x)).
    """

    low: Fraction
    high: Fraction
    rate: Rate

    @cached_property
    def k(self) -> complex:
        k = -1j * complex(self.rate)
        return k if self.rate.growth else k.real

    def _plain(self, values: Any) -> Array:
        return np.array(values) if self.rate.growth else np.real(values)

    @cached_property
    def half(self) -> float:
        return float(self.high - self.low) / 2

    @property
    def is_long(self) -> bool:
        return abs(self.k) * self.half > 1

    @cached_property
    def elements(self) -> list[Panel]:
        terms: list[dict[Rate, Array]] = [{STILL: np.array([1.0])}, {STILL: np.array([0.0, 1.0])}]
        if self.is_long and self.rate.growth:
            terms += [
                exponential(self.rate, self.low, self.high, backwards=b).terms
                for b in (False, True)
            ]
        elif self.is_long:
            start = phase(-self.rate.turns * self.low)
            for c in (np.array([start / 2]), np.array([start / 2j])):
                terms.append({self.rate: c, self.rate.conjugate(): c.conj()})
        else:
            for first in (2, 3):
                series = np.zeros(first + 2 * _SERIES_TERMS - 1, type(self.k))
                series[first::2] = [
                    -((-((self.k * self.half) ** 2)) ** n) / math.factorial(first + 2 * n)
                    for n in range(_SERIES_TERMS)
                ]
                terms.append({STILL: series})
        return [Panel(self.low, self.high, element) for element in terms]

    @cached_property
    def values(self) -> Array:
        """By element, at both ends."""
        return self._plain([element.ends() for element in self.elements])

    @cached_property
    def slopes(self) -> Array:
        return self._plain([element.derivative().ends() for element in self.elements])

    def form(self) -> Array:
        """The integral of e' v' - k^2 e v, by element e and trace of v."""
        images = np.vstack(
            [-(self.k**2) * np.eye(2), np.eye(2) * (not self.is_long) / self.half**2]
        )
        return np.hstack([images, self.slopes * [-1, 1]])

    def traces(self) -> Array:
        """By element and trace."""
        integrals = [[product_integral(e, p) for p in self.elements[:2]] for e in self.elements]
        return np.hstack([self._plain(integrals), self.values])

    def sizes(self) -> Array:
        """Roughly what the form gives on each element. On a wave only the ends contribute."""
        bulk, bend = (k := abs(self.k)) ** 2 * self.half, 1 / self.half
        return np.array([bulk, bulk + bend, *([k] * 2 if self.is_long else [bend, bend / 20])])

    def line(self, left: complex, right: complex) -> Array:
        return np.array([(left + right) / 2, (right - left) / 2, 0, 0])

    def bubble(self, weights: Sequence[complex]) -> Array:
        """A combination of the last two elements, minus its chord."""
        row = np.array([0, 0, *weights])
        return np.asarray(row - self.line(*(row @ self.values)))

    def sine(self, origin: Fraction) -> Array:
        """sin k (x - origin)."""
        if self.is_long:
            turn = phase(self.rate.turns * (self.low - origin))
            return np.array([0, 0, turn.imag, turn.real])
        turn, z = phase(self.rate.turns * ((self.low + self.high) / 2 - origin)), self.k * self.half
        return np.array([turn.imag, turn.real * z, turn.imag * z**2, turn.real * z**3])

    def decaying(self, origin: Fraction) -> Array:
        """exp(ik |x - origin|) with damping, for an origin that is not inside the piece."""
        sign, z = (1 if origin <= self.low else -1), self.k * self.half
        if self.is_long:
            gap = self.low - origin if sign > 0 else origin - self.high
            return np.array([0, 0, *[self.rate.exp(gap), 0][::sign]])
        middle = self.rate.exp(abs((self.low + self.high) / 2 - origin))
        return np.array([middle * c for c in (1, 1j * sign * z, z**2, 1j * sign * z**3)])


@dataclass(frozen=True, repr=False)
class Waves:
    """The waves of the rate i k on the partition with these inner `points`.

    The hat functions of the partition at the points `hats` come with them. If `robin`, each
    function is made to satisfy the radiation condition.
    """

    rate: Rate
    points: tuple[Fraction, ...]
    hats: tuple[Fraction, ...]
    robin: bool

    @cached_property
    def _pieces(self) -> list[_Piece]:
        ends = pairwise([Fraction(0), *self.points, Fraction(1)])
        return [_Piece(low, high, self.rate) for low, high in ends]

    def __len__(self) -> int:
        return 2 * len(self._pieces) + len(self.hats)

    def _row(self, first: int, *parts: Array) -> Array:
        row = np.zeros(4 * len(self._pieces), complex)
        row[4 * first : 4 * (first + len(parts))] = np.concatenate(parts)
        return row

    def _hat_rows(self) -> list[Array]:
        pairs = enumerate(pairwise(self._pieces))
        return [
            self._row(i, f.line(0, 1), g.line(1, 0)) for i, (f, g) in pairs if g.low in self.hats
        ]

    def _radiating(self, rows: Array, by: Array) -> Array:
        """Each row minus the multiple of `by` that gives it u'(1) = i k u(1)."""
        last = self._pieces[-1]
        defect = last.slopes[:, 1] - 1j * last.k * last.values[:, 1]
        return rows - np.outer(rows[:, -4:] @ defect / (by[-4:] @ defect), by)

    def papers_rows(self) -> Array:
        """The paper's s+ and s- of each piece, and the hats. A short piece has their even and odd
        parts instead."""
        rows = []
        for i, piece in enumerate(self._pieces):
            pair = (
                [(1, 1j), (1, -1j)] if piece.is_long and not self.rate.growth else [(1, 0), (0, 1)]
            )
            rows += [self._row(i, piece.bubble(weights)) for weights in pair]
        found, ramp = np.array(rows + self._hat_rows()), self._row(i, piece.line(0, 1))
        return self._radiating(found, ramp) if self.robin else found

    def stable_rows(self) -> Array:
        """The same functions modulo the splines, if those and `hats` hold the partition's hats.

        The form is of size k^2 on a wave minus its chord, but of size k on the combinations that
        solve the equation, which therefore cancel. Here they are listed as they are: on a long
        piece, one of the two functions is sin k (x - low) from there to 1. With damping it is
        Green's function of the piece's right end, which decays to both sides.
        """
        rows, sines = [], []
        for i, piece in enumerate(self._pieces):
            rows.append(self._row(i, piece.bubble((1, 0))))
            if piece.is_long and self.rate.growth:
                parts = (p.decaying(piece.high) - p.decaying(-piece.high) for p in self._pieces)
                sines.append(self._row(0, *parts))
            elif piece.is_long:
                sines.append(self._row(i, *(later.sine(piece.low) for later in self._pieces[i:])))
            else:
                rows.append(self._row(i, piece.bubble((0, 1))))
        found = np.array(sines + rows + self._hat_rows())
        if not self.robin:
            return found
        x = self._row(0, *(p.line(float(p.low), float(p.high)) for p in self._pieces))
        if not sines:
            return self._radiating(found, x)
        return np.vstack([self._radiating(found[:1], x), self._radiating(found[1:], found[0])])

    def balanced(self, rows: Array) -> Array:
        """The rows, scaled so that the form is about 1 on each."""
        sizes = np.concatenate([piece.sizes() for piece in self._pieces])
        return np.asarray(rows / np.sqrt(abs(rows) ** 2 @ sizes)[:, None])

    @cached_property
    def form(self) -> Array:
        """The Helmholtz form with its boundary term, by element and trace of the test function."""
        found: Array = linalg.block_diag(*(piece.form() for piece in self._pieces)).astype(complex)
        found[-4:, -1] -= 1j * self._pieces[-1].k * self._pieces[-1].values[:, 1]
        return found

    def tests(self, rows: Array) -> Array:
        """The rows as test functions."""
        return rows if self.rate.growth else rows.conj()

    def gram(self, rows: Array) -> Array:
        """The form on functions, with the test function along the first axis."""
        traces = linalg.block_diag(*(piece.traces() for piece in self._pieces))
        return np.asarray((self.tests(rows) @ traces) @ (rows @ self.form).T)

    def traces(self, splines: Splines) -> Any:
        """A sparse matrix, by trace and shift."""
        rows = []
        for piece in self._pieces:
            for element in piece.elements[:2]:
                first, loads = splines.local_loads(element)
                rows.append((np.arange(first, first + len(loads)), loads))
            rows += [splines.shifts_at(piece.low), splines.shifts_at(piece.high)]
        columns, entries = map(np.concatenate, zip(*rows, strict=True))
        starts = np.cumsum([0, *(len(row) for row, _ in rows)])
        return sparse.csr_array((entries, columns, starts), shape=(len(rows), splines.size))

    def loads(self, source: Sequence[Panel]) -> Array:
        """The integrals of a source times each element."""
        loads = np.zeros((len(self._pieces), 4), complex)
        for i, j, low, high in meetings(source, [piece.elements[0] for piece in self._pieces]):
            f = source[i].cut(low, high)
            loads[j] += [product_integral(f, e.cut(low, high)) for e in self._pieces[j].elements]
        return loads.ravel()

    def panels(self, row: Array) -> tuple[Panel, ...]:
        """The function of a row."""
        parts = zip(row.reshape(-1, 4), self._pieces, strict=True)
        return tuple(combination(weights, piece.elements) for weights, piece in parts)

    def __repr__(self) -> str:
        return f"<{len(self)} waves and hats on {len(self._pieces)} pieces>"
