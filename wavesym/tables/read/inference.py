"""From drafts to a bank. Each assumption is told to the user, and no wrong tap is mended."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from wavesym.design.completion import complete
from wavesym.errors import InputError, MathError
from wavesym.exact import Scalar, in_least_field
from wavesym.filters import Bank, Filter
from wavesym.tables.read import recognise
from wavesym.tables.read.labels import Given, is_convolution
from wavesym.tables.read.masks import alignment, read_masks, scale_text
from wavesym.tables.read.raw_filter import Draft
from wavesym.text.entries import near, note
from wavesym.verify import certify

_SHORT = 10**5


def _with(bank: Bank, filters: Mapping[str, Filter]) -> Bank:
    """The bank with these filters too, and all written in the least field that holds them."""
    whole = bank.filters | dict(filters)
    values = iter(in_least_field([x for f in whole.values() for t in f for x in t.entries()]))
    r = range(bank.multiplicity)
    least = {
        role: Filter([[[next(values) for _ in r] for _ in r] for _ in f], f.start)
        for role, f in whole.items()
    }
    return replace(
        bank, a=least["a"], b=least.get("b"), dual_a=least.get("dual_a"), dual_b=least.get("dual_b")
    )


def _is_pair(bank: Bank) -> bool:
    return bank.dual_a is not None and not Bank(bank.a, dual_a=bank.dual_a).identity_defect()


def _fits(bank: Bank) -> bool:
    """Whether the filters so far are, or can be made, a whole bank."""
    if bank.orthogonal_derivative is not None:
        return certify(bank).holds
    if bank.dual_a is None and bank.b is not None:
        determinant = Filter.stacked([bank.a, bank.b]).polyphase().adjugate()[1]
        if determinant.is_zero() or len(determinant.taps) > 1:
            return False
    return not bank.identity_defect()


def _values(bank: Bank, role: str, draft: Draft, scale: Scalar) -> Iterator[tuple[Filter, Scalar]]:
    """The exact taps that the draft of a wavelet filter may mean, each with its scale."""
    if not draft.is_exact and _is_pair(bank):
        own = complete(Bank(bank.a, dual_a=bank.dual_a)).require(role)
        if (factor := recognise.factor(draft, own)) is not None:
            ratios = (factor / scale, factor, Fraction(1 if factor / scale > 0 else -1))
            kept = next(x for x in ratios if near(x).denominator < _SHORT)
            yield Filter(own.taps, draft.start or 0) * kept, factor / kept
    if not draft.is_exact:
        yield from ((short, scale) for short in recognise.short_fractions(draft, scale))
    f = draft.filter()
    divisor = Fraction(1) if f.row().field.degree == 1 and near(scale) != scale else scale
    yield f / divisor, divisor


def _places(bank: Bank, role: str, f: Filter) -> list[Filter]:
    """Where a wavelet filter may start. Only the parity matters, unless it must match b."""
    if role == "dual_b" and bank.b is not None:
        centre = (bank.b.start + bank.b.end - len(f.taps) + 1) // 2
        starts = range(bank.b.start - len(f.taps) + 1, bank.b.end + 1)
        return [Filter(f.taps, k) for k in sorted(starts, key=lambda k: abs(k - centre))]
    mask = bank.a if role == "dual_b" else bank.dual_a or bank.a
    first = 1 - (mask.start + mask.end + len(f.taps) - 1) // 2
    return [Filter(f.taps, k) for k in (first, first - 1)]


def _wavelet_filter(bank: Bank, role: str, draft: Draft, scale: Scalar) -> tuple[Filter, Scalar]:
    """b or dual_b, with its scale. That of dual_b follows from b, if b is there."""
    tried = []
    for values, divisor in _values(bank, role, draft, scale):
        for f in [values] if draft.start is not None else _places(bank, role, values):
            tried.append((f, divisor))
            excess = 2 * (f @ bank.b.adjoint())[0][0, 0] if bank.b else Fraction(1)
            if excess != 0 and _fits(_with(bank, {role: f / excess})):
                return f / excess, divisor * excess
    if not draft.is_exact and _is_pair(bank):
        raise _misfit(draft, complete(Bank(bank.a, dual_a=bank.dual_a)).require(role))
    return tried[0]


def _misfit(draft: Draft, own: Filter) -> MathError:
    return MathError(
        f"the masks are biorthogonal, but {draft.label} is approximate or wrong: it is no exact "
        f"wavelet filter of theirs, as {own!r} is; leave it out, and it is computed"
    )


def _standard(bank: Bank, drafts: Mapping[str, Draft]) -> Bank:
    """The completed bank, if the wavelet filters of PyWavelets or MATLAB are its own."""
    whole = complete(bank)
    for role, draft in drafts.items():
        own = whole.require(role)
        if all(recognise.factor(x, own) is None for x in (draft, draft.reversed())):
            raise _misfit(draft, own)
    labels = " and ".join(draft.label for draft in drafts.values())
    note(f"{labels} fit the masks, and take the sign and shift of b(k) = (-1)^(1-k) dual_a(1-k)")
    return whole


def _is_orthogonal(a: Filter) -> bool:
    return not any(alignment(a, a))


def infer(given: Given) -> Bank:
    """The bank that the drafts mean."""
    drafts = dict(given.drafts)
    if "a" not in drafts:
        lone = drafts.pop("dual_a", None)
        if lone is not None:
            drafts["a"] = lone.reversed() if is_convolution(lone.label) else lone
        if lone is None or not _is_orthogonal(read_masks({"a": drafts["a"]}).masks["a"]):
            raise InputError("the mask a, which is the low-pass filter of synthesis, is missing")
    reading = read_masks({role: drafts[role] for role in ("a", "dual_a") if role in drafts})
    masks, scales, m = dict(reading.masks), dict(reading.scales), given.orthogonal_derivative
    high: dict[str, Draft] = {role: drafts[role] for role in ("b", "dual_b") if role in drafts}
    foreign = all(is_convolution(x.label) and x.start is None for x in high.values())
    if "dual_a" not in masks and m is None and foreign and _is_orthogonal(masks["a"]):
        masks["dual_a"] = masks["a"]
        note("a is orthogonal, so it is taken as its own dual")
    name = given.name or (reading.name if len(masks) > 1 else "")
    bank = _with(Bank(masks["a"], orthogonal_derivative=m, name=name), masks)
    if high and foreign and bank.multiplicity == 1 and _is_pair(bank):
        bank = _standard(bank, high)
    else:
        for role, draft in high.items():
            scale = scales.get(role.replace("b", "a"), scales["a"])
            f, scales[role] = _wavelet_filter(bank, role, draft, scale)
            bank = _with(bank, {role: f})
    if scaled := [f"{role} by {scale_text(s)}" for role, s in scales.items() if s != 1]:
        note(f"divided {', '.join(scaled)}, since a mask sums to 1 here")
    if placed := [f"{r} from {bank.filters[r].start}" for r in scales if drafts[r].start is None]:
        note(f"no start index was given: took {', '.join(placed)}")
    return bank
