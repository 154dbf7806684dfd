"""A smooth function on the square or the cube as a short sum of products, found from its values.

The function is interpolated at Chebyshev's points, and the SVD takes the series apart. This serves
Python functions and expressions such as exp(x y), which no law separates.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from wavesym.floats.arrays import Array
from wavesym.galerkin.tensor.arrays import across
from wavesym.galerkin.tensor.fields import Factor, Field, Products

_COUNTS = {2: (32, 64, 128), 3: (24, 48)}
"""By dimension, the numbers of points on each axis that are tried."""

_TOLERANCE = 1e-13


def compressed(field: Field, level: int, *, pointwise: bool = False) -> Field:
    """The field with such products, or as it is if it is too rough or does as well without.

    The series must also fit at the midpoints of a mesh: against the field's largest value or,
    with `pointwise`, against each value.
    """
    is_small = field.dim == 2 and level <= 4  # Sampling is then as fast.
    if len(field.axes) < 2 or any(field.breaks):
        return field
    if field.is_short and (is_small or field.is_separable):
        return field
    for count in _COUNTS.get(field.dim, ()):
        nodes, to_series = _interpolation(count)
        series = across([to_series] * field.dim, _sampled(field, nodes))
        if not (least := _TOLERANCE * abs(series).max()):
            break
        kept = [int(index.max()) + 1 for index in (abs(series) > least / 10).nonzero()]
        if max(kept) > count - 3:
            continue
        series = series[tuple(map(slice, kept))]
        cells = 2 ** min(max(level, 5), 8 if field.dim == 2 else 6)
        x = (np.arange(cells) + 0.5) / cells
        true = _sampled(field, x)
        misfit = abs(across([_polynomials(x, n) for n in kept], series) - true)
        if (misfit > 100 * _TOLERANCE * (abs(true) if pointwise else abs(true).max())).any():
            break
        return replace(
            field, expansion=partial(_products, field.name, series, least), may_jump=False
        )
    return field


def _sampled(field: Field, x: Array) -> Array:
    return np.broadcast_to(field.on_grid([x] * field.dim), (len(x),) * field.dim)


def _polynomials(x: Array, count: int) -> Array:
    """Chebyshev's polynomials of [0, 1], with a row for each point."""
    return np.asarray(np.cos(np.outer(np.arccos(2 * x - 1), np.arange(count))))


@lru_cache
def _interpolation(count: int) -> tuple[Array, Array]:
    """Chebyshev's points inside [0, 1], and the map from values there to the series."""
    angles = np.pi * (np.arange(count) + 0.5) / count
    to_series = np.cos(np.outer(np.arange(count), angles)) * 2 / count
    to_series[0] /= 2
    return (1 + np.cos(angles)) / 2, to_series


def _taken_apart(series: Array, least: float) -> Iterator[list[Array]]:
    """Vectors, one for each axis, whose outer products add up to an array."""
    if series.ndim == 1:
        yield [series]
        return
    left, sizes, right = np.linalg.svd(series.reshape(len(series), -1), full_matrices=False)
    for i in np.flatnonzero(sizes > least):
        rest = (sizes[i] * right[i]).reshape(series.shape[1:])
        yield from ([left[:, i], *others] for others in _taken_apart(rest, least))


def _products(name: str, series: Array, least: float) -> Products:
    last: list[Array] = []

    def values(coefficients: Array, x: Array) -> Array:
        """The factors are mostly asked for at the same points, one after another."""
        if not last or last[0] is not x:
            last[:] = x, _polynomials(x, max(series.shape))
        return np.asarray(last[1][:, : len(coefficients)] @ coefficients)

    return [
        (1, tuple(Factor(name, partial(values, c), is_smooth=True) for c in vectors))
        for vectors in _taken_apart(series, least)
    ]
