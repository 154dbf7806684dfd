"""From drafts to exact masks: their scale, their order, their start, and what decimals mean.

A reading is taken only if it holds exactly. Masks that are plainly wrong are handed on as they
are, for the certificate to name the fault.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from wavesym.errors import MathError
from wavesym.exact import Matrix, Scalar, characteristic_polynomial, in_least_field, notation, sqrt
from wavesym.filters import Filter, mask_defect
from wavesym.tables.read import recognise
from wavesym.tables.read.labels import is_convolution
from wavesym.tables.read.raw_filter import Draft
from wavesym.text.entries import near, note
from wavesym.text.surds import Surd

_CLOSE = Fraction(1, 10**5)
"""An error below this comes from rounding, in single precision say, and not from a wrong tap."""


@dataclass(frozen=True)
class Reading:
    """Masks that sum to 1, each `scales` times smaller than its draft, and any catalogue name."""

    drafts: Mapping[str, Draft]
    masks: Mapping[str, Filter]
    scales: Mapping[str, Scalar]
    remark: str = ""
    name: str = ""


def alignment(dual: Filter, primal: Filter) -> tuple[Fraction, int]:
    """The least error of the filter identity, and the shift of `dual` that gives it."""
    products = dual @ primal.adjoint() * 2
    sizes = {k: max(abs(near(x)) for x in tap.entries()) for k, tap in products.items()}

    def error(centre: int) -> Fraction:
        off = products[centre] - Matrix.identity(primal.multiplicity)
        others = [size for k, size in sizes.items() if k != centre and (k - centre) % 2 == 0]
        return max([abs(near(x)) for x in off.entries()] + others)

    least, _, shift = min((error(k), abs(k), -k) for k in sizes)
    return least, shift


def _halves(f: Filter) -> list[Scalar]:
    """Twice the sum of the even taps and of the odd ones: each is a scalar mask's scale."""
    return [2 * f.phase(parity).moment(0)[0, 0] for parity in (0, 1)]


def _error(masks: Mapping[str, Filter]) -> Fraction:
    """How far the filter identity is from holding, or for one mask the first sum rule."""
    a = masks["a"]
    if "dual_a" in masks:
        return alignment(masks["dual_a"], a)[0]
    if a.multiplicity == 1:
        return max(abs(near(half - 1)) for half in _halves(a))
    return abs(near(sum(characteristic_polynomial(a.moment(0)).coefficients, Fraction(0))))


def _holds(masks: Mapping[str, Filter]) -> bool:
    return not _error(masks) and not any(map(mask_defect, masks.values()))


def _usual_scales() -> list[Scalar]:
    return [Fraction(1), Fraction(2), sqrt(2), Fraction(1, 2), 1 / sqrt(2)]


def _own_scale(f: Filter) -> Scalar:
    """The sum of a scalar mask, and the leading eigenvalue of that of a matrix mask."""
    total = f.moment(0)
    if f.multiplicity == 1:
        return total[0, 0] if total[0, 0] != 0 else Fraction(1)
    candidates = _usual_scales() + total.diagonal()
    if total.field.degree == 1:
        roots = characteristic_polynomial(total).real_roots()
        candidates += [x for x in roots if isinstance(x, Fraction)]
    return next((s for s in candidates if s != 0 and not mask_defect(f / s)), Fraction(1))


def _meant_scale(draft: Draft) -> Scalar:
    """The scale of a mask that is rounded or has a wrong tap, which leaves one half intact."""
    f = draft.filter()
    if draft.r > 1:
        errors = [(_error({"a": f / s}), s) for s in sorted(_usual_scales(), reverse=True)]
        slack = 8 * recognise.relative_error(draft) + _CLOSE * (not draft.is_exact)
        return next((s for error, s in errors if error <= slack), _own_scale(f))
    halves, slack = _halves(f), 2 * sum((x.error for x in draft.entries), Fraction(0))
    misses = [(abs(near(half - (s := recognise.usual_scale(half)))), s) for half in halves]
    miss, usual = min(misses, key=lambda pair: (pair[0], abs(near(pair[1]) - 1)))
    if miss <= slack + (recognise.TOLERANCE if draft.is_exact else _CLOSE):
        return usual
    total = _own_scale(f)
    if abs(near(halves[0] - halves[1])) <= slack + _CLOSE * abs(near(total)):
        return total
    return Fraction(1) if draft.is_exact else recognise.usual_scale(total)


def _scaled(drafts: Mapping[str, Draft], scales: Mapping[str, Scalar]) -> Reading:
    return Reading(drafts, {role: x.filter() / scales[role] for role, x in drafts.items()}, scales)


def _literal(drafts: Mapping[str, Draft]) -> Iterator[Reading]:
    found = _scaled(drafts, {role: _own_scale(x.filter()) for role, x in drafts.items()})
    is_exact = all(x.is_exact for x in drafts.values())
    yield found if is_exact else replace(found, remark="decimals are read as exact fractions")


def _literal_at_usual_scale(drafts: Mapping[str, Draft]) -> Iterator[Reading]:
    """At any other scale, rounded taps meet a sum rule by chance too often."""
    for found in _literal(drafts):
        if all(scale == recognise.usual_scale(scale) for scale in found.scales.values()):
            yield found


def _from_catalogue(drafts: Mapping[str, Draft]) -> Iterator[Reading]:
    if found := recognise.recognised(drafts):
        words, bank, scales = found
        what = words if len(drafts) > 1 else f"the mask of {words}"
        remark = f"the decimals are recognised as {what}, and its exact taps are used"
        masks = {role: bank.filters[role] for role in drafts}
        yield Reading(drafts, masks, scales, remark, words if words == bank.name else "")


def _in_fractions(drafts: Mapping[str, Draft]) -> Iterator[Reading]:
    """Of two masks, one may have short decimals that are exact as they stand."""

    def options(draft: Draft) -> Iterator[tuple[Filter, Scalar]]:
        own = _own_scale(draft.filter())
        for scale in dict.fromkeys([_meant_scale(draft), own]):
            yield from ((f, scale) for f in recognise.short_fractions(draft, scale))
        if len(drafts) > 1 and own == recognise.usual_scale(own):
            yield draft.filter() / own, own

    for chosen in product(*map(options, drafts.values())):
        masks, scales = (dict(zip(drafts, x, strict=True)) for x in zip(*chosen, strict=True))
        remark = "decimals are read as the simplest fractions that round to them"
        yield Reading(drafts, masks, scales, remark)


def _near_miss(orders: list[dict[str, Draft]], within: Fraction) -> str:
    """A clause on the catalogue bank that the decimals come close to, if there is one."""
    found = min(filter(None, map(recognise.nearest, orders)), default=None)
    if found is None or not 0 < found[0] < within:
        return ""
    return (
        f"; the taps are within {Surd(found[0]).decimal(2)} of {found[1]}, which is further than "
        "their digits allow: if that bank is meant, give its name"
    )


def _orders(drafts: Mapping[str, Draft]) -> list[dict[str, Draft]]:
    """The masks as they were given and, if dual_a has no start, with its taps reversed."""
    dual = drafts.get("dual_a")
    if dual is None or dual.start is not None:
        return [dict(drafts)]
    both = [dict(drafts), {**drafts, "dual_a": dual.reversed()}]
    return both[::-1] if is_convolution(dual.label) else both


def _best(drafts: Mapping[str, Draft]) -> Reading:
    orders, is_exact = _orders(drafts), all(x.is_exact for x in drafts.values())
    if is_exact:
        routes = [_literal]
    elif len(drafts) == 1:
        routes = [_from_catalogue, _literal_at_usual_scale, _in_fractions]
    else:
        routes = [_from_catalogue, _literal_at_usual_scale, _in_fractions, _literal]
    for route, order in product(routes, orders):
        for reading in route(order):
            if not _holds(reading.masks):
                continue
            if route is _in_fractions and len(drafts) == 1:  # A sum rule may hold by chance.
                return replace(reading, remark=reading.remark + _near_miss(orders, _CLOSE))
            return reading
    scales = {role: _meant_scale(x) for role, x in drafts.items()}
    if is_exact:
        return _scaled(orders[0], scales)
    error = min(_error(_scaled(order, scales).masks) for order in orders)
    what = "the filter identity" if len(drafts) > 1 else "the first sum rule"
    off = f"{what} is off by {Surd(error).decimal(2)}"
    hint = _near_miss(orders, 100 * _CLOSE)
    if error <= 4 * max(map(recognise.relative_error, drafts.values())) + _CLOSE:
        raise MathError(
            f"the decimals are only approximate: {off}, and they match neither short fractions "
            "nor a bank of the catalogue; give exact taps, such as 1/3 or (1 + sqrt(3))/8" + hint
        )
    reading = next(_in_fractions(orders[0]), _scaled(orders[0], scales))
    return replace(reading, remark=f"the decimals are approximate or wrong: {off}{hint}")


def _first_index(a: Filter) -> int:
    """A symmetric mask is centred at 0 or 1/2, and any other starts at 0."""
    sizes = [[x * x for x in tap.entries()] for tap in a]
    return -((len(sizes) - 1) // 2) if sizes == sizes[::-1] else 0


def _positioned(reading: Reading) -> dict[str, Filter]:
    a, dual = reading.masks["a"], reading.masks.get("dual_a")
    start, dual_start = (x.start if (x := reading.drafts.get(r)) else None for r in ("a", "dual_a"))
    lead = 0
    if dual is not None:
        error, shift = alignment(dual, a)
        centred = (len(a.taps) - len(dual.taps)) // 2
        lead = centred if error >= Fraction(1, 2) else dual.start + shift - a.start
    if start is None and dual_start is not None:
        start = dual_start - lead
    elif start is None:
        start = a.start if reading.name else _first_index(a)
    masks = {"a": Filter(a.taps, start)}
    if dual is not None:
        masks["dual_a"] = Filter(dual.taps, start + lead if dual_start is None else dual_start)
    return masks


def scale_text(scale: Scalar) -> str:
    (least,) = in_least_field([scale])
    text = notation.text(least)
    return text if len(text) < 30 and "theta" not in text else Surd(least).decimal(10)


def read_masks(drafts: Mapping[str, Draft]) -> Reading:
    """The exact masks in their places, from the drafts of a and perhaps dual_a."""
    reading = _best(drafts)
    if reading.remark:
        note(reading.remark)
    for role, draft in drafts.items():
        if reading.drafts[role].entries != draft.entries:
            note(f"the taps of {draft.label} are reversed, from the order of a convolution")
    return replace(reading, masks=_positioned(reading))
