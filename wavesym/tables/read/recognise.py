"""The exact numbers that decimals may stand for: a catalogue bank's, or short fractions."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from wavesym.design import catalogue
from wavesym.errors import InputError
from wavesym.exact import Scalar, sqrt
from wavesym.filters import Bank, Filter
from wavesym.tables.read.raw_filter import Draft, sharpened
from wavesym.text.entries import Entry, near

TOLERANCE = Fraction(1, 10**10)
"""Decimals of double precision match to their printed digits or to this, whichever is looser."""

_COARSEST, _FREE_SCALE = Fraction(1, 40), Fraction(1, 10**4)
_FINEST = Fraction(1, 10**55)  # Taps are compared through `near`, which has 60 digits.
_ARITHMETIC = Fraction(1, 10**15)  # What computing in double precision leaves in the last digits.


def usual_scale(x: Scalar) -> Scalar:
    """The power of sqrt(2), with a sign, that is nearest to x."""
    fourth = near(x) ** 4 or Fraction(1)
    k = fourth.numerator.bit_length() - fourth.denominator.bit_length()
    k = (k - (Fraction(2) ** k > fourth) + 1) // 2
    return Fraction(2) ** (k // 2) * (sqrt(2) if k % 2 else 1) * (-1 if x < 0 else 1)


def relative_error(draft: Draft) -> Fraction:
    return max(x.error for x in draft.entries) / max(abs(near(x.value)) for x in draft.entries)


def tolerance(draft: Draft) -> Fraction:
    """Long decimals that no double gave must be right to all but their last three digits."""
    long = [(near(x.value), x.error) for x in draft.entries if x.digits > 20]
    if all(abs(x) > 1e300 or abs(Fraction(float(x)) - x) <= error for x, error in long):
        return TOLERANCE
    return min(TOLERANCE, max(1000 * max(x.error for x in draft.entries), _FINEST))


def _interval(x: Entry, least: Fraction, *, cut: bool) -> list[Fraction]:
    """The numbers that give this decimal when they are rounded, even twice, or perhaps `cut`."""
    value, sign = near(x.value), -1 if x.value < 0 else 1
    inward, outward = (max(x.error * n / 1000, least) for n in (550, 999 if cut else 550))
    return sorted([value - sign * inward, value + sign * outward])


def factor(draft: Draft, f: Filter) -> Scalar | None:
    """A number s for which the draft is s f, as far as its digits go: a usual scale if one fits."""
    taps = [x for tap in f for x in tap.entries()]
    if len(taps) != len(draft.entries):
        return None
    pairs, least = list(zip(draft.entries, taps, strict=True)), tolerance(draft)
    largest, tap = max(pairs, key=lambda pair: abs(near(pair[1])))
    if draft.is_exact and all(x.value * tap == largest.value * t for x, t in pairs):
        return largest.value / tap
    for cut in (True, False) if not draft.is_exact else ():  # Cut digits would fit a false scale.
        ends = [(_interval(x, least, cut=cut), near(t)) for x, t in pairs]
        bounds = [sorted([low / t, high / t]) for (low, high), t in ends if t]
        low, high = max(low for low, _ in bounds), min(high for _, high in bounds)
        if low >= high or low <= 0 <= high or any(not t and x * y > 0 for (x, y), t in ends):
            return None
        if low < near(usual := usual_scale(low + (high - low) / 2)) < high:
            return usual
    return _simplest(low, high) if 0 < relative_error(draft) < _FREE_SCALE else None


def _candidates(masks: Mapping[str, Draft]) -> Iterator[tuple[str, Bank]]:
    names = [name for entry in catalogue.ENTRIES for name in entry.examples]
    lengths = sorted(len(mask.entries) for mask in masks.values())
    names += [name for name in catalogue.names_with(lengths[0]) if name not in names]
    spline = f"cdf{lengths[0] - 1}.{max(1, (lengths[-1] - lengths[0]) // 2 + 1)}"
    for name in [spline if lengths[1:] else f"bspline{lengths[0] - 1}", *names]:
        try:
            bank = catalogue.named(name)
        except InputError:  # No spline bank has these lengths.
            continue
        if bank.multiplicity == masks["a"].r:
            yield name, bank
            yield f"{name}, reflected", bank.reflected()
            if bank.dual_a:
                yield f"{name} with primal and dual exchanged", bank.swapped()


def recognised(masks: Mapping[str, Draft]) -> tuple[str, Bank, dict[str, Scalar]] | None:
    """The catalogue bank that has these masks: what to call it, itself, and their scales."""
    if any(relative_error(mask) > _COARSEST for mask in masks.values()):
        return None
    for words, bank in _candidates(masks):
        scales = {
            role: scale
            for role, mask in masks.items()
            if role in bank.filters and (scale := factor(mask, bank.filters[role])) is not None
        }
        if len(scales) == len(masks):
            return words, bank, scales
    return None


def stray_tap(masks: Mapping[str, Draft]) -> str:
    """A clause on the catalogue bank that has all these scalar taps but one, if there is one."""
    if any(x.r > 1 or relative_error(x) > _COARSEST for x in masks.values()):
        return ""
    for words, bank in _candidates(masks):
        strays = [_strays(draft, bank.filters.get(role)) for role, draft in masks.items()]
        if sum(map(len, strays)) == 1 and sum(len(x.entries) for x in masks.values()) > 4:
            return f"; all taps but one are those of {words}: {max(strays, key=len)[0]}"
    return ""


def _strays(draft: Draft, f: Filter | None) -> list[str]:
    """The taps that differ from those of f, at the scale that most of them have."""
    taps = [near(tap[0, 0]) for tap in f or ()]
    if len(taps) != len(draft.entries):
        return ["", ""]
    pairs = list(zip(draft.entries, taps, strict=True))
    ratios = sorted(near(x.value) / t for x, t in pairs if t)
    scale = near(usual_scale(ratios[len(ratios) // 2]))
    return [
        f"{draft.label} has {float(x.value):.10g} in place of {float(scale * t):.10g}"
        for x, t in pairs
        if abs(near(x.value) - scale * t) > max(x.error, TOLERANCE)
    ]


def with_small_taps(draft: Draft) -> Draft:
    """The draft of a long filter, with its outer taps again if they were rounded to zero."""
    count, entries = len(draft.entries), draft.entries
    if draft.r > 1 or draft.is_exact or count == draft.length or relative_error(draft) > _COARSEST:
        return draft
    zero = Entry(Fraction(0), max(x.error for x in entries))
    for name in catalogue.names_with(draft.length) if draft.length > 10 else ():
        bank = catalogue.named(name)
        for f in (g for h in (bank.a, bank.require("b")) for g in (h, h.reflected())):
            lost = _peak([tap[0, 0] for tap in f]) - _peak([x.value for x in entries])
            padded = (zero,) * lost + entries + (zero,) * (draft.length - count - lost)
            start = None if draft.start is None else draft.start - lost
            whole = replace(draft, entries=padded, start=start, offset=draft.offset - lost)
            if factor(whole, f) is not None:
                return whole
    return draft


def _peak(values: Sequence[Scalar]) -> int:
    return max(range(len(values)), key=lambda k: abs(near(values[k])))


def is_meyer(draft: Draft) -> bool:
    """Whether a mask has the frequency response of Meyer's wavelet, as dmey has within 1e-2.

    That is cos(pi/2 v(3 xi / pi - 1)), where v rises from 0 to 1 as a polynomial of degree 7.
    """
    taps = [near(x.value) for x in draft.entries]
    if draft.r > 1 or len(taps) < 20 or abs(total := sum(taps, Fraction(0))) <= max(map(abs, taps)):
        return False
    centre = _peak(taps)

    def miss(xi: float) -> float:
        t = min(1, max(0, 3 * xi / math.pi - 1))
        v = t**4 * (35 - 84 * t + 70 * t**2 - 20 * t**3)
        found = sum(float(x / total) * cmath.rect(1, (k - centre) * xi) for k, x in enumerate(taps))
        return abs(found - math.cos(math.pi / 2 * v))

    return all(miss(math.pi * n / 32) < 1e-2 for n in range(33))


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in [low, high], by their continued fractions."""
    if high < 0:
        return -_simplest(-high, -low)
    if low <= 0:
        return Fraction(0)
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while math.ceil(low) > high:
        whole = math.floor(low)
        p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
        low, high = 1 / (high - whole), 1 / (low - whole)
    return Fraction(math.ceil(low) * p + previous_p, math.ceil(low) * q + previous_q)


def short_fractions(draft: Draft, scale: Scalar) -> list[Filter]:
    """The draft over `scale`, each decimal made the simplest fraction that it may be.

    A decimal is rounded where it ends, or else where the longest ends. A reading counts only if
    its denominator is too short to fit by chance.
    """
    drafts = dict.fromkeys([draft, replace(draft, entries=sharpened(draft.entries, math.inf))])
    return [found for x in drafts if (found := _short_fractions(x, scale)) is not None]


def _short_fractions(draft: Draft, scale: Scalar) -> Filter | None:
    values, size, cut = list[Scalar](), near(scale), scale == usual_scale(scale)
    for x in draft.entries:
        ends = sorted(end / size for end in _interval(x, _ARITHMETIC * abs(size), cut=cut))
        values.append(_simplest(*ends) if x.error else x.value / scale)
    denominator = math.lcm(*(near(x).denominator for x in values))
    chance = denominator * max(relative_error(draft), _ARITHMETIC)
    found = draft.filter(values)
    fits = chance < Fraction(1, 100) and len(found.taps) * draft.r**2 == len(values)
    return found if fits else None
