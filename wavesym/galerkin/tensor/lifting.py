"""A function that takes the data of the Dirichlet faces. The solution is that plus a vector's.

On one axis let L g be the line that has g's values at the Dirichlet ends, and P the projection in
L2 onto the splines, which vanish there. Then Q = P (1 - L) and Q + L approximate g. The lifting
is the product of the (Q + L) less the product of the Q. That telescopes to a sum over the axes,
with Q before an axis, L on it and Q + L after it, and each term needs the data of two faces only.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from wavesym.floats.arrays import Array
from wavesym.galerkin.tensor.arrays import Columns, expanded
from wavesym.galerkin.tensor.axis import MASS, Axis, Form, Piece, Rule
from wavesym.galerkin.tensor.fields import Factor, Field, scattered
from wavesym.galerkin.tensor.forms import Place

_ENDS = np.array([0.0, 1.0])


def disagreement(data: dict[Place, Field]) -> tuple[Place, Place] | None:
    """Two Dirichlet faces whose data differ where they meet, if there are such."""
    size = max((abs(g.samples).max() for g in data.values()), default=0)
    for (first, f), (second, g) in combinations(data.items(), 2):
        if first[0] != second[0]:
            x = scattered(f.breaks).copy()
            x[first[0]], x[second[0]] = first[1], second[1]
            if abs(f(*x) - g(*x)).max() > 1e-10 * size:
                return first, second
    return None


@dataclass(frozen=True, eq=False, repr=False)
class Lifting:
    """A sum of outer products over each axis's functions, followed by 1 - x and x."""

    axes: Sequence[Axis]
    columns: Columns

    @classmethod
    def of(cls, axes: Sequence[Axis], data: dict[Place, Field], *, sharp: bool) -> Lifting:
        """With `sharp`, each line loses its projection, so that a disagreement stays local."""
        ends = [
            _Ends(axis, np.array([(k, side) in data for side in (0, 1)]), sharp)
            for k, axis in enumerate(axes)
        ]
        parts = [_face(ends, place, g) for place, g in data.items() if g.constant != 0]
        return cls(axes, [np.hstack(own) for own in zip(*parts, strict=True)])

    def values(self, k: int, x: Array, derivative: int) -> Any:
        """At points of axis k, its functions and the two lines."""
        own, lines = self.axes[k].values(x, derivative), _lines(x, derivative)
        if isinstance(own, np.ndarray):
            return np.hstack([own, lines])
        return sparse.hstack([own, sparse.csr_array(lines)], format="csr")

    def factors(self, points: Sequence[Array] | Array, derivative: Sequence[int]) -> Columns:
        triples = zip(points, derivative, self.columns, strict=True)
        return [self.values(k, x, d) @ M for k, (x, d, M) in enumerate(triples)]

    def on_grid(self, grid: Sequence[Array], derivative: Sequence[int]) -> Array:
        return expanded(self.factors(grid, derivative))

    def at_points(self, points: Array, derivative: Sequence[int]) -> Array:
        chunks = np.array_split(points, 1 + points.shape[1] // 4096, axis=1)
        return np.concatenate([np.prod(self.factors(x, derivative), 0).sum(1) for x in chunks])

    def loads(self, forms: Sequence[Form]) -> Columns:
        """Those of a Kronecker product of forms, with the lifting in the place of u."""
        found = []
        for k, (axis, form) in enumerate(zip(self.axes, forms, strict=True)):
            parts = []
            for weight, piece in form:
                rule = axis.weighted(piece)
                u = self.values(k, rule.x, piece.trial) @ self.columns[k]
                parts.append(axis.at(rule, piece.test).T @ (weight * rule.weights[:, None] * u))
            found.append(np.sum(parts, axis=0))
        return found


def _lines(x: Array, derivative: int) -> Array:
    if derivative:
        return np.tile([-1.0, 1.0] if derivative == 1 else [0.0, 0.0], (len(x), 1))
    return np.column_stack([1 - x, x])


class _Ends:
    """The operators of one axis. `fixed` says which of its two ends are Dirichlet ends."""

    def __init__(self, axis: Axis, fixed: Array, sharp: bool) -> None:
        self.axis, self.fixed = axis, fixed
        self._mass = splu(sparse.csc_array(axis.matrix(MASS)))
        rule = axis.weighted(Piece())
        self._projected = self._solved(self.loads(rule, _lines(rule.x, 0)))
        self.lines = np.vstack([-self._projected * sharp, np.eye(2)])

    def loads(self, rule: Rule, values: Array) -> Array:
        return np.asarray(self.axis.at(rule, 0).T @ (rule.weights[:, None] * values))

    def _solved(self, loads: Array) -> Array:
        real = np.asarray(self._mass.solve(np.ascontiguousarray(loads.real)))
        return real + 1j * self._solved(loads.imag) if np.iscomplexobj(loads) else real

    def approximation(self, loads: Array, at_ends: Array, *, with_lines: bool) -> Array:
        """(Q + L) g or Q g, from columns of g's loads and of its values at the ends."""
        at_ends = at_ends * self.fixed[:, None]
        whole = np.vstack([self._solved(loads) - self._projected @ at_ends, at_ends])
        return whole if with_lines else whole - self.lines @ at_ends

    def of_factor(self, f: Factor | None, *, with_lines: bool) -> Array:
        at_ends = np.ones(2)
        if f:
            at_ends = f(np.where(self.fixed, _ENDS, 0.5))
        loads = self.axis.loads(Piece(f))[:, None]
        return self.approximation(loads, at_ends[:, None], with_lines=with_lines)

    def of_samples(self, rule: Rule, values: Array, *, with_lines: bool) -> Array:
        """From values at the rule's points and then at the ends."""
        return self.approximation(self.loads(rule, values[:-2]), values[-2:], with_lines=with_lines)


def _face(ends: Sequence[_Ends], place: Place, g: Field) -> list[Array]:
    """The term of one face."""
    axis, side = place
    others = [k for k in range(len(ends)) if k != axis]
    if g.is_separable:
        weights = np.array([weight for weight, _ in g.products()])
        columns = [
            np.hstack(
                [np.zeros((ends[k].axis.size + 2, 0))]
                + [ends[k].of_factor(f[k], with_lines=k > axis) for _, f in g.products()]
            )
            for k in others
        ]
    else:  # The face of a cube: its samples are a matrix, which the SVD takes apart.
        rules = [ends[k].axis.rule(g.breaks[k]) for k in others]
        grid = [np.r_[rule.x, _ENDS] for rule in rules]
        values = g.on_grid([*grid[:axis], _ENDS[[side]], *grid[axis:]]).squeeze(axis)
        values = np.broadcast_to(values, [len(x) for x in grid])
        for k, rule in zip(others, rules, strict=True):
            values = ends[k].of_samples(rule, values, with_lines=k > axis).T
        left, weights, right = np.linalg.svd(values, full_matrices=False)
        kept = weights > 1e-15 * weights[0]
        columns, weights = [left[:, kept], right[kept].T], weights[kept]
    return [*columns[:axis], np.outer(ends[axis].lines[:, side], weights), *columns[axis:]]
