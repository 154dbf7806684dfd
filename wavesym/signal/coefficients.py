"""`wavedec` and `waverec` in any dimension, with the arguments and the layouts of PyWavelets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavesym import limits
from wavesym.discrete.quartet import Wavelet, bank_of, quartet
from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.signal.arguments import axes_of, level_of, numbers, wavelets_of
from wavesym.signal.integer import IntegerWalk, integers
from wavesym.signal.multilevel import Parts, Walk, keys
from wavesym.signal.shapes import places, shape_of

Wavelets = Wavelet | Sequence[Wavelet]
Axes = Iterable[int] | int | None

_IMAGE = ("da", "ad", "dd")
"""The horizontal, the vertical and the diagonal details."""


def wavedec(
    data: ArrayLike,
    wavelet: Wavelet,
    level: int | None = None,
    axis: int = -1,
    *,
    integer: bool = False,
) -> list[Array]:
    """Transform a signal of any length into as many coefficients as it has samples.

    Away from the ends the coefficients are those of `pywt.wavedec` with `mode="periodization"`.
    At the ends nothing is padded or wrapped around, and polynomials have no details.

    Parameters
    ----------
    data : array_like
        The samples, real or complex. Single precision is kept.
    wavelet : str, Bank or pywt.Wavelet
        A scalar bank.
    level : int, optional
        The number of levels. The default is that of `pywt.dwt_max_level`.
    axis : int
        The axis along which to transform.
    integer : bool
        Take the reversible transform from integers to integers, by rounded lifting steps.

    Returns
    -------
    list of ndarray
        The coarse values, and then the details of each level, finest last. A level turns n
        values into ceil(n/2) coarse ones and floor(n/2) details.

    Raises
    ------
    InputError
        If the array is empty, or a level would be given a single value.
    MathError
        If the bank does not reconstruct.

    Examples
    --------
    >>> coarse, *details = wavedec(np.arange(1001) ** 2, "db3", level=3)
    >>> len(coarse), [len(d) for d in details]
    (126, [125, 250, 500])
    >>> all(abs(d).max() < 1e-8 for d in details)
    True
    """
    return list(_decomposed(data, wavelet, level, (axis,), integer).values())


def waverec(
    coeffs: Sequence[ArrayLike | None],
    wavelet: Wavelet,
    axis: int = -1,
    *,
    size: int | None = None,
    integer: bool = False,
) -> Array:
    """Reconstruct a signal from the coefficients of `wavedec`.

    Parameters
    ----------
    coeffs : list of array_like
        The coarse values and the details, finest last. None stands for zeros.
    wavelet, axis, integer
        As they were given to `wavedec`.
    size : int, optional
        The signal's length, which a None may leave open. An even one is then taken, with a warning.

    Returns
    -------
    ndarray
        The signal, with exactly its length.

    Raises
    ------
    InputError
        If no signal has coefficients of these shapes.

    Examples
    --------
    >>> waverec(wavedec([3, 1, 4, 1, 5], "db2", level=2), "db2").round(12).tolist()
    [3.0, 1.0, 4.0, 1.0, 5.0]
    """
    coarse, *details = _listed(coeffs)
    if any(isinstance(d, Mapping | tuple) for d in details):
        raise InputError("these are the coefficients of wavedec2 or wavedecn, not those of wavedec")
    return _recomposed(coarse, [{"d": d} for d in details], wavelet, (axis,), size, integer)


def wavedec2(
    data: ArrayLike,
    wavelet: Wavelets,
    level: int | None = None,
    axes: Sequence[int] = (-2, -1),
    *,
    integer: bool = False,
) -> list[Any]:
    """Transform an image of any size into as many coefficients as it has pixels.

    Parameters
    ----------
    data, level, integer
        As for `wavedec`.
    wavelet : str, Bank or pywt.Wavelet, or a pair of them
        One bank, or one for each axis.
    axes : pair of int
        The two axes along which to transform.

    Returns
    -------
    list
        The coarse image, and then for each level, finest last, a tuple of the horizontal, the
        vertical and the diagonal details.

    Raises
    ------
    InputError, MathError
        As `wavedec` does.

    Examples
    --------
    >>> coarse, details = wavedec2(np.ones((5, 7)), "haar", level=1)
    >>> coarse.shape, [d.shape for d in details]
    ((3, 4), [(2, 4), (3, 3), (2, 3)])
    """
    coarse, *levels = wavedecn(data, wavelet, level, _two(axes), integer=integer)
    return [coarse, *(tuple(details[key] for key in _IMAGE) for details in levels)]


def waverec2(
    coeffs: Sequence[Any],
    wavelet: Wavelets,
    axes: Sequence[int] = (-2, -1),
    *,
    size: Sequence[int] | None = None,
    integer: bool = False,
) -> Array:
    """Reconstruct an image from the coefficients of `wavedec2`.

    Parameters
    ----------
    coeffs : list
        The coarse image, and a tuple of three details for each level. None stands for zeros.
    wavelet, axes, integer
        As they were given to `wavedec2`.
    size : pair of int, optional
        The lengths along the two axes, as for `waverec`.

    Returns
    -------
    ndarray
        The image.

    Raises
    ------
    InputError
        If no image has coefficients of these shapes.

    Examples
    --------
    >>> image = np.arange(35).reshape(5, 7)
    >>> np.allclose(waverec2(wavedec2(image, "bior2.2", level=2), "bior2.2"), image)
    True
    """
    coarse, *levels = _listed(coeffs)
    if not all(isinstance(d, list | tuple) and len(d) == 3 for d in levels):
        raise InputError("each level of waverec2 is a tuple of three details, as wavedec2 gives")
    named = [dict(zip(_IMAGE, details, strict=True)) for details in levels]
    return _recomposed(coarse, named, wavelet, _two(axes), size, integer)


def wavedecn(
    data: ArrayLike,
    wavelet: Wavelets,
    level: int | None = None,
    axes: Axes = None,
    *,
    integer: bool = False,
) -> list[Any]:
    """Transform an array of any shape along several axes.

    Parameters
    ----------
    data, level, integer
        As for `wavedec`.
    wavelet : str, Bank or pywt.Wavelet, or a tuple of them
        One bank, or one for each axis.
    axes : sequence of int, optional
        The axes along which to transform; by default all.

    Returns
    -------
    list
        The coarse array, and then for each level, finest last, a dictionary of details. A key
        has a letter for each axis: "a" for coarse and "d" for detail.

    Raises
    ------
    InputError, MathError
        As `wavedec` does.

    Examples
    --------
    >>> coarse, details = wavedecn(np.ones((4, 5, 6)), "haar", level=1)
    >>> coarse.shape, details["add"].shape
    ((2, 3, 3), (2, 2, 3))
    """
    (_, coarse), *details = _decomposed(data, wavelet, level, axes, integer).items()
    levels: dict[int, dict[str, Array]] = {}
    for (j, key), part in details:
        levels.setdefault(j, {})[key] = part
    return [coarse, *levels.values()]


def waverecn(
    coeffs: Sequence[Any],
    wavelet: Wavelets,
    axes: Axes = None,
    *,
    size: Sequence[int] | None = None,
    integer: bool = False,
) -> Array:
    """Reconstruct an array from the coefficients of `wavedecn`.

    Parameters
    ----------
    coeffs : list
        The coarse array, and a dictionary of details for each level. One that is left out is zero.
    wavelet, axes, integer
        As they were given to `wavedecn`.
    size : sequence of int, optional
        The lengths along the axes, as for `waverec`.

    Returns
    -------
    ndarray
        The array.

    Raises
    ------
    InputError
        If no array has coefficients of these shapes.

    Examples
    --------
    >>> waverecn(wavedecn(np.ones((9, 10, 11)), "db2"), "db2").shape
    (9, 10, 11)
    """
    coarse, *levels = _listed(coeffs)
    if not all(isinstance(details, Mapping) for details in levels):
        raise InputError("each level of waverecn is a dictionary of details, as wavedecn gives")
    return _recomposed(coarse, levels, wavelet, axes, size, integer)


def _two(axes: Any) -> tuple[int, ...]:
    if len(found := tuple(axes) if isinstance(axes, Iterable) else ()) != 2:
        raise InputError(f"an image has two axes, not {axes!r:.40}")
    return found


def _listed(coeffs: object) -> Sequence[Any]:
    if not isinstance(coeffs, list | tuple) or not coeffs:
        raise InputError(
            "the coefficients are a list: the coarse values, then each level's details"
        )
    limits.at_most(len(coeffs) - 1, limits.LEVEL, "the number of levels")
    return coeffs


def _walk(
    wavelet: Wavelets, shape: Sequence[int], axes: Sequence[int], level: int | None, integer: bool
) -> Walk | IntegerWalk:
    wavelets, sizes = wavelets_of(wavelet, len(axes)), [shape[axis] for axis in axes]
    banks = [quartet(each) for each in wavelets]
    level = level_of(level, banks, sizes)
    if integer:
        return IntegerWalk([bank_of(each) for each in wavelets], axes, level)
    return Walk(banks, sizes, axes, level)


def _decomposed(
    data: ArrayLike, wavelet: Wavelets, level: int | None, axes: Axes, integer: bool
) -> Parts:
    x = integers(data) if integer else numbers(data)
    return _walk(wavelet, x.shape, axes_of(x.shape, axes), level, integer).down(x)


def _recomposed(
    coarse: Any,
    levels: Sequence[Mapping[str, Any]],
    wavelet: Wavelets,
    axes: Axes,
    size: Axes,
    integer: bool,
) -> Array:
    level, read = len(levels), integers if integer else numbers
    parts = {
        (level - i, key): read(part)
        for i, details in enumerate(levels)
        for key, part in details.items()
        if part is not None
    }
    first = next(iter(parts.values()), None) if coarse is None else read(coarse)
    if first is None:
        raise InputError("every coefficient is None")
    axes = axes_of(first.shape, axes)
    names = keys(len(axes))
    if strays := [key for _, key in parts if key not in names[1:]]:
        raise InputError(f"along {len(axes)} axes, no details are called {strays[0]!r:.40}")
    parts = parts if coarse is None else {(level, names[0]): first} | parts
    shape = shape_of(parts, axes, size)
    if len(parts) <= level * (len(names) - 1):
        for key, place in places(shape, axes, level):
            parts.setdefault(key, np.zeros([s.stop - s.start for s in place], first.dtype))
    return _walk(wavelet, shape, axes, level, integer).up(parts)
