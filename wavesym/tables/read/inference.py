"""From drafts to a bank, under the convention that their labels name.

What the drafts leave open is supplied, and the user is told. What they state is never changed: a
faulty bank is returned as it stands, for its certificate to fail.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from wavesym.design.completion import complete
from wavesym.errors import InputError
from wavesym.exact import RATIONALS, Balls, Scalar, in_least_field
from wavesym.filters import Bank, Filter
from wavesym.filters.faults import pairing
from wavesym.tables.read import masks, recognise
from wavesym.tables.read.labels import is_convolved, is_ours
from wavesym.tables.read.raw_filter import Draft, Drafts
from wavesym.tables.store.enclosure import defined
from wavesym.text.entries import near, note
from wavesym.verify import certify


def _with(bank: Bank, **filters: Filter) -> Bank:
    """The bank with these filters too, and all written in the least field that holds them.

    Balls have no field, and get back their definitions.
    """
    whole, r = bank.filters | filters, range(bank.multiplicity)
    if any(isinstance(f.domain, Balls) for f in whole.values()):
        return defined(replace(bank, **whole), None)  # type: ignore[arg-type]
    values = iter(in_least_field([x for f in whole.values() for t in f for x in t.entries()]))
    for role, f in whole.items():
        whole[role] = Filter([[[next(values) for _ in r] for _ in r] for _ in f], f.start)
    return replace(bank, **whole)  # type: ignore[arg-type]


def _fits(bank: Bank) -> bool:
    """Whether the filters so far are, or can be made, a whole bank."""
    if bank.orthogonal_derivative is not None:
        return certify(bank).holds
    square = bank.b and not bank.dual_a and Filter.stacked([bank.a, bank.b]).polyphase()
    return (not square or len(square.adjugate()[1].taps) == 1) and not bank.identity_defect()


def _values(bank: Bank, role: str, draft: Draft, scale: Scalar) -> Iterator[tuple[Filter, Scalar]]:
    """The exact taps that the draft of a wavelet filter may mean, each with its scale."""
    if not draft.is_exact:
        pair = Bank(bank.a, dual_a=bank.dual_a or bank.a)
        own = complete(pair).require(role) if _fits(pair) else None
        for f in (own, own.reflected()) if own else ():
            if (factor := recognise.factor(draft, f)) is not None:
                ratios = (factor / scale, factor, Fraction(1 if factor / scale > 0 else -1))
                kept = next(x for x in ratios if near(x).denominator < 10**5)
                yield f * kept, factor / kept
        yield from ((short, scale) for short in recognise.short_fractions(draft, scale))
    f = draft.filter()
    divisor = Fraction(1) if f.domain == RATIONALS and near(scale) != scale else scale
    yield f / divisor, divisor


def _gain(drafts: Drafts, scales: Mapping[str, Scalar]) -> Fraction:
    """The gain of the wavelet filters over that of the masks, as far as the drafts state it."""
    gain = near(scales["b"] * scales["dual_b"] / scales["a"] / scales.get("dual_a", scales["a"]))
    loose = [x for role, x in drafts.items() if scales[role] != recognise.usual_scale(scales[role])]
    errors = [max(recognise.relative_error(x), 2 * recognise.TOLERANCE) for x in loose]
    slack = 2 * sum(e for e, x in zip(errors, loose, strict=True) if e < 1e-4 and not x.is_exact)
    unscaled = any(abs(near(scales.get(role, scales["a"]))) > 2 for role in ("a", "dual_a"))
    is_open = len(drafts) < 4 or (unscaled and not is_convolved(drafts["b"].label))
    if is_open or abs(abs(gain) - 1) <= slack + Fraction(1, 10**50):
        return Fraction(1 if gain > 0 else -1)
    return gain.limit_denominator(10**50)


def _wavelet(bank: Bank, role: str, drafts: Drafts, scales: dict[str, Scalar]) -> Filter:
    """b or dual_b as it is stated, or else where it fits. `scales` gains its scale."""
    draft, side = drafts[role], role.replace("b", "a")
    start, other = draft.start, bank.a if role == "dual_b" else bank.dual_a or bank.a
    if side in drafts and is_convolved(draft.label) and is_convolved(drafts[side].label):
        start = bank.filters[side].start + draft.offset - drafts[side].offset  # By the padding.
    usual = 1 - (other.start + other.end + len(draft.entries) // draft.r**2 - 1) // 2
    options = []
    for f, scale in _values(bank, role, draft, scales.get(side, scales["a"])):
        shift, gain = (bank.b and pairing(f, bank.b)) or (usual - f.start, Fraction(1))
        starts = [f.start + shift, f.start + shift - 1] if start is None else [start]
        options += [(Filter(f.taps, k) / gain, scale * gain) for k in starts]
    f, scales[role] = next((x for x in options if _fits(_with(bank, **{role: x[0]}))), options[0])
    if not draft.is_exact and _fits(_with(bank, **{role: f})):
        note(f"the decimals of {draft.label} are read as the exact filter that rounds to them")
    elif not draft.is_exact and scales[role] == 1 and not (bank.b and pairing(f, bank.b)):
        scales[role] = near(scales.get(side, scales["a"])).limit_denominator(10**9)
        f /= scales[role]  # It fits at no scale, so its residual is told at that of its mask.
    excess = _gain(drafts, scales) if bank.b and pairing(f, bank.b) else Fraction(1)
    scales[role] /= excess
    return f * excess


def _oriented(drafts: Drafts) -> dict[str, Draft]:
    """Analysis filters that are convolved are reversed. If no label tells, the better fit does."""
    duals = {role: x.reversed() for role, x in drafts.items() if role.startswith("dual_")}
    turned = {role: x for role, x in duals.items() if is_convolved(x.label)}
    is_open = all(not is_ours(drafts[r].label) and drafts[r].start is None for r in duals)
    if is_open and not turned and {"a", "dual_a"} <= set(drafts):
        is_better = masks.misfit({**drafts, **duals}) + masks.CLOSE < masks.misfit(drafts)
        turned = duals if is_better else {}
    if labels := [x.label for x in turned.values() if x.entries != x.entries[::-1]]:
        note(f"the taps of {' and '.join(labels)} are reversed, from the order of a convolution")
    # Beside such lists, an index that is never negative only counts the rows.
    counted = {r: x for r, x in drafts.items() if is_convolved(x.label) and (x.start or 0) >= 0}
    return {**drafts, **{r: replace(x, start=None) for r, x in counted.items()}, **turned}


def _standard(bank: Bank, drafts: Drafts, scales: Mapping[str, Scalar]) -> Bank:
    """A sound bank in convolved lists, with our sign and shift of the wavelets."""
    if len(drafts) == 4:
        a, dual, gain = drafts["a"], drafts["dual_a"], near(scales["a"] * scales["dual_a"]) / 2
        late = bank.require("dual_a").start - bank.a.start + a.offset - dual.offset + 1 - a.length
        if late or abs(gain - 1) > masks.CLOSE:
            note(f"in PyWavelets or MATLAB, these lists have gain {float(gain):.6g}, delay {late}")
    note("the wavelet filters fit as given, and take the form b(k) = (-1)^(1-k) dual_a(1-k)")
    return complete(replace(bank, b=None, dual_b=None))


def infer(given: Drafts, m: int | None, name: str) -> Bank:
    """The bank that the drafts state, where m is its `orthogonal_derivative`."""
    drafts = _oriented({role: recognise.with_small_taps(x) for role, x in given.items()})
    low = [drafts[role] for role in ("a", "dual_a") if role in drafts]
    reading = masks.read_masks(dict(zip(("a", "dual_a"), low, strict=False))) if low else None
    is_orthogonal = reading and not any(masks.alignment(reading.masks["a"], reading.masks["a"]))
    is_orthogonal = is_orthogonal and len({len(x.entries) for x in drafts.values()}) == 1
    if not reading or not ("a" in drafts or is_orthogonal):
        raise InputError("the mask a, which is the low-pass filter of synthesis, is missing")
    found, scales = dict(reading.masks), dict(reading.scales)
    high = {role: is_convolved(drafts[role].label) for role in ("b", "dual_b") if role in drafts}
    if is_orthogonal and len(low) == 1 and m is None and all(high.values()):
        found["dual_a"], scales["dual_a"] = found["a"], scales["a"]
        note("a is orthogonal, so it is taken as its own dual")
    if len(drafts) == 4 and scales["a"] * scales["dual_a"] < 0:  # A scale is open, a sign is not.
        found["dual_a"], scales["dual_a"] = found["dual_a"] * -1, -scales["dual_a"]
    labels = tuple((role, x.label, is_convolved(x.label)) for role, x in drafts.items())
    bank = _with(Bank(found["a"], orthogonal_derivative=m, name=name, labels=labels), **found)
    for role in high:
        bank = _with(bank, **{role: _wavelet(bank, role, drafts, scales)})
    if scaled := [f"{r} by {masks.scale_text(scales[r])}" for r in drafts if scales[r] != 1]:
        note(f"divided {', '.join(scaled)}, since a mask sums to 1 here")
    if bank.dual_a and not bank.identity_defect():
        bank = replace(bank, name=name or reading.name, labels=())
        if high and all(high.values()) and bank.multiplicity == 1:
            bank = _standard(bank, drafts, scales)
    if placed := [f"{r} from {bank.filters[r].start}" for r in drafts if drafts[r].start is None]:
        note(f"no start index was given: took {', '.join(placed)}")
    return bank
