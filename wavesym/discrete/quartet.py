"""The four filters of a scalar bank, with the scale, signs and alignment of PyWavelets."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from numbers import Real
from typing import Protocol, TypeAlias

from wavesym import limits
from wavesym.design import catalogue
from wavesym.design.completion import complete, require_identity
from wavesym.design.lookup import opened
from wavesym.errors import InputError, MathError, WavesymError
from wavesym.exact import RationalFunctions, Scalar, midpoint, significant, sqrt
from wavesym.exact.domains.ball_rows import nearest_floats
from wavesym.filters import Bank, Filter, sum_rules
from wavesym.interval import Basis

TOLERANCE = 1e-10
"""By how much taps that are given as floats may miss the identities of a bank."""

Pair = tuple[Filter, Filter]
"""A low-pass and a high-pass filter."""


class FilterLists(Protocol):
    """A `pywt.Wavelet`, or anything else that has its four lists."""

    @property
    def filter_bank(self) -> Sequence[Sequence[float]]: ...


Wavelet: TypeAlias = str | os.PathLike[str] | Bank | FilterLists
"""A catalogue name, the path of a bank's file, a `Bank` or a `pywt.Wavelet`."""


@dataclass(frozen=True, eq=False, repr=False)
class Quartet:
    """A scalar bank as it acts on a sequence x, which is how PyWavelets' `periodization` does.

    With f = `analysis[i]` and g = `gains[i]`, value k of channel i is g sum_t f(t) x(2k + t).
    With f = `synthesis[i]`, a value y there adds 2 y f(t) / g to x(2k + t). The two low-pass
    filters have one sum, which is 1 for masks. `analysis[1]` has `moments` vanishing moments, and
    PyWavelets' four lists have that `length`.
    """

    analysis: Pair
    synthesis: Pair
    gains: tuple[Scalar, Scalar]
    moments: int
    length: int
    name: str

    @cached_property
    def is_orthogonal(self) -> bool:
        """Whether synthesis is the transpose of analysis, but for the gains."""
        return self.analysis == self.synthesis

    @cached_property
    def support(self) -> tuple[int, int]:
        """The first and the last t at which a filter has a tap."""
        filters = self.analysis + self.synthesis
        return min(f.start for f in filters), max(f.end for f in filters)

    @cached_property
    def margin(self) -> int:
        """The number of coarse values that each end has filters of its own for.

        They carry the polynomials, and the interior filters of the next level do not read them.
        """
        return max(self.moments, -self.support[0], self.support[1], 1)

    @cached_property
    def lag(self) -> int:
        """How far the largest tap of the low-pass filter lies from t = 0."""
        taps = [abs(x) for x in nearest_floats(self.analysis[0].row())]
        return abs(self.analysis[0].start + taps.index(max(taps)))

    def default_level(self, size: int) -> int:
        """The level of `pywt.dwt_max_level`: the last that leaves `length` - 1 coarse values."""
        return max(0, (size // (self.length - 1)).bit_length() - 1)

    def __repr__(self) -> str:
        return self.name or "a bank"


def bank_of(wavelet: object) -> Bank:
    """The bank that a wavelet stands for. One of PyWavelets' own is found by its name."""
    if hasattr(wavelet, "filter_bank"):
        with suppress(WavesymError):
            if (own := quartet(wavelet)) is _of_name(str(getattr(wavelet, "name", ""))):
                return catalogue.named(own.name)
    if not isinstance(found := opened(wavelet), Bank | Basis):
        raise InputError(
            f"a wavelet is a name such as 'db4', a Bank or a pywt.Wavelet, not {wavelet!r:.40}"
        )
    return found.bank if isinstance(found, Basis) else found


def quartet(wavelet: Wavelet | Quartet) -> Quartet:
    """The four filters of a wavelet. Those of a `pywt.Wavelet` are taken as they stand."""
    if isinstance(wavelet, Quartet):
        return wavelet
    if isinstance(wavelet, str) and (known := _of_name(wavelet)):
        return known
    if (lists := getattr(wavelet, "filter_bank", None)) is None:
        return _of_bank(bank := bank_of(wavelet), bank.name)
    return _of_lists(tuple(map(tuple, lists)), str(getattr(wavelet, "name", "")))


@lru_cache(maxsize=256)
def _of_name(name: str) -> Quartet | None:
    return _of_bank(bank := catalogue.named(name), bank.name) if catalogue.is_name(name) else None


def scalar_masks(bank: Bank) -> Pair:
    """The masks a and dual_a of a sound scalar bank, centred as in PyWavelets' lists."""
    if (r := bank.multiplicity) > 1:
        raise InputError(
            f"{bank.name or 'the bank'} is a multiwavelet (r = {r}), and this needs a scalar bank"
        )
    if isinstance(domain := bank.domain, RationalFunctions):
        raise domain.not_a_field()
    require_identity(bank)
    try:
        whole = bank if bank.dual_a else complete(replace(bank, orthogonal_derivative=None))
    except MathError:
        if bank.orthogonal_derivative is None:
            raise
        raise MathError("this derivative-orthogonal bank has no finitely supported dual") from None
    a, dual_a = whole.a, whole.require("dual_a")
    centre = (min(a.start, dual_a.start) + max(a.end, dual_a.end)) // 2
    return a.shifted(-centre), dual_a.shifted(-centre)


@lru_cache(maxsize=64)
def _of_bank(bank: Bank, name: str) -> Quartet:
    """The filters that `export` gives PyWavelets for this bank. They follow from its masks."""
    a, dual_a = scalar_masks(bank)
    half, moments = max(1 - min(a.start, dual_a.start), a.end, dual_a.end), sum_rules(a)
    if any(f.exact is None and f.definition is None for f in (a, dual_a)):
        a, dual_a = (Filter([midpoint(tap[0, 0]) for tap in f], f.start) for f in (a, dual_a))
    dual_b, b = (f.alternated().reflected().shifted(1) * (-1) ** half for f in (a, dual_a))
    return Quartet((dual_a, dual_b), (a, b), (sqrt(2), sqrt(2)), moments, 2 * half, name)


@lru_cache(maxsize=64)
def _of_lists(lists: tuple[tuple[float, ...], ...], name: str) -> Quartet:
    """From PyWavelets' dec_lo, dec_hi, rec_lo and rec_hi, which must reconstruct as they stand.

    If they are the rounded taps of the catalogue's bank of that name, its true taps are taken.
    """
    if len(lists) != 4 or len(set(map(len, lists))) > 1 or (length := len(lists[0])) % 2:
        raise InputError("a filter_bank is four lists of one even length")
    if not length or not all(isinstance(x, Real) and math.isfinite(x) for f in lists for x in f):
        raise InputError("the taps of a filter_bank must be finite real numbers")
    limits.at_most(length, limits.FILTER_LENGTH + 2, "the length of the wavelet's filters")
    dec_lo, dec_hi, rec_lo, rec_hi = (
        Filter([Fraction(float(x)) for x in taps[::step]], 1 - length // 2)
        for taps, step in zip(lists, (-1, -1, 1, 1), strict=True)
    )
    if known := _recognised(name, length, (dec_lo, dec_hi, rec_lo, rec_hi)):
        return known
    _require_reconstruction((dec_lo, dec_hi), (rec_lo, rec_hi), name)
    low, high = _gain(dec_lo, rec_lo), abs(_gain(dec_hi.alternated(), rec_hi.alternated()))
    if not low or not high:
        raise MathError(
            f"the wavelet {name!r:.40} has no low-pass dec_lo and high-pass dec_hi: "
            "its filter_bank must list dec_lo, dec_hi, rec_lo and rec_hi in this order"
        )
    analysis, synthesis = (dec_lo / low, dec_hi / high), (rec_lo * (low / 2), rec_hi * (high / 2))
    pairs = list(zip(analysis, synthesis, strict=True))
    moments = _rounded_moments(dec_hi)
    if all((f - g).row().bound() < 1e-15 for f, g in pairs):
        synthesis, moments = analysis, min(moments, length // 2)
    return Quartet(analysis, synthesis, (low, high), moments, length, name)


def _gain(analysis: Filter, synthesis: Filter) -> Fraction:
    """The gain, about, for which the two filters have one sum. It is 0 if they sum to nothing."""
    own, other = (f.moment(0)[0, 0] for f in (analysis, synthesis))
    if abs(own * other) < 1e-12:
        return Fraction(0)
    return Fraction(float(own) * math.sqrt(2 / abs(own * other)))


def _recognised(name: str, length: int, given: Sequence[Filter]) -> Quartet | None:
    try:
        if (known := _of_name(name)) is None:
            return None
    except WavesymError:
        return None
    for own, f in zip(known.analysis + known.synthesis, given, strict=True):
        if own.support != f.support or known.length != length:
            return None
        taps = zip(nearest_floats(own.row()), nearest_floats(f.row()), strict=True)
        if any(abs(x * 2**0.5 - y) > TOLERANCE for x, y in taps):
            return None
    return known


def _require_reconstruction(analysis: Pair, synthesis: Pair, name: str) -> None:
    sizes = [f.row().bound() for f in analysis]
    for i, first in enumerate(("dec_lo", "dec_hi")):
        for j, second in enumerate(("rec_lo", "rec_hi")):
            products = (analysis[i] @ synthesis[j].adjoint()).phase(0) - Filter([int(i == j)])
            defect = products.row().bound() * (sizes[j] / sizes[i] if all(sizes) else 1)
            if defect > TOLERANCE:
                shown = significant(defect, 2)
                raise MathError(
                    f"the wavelet {name!r:.40} does not reconstruct: {first} and {second} miss "
                    f"their identity by {shown}, where {TOLERANCE} is "
                    "allowed; if the taps are only rounded, give wavesym.bank(wavelet) instead"
                )


def _rounded_moments(high: Filter) -> int:
    """The number of moments that vanish as far as rounded taps can tell."""
    taps, centre = nearest_floats(high.row()), (len(high.taps) - 1) / 2
    for n in range(len(taps)):
        terms = [x * ((t - centre) / len(taps)) ** n for t, x in enumerate(taps)]
        if abs(sum(terms)) > 10 * TOLERANCE * sum(map(abs, terms)):
            break
    return n
