"""The fast wavelet transform on the interval, in floats."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wavesym.galerkin.arrays import to_array
from wavesym.galerkin.transform_steps import Array, Stencil
from wavesym.interval import Basis


@dataclass(frozen=True, repr=False)
class FastTransform:
    """Between the coefficients of Phi_level and those of `basis.functions(level)`.

    `inverse` takes the latter to the former, and `inverse_adjoint` is its transpose. Both run
    along any axis of a real or complex array; `operator(inverse=True)` is the pair as a
    LinearOperator. They need no dual.
    """

    basis: Basis
    level: int

    @property
    def size(self) -> int:
        return self.basis.size(self.level)

    @cached_property
    def _steps(self) -> list[tuple[Stencil, Stencil]]:
        pairs = map(self.basis.level_matrices, range(self.basis.coarsest, self.level))
        return [(Stencil(A, 2), Stencil(B, 2)) for A, B in pairs]

    @cached_property
    def _recombination(self) -> Array:
        R = self.basis.recombination
        return np.eye(self.basis.size(self.basis.coarsest)) if R is None else to_array(R)

    def inverse(self, values: Any, axis: int = -1) -> Array:
        """From wavelet coefficients to those of the scaling functions of the finest level."""
        moved = np.moveaxis(np.asarray(values) * 1.0, axis, 0)
        y = moved.reshape(self.size, -1)
        x = self._recombination.T @ y[: len(self._recombination)]
        for A, B in self._steps:
            x = A.apply_transposed(x) + B.apply_transposed(y[len(x) : A.exact.width])
        return np.moveaxis(x.reshape(moved.shape), 0, axis)

    def inverse_adjoint(self, values: Any, axis: int = -1) -> Array:
        """The transpose of `inverse`: from inner products with Phi_level to those with the basis."""
        moved = np.moveaxis(np.asarray(values) * 1.0, axis, 0)
        x, parts = moved.reshape(self.size, -1), []
        for A, B in reversed(self._steps):
            parts.append(B.apply(x))
            x = A.apply(x)
        y = np.concatenate([self._recombination @ x, *reversed(parts)])
        return np.moveaxis(y.reshape(moved.shape), 0, axis)

    def operator(self, *, inverse: bool) -> Any:
        """A scipy LinearOperator."""
        from scipy.sparse.linalg import LinearOperator

        def apply(x: Array) -> Array:
            return self.inverse(x, 0)

        def adjoint(x: Array) -> Array:
            return self.inverse_adjoint(x, 0)

        shape = (self.size, self.size)
        return LinearOperator(shape, apply, adjoint, apply, float, adjoint)
