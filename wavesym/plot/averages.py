"""Averages of refinable functions over small cells, to draw them by.

A function in L2 has them whether or not it has point values, and they obey its refinement
equation, so they are exact up to rounding at any depth. Nothing is iterated to a limit.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from wavesym.errors import MathError
from wavesym.exact import Matrix
from wavesym.filters import Filter
from wavesym.floats.arrays import Real, to_array
from wavesym.interval import Basis, Scaling, Side
from wavesym.interval.halfline import ceil_half
from wavesym.interval.levels import mirror_order
from wavesym.interval.robin import side_at
from wavesym.refinable import Refinable
from wavesym.signal.basis_transform import FastTransform

_SETTLING = 20
"""Halvings of s after which a Robin end is as good as its limit."""


@dataclass(frozen=True, eq=False)
class Averages:
    """Row i of `values` holds function i's averages over cells of width 2^-depth from `start`."""

    start: float
    depth: int
    values: Real

    @property
    def midpoints(self) -> Real:
        return self.start + (np.arange(self.values.shape[1]) + 0.5) / (1 << self.depth)


def _over(values: Real, cells: int) -> Real:
    """Cut off, or filled up with zeros, to that many cells."""
    return np.pad(values[:, :cells], [(0, 0), (0, max(0, cells - values.shape[1]))])


def _shifted_sum(rows: Real, phi: Averages) -> Real:
    """`rows` times the column of phi(x - k), k = 0, 1, ..., from where phi begins."""
    (r, width), unit = phi.values.shape, 2**phi.depth
    count = rows.shape[1] // r
    total = np.zeros((len(rows), width + unit * max(0, count - 1)))
    for k in range(count):
        total[:, k * unit : k * unit + width] += rows[:, k * r : (k + 1) * r] @ phi.values
    return total


def _refined(f: Filter, phi: Averages) -> Averages:
    """2 sum f(k) phi(2x - k)."""
    values = 2 * _shifted_sum(to_array(f.row()), phi)
    return Averages((f.start + phi.start) / 2, phi.depth + 1, values)


def on_the_line(phi: Refinable, depth: int, b: Filter | None = None) -> Averages:
    """The components of phi, or with `b` those of psi. It is refused unless they are in L2."""
    if b is not None:
        return _refined(b, on_the_line(phi, depth - 1))
    a, cell = phi.mask, phi.cell()
    integrals = to_array(cell.moment(0) * phi.scale).reshape(-1, phi.multiplicity)[::-1].T
    padded = np.pad(integrals, [(0, 0), (-cell.shifts[-1] - a.start, 0)])
    found = Averages(a.start, 0, _over(padded, a.end - a.start))
    for _ in range(depth):
        found = _refined(a, found)
    return found


def _interior_part(side: Scaling, rows: Real, phi: Averages, cells: int) -> Real:
    """`rows` times the interior shifts, from 0."""
    before = (side.n_phi + side.phi.mask.start) << phi.depth
    return _over(np.pad(_shifted_sum(rows, phi), [(0, 0), (before, 0)]), cells)


def _length(side: Scaling, rows: Matrix) -> int:
    """A whole number beyond which the boundary functions of these refinement rows vanish."""
    return max(1, ceil_half(side.reach(rows) - 1 + side.phi.mask.end))


def _at(side: Side, s: Fraction | None, finer: int = 0) -> Side:
    """A Robin side `finer` levels below the one that has this s; any other side itself."""
    return side if s is None else side_at(side, s / 2**finer)


def boundary_scaling(side: Side, depth: int, s: Fraction | None = None) -> Averages:
    """phi^L, from its refinement equation alone, so that no A_c is needed."""
    length, phi = _length(side, side.phi_rows()), on_the_line(side.phi, 0)

    def refined(values: Real, rows: Side, phi: Averages) -> Real:
        cells = 2 * length << phi.depth
        own = to_array(rows.A_L) @ _over(values, cells)
        return 2 * (own + _interior_part(side, to_array(rows.A), phi, cells))

    def integrals(values: Real, rows: Side) -> Real:
        return np.asarray(refined(values, rows, phi).reshape(-1, length, 2).mean(axis=2))

    # The integral over cell i comes from cells 2i and 2i + 1; that over cell 0 from itself.
    finest, values = _at(side, s and Fraction(0)), np.zeros((side.count, length))
    for i in reversed(range(length)):
        values[:, i] = integrals(values, finest)[:, i]
    values[:, 0] = np.linalg.solve(np.eye(side.count) - to_array(finest.A_L), values[:, 0])
    for j in reversed(range(_SETTLING + int(abs(s)).bit_length() if s else 0)):
        values = integrals(values, _at(side, s, depth + j))
    for j in reversed(range(depth)):
        values, phi = refined(values, _at(side, s, j), phi), _refined(side.phi.mask, phi)
    return Averages(0, depth, values[:, : length << depth])


def boundary_wavelets(side: Side, depth: int, s: Fraction | None = None) -> Averages:
    """psi^L."""
    cells = max(_length(side, rows) for rows in (side.phi_rows(), side.psi_rows())) << depth
    finer, rows = boundary_scaling(side, depth - 1, s and s / 2), _at(side, s)
    own = to_array(rows.B_L) @ _over(finer.values, cells)
    rest = _interior_part(side, to_array(rows.B), on_the_line(side.phi, depth - 1), cells)
    return Averages(0, depth, 2 * (own + rest))


def on_the_interval(basis: Basis, level: int, depth: int, *, dual: bool = False) -> Averages:
    """`basis.functions(level)`, or their duals, each as a generator at 2^j x."""
    left, right = (end.dual if dual else end.primal for end in (basis.left, basis.right))
    if left is None or right is None:
        raise MathError("this basis has no compactly supported dual to draw")
    fine = max(level, basis.roomy_level, basis.coarsest)
    depth, cells = max(depth, fine), basis.length << fine
    own, r, width = depth - fine, left.r, basis.length << depth
    shifts = np.eye(r * (cells + 1 - left.n_phi - right.n_phi))
    order = mirror_order(right.count, basis.right.primal.count, r)
    parts = [
        _over(boundary_scaling(left, own, basis.left.s(fine)).values, width),
        _interior_part(left, shifts, on_the_line(left.phi, own), width),
        _over(boundary_scaling(right, own, basis.right.s(fine)).values, width)[order, ::-1],
    ]
    transform = FastTransform(basis, fine, normalisation="2" if dual else "1")
    values = (transform.forward if dual else transform.inverse_adjoint)(np.vstack(parts), axis=0)
    return Averages(0, depth, values[: basis.size(level)])
