"""The full product: every product of the axes' scaling functions.

A coefficient that is a sum of products gives banded matrices on each axis. Any other is sampled
at Gauss' points, a thin slab of the cube at a time. So only arrays of the solution's size are held.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.tensor.arrays import Columns, across, expanded, plus, shrinking_first
from wavesym.galerkin.tensor.axis import Axis, Piece, dense
from wavesym.galerkin.tensor.fields import Field
from wavesym.galerkin.tensor.forms import Integral, kronecker_terms
from wavesym.galerkin.tensor.lifting import Lifting
from wavesym.progress import step

_SLAB = 2**15
"""Quadrature points that are handled at once, unless one layer of cells has more."""

_LAYERS = 56
"""Points across a slab. A thin slab meets few functions of the first axis."""

_KEPT = 2**18
"""Up to so many points, a coefficient's samples are kept between products."""

_TERMS = 40
"""Past so many products, sampling a coefficient is the faster way."""


@dataclass(frozen=True, eq=False, repr=False)
class FullProduct:
    """A vector lists the coefficients of the products, with the last axis running fastest."""

    axes: tuple[Axis, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.size for axis in self.axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def takes_apart(self, field: Field) -> bool:
        """Whether a field is handled by its products, and not by its samples."""
        return field.is_separable and (len(field.products()) <= _TERMS or any(field.breaks))

    def outer(self, columns: Columns) -> Array:
        """The loads of a sum of products, from those of its factors."""
        return expanded(columns).ravel()

    def operator(self, integrals: Sequence[Integral]) -> Map:
        """Multiplication by the Galerkin matrix."""
        terms = [
            [axis.matrix(form) for axis, form in zip(self.axes, forms, strict=True)]
            for forms in kronecker_terms([i for i in integrals if self.takes_apart(i.field)])
        ]
        rest = self._sampled([i for i in integrals if not self.takes_apart(i.field)])

        def apply(x: Array) -> Array:
            total, x = None, x.reshape(self.shape)
            for matrices in terms:
                total = plus(total, across(matrices, x))
            for sampled in rest:
                total = plus(total, sampled.loads(x))
            assert total is not None
            return total.ravel()

        return apply

    def sampled_loads(self, integral: Integral, lifting: Lifting | None = None) -> Array:
        """The loads of a field, or those of the integral with the lifting in the place of u."""
        with step(f"integrating {integral.field.name}"):
            x = expanded(lifting.columns) if lifting else None
            return _Sampled(self.axes, [integral], lifting).loads(x).ravel()

    def quadrature_error(self, integral: Integral, loads: Array) -> Array:
        """How a field's `sampled_loads` change with one point fewer on each axis of a cell."""
        with step(f"checking the integrals of {integral.field.name}"):
            return np.asarray(_Sampled(self.axes, [integral], fewer=1).loads(None).ravel() - loads)

    def _sampled(self, integrals: Sequence[Integral]) -> list[_Sampled]:
        fields = dict.fromkeys(integral.field for integral in integrals)
        return [
            _Sampled(self.axes, [i for i in integrals if i.field is f], repeated=True)
            for f in fields
        ]

    def on_grid(self, x: Array, grid: Sequence[Array], derivative: Sequence[int]) -> Array:
        values = [axis.values(t, d) for axis, t, d in zip(self.axes, grid, derivative, strict=True)]
        return shrinking_first(values, x.reshape(self.shape))

    def at_points(self, x: Array, points: Array, derivative: Sequence[int]) -> Array:
        """The function of a vector at points, which have a row for each axis."""
        shifts = across([axis.rows.T for axis in self.axes], x.reshape(self.shape))
        found = np.empty(points.shape[1], x.dtype)
        for start in range(0, len(found), 4096):
            local = [
                axis.splines.local_values(t[start : start + 4096], d)
                for axis, t, d in zip(self.axes, points, derivative, strict=True)
            ]
            near = shifts[
                tuple(
                    np.expand_dims(index, [j + 1 for j in range(len(local)) if j != k])
                    for k, (index, _) in enumerate(local)
                )
            ]
            for _, values in reversed(local):
                near = np.einsum("p...s,ps->p...", near, values)
            found[start : start + 4096] = near
        return found


class _Values:
    """By derivative, a space's functions at the points of a product of rules."""

    def __init__(self, matrices: Sequence[Sequence[Any]], slabs: Sequence[slice]) -> None:
        self.others = matrices[1:]
        self.slabs = [_restricted([M[part] for M in matrices[0]]) for part in slabs]

    def expanded(self, x: Array, slab: int, axis: int | None) -> Array:
        """The function of x, or its derivative along an axis, with a row for each slab's layer."""
        used, first = self.slabs[slab]
        others = [own[k == axis] for k, own in enumerate(self.others, 1)]
        part = across(others, np.moveaxis(x[used], 0, -1))
        return np.asarray(first[axis == 0] @ part.reshape(len(used), -1))

    def add_loads(self, total: Array, values: Array, slab: int, axis: int | None) -> None:
        """The transpose of `expanded`."""
        used, first = self.slabs[slab]
        others = [own[k == axis].T for k, own in enumerate(self.others, 1)]
        part = (values.T @ first[axis == 0]).reshape(*(M.shape[1] for M in others), -1)
        total[used] += across(others, part)


def _restricted(matrices: Sequence[Any]) -> tuple[Array, list[Array]]:
    """The columns that any of the matrices use, and those columns of each."""
    used = np.flatnonzero(sum(abs(M).sum(axis=0) for M in matrices))
    return used, [dense(M[:, used]) for M in matrices]


class _Sampled:
    """Integrals that share their field and their face, by quadrature on a product of rules."""

    def __init__(
        self,
        axes: Sequence[Axis],
        integrals: Sequence[Integral],
        lifting: Lifting | None = None,
        *,
        repeated: bool = False,
        fewer: int = 0,
    ) -> None:
        self.shape, self.integrals, first = [axis.size for axis in axes], integrals, integrals[0]
        self.rules = [
            axis.rule(breaks, axis.points - fewer)
            if (n := first.side(k)) is None
            else axis.weighted(Piece(side=n))
            for k, (axis, breaks) in enumerate(zip(axes, first.field.breaks, strict=True))
        ]
        points, *others = (len(rule.x) for rule in self.rules)
        layers = max(axes[0].splines.degree, _SLAB // math.prod(others))
        layers = min(layers, _LAYERS) if repeated and points > 2 * _LAYERS else layers
        self.slabs = [slice(start, start + layers) for start in range(0, points, layers)]
        pairs = list(zip(axes, self.rules, strict=True))
        own = [[axis.at(rule, d) for d in (0, 1)] for axis, rule in pairs]
        self.tests = self.trials = _Values(own, self.slabs)
        if lifting:
            own = [[lifting.values(k, r.x, d) for d in (0, 1)] for k, r in enumerate(self.rules)]
            self.trials = _Values(own, self.slabs)
        few = repeated and points * math.prod(others) <= _KEPT
        self.kept = list(self._weights()) if few else None

    def _weights(self) -> Iterator[Array]:
        """For each slab, the field times the rules' weights."""
        (x, weights), *others = self.rules
        rest = reduce(np.multiply.outer, [rule.weights for rule in others])
        for part in self.slabs:
            values = self.integrals[0].field.on_grid([x[part], *(rule.x for rule in others)])
            own = weights[part].reshape(-1, *[1] * len(others))
            yield (values * (rest * own)).reshape(len(own), -1)

    def loads(self, x: Array | None) -> Array:
        """With the function of x for u, or with none."""
        total = np.zeros(self.shape)
        for slab, weights in enumerate(self.kept or self._weights()):
            for integral in self.integrals:
                values = weights if integral.weight == 1 else weights * integral.weight
                if x is not None:
                    values = self.trials.expanded(x, slab, integral.trial) * values
                total = total.astype(np.result_type(total, values), copy=False)
                self.tests.add_loads(total, values, slab, integral.test)
        return total
