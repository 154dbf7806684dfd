"""The fast wavelet transform on the interval, in floats."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.floats.arrays import Array, Real, to_array
from wavesym.interval import SquaredNorms
from wavesym.interval.pyramid import Block, Pyramid, Stages
from wavesym.signal.arguments import numbers
from wavesym.signal.one_level import steps
from wavesym.verify.gate import BasisLike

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

    Parameters
    ----------
    basis, level, size, levels, samples
        As for `wavesym.Transform`.
    normalisation : {"1", "sqrt2", "2", "orthonormal"}
        What the low-pass filter of `forward` sums to: 1 as in the paper, sqrt(2) as in most
        software, or 2. For an orthogonal basis, "orthonormal" scales each function to norm 1 and
        makes the matrix orthogonal. Its values are coefficients, and not samples.

    Raises
    ------
    InputError
        If the size does not fit the basis. The message names the nearest sizes that do.
    MathError
        If "orthonormal" is asked of a basis that is not orthogonal.

    Examples
    --------
    >>> from wavesym import derive
    >>> transform = FastTransform(derive("cdf2.2"), size=9)
    >>> transform.forward(np.arange(1, 10)).tolist()
    [1.0, 3.0, 5.0, 7.0, 9.0, 0.0, 0.0, 0.0, 0.0]
    """

    normalisation: str

    def __init__(
        self,
        basis: BasisLike,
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
            if self.basis.squared_norms is None:
                raise MathError(
                    "this basis is not orthogonal, so it has no orthonormal transform: that "
                    "needs an orthogonal bank and free ends; the nearest normalisation is sqrt2"
                )

    @property
    def _gain(self) -> float | SquaredNorms:
        return _GAINS.get(self.normalisation) or self.basis.squared_norms or 1.0

    def _stages(self, *, dual: bool) -> Stages:
        if dual and not self.basis.has_dual:
            what = "the size of a forward transform with no stored dual"
            limits.at_most(self.size, SOLVED_SIZE, what)
        levels = steps(self.meshes[:-1], self._gain, dual=dual)
        return self._around(levels, to_array, np.linalg.inv, dual=dual)

    def _times(self, M: Real, x: Real) -> Real:
        return (x.T @ M.T).T

    def _along(self, values: ArrayLike, axis: int, *, down: bool, dual: bool) -> Array:
        array = numbers(values)
        if not isinstance(axis, int | np.integer) or not -array.ndim <= axis < array.ndim:
            raise InputError(f"an array of shape {array.shape} has no axis {axis!r:.40}")
        self._require_size(array.shape[axis])
        moved = np.moveaxis(array, axis, -1)

        def real(part: Array) -> Real:
            x = np.ascontiguousarray(part, float).reshape(-1, self.size).T
            if x.size:
                x = self._down(x, np.empty_like(x), dual=dual) if down else self._up(x, dual=dual)
            return x.T.reshape(moved.shape)

        if array.dtype.kind != "c":
            return np.moveaxis(real(moved), -1, axis)
        result = np.empty(moved.shape, complex)
        result.real, result.imag = real(moved.real), real(moved.imag)
        return np.moveaxis(result, -1, axis)

    def forward(self, values: ArrayLike, axis: int = -1) -> Array:
        """Compute the wavelet coefficients.

        Parameters
        ----------
        values : array_like
            With `size` numbers along the axis.
        axis : int
            The axis along which to transform, by default the last.

        Returns
        -------
        ndarray
            Of the same shape: the coarse part, and then the details of each level.
        """
        return self._along(values, axis, down=True, dual=True)

    def inverse(self, values: ArrayLike, axis: int = -1) -> Array:
        """Reconstruct the values from their wavelet coefficients.

        Parameters
        ----------
        values : array_like
            The coefficients, as `forward` lays them out.
        axis : int
            The axis along which to transform, by default the last.

        Returns
        -------
        ndarray
        """
        return self._along(values, axis, down=False, dual=False)

    def adjoint(self, values: ArrayLike, axis: int = -1) -> Array:
        """Multiply the `values` by the transpose of `forward`, along an `axis`."""
        return self._along(values, axis, down=False, dual=True)

    def inverse_adjoint(self, values: ArrayLike, axis: int = -1) -> Array:
        """Multiply the `values` by the transpose of `inverse`, along an `axis`."""
        return self._along(values, axis, down=True, dual=False)

    def operator(self, *, inverse: bool = False) -> Any:
        """`forward` and its transpose as a scipy operator.

        Parameters
        ----------
        inverse : bool
            Take `inverse` and its transpose instead.

        Returns
        -------
        scipy.sparse.linalg.LinearOperator
        """
        from scipy.sparse.linalg import LinearOperator

        pair = (self.inverse, self.inverse_adjoint) if inverse else (self.forward, self.adjoint)
        own, transpose = (partial(method, axis=0) for method in pair)
        shape = (self.size, self.size)
        return LinearOperator(shape, own, transpose, matmat=own, rmatmat=transpose, dtype=float)

    def matrix(self, *, inverse: bool = False) -> Any:
        """`forward` as a sparse matrix, with about `size` times `levels` entries.

        Parameters
        ----------
        inverse : bool
            Take `inverse` instead.

        Returns
        -------
        scipy.sparse.csr_array

        Raises
        ------
        LimitError
            Past 300000 rows, or past 4200 for `forward` with no stored dual, where it is full.
        """
        from scipy import sparse

        limit = MATRIX_SIZE if inverse or self.basis.has_dual else FULL_MATRIX_SIZE
        limits.at_most(self.size, limit, "the size of this transform as a matrix")
        before, levels, after = self._primal if inverse else self._dual
        M = _sparse(after, self.meshes[0].size)
        for step in levels:
            square, coarse = step.sparse(), M.shape[0]
            M = sparse.vstack([M @ square[:coarse], square[coarse:]], format="csr")
        M = M @ _sparse(before, self.size) if before else M
        return M.T.tocsr() if inverse else M


def _sparse(blocks: list[Block], size: int) -> Any:
    from scipy import sparse

    product = sparse.eye_array(size, format="csr")
    for place, M in blocks:
        start, stop, _ = place.indices(size)
        parts = [sparse.eye_array(start), sparse.csr_array(M), sparse.eye_array(size - stop)]
        product = sparse.block_diag(parts, format="csr") @ product
    return product
