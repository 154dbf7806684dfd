"""Points of [0, 1] as users give them: floats, arrays, fractions and texts."""

from __future__ import annotations

import io
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from wavesym import limits
from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.closed_form import rational
from wavesym.galerkin.sources.formula import real_constant
from wavesym.text.files import FilePath, write_file

TABLE_POINTS = 2**20 + 1


def exact_point(given: Any) -> Fraction:
    """A point of [0, 1] as a fraction."""
    if type(given) is Fraction and 0 <= given <= 1 and given.denominator <= 10**30:
        return given
    x = real_constant(given, "a point")
    if not 0 <= x <= 1:
        raise InputError(f"the point {given!s:.40} is outside [0, 1]")
    return rational(x)


def exact_points(given: Any) -> tuple[Fraction, ...]:
    """The points of a list, or of a text such as "3/16,5/16" or "3/16; 5/16"."""
    if isinstance(given, str):
        given = [part.strip() for part in given.replace(";", ",").split(",")]
    return tuple(map(exact_point, given if np.iterable(given) else [given]))


def at_points(f: Callable[[Array, Array], Array], points: Any, *, real: bool) -> Any:
    """The values of f(x, rest) at a point or an array of them, in its shape.

    A fraction or a text is split into a float and the rest, which matters to a short wave.
    """
    try:
        given = np.asarray(points)
    except ValueError:
        raise InputError("the points must form an array") from None
    if given.dtype.kind in "fiu":
        x = given.astype(float).ravel()
        rest = np.zeros_like(x)
        if not (inside := (x >= 0) & (x <= 1)).all():
            raise InputError(f"the point {x[~inside][0]} is outside [0, 1]")
    else:
        exact = [exact_point(point) for point in given.ravel().tolist()]
        x = np.array(exact, float)
        rest = np.array([point - Fraction(float(point)) for point in exact], float)
    found = f(x, rest).reshape(given.shape)
    found = found.real if real else found
    return found if given.ndim else found.item()


def table_points(points: Any) -> tuple[Array, Any]:
    """That many equally spaced points, or those of a list: in floats, and as they are taken."""
    if isinstance(points, int | np.integer):
        points = np.linspace(0, 1, limits.whole(points, "the number of points", 2, TABLE_POINTS))
    return np.ravel(at_points(lambda x, _: x, points, real=True)), points


def is_npy(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".npy"


def save_array(path: FilePath, values: Any) -> None:
    np.save(buffer := io.BytesIO(), values)
    write_file(path, buffer.getvalue())
