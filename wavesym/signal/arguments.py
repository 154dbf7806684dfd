"""What the transforms are given: arrays, axes and wavelets, each checked once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavesym import limits
from wavesym.discrete.quartet import Quartet, Wavelet
from wavesym.errors import InputError
from wavesym.floats.arrays import Array


def numbers(values: ArrayLike) -> Array:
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


def axes_of(shape: tuple[int, ...], axes: Iterable[int] | int | None) -> tuple[int, ...]:
    """The axes of an array that are named, counted from 0. None names them all."""
    if not shape:
        raise InputError("expected an array, not a single number")
    if 0 in shape:
        raise InputError(f"the array is empty: its shape is {shape}")
    if axes is None:
        return tuple(range(len(shape)))
    named = tuple(axes) if isinstance(axes, Iterable) else (axes,)
    for axis in named:
        if not isinstance(axis, int | np.integer) or not -len(shape) <= axis < len(shape):
            raise InputError(f"an array of shape {shape} has no axis {axis!r:.40}")
    found = tuple(int(axis) % len(shape) for axis in named)
    if not found or len(set(found)) < len(found):
        raise InputError(f"the axes must be one or more different ones, not {named}")
    return found


def level_of(level: object, banks: Sequence[Quartet], sizes: Sequence[int]) -> int:
    """The number of levels, which is by default that of `pywt.dwt_max_level` on every axis."""
    if level is None:
        return min(bank.default_level(n) for bank, n in zip(banks, sizes, strict=True))
    if isinstance(level, str):
        raise InputError(f"the level is a whole number, not {level!r:.40}: there is no mode here")
    return limits.whole(level, "the level", most=limits.LEVEL)


def wavelets_of(given: Wavelet | Sequence[Wavelet], count: int) -> Sequence[Wavelet]:
    """One wavelet for each of that many axes."""
    each: Any = given if isinstance(given, list | tuple) else [given]
    if len(each) not in (1, count):
        raise InputError(
            f"give one wavelet{f', or one for each of the {count} axes' * (count > 1)}, not a list "
            f"of {len(each)}; wavesym.bank makes a bank of taps"
        )
    return list(each) * (count // len(each))
