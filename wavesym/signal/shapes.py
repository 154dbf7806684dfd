"""The shapes of coefficients: those that an array gives, and the array's that they come from."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from wavesym import limits
from wavesym.errors import InputError, WavesymWarning
from wavesym.floats.arrays import Array
from wavesym.signal.multilevel import Parts, keys


def places(
    shape: Sequence[int], axes: Sequence[int], level: int
) -> Iterator[tuple[tuple[int, str], tuple[slice, ...]]]:
    """Where each part lies in one array of the same shape, as `pywt.coeffs_to_array` has it."""
    coarse, *details = keys(len(axes))
    for j, key in [(level, coarse), *((j, key) for j in range(level, 0, -1) for key in details)]:
        place = [slice(0, n) for n in shape]
        for axis, letter in zip(axes, key, strict=True):
            half = -(-shape[axis] >> j)
            place[axis] = slice(0, half) if letter == "a" else slice(half, -(-shape[axis] >> j - 1))
        yield (j, key), tuple(place)


def packed(parts: Parts, shape: Sequence[int], axes: Sequence[int]) -> Array:
    """All the parts in one array."""
    (level, _), coarse = next(iter(parts.items()))
    whole = np.empty(shape, coarse.dtype)
    for key, place in places(shape, axes, level):
        whole[place] = parts[key]
    return whole


def unpacked(whole: Array, axes: Sequence[int], level: int) -> Parts:
    """The parts of a `packed` array, as views of it."""
    return {key: whole[place] for key, place in places(whole.shape, axes, level)}


def shape_of(parts: Parts, axes: Sequence[int], size: Iterable[int] | int | None) -> list[int]:
    """The shape of the array that has these parts, of which some may be missing.

    Each part leaves a range of lengths along each axis. `size` has the lengths, if they are known.
    """
    shape = next(iter(parts.values())).shape
    least, most = list(shape), list(shape)
    for axis in axes:
        least[axis], most[axis] = 1, 2**62
    if size is not None:
        sizes = list(size) if isinstance(size, Iterable) else [size]
        if len(sizes) != len(axes):
            raise InputError(f"the size has one length for each of {len(axes)} axes, not {size}")
        for axis, n in zip(axes, sizes, strict=True):
            least[axis] = most[axis] = limits.whole(n, "the size", 1)
    for (j, key), x in parts.items():
        if x.ndim != len(shape):
            raise InputError(f"{_called(j, key)} have {x.ndim} dimensions, not {len(shape)}")
        letters = dict(zip(axes, key, strict=True))
        for axis, n in enumerate(x.shape):
            if (letter := letters.get(axis)) == "d":
                low, high = (2 * n - 1 << j - 1) + 1, 2 * n + 1 << j - 1
            else:
                low, high = ((n - 1 << j) + 1, n << j) if letter else (n, n)
            if low > most[axis] or high < least[axis]:
                raise InputError(
                    f"{_called(j, key)} have the shape {x.shape}, which does not fit "
                    f"{'the size and ' * (size is not None)}the coarser parts along axis {axis}: a "
                    "level turns n values into ceil(n/2) coarse ones and floor(n/2) details"
                )
            least[axis], most[axis] = max(low, least[axis]), min(high, most[axis])
    if least == most:
        return least
    guess = [max(low, high - high % 2) for low, high in zip(least, most, strict=True)]
    message = (
        f"the missing coefficients leave the shape open, and {tuple(guess)} is taken; any other "
        "has other filters at its far end, so give size=, or zeros in place of None"
    )
    warnings.warn(message, WavesymWarning, stacklevel=4)
    return guess


def _called(level: int, key: str) -> str:
    if "d" not in key:
        return "the coarse values"
    return f"the details{f' {key!r}' * (len(key) > 1)} of level {level}"
