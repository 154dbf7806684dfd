"""From drafts to a bank, under the convention that their labels name.

What the drafts leave open is supplied, and the user is told. What they state is never changed: a
faulty bank is returned as it stands, for its certificate to fail, with a note on what would work.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from wavesym.design.completion import complete
from wavesym.errors import InputError
from wavesym.exact import Scalar, in_least_field
from wavesym.filters import Bank, Filter
from wavesym.tables.read import masks, recognise
from wavesym.tables.read.labels import convention
from wavesym.tables.read.raw_filter import Draft
from wavesym.text.entries import near, note
from wavesym.verify import certify

_SHORT = 10**5
_EXPORT = "wavesym export --format pywt, on the two low-pass filters, gives four lists that work"


def _with(bank: Bank, **filters: Filter) -> Bank:
    """The bank with these filters too, and all written in the least field that holds them."""
    whole = bank.filters | filters
    values = iter(in_least_field([x for f in whole.values() for t in f for x in t.entries()]))
    r = range(bank.multiplicity)
    for role, f in whole.items():
        whole[role] = Filter([[[next(values) for _ in r] for _ in r] for _ in f], f.start)
    return replace(bank, **whole)  # type: ignore[arg-type]


def _fits(bank: Bank) -> bool:
    """Whether the filters so far are, or can be made, a whole bank."""
    if bank.orthogonal_derivative is not None:
        return certify(bank).holds
    if bank.dual_a is None and bank.b is not None:
        determinant = Filter.stacked([bank.a, bank.b]).polyphase().adjugate()[1]
        if determinant.is_zero() or len(determinant.taps) > 1:
            return False
    return not bank.identity_defect()


def _values(draft: Draft, own: Filter | None, scale: Scalar) -> Iterator[tuple[Filter, Scalar]]:
    """The exact taps that the draft of a wavelet filter may mean, each with its scale."""
    for f in (own, own.reflected()) if own and not draft.is_exact else ():
        if (factor := recognise.factor(draft, f)) is not None:
            ratios = (factor / scale, factor, Fraction(1 if factor / scale > 0 else -1))
            kept = next(x for x in ratios if near(x).denominator < _SHORT)
            yield f * kept, factor / kept
    if not draft.is_exact:
        yield from ((short, scale) for short in recognise.short_fractions(draft, scale))
    f = draft.filter()
    divisor = Fraction(1) if f.row().field.degree == 1 and near(scale) != scale else scale
    yield f / divisor, divisor


def _fitted(bank: Bank, role: str, f: Filter, step: int = 1) -> tuple[Filter, Scalar] | None:
    """f at the nearest place where it fits, over its gain with b if it is dual_b; and that gain."""
    places: list[tuple[int, Scalar]] = [(0, Fraction(1)), (step, Fraction(1))]
    if role == "dual_b" and bank.b:
        phases = [(f @ bank.b.adjoint()).phase(parity) for parity in (0, 1)]
        places = [(-2 * p.start - parity, 2 * p.taps[0][0, 0]) for parity, p in enumerate(phases)]
    tried = ((f.shifted(shift) / gain, gain) for shift, gain in places if gain != 0)
    return next((x for x in tried if _fits(_with(bank, **{role: x[0]}))), None)


def _stated_start(bank: Bank, role: str, drafts: Mapping[str, Draft]) -> int | None:
    """Lists that are convolved state where a wavelet filter lies by where its mask does."""
    draft, mask = drafts[role], drafts.get(side := role.replace("b", "a"))
    if (
        mask
        and side in bank.filters
        and {convention(x.label) for x in (draft, mask)} == {"convolution"}
    ):
        return bank.filters[side].start + draft.offset - mask.offset
    return draft.start


def _gain(drafts: Mapping[str, Draft], scales: Mapping[str, Scalar]) -> Fraction:
    """The gain of the wavelet filters over that of the masks."""
    exact = scales["b"] * scales["dual_b"] / scales["a"] / scales.get("dual_a", scales["a"])
    errors = [e for x in drafts.values() if (e := recognise.relative_error(x)) < Fraction(1, 1000)]
    slack = 4 * sum(errors) + 10 * recognise.TOLERANCE * any(errors)
    in_integers = any(all(x.whole is not None for x in d.entries) for d in drafts.values())
    is_open = len(drafts) < 4 or (in_integers and convention(drafts["b"].label) != "convolution")
    if is_open or abs(abs(near(exact)) - 1) <= slack:
        return Fraction(1 if exact > 0 else -1)
    return near(exact) if near(exact) == exact else near(exact).limit_denominator(10**30)


def _with_wavelets(
    bank: Bank, drafts: Mapping[str, Draft], scales: dict[str, Scalar], step: int
) -> tuple[Bank, list[str]]:
    """The bank with b and dual_b as they are stated, and their faults. `scales` gains theirs."""
    is_pair = bank.dual_a is not None and not bank.identity_defect()
    stated, faults, high = bank, [], [role for role in ("b", "dual_b") if role in drafts]
    own = complete(Bank(bank.a, dual_a=bank.dual_a)).filters if is_pair and high else {}
    for role in high:
        draft, start = drafts[role], _stated_start(stated, role, drafts)
        mask = bank.a if role == "dual_b" else bank.dual_a or bank.a
        place = 1 - (mask.start + mask.end + len(draft.entries) // draft.r**2 - 1) // 2
        values = _values(draft, own.get(role), scales.get(role.replace("b", "a"), scales["a"]))
        options = [(Filter(f.taps, place if start is None else start), s) for f, s in values]
        f, scales[role] = options[0]
        fits = ((*fit, s) for g, s in options if (fit := _fitted(bank, role, g, step)))
        if found := next(fits, None):
            right, gain, scale = found
            scales[role], others = scale * gain, "b" if bank.b else "a"
            excess = _gain(drafts, scales) if bank.b else Fraction(1)
            f, bank = (
                Filter(right.taps, right.start if start is None else start),
                _with(bank, **{role: right}),
            )
            faults += [_misplaced(draft, right.start - f.start, drafts[others])] * (f != right)
            if excess != 1:
                what = "the wrong sign" if excess == -1 else f"{float(excess):.6g} times its gain"
                faults.append(
                    f"{drafts['b'].label} or {draft.label} has {what}: "
                    f"divide one of them by {float(excess):.6g}"
                )
                f, scales[role] = f * excess, scales[role] / excess
        elif is_pair and _fitted(bank, role, f.reflected()):
            faults.append(f"the taps of {draft.label} run backwards: reverse them")
        elif is_pair:
            faults.append(
                f"{draft.label} is approximate or wrong: leave it out, and it is computed"
            )
        stated = _with(stated, **{role: f})
    return stated, faults


def _misplaced(draft: Draft, shift: int, other: Draft) -> str:
    what = "padding" if convention(draft.label) == "convolution" else "start"
    side = "right" if (shift > 0) != draft.is_reversed else "left"
    move = f"move its taps {abs(shift)} to the {side} to fit {other.label}"
    return f"the {what} of {draft.label} is off: {move}"


def _mask_faults(bank: Bank, drafts: Mapping[str, Draft]) -> list[str]:
    if bank.dual_a is None or not bank.identity_defect():
        return []
    (error, shift), dual = masks.alignment(bank.dual_a, bank.a), drafts["dual_a"]
    if not error:
        return [_misplaced(dual, shift, drafts["a"])]
    if masks.alignment(bank.dual_a.reflected(), bank.a)[0] < error / 100:
        return [f"the taps of {dual.label} run backwards: reverse them"]
    wrong = [r for r, f in bank.filters.items() if masks.error({"a": f}) > error / 100]
    labels = " or ".join(drafts[role].label for role in wrong or bank.filters)
    return [f"a tap of {labels} is wrong: wavesym design dual finds a dual for a right mask"]


def _oriented(drafts: Mapping[str, Draft]) -> dict[str, Draft]:
    """Analysis filters that are convolved are reversed. If no label tells, the better fit does."""
    duals = {role: x for role, x in drafts.items() if role.startswith("dual_")}
    turned = {role: x for role, x in duals.items() if convention(x.label) == "convolution"}
    is_open = all(convention(x.label) == "open" and x.start is None for x in duals.values())
    if is_open and {"a", "dual_a"} <= set(drafts):
        both = [drafts, {**drafts, **{role: x.reversed() for role, x in duals.items()}}]
        turned = duals if masks.misfit(both[1]) + masks.CLOSE < masks.misfit(both[0]) else {}
    if labels := [x.label for x in turned.values() if x.entries != x.entries[::-1]]:
        note(f"the taps of {' and '.join(labels)} are reversed, from the order of a convolution")
    # Beside such lists, an index that is never negative only counts the rows.
    counted = [
        r for r, x in drafts.items() if convention(x.label) == "convolution" and (x.start or 0) >= 0
    ]
    found = {role: replace(x, start=None) if role in counted else x for role, x in drafts.items()}
    return found | {role: x.reversed() for role, x in turned.items()}


def _standard(bank: Bank, drafts: Mapping[str, Draft], scales: Mapping[str, Scalar]) -> Bank:
    """A sound bank in convolved lists, with our sign and shift of the wavelets."""
    if len(drafts) == 4:
        a, dual, gain = drafts["a"], drafts["dual_a"], near(scales["a"] * scales["dual_a"]) / 2
        delay = bank.require("dual_a").start - bank.a.start + a.offset - dual.offset
        if {x.length for x in drafts.values()} != {delay + 1} or abs(gain - 1) > masks.CLOSE:
            note(
                f"the lists return a signal times {float(gain):.6g}, {delay} samples late, and "
                f"PyWavelets and MATLAB expect 1 and one less than the length of each; {_EXPORT}"
            )
    note("the wavelet filters fit as given, and take the form b(k) = (-1)^(1-k) dual_a(1-k)")
    return complete(replace(bank, b=None, dual_b=None))


def infer(given: Mapping[str, Draft], m: int | None, name: str) -> Bank:
    """The bank that the drafts state, where m is its `orthogonal_derivative`."""
    drafts = _oriented(given)
    low: dict[str, Draft] = {role: drafts[role] for role in ("a", "dual_a") if role in drafts}
    reading = masks.read_masks(low if "a" in low else {"a": low["dual_a"]}) if low else None
    is_orthogonal = reading and not any(masks.alignment(reading.masks["a"], reading.masks["a"]))
    if not reading or not ("a" in low or is_orthogonal):
        raise InputError("the mask a, which is the low-pass filter of synthesis, is missing")
    drafts.setdefault("a", next(iter(low.values())))
    found, scales = dict(reading.masks), dict(reading.scales)
    convolved = [convention(x.label) == "convolution" for r, x in drafts.items() if r[-1] == "b"]
    if len(found) == 1 and m is None and all(convolved) and is_orthogonal:
        found["dual_a"] = found["a"]
        note("a is orthogonal, so it is taken as its own dual")
    name = name or (reading.name if len(found) > 1 else "")
    pair = _with(Bank(found["a"], orthogonal_derivative=m, name=name), **found)
    faults = _mask_faults(pair, drafts)
    if negated := len(given) == 4 and scales["a"] * scales["dual_a"] < 0:
        scales["dual_a"] *= -1
        faults.append(f"{low['a'].label} or {low['dual_a'].label} has the wrong sign: negate one")
    bank, more = _with_wavelets(pair, drafts, scales, -1)
    if more:  # A b at an odd place may have slipped either way.
        more = min(more, _with_wavelets(pair, drafts, dict(scales), 1)[1], key=len)
    if scaled := [f"{role} by {masks.scale_text(s)}" for role, s in scales.items() if s != 1]:
        note(f"divided {', '.join(scaled)}, since a mask sums to 1 here")
    if faults + more:
        advice = faults + more + [_EXPORT] * (any(convolved) and not faults)
        note(f"the bank fails as given: {'; '.join(advice)}")
        return replace(bank, name="", dual_a=bank.dual_a and bank.dual_a * (-1 if negated else 1))
    if convolved and all(convolved) and bank.dual_a and bank.multiplicity == 1:
        bank = _standard(bank, {role: drafts[role] for role in given}, scales)
    if placed := [f"{r} from {bank.filters[r].start}" for r in scales if drafts[r].start is None]:
        note(f"no start index was given: took {', '.join(placed)}")
    return bank
