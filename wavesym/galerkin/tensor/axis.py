"""One axis of a product: the scaling functions of a level, their matrices and their loads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from wavesym.floats.arrays import Array, Band
from wavesym.galerkin.gram.assembly import shift_matrix
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.filon import gauss
from wavesym.galerkin.sources.interpolation import NODES, interpolated, warn_of_error
from wavesym.galerkin.tensor.fields import LARGEST, Factor
from wavesym.interval import Basis

DENSE = 140
"""Up to so many functions a dense matrix is faster than a sparse one."""

_CELLS = 16
"""The fewest cells of a quadrature rule."""


class Piece(NamedTuple):
    """The integral of factor u^(trial) v^(test), or its value at the end `side`."""

    factor: Factor | None = None
    trial: int = 0
    test: int = 0
    side: int | None = None


Form = tuple[tuple[complex, Piece], ...]
"""A weighted sum of pieces."""

MASS: Form = ((1, Piece()),)


class Rule(NamedTuple):
    """Points in ascending order, and their weights."""

    x: Array
    weights: Array


@dataclass(frozen=True, eq=False, repr=False)
class Axis:
    """Phi_level of a basis of splines. Matrices are dense if it is small, and else CSR arrays."""

    basis: Basis
    level: int

    @cached_property
    def splines(self) -> Splines:
        return Splines(self.basis.phi, self.level)

    @cached_property
    def size(self) -> int:
        return self.basis.size(self.level)

    @cached_property
    def rows(self) -> Any:
        """The functions over all the shifts of phi."""
        rows = Band.of(self.basis.in_shifts(self.level))
        return rows.dense() if self.size <= DENSE else rows.sparse()

    @cached_property
    def _known(self) -> dict[Any, Any]:
        return {}

    @cached_property
    def _plain(self) -> dict[int, Rule]:
        return {}

    def _stored(self, M: Any) -> Any:
        if not sparse.issparse(M):
            return M
        return M.toarray() if self.size <= DENSE else M.tocsr()

    def values(self, x: Array, derivative: int = 0) -> Any:
        """A row for each point, and a column for each function."""
        shifts, local = self.splines.local_values(x, derivative)
        if self.size <= DENSE:
            found = np.zeros((len(x), self.splines.size))
            np.put_along_axis(found, shifts, local, axis=1)
            return found @ self.rows.T
        entries = local.ravel(), shifts.ravel(), np.arange(len(x) + 1) * shifts.shape[1]
        return sparse.csr_array(entries, shape=(len(x), self.splines.size)) @ self.rows.T

    def rule(self, breaks: Sequence[float] = (), count: int | None = None) -> Rule:
        """Gauss' rule of `count` points on each cell, with the cells cut at the breaks.

        By default it has the fewest points that keep the rate of convergence.
        """
        count = count or self.points
        if not breaks and count in self._plain:
            return self._plain[count]
        nodes, weights, _ = gauss(count)
        edges = np.union1d(np.arange(self._cells + 1) / self._cells, breaks)
        low, high = edges[:-1, None], edges[1:, None]
        x = np.minimum(low + (high - low) * (nodes + 1) / 2, np.nextafter(high, 0))
        rule = Rule(x.ravel(), ((high - low) * weights / 2).ravel())
        return rule if breaks else self._plain.setdefault(count, rule)

    @property
    def points(self) -> int:
        return max(4, self.splines.degree)

    @property
    def _cells(self) -> int:
        return max(_CELLS, self.splines.cells)

    def weighted(self, piece: Piece) -> Rule:
        """A rule for a piece, whose weights hold its factor.

        Where the factor is no polynomial on the cells to about 1e-9, they are cut adaptively.
        """
        if piece.side is not None:
            return Rule(np.array([float(piece.side)]), np.ones(1))
        count = self.splines.degree + (7 if self.level < 6 else 4)
        if (factor := piece.factor) is None:
            return self.rule(count=count)
        x, weights = self.rule(factor.breaks, None if factor.is_smooth else count)
        values = factor(x)
        if not factor.is_smooth and not _is_resolved(factor, x.reshape(-1, count), values):
            ends = enumerate(self.basis.ends.values())
            pinned = [side for side, end in ends if end.vanishing_derivatives and not piece.test]
            x, weights = self.rule(_adapted(factor, pinned), NODES)
            values = factor(x)
        return Rule(x, weights * values)

    def at(self, rule: Rule, derivative: int) -> Any:
        """`values` at a rule's points. Those of a rule with no breaks are kept, if they are few."""
        if self.level > 12 or not self._is_plain(rule):
            return self.values(rule.x, derivative)
        if (key := (len(rule.x), derivative)) not in self._known:
            self._known[key] = self.values(rule.x, derivative)
        return self._known[key]

    def loads(self, piece: Piece) -> Array:
        """The integrals of a factor times each function, or their values at an end."""
        rule = self.weighted(piece)
        return np.asarray(rule.weights @ self.at(rule, 0))

    def matrix(self, form: Form) -> Any:
        """A row for each test function. Constant factors take the exact inner products."""
        return self._stored(sum(weight * self._piece(piece) for weight, piece in form))

    def _piece(self, piece: Piece) -> Any:
        if piece not in self._known:
            if piece.factor is None and piece.side is None:
                exact = shift_matrix(self.basis, self.level, (piece.test, piece.trial))
                self._known[piece] = self.rows @ self._stored(exact) @ self.rows.T
            else:
                rule = self.weighted(piece)
                self._known[piece] = self.integrals(rule, piece.trial, piece.test)
        return self._known[piece]

    def integrals(self, rule: Rule, trial: int, test: int) -> Any:
        """The matrix of a rule whose weights hold the coefficient."""
        if self.size > DENSE or not self._is_plain(rule):
            return (self.at(rule, test).T * rule.weights) @ self.at(rule, trial)
        if (key := (len(rule.x), trial, test)) not in self._known:
            self._known[key] = _pairs(self.at(rule, test), self.at(rule, trial))
        return (self._known[key] @ rule.weights).reshape(self.size, self.size)

    def _is_plain(self, rule: Rule) -> bool:
        return any(rule.x is own.x for own in self._plain.values())

    @cached_property
    def centres(self) -> Array:
        """Where each function lies: the mean of x, weighted by the function's square."""
        x, weights = rule = self.rule()
        squares = self.at(rule, 0) ** 2
        return np.asarray((x * weights) @ squares / (weights @ squares))


def dense(M: Any) -> Array:
    return np.asarray(M.toarray() if sparse.issparse(M) else M)


def _pairs(test: Array, trial: Array) -> Any:
    """The sparse map from a rule's weights to a matrix's entries, for values with few in a row."""
    (points, size), used = test.shape, (test != 0) | (trial != 0)
    first, stop = used.argmax(axis=1), size - used[:, ::-1].argmax(axis=1)
    width = (stop - first).max()
    near = np.minimum(first, size - width)[:, None] + np.arange(width)
    v, u = (np.take_along_axis(M, near, axis=1) for M in (test, trial))
    entries, places = v[:, :, None] * u[:, None], size * near[:, :, None] + near[:, None]
    starts = width**2 * np.arange(points + 1)
    return sparse.csc_array((entries.ravel(), places.ravel(), starts), shape=(size**2, points))


def _is_resolved(factor: Factor, x: Array, values: Array) -> bool:
    """Whether Legendre's series of each cell has died out, and also fits just inside its ends."""
    if not (size := abs(values).max()) < LARGEST:
        return False
    nodes, _, to_series = gauss(count := x.shape[1])
    series, inside = values.reshape(x.shape) @ to_series.T, 1 - 1e-9
    ends = (x[:, :1] + x[:, -1:] + (x[:, -1:] - x[:, :1]) * [-inside, inside] / nodes[-1]) / 2
    fitted = series @ np.array([(-1.0) ** np.arange(count), np.ones(count)]).T
    misfit = abs(fitted - factor(ends.ravel()).reshape(-1, 2)).max()
    return bool(max(abs(series[:, -2:]).max(), misfit / 100) <= 1e-9 * size and size)


def _adapted(factor: Factor, pinned: Sequence[int]) -> list[float]:
    """The ends of panels on which the factor is a polynomial to rounding."""
    what = f"a factor of {factor.name}"
    panels, error = interpolated(factor, [*map(Fraction, factor.breaks)], what, pinned)
    warn_of_error(error, what)
    return [float(panel.low) for panel in panels]
