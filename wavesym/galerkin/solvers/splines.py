"""The splines of one level: their values, their loads and their distance from a function.

Loads and distances are integrated by Filon's rule, which is exact for a polynomial times an
exponential, so their cost does not depend on the frequency.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy import sparse

from wavesym.errors import InputError, MathError
from wavesym.floats.arrays import Array, to_array
from wavesym.galerkin.sources.filon import (
    ROUNDING,
    STILL,
    Rate,
    filon_weights,
    gauss,
    nodes_for_exponential,
    phase,
    phases,
)
from wavesym.galerkin.sources.panels import SLOW, Panel
from wavesym.galerkin.sources.source import Source
from wavesym.interval import Basis
from wavesym.refinable import Refinable
from wavesym.verify.gate import BasisLike, as_basis

_CHUNK = 2**14


def spline_basis(given: BasisLike, order: int) -> Basis:
    """The basis, unless it cannot serve for an equation of order 2 `order` on [0, 1]."""
    if (basis := as_basis(given)).length != 1:
        raise InputError(f"the solvers work on [0, 1], and this basis is on [0, {basis.length}]")
    if basis.has_robin_end:
        raise InputError(
            "the solvers impose a Robin condition weakly: take a basis with a free end there"
        )
    if not basis.phi.smoothness.exceeds(order):
        raise MathError(
            f"an equation of order {2 * order} needs a basis in H{order}, and the smoothness "
            f"exponent of this one is {basis.phi.smoothness}"
        )
    if not basis.phi.is_spline:
        raise MathError("the solvers need a basis of splines, such as cdf2.2, cdf3.5 or hermite3")
    return basis


@dataclass(frozen=True)
class _Run:
    """`count` adjacent intervals of one `width` from `low`, one in each cell from `first` on."""

    first: int
    count: int
    low: Fraction
    width: Fraction

    def samples(self, panel: Panel, rate: Rate, nodes: Array) -> Array:
        """A term at the nodes of each interval, over the exponential of `filon_weights`."""
        if len(p := panel.terms[rate]) == 1 and rate is STILL:
            return np.full((self.count, len(nodes)), p[0])
        steps, step = np.arange(self.count), float(self.width / panel.half)
        start = float((self.low - panel.low) / panel.half) - 1
        t = start + step * (steps[:, None] + (nodes + 1) / 2)
        found: Array = polynomial.polyval(t, p)
        if rate.growth:
            gap = self.low + self.width - panel.high if rate.growth > 0 else self.low - panel.low
            found = found * np.exp(rate.growth * (float(gap) + float(self.width) * steps))[:, None]
        if rate.turns:
            first = phase(rate.turns * (self.low + self.width / 2))
            found = found * (first * phases(rate.turns * self.width, steps))[:, None]
        return found

    def degree(self, panel: Panel) -> int:
        """The degree that the panel's polynomials have on one interval, to rounding."""
        full = max(map(len, panel.terms.values()), default=1) - 1
        share = float(self.width / panel.half) / 2
        return next(
            n for n in range(full + 1) if math.comb(full, n + 1) * share ** (n + 1) < ROUNDING
        )


@lru_cache(maxsize=16)
def _pieces(phi: Refinable) -> Array:
    """By part of a mesh interval, shift and power of the cell's variable in [0, 1]."""
    table = np.array([to_array(piece * phi.scale) for piece in phi.cell().pieces or ()])
    table.flags.writeable = False
    return table


@dataclass(frozen=True, repr=False)
class Splines:
    """The combinations of all the shifts phi(2^level x - k) that meet [0, 1], from the lowest up.

    A cell is an interval on which they are polynomials.
    """

    phi: Refinable
    level: int

    @cached_property
    def _table(self) -> Array:
        return _pieces(self.phi)

    @property
    def degree(self) -> int:
        return int(self._table.shape[2]) - 1

    @cached_property
    def cells(self) -> int:
        return len(self._table) << self.level

    @property
    def size(self) -> int:
        return self.phi.multiplicity * ((1 << self.level) - 1) + int(self._table.shape[1])

    def has_kink(self, x: Fraction) -> bool:
        """Whether (t - x)_+ is one of these splines, as it is for hats at a point of the mesh."""
        return not self.phi.smoothness.exceeds(2) and (x * 2**self.level).denominator == 1

    def _derived(self, derivative: int) -> Array:
        return np.asarray(polynomial.polyder(self._table, derivative, self.cells, axis=2))

    def _on(self, cells: Array, derivative: int = 0) -> tuple[Array, Array]:
        """The shifts that meet each cell, and the polynomials of a derivative of theirs there."""
        interval, part = np.divmod(cells, len(self._table))
        shifts = self.phi.multiplicity * interval[:, None] + np.arange(self._table.shape[1])
        return shifts, (self._derived(derivative) if derivative else self._table)[part]

    def _polynomials(self, coefficients: Array, cells: Array) -> Array:
        shifts, table = self._on(cells)
        return np.asarray(np.einsum("cs,csn->cn", coefficients[shifts], table))

    def values(self, coefficients: Array, x: Array, derivative: int = 0) -> Array:
        """A derivative of a spline at points of [0, 1]; at a knot, the limit from the right."""
        cells = np.minimum((x * self.cells).astype(int), self.cells - 1)
        local = polynomial.polyder(self._polynomials(coefficients, cells).T, derivative, self.cells)
        return np.asarray(polynomial.polyval(x * self.cells - cells, local, tensor=False))

    def local_values(self, x: Array, derivative: int = 0) -> tuple[Array, Array]:
        """For each point, the numbers of the shifts that meet it and a derivative of each there."""
        cells = np.minimum((x * self.cells).astype(int), self.cells - 1)
        interval, part = np.divmod(cells, len(self._table))
        table = self._derived(derivative)
        powers = np.vander(x * self.cells - cells, table.shape[2], increasing=True)
        shifts = self.phi.multiplicity * interval[:, None] + np.arange(table.shape[1])
        return shifts, (powers @ table.mT)[part, np.arange(len(x))]

    def rounding(self, derivative: int) -> float:
        """How far the rounding of coefficients of size 1 can move a derivative."""
        slopes = polynomial.polyder(abs(self._table).sum(axis=1).T, derivative, self.cells)
        return float(slopes.sum(axis=0).max() * np.finfo(float).eps / 2)

    def shifts_at(self, x: Fraction, derivative: int = 0) -> tuple[Array, Array]:
        """The numbers of the shifts that meet a point, and a derivative of each there."""
        cell = min(math.floor(x * self.cells), self.cells - 1)
        (shifts,), (table,) = self._on(np.array([cell]))
        local = polynomial.polyder(table.T, derivative, self.cells)
        return shifts, np.asarray(polynomial.polyval(float(x * self.cells - cell), local))

    def row_at(self, x: Fraction, derivative: int = 0) -> Any:
        """The same as a sparse row, without what is zero to rounding."""
        shifts, values = self.shifts_at(x, derivative)
        kept = abs(values) > 1e-13 * abs(values).max()
        return sparse.csr_array((values[kept], shifts[kept], [0, kept.sum()]), (1, self.size))

    def differences(self, derivative: int) -> Any:
        """From a spline to its weights for the independent derivatives on each mesh interval."""
        span, steps = to_array(self.phi.cell(derivative).span), np.arange(2**self.level)[:, None]
        i, j = span.nonzero()
        places = (len(span) * steps + i).ravel(), (self.phi.multiplicity * steps + j).ravel()
        shape = (len(span) * len(steps), self.size)
        return sparse.csr_array((np.tile(span[i, j], len(steps)), places), shape)

    def weights(self, source: Source, test: int, trial: int) -> Array:
        """A function's integrals times their products, by interval, test and trial function."""
        f, g = (self._derived(d)[:, list(self.phi.cell(d).kept)] for d in (test, trial))
        degree = f.shape[2] + g.shape[2] - 2
        products = np.zeros((len(f), degree + 1, f.shape[1], g.shape[1]))
        for n, k in np.ndindex(f.shape[2], g.shape[2]):
            products[:, n + k] += f[:, :, None, n] * g[:, None, :, k]
        moments = np.zeros((self.cells, degree + 1), float if source.is_real else complex)
        for panel in source.panels:
            for run, part in self._moments(panel, degree):
                moments[run.first : run.first + run.count] += part.real if source.is_real else part
        return np.tensordot(moments.reshape(-1, len(f), degree + 1), products, 2)

    def _runs(self, panel: Panel) -> Iterator[_Run]:
        h = Fraction(1, self.cells)
        first, stop = math.ceil(panel.low * self.cells), math.floor(panel.high * self.cells)
        if panel.low < first * h:
            yield _Run(first - 1, 1, panel.low, min(panel.high, first * h) - panel.low)
        for start in range(first, stop, _CHUNK):
            yield _Run(start, min(_CHUNK, stop - start), start * h, h)
        if first <= stop and stop * h < panel.high:
            yield _Run(stop, 1, stop * h, panel.high - stop * h)

    def _powers(self, run: _Run, nodes: Array, degree: int) -> Array:
        """The powers of the cell's variable, by node of the run's intervals."""
        y = (
            float(run.low * self.cells - run.first)
            + float(run.width * self.cells) * (nodes + 1) / 2
        )
        return np.vander(y, degree + 1, increasing=True)

    def _moments(self, panel: Panel, degree: int) -> Iterator[tuple[_Run, Array]]:
        """A panel's integrals times the powers of each cell's variable, up to a degree."""
        is_real = panel.is_real
        for run in self._runs(panel) if panel.terms else ():
            count = run.degree(panel) + degree + 1
            nodes, moments = gauss(count)[0], np.zeros(1)
            powers = self._powers(run, nodes, degree)
            for rate in panel.terms:
                weights = filon_weights(rate, run.width / 2, count)[:, None] * powers
                moments = moments + run.samples(panel, rate, nodes) @ (
                    weights.real if is_real else weights
                )
            yield run, moments

    def local_loads(self, panel: Panel, derivative: int = 0) -> tuple[int, Array]:
        """The first shift that meets a panel, and from it on the panel's integrals times each."""
        r, n = self.phi.multiplicity, 2**self.level
        first, last = r * math.floor(panel.low * n), r * (math.ceil(panel.high * n) - 1)
        loads = np.zeros(last + self._table.shape[1] - first, float if panel.is_real else complex)
        for run, moments in self._moments(panel, max(0, self.degree - derivative)):
            shifts, table = self._on(np.arange(run.first, run.first + run.count), derivative)
            np.add.at(
                loads, (shifts - first).ravel(), np.einsum("cn,csn->cs", moments, table).ravel()
            )
        return int(first), loads

    def loads(self, panels: Sequence[Panel], derivative: int = 0) -> Array:
        """The integrals of a function times a derivative of each shift."""
        total = np.zeros(self.size, complex)
        for first, part in (self.local_loads(panel, derivative) for panel in panels):
            total[first : first + len(part)] += part
        return total

    def distance(self, coefficients: Array, panels: Sequence[Panel]) -> float:
        """The L2 distance of a spline from a function.

        The spline is subtracted before anything is squared, so a small distance keeps its digits.
        """
        parts = (self._squared(coefficients, f, run) for f in panels for run in self._runs(f))
        return math.sqrt(max(0.0, math.fsum(parts)))

    def _squared(self, coefficients: Array, panel: Panel, run: _Run) -> float:
        half = run.width / 2
        z = {rate: complex(rate) * float(half) for rate in panel.terms}
        slow = [rate for rate in z if abs(z[rate]) <= SLOW]
        turning = nodes_for_exponential(max((abs(z[rate]) for rate in slow), default=0))
        count = 2 * max(self.degree, run.degree(panel)) + turning + 1
        nodes, weights, _ = gauss(count)
        cells = np.arange(run.first, run.first + run.count)
        smooth = -self._polynomials(coefficients, cells) @ self._powers(run, nodes, self.degree).T
        for rate in slow:
            exponential = np.exp(z[rate] * nodes - abs(z[rate].real))
            smooth = smooth + run.samples(panel, rate, nodes) * exponential
        total = float((abs(smooth) ** 2).sum(axis=0) @ weights) * float(half)
        fast = {rate: p for rate, p in panel.terms.items() if rate not in slow}
        for rate in fast:
            crossed = (run.samples(panel, rate, nodes) * smooth.conj()).sum(axis=0)
            total += 2 * (crossed @ filon_weights(rate, half, count)).real
        rapid = Panel(panel.low, panel.high, fast).cut(run.low, run.low + run.count * run.width)
        return total + rapid.squared_norm()

    def resolving_level(self, k: float, order: int = 1) -> int:
        """The first level at which a wave of number k has six cells a period and keeps its phase.

        The Galerkin wave's phase is off by about k (k h)^(2p) / c over the interval, which is to
        be below 1/10. Here p = degree + 1 - order and c = 2 (2p + 1) ((2p)! / p!)^2: 24 for hats.
        """
        p = max(1, self.degree + 1 - order)
        c = 2 * (2 * p + 1) * math.perm(2 * p, p) ** 2
        per_cell = min(math.tau / 6, (0.1 * c / k) ** (1 / (2 * p)))
        return max(0, math.ceil(math.log2(k / per_cell / len(self._table))))

    def __repr__(self) -> str:
        return f"<splines of degree {self.degree} at level {self.level}>"
