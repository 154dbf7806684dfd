"""The sparse product: the products of functions whose levels above the coarsest have a small sum.

A Kronecker product is applied by the unidirectional principle. Each factor is split into the part
that leads down in level, which goes first, and the part that leads up, which goes last. So nothing
on the way leaves the sparse space.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.tensor.arrays import Columns, expanded, outer_sum, plus, shrinking_first
from wavesym.galerkin.tensor.axis import MASS, Axis, Form, Piece
from wavesym.galerkin.tensor.fields import Field
from wavesym.galerkin.tensor.forms import Integral, WeakForm, kronecker_terms
from wavesym.galerkin.tensor.ladder import Ladder, Part, Sweep

_WORK = 2**22
"""Numbers that are held at once while points are evaluated."""


def index_set(dim: int, depth: int) -> Iterator[tuple[int, ...]]:
    """The tuples of levels above the coarsest that sum to at most `depth`.

    >>> list(index_set(2, 1))
    [(0, 0), (0, 1), (1, 0)]
    """
    if not dim:
        yield ()
    for first in range(depth + 1) if dim else ():
        yield from ((first, *rest) for rest in index_set(dim - 1, depth - first))


@dataclass(frozen=True, eq=False, repr=False)
class SparseProduct:
    """A vector lists the blocks in the order of `index_set`, each with its last axis fastest.

    The functions are orthogonal in L2, and are scaled so that they have about equal energy.
    `shift` is the mean of reaction / diffusion.
    """

    ladders: tuple[Ladder, ...]
    shift: complex

    @classmethod
    def of(cls, form: WeakForm, axes: Sequence[Axis], shift: complex) -> SparseProduct:
        coarsest = max(axis.basis.coarsest for axis in axes)
        known: dict[tuple[Axis, Form], Ladder] = {}
        ladders = []
        for k, axis in enumerate(axes):
            ends = [(abs(form.alphas[k, side] or 0), Piece(side=side)) for side in (0, 1)]
            stiffness = ((1, Piece(None, 1, 1)), *(end for end in ends if end[0]))
            ladders.append(known.setdefault((axis, stiffness), Ladder(axis, coarsest, stiffness)))
        return cls(tuple(ladders), shift)

    @property
    def axes(self) -> tuple[Axis, ...]:
        return tuple(ladder.axis for ladder in self.ladders)

    @property
    def depth(self) -> int:
        return self.ladders[0].axis.level - self.ladders[0].coarsest

    @cached_property
    def blocks(self) -> dict[tuple[int, ...], tuple[slice, tuple[slice, ...]]]:
        """By its levels, where a block lies in a vector and in each ladder."""
        found, start = {}, 0
        for levels in index_set(len(self.ladders), self.depth):
            pairs = zip(self.ladders, levels, strict=True)
            groups = tuple(slice(*ladder.edges[n : n + 2]) for ladder, n in pairs)
            found[levels] = slice(start, start := start + math.prod(_shape(groups))), groups
        return found

    @cached_property
    def size(self) -> int:
        return int(max(place.stop for place, _ in self.blocks.values()))

    @cached_property
    def energies(self) -> Array:
        """The diagonal of -Laplace + shift before scaling, kept away from 0."""
        diagonals = [ladder.diagonal for ladder in self.ladders]
        sums = [outer_sum(_taken(diagonals, groups)).ravel() for _, groups in self.blocks.values()]
        found, least = np.concatenate(sums) + self.shift, 1 + abs(self.shift) / 10
        return np.where(abs(found) < least, least, found)

    @cached_property
    def _scale(self) -> Array:
        return np.asarray(abs(self.energies) ** -0.5)

    @cached_property
    def _fibres(self) -> list[list[Array]]:
        """By axis, matrices of places in a vector. A column runs through the levels that it has."""
        places = np.arange(self.size, dtype=np.int32)
        found = []
        for k in range(len(self.ladders)):
            by_top: dict[int, list[Array]] = {}
            for others in index_set(len(self.ladders) - 1, self.depth):
                top, parts = self.depth - sum(others), []
                for n in range(top + 1):
                    place, groups = self.blocks[(*others[:k], n, *others[k:])]
                    block = np.moveaxis(places[place].reshape(_shape(groups)), k, 0)
                    parts.append(block.reshape(len(block), -1))
                by_top.setdefault(top, []).append(np.concatenate(parts))
            found.append([np.hstack(group) for group in by_top.values()])
        return found

    def takes_apart(self, field: Field) -> bool:
        field.require_separable()
        return True

    def outer(self, columns: Columns) -> Array:
        """The loads of a sum of products, from its factors' loads on the finest levels."""
        loads = [ladder.loads(M) for ladder, M in zip(self.ladders, columns, strict=True)]
        parts = [expanded(_taken(loads, groups)).ravel() for _, groups in self.blocks.values()]
        return np.asarray(np.concatenate(parts) * self._scale)

    def operator(self, integrals: Sequence[Integral]) -> Map:
        """Multiplication by the Galerkin matrix."""
        known: dict[tuple[Ladder, Form], Sweep] = {}
        terms = []
        for forms in kronecker_terms(integrals):
            pairs = enumerate(zip(self.ladders, forms, strict=True))
            keys = {k: (ladder, form) for k, (ladder, form) in pairs if form != MASS}
            known |= {key: key[0].sweep(key[1]) for key in set(keys.values()) - set(known)}
            terms.append([(k, known[key]) for k, key in keys.items()])

        def apply(x: Array) -> Array:
            total, x = None, x * self._scale
            for factors in terms:
                total = plus(total, self._product(factors, x) if factors else x.copy())
            assert total is not None
            return np.multiply(total, self._scale, out=total)

        return apply

    def _product(self, factors: Sequence[tuple[int, Sweep]], x: Array) -> Array:
        (k, sweep), *rest = factors
        if not rest:
            return self._swept(k, sweep, "whole", x)
        down = self._product(rest, self._swept(k, sweep, "down", x))
        return plus(down, self._swept(k, sweep, "up", self._product(rest, x)))

    def _swept(self, k: int, sweep: Sweep, part: Part, x: Array) -> Array:
        result = np.empty(len(x), np.result_type(x, sweep.low[part]))
        for places in self._fibres[k]:
            result[places] = sweep(part, x.take(places))
        return result

    def _values(self, points: Sequence[Array] | Array, derivative: Sequence[int]) -> list[Array]:
        triples = zip(self.ladders, points, derivative, strict=True)
        return [ladder.values(t, d) for ladder, t, d in triples]

    def on_grid(self, x: Array, grid: Sequence[Array], derivative: Sequence[int]) -> Array:
        k = int(np.argmax([len(t) for t in grid]))
        if len(grid[k]) > max(1, _WORK // self.axes[k].size):
            halves = [[*grid[:k], half, *grid[k + 1 :]] for half in np.array_split(grid[k], 2)]
            return np.concatenate([self.on_grid(x, half, derivative) for half in halves], axis=k)
        values, x = self._values(grid, derivative), x * self._scale
        total = np.zeros([len(t) for t in grid], x.dtype)
        for place, groups in self.blocks.values():
            matrices = [M.T for M in _taken(values, groups)]
            total += shrinking_first(matrices, x[place].reshape(_shape(groups)))
        return total

    def at_points(self, x: Array, points: Array, derivative: Sequence[int]) -> Array:
        """The function of a vector at points, which have a row for each axis."""
        found, x = np.zeros(points.shape[1], x.dtype), x * self._scale
        shapes = [_shape(groups) for _, groups in self.blocks.values()]
        chunk = max(1, _WORK // max(self.axes[0].size, *(math.prod(n) // max(n) for n in shapes)))
        for start in range(0, len(found), chunk):
            values = self._values(points[:, start : start + chunk], derivative)
            for (place, groups), shape in zip(self.blocks.values(), shapes, strict=True):
                own = _taken(values, groups)
                k = int(np.argmax(shape))
                block = np.tensordot(x[place].reshape(shape), own.pop(k), (k, 0))
                for M in reversed(own):
                    block = np.einsum("...sp,sp->...p", block, M)
                found[start : start + chunk] += block
        return found


def _shape(groups: Sequence[slice]) -> list[int]:
    return [group.stop - group.start for group in groups]


def _taken(arrays: Sequence[Array], groups: Sequence[slice]) -> list[Array]:
    return [array[group] for array, group in zip(arrays, groups, strict=True)]
