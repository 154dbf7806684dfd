"""The fast wavelet transform on the interval, in floats."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.galerkin.arrays import Real, to_array
from wavesym.galerkin.transform_steps import Step, steps
from wavesym.interval import Basis, SquaredNorms
from wavesym.interval.pyramid import Pyramid

Array = NDArray[Any]
Normalisation = Literal["1", "sqrt2", "2", "orthonormal"]

_GAINS = {"1": 1.0, "sqrt2": 2**0.5, "2": 2.0}
NORMALISATIONS = (*_GAINS, "orthonormal")

SOLVED_SIZE = 5_000_000
"""Numbers in a forward transform with no stored dual, whose LU factors are kept."""

MATRIX_SIZE = 300_000
"""Rows of the transform as a sparse matrix."""

FULL_MATRIX_SIZE = 4200
"""Rows of the forward matrix with no stored dual, which has no zeros to speak of."""


@dataclass(frozen=True, init=False, repr=False)
class FastTransform(Pyramid):
    """`Transform` in double precision and linear time, along any axis of a real or complex array.

    `normalisation` is what the low-pass filter of `forward` sums to: "1" as in the paper, "sqrt2"
    as in most software, or "2". For an orthogonal basis, "orthonormal" scales each function to
    norm 1 and makes the matrix orthogonal; its values are coefficients, not `samples`.

    >>> from wavesym import derive
    >>> transform = FastTransform(derive("cdf2.2"), size=9)
    >>> transform.forward(np.arange(1, 10)).tolist()
    [1.0, 3.0, 5.0, 7.0, 9.0, 0.0, 0.0, 0.0, 0.0]
    """

    normalisation: str

    def __init__(
        self,
        basis: Basis,
        level: int | None = None,
        *,
        size: int | None = None,
        levels: int | None = None,
        samples: bool | None = None,
        normalisation: Normalisation = "1",
    ) -> None:
        if (name := str(normalisation)) not in NORMALISATIONS:
            names = ", ".join(NORMALISATIONS)
            raise InputError(f"the normalisation is one of {names}, not {normalisation!r:.40}")
        orthonormal = name == "orthonormal"
        if orthonormal and samples:
            raise InputError(
                "the map from samples to coefficients at the ends is not orthogonal: "
                "for samples take the normalisation sqrt2"
            )
        samples = False if orthonormal else samples
        super().__init__(basis, level, size=size, levels=levels, samples=samples)
        vars(self).update(normalisation=name)
        if orthonormal:
            vars(self).update(recombination=None)
            if basis.squared_norms is None:
                raise MathError(
                    "this basis is not orthogonal, so it has no orthonormal transform: that "
                    "needs an orthogonal bank and free ends; the nearest normalisation is sqrt2"
                )

    @property
    def _gain(self) -> float | SquaredNorms:
        return _GAINS.get(self.normalisation) or self.basis.squared_norms or 1.0

    @cached_property
    def _primal(self) -> tuple[list[Step], Real | None]:
        """The transpose of `inverse`: its levels, and its matrix for the coarsest functions."""
        R = None if self.recombination is None else to_array(self.recombination)
        return steps(self.meshes[:-1], self._gain, dual=False), R

    @cached_property
    def _dual(self) -> tuple[list[Step], Real | None]:
        """The same for `forward`."""
        if not self.basis.has_dual:
            what = "the size of a forward transform with no stored dual"
            limits.at_most(self.size, SOLVED_SIZE, what)
        R: Any = (
            None if self.recombination is None else np.linalg.inv(to_array(self.recombination).T)
        )
        return steps(self.meshes[:-1], self._gain, dual=True), R

    def _down(self, levels: list[Step], R: Real | None, x: Real) -> Real:
        out = np.empty_like(x)
        coarse, *details = (out[:, part] for part in self.parts)
        for step, target in zip(reversed(levels), reversed(details), strict=True):
            x = step.split(x, target)
        coarse[:] = x if R is None else x @ R.T
        return out

    def _up(self, levels: list[Step], R: Real | None, y: Real) -> Real:
        coarse, *details = (y[:, part] for part in self.parts)
        x = coarse.copy() if R is None else coarse @ R
        for step, given in zip(levels, details, strict=True):
            x = step.merge(x, given)
        return x

    def _along(self, on_rows: Callable[[Real], Real], values: ArrayLike, axis: int) -> Array:
        array = _numbers(values)
        if not isinstance(axis, int | np.integer) or not -array.ndim <= axis < array.ndim:
            raise InputError(f"an array of shape {array.shape} has no axis {axis!r:.40}")
        self._require_size(array.shape[axis])
        moved = np.moveaxis(array, axis, -1)

        def real(part: Array) -> Real:
            rows = np.ascontiguousarray(part, float).reshape(-1, self.size)
            return (on_rows(rows) if len(rows) else rows).reshape(moved.shape)

        if array.dtype.kind != "c":
            return np.moveaxis(real(moved), -1, axis)
        result = np.empty(moved.shape, complex)
        result.real, result.imag = real(moved.real), real(moved.imag)
        return np.moveaxis(result, -1, axis)

    def forward(self, values: ArrayLike, axis: int = -1) -> Array:
        """The coarse coefficients and the details."""
        return self._along(partial(self._down, *self._dual), values, axis)

    def inverse(self, values: ArrayLike, axis: int = -1) -> Array:
        """What `forward` was given."""
        return self._along(partial(self._up, *self._primal), values, axis)

    def adjoint(self, values: ArrayLike, axis: int = -1) -> Array:
        """The transpose of `forward`."""
        return self._along(partial(self._up, *self._dual), values, axis)

    def inverse_adjoint(self, values: ArrayLike, axis: int = -1) -> Array:
        """The transpose of `inverse`: the forward transform with primal and dual exchanged."""
        return self._along(partial(self._down, *self._primal), values, axis)

    def operator(self, *, inverse: bool = False) -> Any:
        """`forward`, or `inverse`, with its transpose as a scipy LinearOperator."""
        from scipy.sparse.linalg import LinearOperator

        pair = (self.inverse, self.inverse_adjoint) if inverse else (self.forward, self.adjoint)
        own, transpose = (partial(method, axis=0) for method in pair)
        shape = (self.size, self.size)
        return LinearOperator(shape, own, transpose, matmat=own, rmatmat=transpose, dtype=float)

    def matrix(self, *, inverse: bool = False) -> Any:
        """`forward`, or `inverse`, as a scipy CSR array. It has about size * levels entries."""
        from scipy import sparse

        limit = MATRIX_SIZE if inverse or self.basis.has_dual else FULL_MATRIX_SIZE
        limits.at_most(self.size, limit, "the size of this transform as a matrix")
        levels, R = self._primal if inverse else self._dual
        M = sparse.csr_array(sparse.eye_array(self.meshes[0].size) if R is None else R)
        for step in levels:
            square, coarse = step.sparse(), M.shape[0]
            M = sparse.vstack([M @ square[:coarse], square[coarse:]], format="csr")
        return M.T.tocsr() if inverse else M


def _numbers(values: ArrayLike) -> Array:
    """An array of numbers. Exact ones are rounded; text, gaps and masked entries are refused."""
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise InputError("the array has masked entries: fill them first")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O" and not any(isinstance(x, str | None) for x in array.flat):
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"expected an array of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise InputError(f"expected an array of numbers, not {values!r:.40}")
    return array
