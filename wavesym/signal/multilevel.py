"""The walk through the levels and the axes of an array, down and up."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, Protocol, TypeAlias

import numpy as np

from wavesym.discrete.quartet import Quartet
from wavesym.floats.arrays import Array
from wavesym.signal.band import Contained
from wavesym.signal.levels import bands

Parts: TypeAlias = dict[tuple[int, str], Array]
"""Coefficients by level, the finest being 1, and by a letter for each axis: "a" or "d".

The coarse values have only "a"s. They stand first, and then the levels from coarse to fine.
"""


class Step(Protocol):
    """One level along one axis."""

    def split(self, x: Array, axis: int) -> Sequence[Array]: ...

    def merge(self, even: Array, odd: Array, axis: int) -> Array: ...


@lru_cache(maxsize=8)
def keys(count: int) -> tuple[str, ...]:
    """The names of the parts that a level along that many axes gives. The coarse one is first."""
    return tuple(map("".join, product("ad", repeat=count)))


def down(x: Array, axes: Sequence[int], steps: Sequence[Sequence[Step]]) -> Parts:
    """The parts of an array. `steps` has the levels of each axis, finest first."""
    found: Parts = {}
    names = keys(len(axes))
    for j, level in enumerate(zip(*steps, strict=True), 1):
        parts = [x]
        for step, axis in zip(level, axes, strict=True):
            parts = [half for _ in range(len(parts)) for half in step.split(parts.pop(0), axis)]
        x = parts[0]
        found = {(j, key): part for key, part in zip(names[1:], parts[1:], strict=True)} | found
    return {(len(steps[0]), names[0]): x} | found


def up(
    found: Mapping[tuple[int, str], Array], axes: Sequence[int], steps: Sequence[Sequence[Step]]
) -> Array:
    """The array of these parts."""
    names = keys(len(axes))
    x = found[len(steps[0]), names[0]]
    for j in range(len(steps[0]), 0, -1):
        parts = [x, *(found[j, key] for key in names[1:])]
        for levels, axis in zip(steps[::-1], axes[::-1], strict=True):
            merge = levels[j - 1].merge
            parts = [merge(parts.pop(0), parts.pop(0), axis) for _ in range(len(parts) // 2)]
        x = parts[0]
    return x


@dataclass(frozen=True)
class Walk:
    """The transform in floats, for a bank and a length on each of the `axes`.

    With the analysis filters `down` is the transform and `up` its transpose. With the synthesis
    filters `up` is the inverse and `down` its transpose.
    """

    banks: Sequence[Quartet]
    sizes: Sequence[int]
    axes: Sequence[int]
    level: int

    def down(self, x: Array, *, synthesis: bool = False) -> Parts:
        def run(given: Parts, steps: Any) -> Parts:
            return down(given[0, ""], self.axes, steps)

        return self._applied(run, {(0, ""): x}, synthesis=synthesis, transposed=False)

    def up(self, parts: Parts, *, synthesis: bool = True) -> Array:
        def run(given: Parts, steps: Any) -> Parts:
            return {(0, ""): up(given, self.axes, steps)}

        return self._applied(run, parts, synthesis=synthesis, transposed=True)[0, ""]

    def _applied(self, run: Callable[[Parts, Any], Parts], given: Parts, **kind: bool) -> Parts:
        """In single precision if the arrays are so, and on real and imaginary parts apart."""
        types = {x.dtype.char for x in given.values()}
        dtype = np.float32 if types <= set("efF") else np.float64
        pairs = zip(self.banks, self.sizes, strict=True)
        steps = [bands(bank, n, self.level, dtype, **kind) for bank, n in pairs]

        def real(arrays: Parts) -> Parts:
            if not self.level:
                return {key: x.astype(dtype) for key, x in run(arrays, steps).items()}
            with np.errstate(all="ignore"):
                # A NaN anywhere reaches the first array, since BLAS multiplies it by zeros too.
                first = next(iter((found := run(arrays, steps)).values()))
                if np.isfinite(np.vdot(first, first)):
                    return found
                return run(arrays, [[Contained(band) for band in levels] for levels in steps])

        if not types & set("FDG"):
            return real(given)
        found = real({key: x.real for key, x in given.items()})
        for key, imaginary in real({key: x.imag for key, x in given.items()}).items():
            found[key] = found[key].astype(np.result_type(dtype, np.complex64))
            found[key].imag = imaginary
        return found
