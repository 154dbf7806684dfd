"""The transform of `wavedecn` as a square matrix: one array in, and one of the same shape out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavesym import limits
from wavesym.discrete.ends import level_sizes
from wavesym.discrete.quartet import Wavelet, quartet
from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.signal.arguments import axes_of, level_of, numbers, wavelets_of
from wavesym.signal.multilevel import Walk
from wavesym.signal.shapes import packed, unpacked


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ArrayTransform:
    """The transform of arrays of one shape, with its inverse and the transposes of both.

    The coefficients are those of `wavedecn`, laid out as by `pywt.coeffs_to_array`: along one
    axis, the coarse values and then the details of each level, finest last. The four methods
    also take a stack of such arrays, along further axes in front.

    Parameters
    ----------
    wavelet : str, Bank or pywt.Wavelet, or a tuple of them
        One scalar bank, or one for each axis.
    shape : int or tuple of int
        The shape of the arrays.
    level : int, optional
        The number of levels. The default is that of `pywt.dwt_max_level`.
    axes : int or tuple of int, optional
        The axes along which to transform; by default all.

    Raises
    ------
    InputError, MathError
        As `wavedec` does.

    Examples
    --------
    >>> transform = ArrayTransform("bior2.2", 101)
    >>> transform
    <ArrayTransform of bior2.2, shape (101,), 4 levels>
    >>> x, y = np.random.default_rng(0).random((2, 101))
    >>> bool(np.isclose(transform.forward(x) @ y, x @ transform.adjoint(y)))
    True
    """

    shape: tuple[int, ...]
    axes: tuple[int, ...]
    level: int
    _banks: tuple[Any, ...]

    def __init__(
        self,
        wavelet: Wavelet | Sequence[Wavelet],
        shape: int | Iterable[int],
        level: int | None = None,
        axes: Iterable[int] | int | None = None,
    ) -> None:
        lengths = shape if isinstance(shape, Iterable) else [shape]
        shape = tuple(limits.whole(n, "a length", most=2**limits.LEVEL) for n in lengths)
        axes = axes_of(shape, axes)
        banks = tuple(map(quartet, wavelets_of(wavelet, len(axes))))
        sizes = [shape[axis] for axis in axes]
        level_sizes(min(sizes), level := level_of(level, banks, sizes))
        vars(self).update(shape=shape, axes=axes, level=level, _banks=banks)

    def forward(self, values: ArrayLike) -> Array:
        """The coefficients of an array of `values`, in an array of the same shape."""
        return self._applied(values, down=True, synthesis=False)

    def inverse(self, values: ArrayLike) -> Array:
        """Reconstruct an array from its coefficients, which are given as `values`."""
        return self._applied(values, down=False, synthesis=True)

    def adjoint(self, values: ArrayLike) -> Array:
        """Multiply `values` by the transpose of `forward`: `inverse`, for an orthogonal bank."""
        return self._applied(values, down=False, synthesis=False)

    def inverse_adjoint(self, values: ArrayLike) -> Array:
        """Multiply `values` by the transpose of `inverse`, as the gradient of a synthesis needs."""
        return self._applied(values, down=True, synthesis=True)

    def operator(self, *, inverse: bool = False) -> Any:
        """`forward` and its transpose as a scipy `LinearOperator` on flattened arrays.

        Parameters
        ----------
        inverse : bool
            Take `inverse` and its transpose instead.

        Returns
        -------
        scipy.sparse.linalg.LinearOperator

        Examples
        --------
        >>> ArrayTransform("db2", (30, 41)).operator().shape
        (1230, 1230)
        """
        from scipy.sparse.linalg import LinearOperator

        def on_columns(method: Callable[[Array], Array], x: Array) -> Array:
            return method(np.asarray(x).T.reshape(-1, *self.shape)).reshape(-1, size).T

        pair = (self.inverse, self.inverse_adjoint) if inverse else (self.forward, self.adjoint)
        size, (own, transpose) = prod(self.shape), (partial(on_columns, f) for f in pair)
        return LinearOperator((size, size), own, transpose, own, float, transpose)

    def _applied(self, values: ArrayLike, *, down: bool, synthesis: bool) -> Array:
        x = numbers(values)
        if x.shape[-len(self.shape) :] != self.shape:
            raise InputError(f"this transform takes arrays of shape {self.shape}, not {x.shape}")
        axes = axes_of(x.shape, [axis - len(self.shape) for axis in self.axes])
        walk = Walk(self._banks, [x.shape[axis] for axis in axes], axes, self.level)
        if down:
            return packed(walk.down(x, synthesis=synthesis), x.shape, axes)
        return walk.up(unpacked(x, axes, self.level), synthesis=synthesis)

    def __repr__(self) -> str:
        names = " and ".join(dict.fromkeys(map(repr, self._banks)))
        levels = f"{self.level} level{'s' * (self.level != 1)}"
        return f"<ArrayTransform of {names}, shape {self.shape}, {levels}>"
