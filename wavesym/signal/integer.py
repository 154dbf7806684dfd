"""The reversible transform from integers to integers: lifting steps, each rounded.

This is the construction of Calderbank, Daubechies, Sweldens and Yeo (1998). The signal is mirrored
about its first and its last sample, and the factor K of the lifting is left out. For the 5/3 pair
that is the reversible transform of JPEG 2000.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import lcm
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavesym.discrete.lifting import lift
from wavesym.errors import InputError
from wavesym.exact import RATIONALS, midpoint, nearest_multiple
from wavesym.filters import Bank
from wavesym.floats.arrays import Array
from wavesym.signal import multilevel
from wavesym.signal.arguments import numbers

GRID = Fraction(1, 2**24)
"""An irrational constant is rounded to a multiple of this, so that no float enters."""


def integers(values: ArrayLike) -> Array:
    """An array of whole numbers: in 64 bits if they fit, and otherwise Python's own."""
    array = values if isinstance(values, np.ndarray) else np.array(values, object)
    exact = (isinstance(x, Rational) and x.denominator == 1 for x in array.flat)
    if array.dtype.kind != "O" or not all(exact):
        array = numbers(values)
        is_whole = array.dtype.kind == "f" and np.all(np.isfinite(array) & (array == array.round()))
        if array.dtype.kind not in "biu" and not is_whole:
            raise InputError("the integer transform takes whole numbers only")
    if _largest(array) < 2**63:
        return array.astype(np.int64, copy=False)
    return np.array([int(x) for x in array.flat], object).reshape(array.shape)


def _largest(x: Array) -> int:
    return max(-int(x.min()), int(x.max())) if x.size else 0


@dataclass(frozen=True)
class _Level:
    """A step is its target (1 for the details), its first index, its weights and their divisor."""

    steps: tuple[tuple[int, int, tuple[int, ...], int], ...]

    def split(self, x: Array, axis: int) -> list[Array]:
        x = np.moveaxis(x, axis, 0)
        return [np.moveaxis(half, 0, axis) for half in self._lifted([x[::2], x[1::2]], 1)]

    def merge(self, even: Array, odd: Array, axis: int) -> Array:
        s, d = self._lifted([np.moveaxis(half, axis, 0) for half in (even, odd)], -1)
        x = np.empty_like(s, np.result_type(s, d), shape=(len(s) + len(d), *s.shape[1:]))
        x[::2], x[1::2] = s, d
        return np.moveaxis(x, 0, axis)

    def _lifted(self, halves: list[Array], sign: int) -> list[Array]:
        period = 2 * (len(halves[0]) + len(halves[1]) - 1)
        for target, start, weights, divisor in self.steps[::sign] if period else ():
            own, source = halves[target], halves[1 - target]
            bound = (_largest(source) + 1) * sum(map(abs, weights)) + divisor + _largest(own)
            places = (
                2 * np.arange(start, start + len(own) + len(weights) - 1) + 1 - target
            ) % period
            read = source[np.minimum(places, period - places) // 2]
            read = read if bound < 2**63 else read.astype(object)
            total = sum(w * read[j : j + len(own)] for j, w in enumerate(weights)) + divisor // 2
            halves[target] = own + sign * (total // divisor)
        return halves


@lru_cache(maxsize=32)
def _level(bank: Bank) -> _Level:
    is_rational = bank.domain == RATIONALS
    steps = []
    for step in lift(bank, None if is_rational else 15).steps:
        taps: Any = [
            x if is_rational else nearest_multiple(midpoint(x), GRID) for x in step.weights
        ]
        divisor = lcm(*(x.denominator for x in taps))
        weights = tuple(int(x * divisor) for x in taps)
        steps.append((int(step.kind == "predict"), step.taps.start, weights, divisor))
    return _Level(tuple(steps))


@dataclass(frozen=True)
class IntegerWalk:
    """The transform and its inverse, for a bank on each of the `axes`. One value stays as it is."""

    banks: Sequence[Bank]
    axes: Sequence[int]
    level: int

    def down(self, x: Array) -> multilevel.Parts:
        parts = multilevel.down(x, self.axes, self._steps())
        return {key: integers(part).copy() for key, part in parts.items()}

    def up(self, parts: multilevel.Parts) -> Array:
        return integers(multilevel.up(parts, self.axes, self._steps())).copy()

    def _steps(self) -> list[list[_Level]]:
        return [[_level(bank)] * self.level for bank in self.banks]
