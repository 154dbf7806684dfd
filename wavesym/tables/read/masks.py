"""From drafts to exact masks: their scale, their order, their start, and what decimals mean.

A reading is taken only if it holds exactly. Masks that are plainly wrong are handed on as they
are, for the certificate to name the fault.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from wavesym.design.catalogue import DMEY
from wavesym.errors import MathError
from wavesym.exact import (
    RATIONALS,
    Algebraic,
    Matrix,
    RationalFunctions,
    Scalar,
    characteristic_polynomial,
    in_least_field,
    notation,
    sqrt,
)
from wavesym.filters import Bank, Filter, mask_defect
from wavesym.tables.read import recognise
from wavesym.tables.read.raw_filter import Draft, Drafts
from wavesym.text.entries import near, note
from wavesym.text.surds import Surd

CLOSE = Fraction(1, 10**5)  # An error below this comes from rounding, and not from a wrong tap.
_USUAL: list[Scalar] = [Fraction(1), Fraction(2), sqrt(2), Fraction(1, 2), 1 / sqrt(2)]


@dataclass(frozen=True)
class Reading:
    """Masks that sum to 1, each `scales` times smaller than its draft, and any catalogue name."""

    masks: Mapping[str, Filter]
    scales: Mapping[str, Scalar]
    remark: str = ""
    name: str = ""


def alignment(dual: Filter, primal: Filter) -> tuple[Fraction, int]:
    """The least error of the filter identity, and the shift of `dual` that gives it."""
    products = dual @ primal.adjoint() * 2
    sizes = {k: max(abs(near(x)) for x in tap.entries()) for k, tap in products.items()}

    def off_by(centre: int) -> Fraction:
        off = products[centre] - Matrix.identity(primal.multiplicity)
        others = [size for k, size in sizes.items() if k != centre and (k - centre) % 2 == 0]
        return max([abs(near(x)) for x in off.entries()] + others)

    least, _, shift = min((off_by(k), abs(k), -k) for k in sizes)
    return least, shift


def _halves(f: Filter) -> list[Scalar]:
    """Twice the sum of the even taps and of the odd ones: each is a scalar mask's scale."""
    return [2 * f.phase(parity).moment(0)[0, 0] for parity in (0, 1)]


def error(masks: Mapping[str, Filter]) -> Fraction:
    """How far the filter identity is from holding, or for one mask the first sum rule."""
    a = masks["a"]
    if "dual_a" in masks:
        return alignment(masks["dual_a"], a)[0]
    if a.multiplicity == 1:
        return max(abs(near(half - 1)) for half in _halves(a))
    return abs(near(sum(characteristic_polynomial(a.moment(0)).coefficients, Fraction(0))))


def _own_scale(draft: Draft) -> Scalar:
    """The sum of a scalar mask, and the leading eigenvalue of that of a matrix mask."""
    total = (f := draft.filter()).moment(0)
    if draft.r == 1:
        return total[0, 0] if total[0, 0] != 0 else Fraction(1)
    candidates = _USUAL + total.diagonal()
    if total.domain == RATIONALS:
        roots = characteristic_polynomial(total).real_roots()
        candidates += [x for x in roots if isinstance(x, Fraction)]
    if isinstance(f.domain, RationalFunctions):
        candidates = [s for s in candidates if not isinstance(s, Algebraic)]
    return next((s for s in candidates if s != 0 and not mask_defect(f / s)), Fraction(1))


def _meant_scale(draft: Draft) -> Scalar:
    """The scale of a mask that is rounded or has a wrong tap, which leaves one half intact."""
    f = draft.filter()
    if isinstance(f.domain, RationalFunctions):
        intact = [x for x in _halves(f) if isinstance(x, Fraction) and x and draft.r == 1]
        return intact[0] if intact else _own_scale(draft)
    if draft.r > 1:
        errors = [(error({"a": f / s}), s) for s in sorted(_USUAL, reverse=True)]
        slack = 8 * recognise.relative_error(draft) + CLOSE * (not draft.is_exact)
        return next((s for off, s in errors if off <= slack), _own_scale(draft))
    halves, slack = _halves(f), 2 * sum((x.error for x in draft.entries), Fraction(0))
    misses = [(abs(near(half - (s := recognise.usual_scale(half)))), s) for half in halves]
    miss, usual = min(misses, key=lambda pair: (pair[0], abs(near(pair[1]) - 1)))
    if miss <= slack + (recognise.TOLERANCE if draft.is_exact else CLOSE):
        return usual
    total = _own_scale(draft)
    if abs(near(halves[0] - halves[1])) <= slack + CLOSE * abs(near(total)):
        return total
    return Fraction(1) if draft.is_exact else recognise.usual_scale(total)


def _scaled(drafts: Drafts, by: Callable[[Draft], Scalar], remark: str = "") -> Reading:
    scales = {role: by(x) for role, x in drafts.items()}
    return Reading({role: x.filter() / scales[role] for role, x in drafts.items()}, scales, remark)


def misfit(drafts: Drafts) -> Fraction:
    """How far the masks, and the wavelet filters if both are there, are from being pairs."""
    scales = {role: near(_meant_scale(drafts[role])) for role in ("a", "dual_a")}
    f = {role: x.filter([near(e.value) for e in x.entries]) for role, x in drafts.items()}
    f = {role: x / scales[role.replace("b", "a")] for role, x in f.items()}
    pairs = [(f[f"dual_{role}"], f[role]) for role in "ab" if {role, f"dual_{role}"} <= set(f)]
    return sum((alignment(*pair)[0] for pair in pairs), Fraction(0))


def _in_fractions(drafts: Drafts) -> Iterator[Reading]:
    """Of two masks, one may have short decimals that are exact as they stand."""

    def options(draft: Draft) -> Iterator[tuple[Filter, Scalar]]:
        if len(drafts) > 1 and (alone := recognise.recognised({"a": draft})):
            yield alone[1].a, alone[2]["a"]
        own = _own_scale(draft)
        for scale in dict.fromkeys([_meant_scale(draft), own]):
            yield from ((f, scale) for f in recognise.short_fractions(draft, scale))
        if len(drafts) > 1 and own == recognise.usual_scale(own):
            yield draft.filter() / own, own

    for chosen in product(*map(options, drafts.values())):
        masks, scales = (dict(zip(drafts, x, strict=True)) for x in zip(*chosen, strict=True))
        yield Reading(masks, scales, "decimals are read as the simplest numbers that fit")


def _distance(drafts: Drafts, bank: Bank, scales: Mapping[str, Scalar], digits: int = 1) -> str:
    """How far the taps are from a bank's, if that is more than `digits` units of the last place."""
    exact = [(scales[r], x) for r in drafts for tap in bank.filters[r] for x in tap.entries()]
    pairs = zip((x for draft in drafts.values() for x in draft.entries), exact, strict=True)
    misses = [(abs(near(x.value) - near(s) * near(y)), x.error) for x, (s, y) in pairs]
    slack = min(Fraction(1, 10**15), *map(recognise.tolerance, drafts.values()))
    off = max((miss for miss, error in misses if miss > digits * error + slack), default=None)
    return Surd(off).decimal(2) if off else ""


def _near_miss(drafts: Drafts, within: Fraction) -> str:
    """A clause on the catalogue bank that the decimals come close to, if there is one."""
    blurred = {r: tuple(replace(x, error=within) for x in d.entries) for r, d in drafts.items()}
    found = recognise.recognised({r: replace(x, entries=blurred[r]) for r, x in drafts.items()})
    if not found or not (off := _distance(drafts, *found[1:])):
        return ""
    advice = "if that bank is meant, give its name"
    return f"; the taps are within {off} of {found[0]}, further than their digits allow: {advice}"


def _readings(drafts: Drafts) -> Iterator[Reading]:
    """What decimals may mean, the likeliest first."""
    if found := recognise.recognised(drafts):
        words, bank, scales = found
        off, what = _distance(drafts, bank, scales), "the mask of " * (len(drafts) < 2) + words
        what += f", though their last digits are off by {off}" * bool(off)
        kind = "exact" if bank.a.exact else "true"
        remark = f"the decimals are recognised as {what}, and its {kind} taps are used"
        masks = {role: bank.filters[role] for role in drafts}
        if max(map(recognise.relative_error, drafts.values())) > 10 * CLOSE:
            rough = _distance(drafts, bank, scales, digits=0)
            remark += f": what follows holds for those, which differ by up to {rough}" * bool(rough)
        yield Reading(masks, scales, remark, words if words == bank.name else "")
    literal = _scaled(drafts, _own_scale, "decimals are read as exact fractions")
    if all(scale == recognise.usual_scale(scale) for scale in literal.scales.values()):
        yield literal  # At any other scale, rounded taps meet a sum rule by chance too often.
    hint = "" if len(drafts) > 1 else _near_miss(drafts, CLOSE)
    yield from (replace(x, remark=x.remark + hint) for x in _in_fractions(drafts))
    if len(drafts) > 1:
        yield replace(literal, remark=literal.remark + recognise.stray_tap(drafts))


def _best(drafts: Drafts) -> Reading:
    is_exact = all(x.is_exact for x in drafts.values())
    if not is_exact and all(map(recognise.is_meyer, drafts.values())):
        raise MathError(f"the decimals are recognised as dmey, and {DMEY}")
    for reading in [_scaled(drafts, _own_scale)] if is_exact else _readings(drafts):
        if not error(reading.masks) and not any(map(mask_defect, reading.masks.values())):
            return reading
    reading = _scaled(drafts, _meant_scale)
    if is_exact:
        return reading
    what, size = "filter identity" if len(drafts) > 1 else "first sum rule", error(reading.masks)
    off, hint = f"the {what} is off by {Surd(size).decimal(2)}", _near_miss(drafts, 100 * CLOSE)
    if size <= 4 * max(map(recognise.relative_error, drafts.values())) + CLOSE:
        raise MathError(
            f"the decimals are only approximate: {off}, and they match neither short fractions "
            "nor a bank of the catalogue; give exact taps, such as 1/3 or (1 + sqrt(3))/8" + hint
        )
    remark = f"the decimals are approximate or wrong: {off}"
    if (stray := recognise.stray_tap(drafts)) and len(drafts) == 1:
        raise MathError(remark + stray)
    return replace(next(_in_fractions(drafts), reading), remark=remark + (stray or hint))


def scale_text(scale: Scalar) -> str:
    is_usual = abs(near(scale) - near(usual := recognise.usual_scale(scale))) < CLOSE**10
    text = notation.text(in_least_field([usual if is_usual else scale])[0])
    return text if len(text) < 30 and "theta" not in text else Surd(scale).decimal(10)


def read_masks(drafts: Drafts) -> Reading:
    """The exact masks, placed. With no start, a is centred if symmetric, and else starts at 0."""
    if (reading := _best(drafts)).remark:
        note(reading.remark)
    a, dual, start = reading.masks["a"], reading.masks.get("dual_a"), drafts["a"].start
    sizes = [[x * x for x in tap.entries()] for tap in a]
    usual = a.start if reading.name else -((len(sizes) - 1) // 2) * (sizes == sizes[::-1])
    masks = {"a": Filter(a.taps, usual if start is None else start)}
    if dual is not None:
        (off, shift), stated = alignment(dual, masks["a"]), drafts["dual_a"].start
        centred = masks["a"].start + (len(a.taps) - len(dual.taps)) // 2
        place = centred if off >= Fraction(1, 2) else dual.start + shift
        masks["dual_a"] = Filter(dual.taps, place if stated is None else stated)
        if start is None and stated is not None:
            masks["a"] = masks["a"].shifted(stated - place)
    return replace(reading, masks=masks)
