"""One level of the transform in floats, on arrays whose first axis is the one transformed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavesym.exact import Banded
from wavesym.galerkin.arrays import to_array

Array = NDArray[Any]


@dataclass(frozen=True)
class Stencil:
    """`factor` times a banded matrix, applied without being formed."""

    exact: Banded
    factor: float = 1.0

    @cached_property
    def blocks(self) -> tuple[Array, ...]:
        M = self.exact
        return tuple(to_array(block) * self.factor for block in (M.top, M.stencil, M.bottom))

    def apply(self, x: Array) -> Array:
        M, (top, stencil, bottom) = self.exact, self.blocks
        out = np.zeros((M.height, x.shape[1]), x.dtype)
        first, last = len(top), M.height - len(bottom)
        out[:first] = top @ x[: top.shape[1]]
        out[last:] = bottom @ x[M.width - bottom.shape[1] :]
        for i, j in zip(*stencil.nonzero(), strict=True):
            taken = x[M.offset + j :: M.stride][: M.repeats]
            out[first + i : last : len(stencil)] += stencil[i, j] * taken
        return out

    def apply_transposed(self, y: Array) -> Array:
        M, (top, stencil, bottom) = self.exact, self.blocks
        out = np.zeros((M.width, y.shape[1]), y.dtype)
        first, last = len(top), M.height - len(bottom)
        out[: top.shape[1]] += top.T @ y[:first]
        out[M.width - bottom.shape[1] :] += bottom.T @ y[last:]
        for i, j in zip(*stencil.nonzero(), strict=True):
            taken = y[first + i : last : len(stencil)]
            out[M.offset + j :: M.stride][: M.repeats] += stencil[i, j] * taken
        return out
