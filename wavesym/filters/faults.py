"""Why a bank breaks the filter identity, and what would work. The bank is never changed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from wavesym.exact import Algebraic, Matrix, RationalFunctions, Scalar, enclose, notation
from wavesym.filters.bank import Bank, Defect, identity_residuals
from wavesym.filters.filter import Filter

_PARTNER = {"dual_a": "a", "b": "dual_b", "dual_b": "b"}
_EXPORT = "wavesym export --format pywt, on the two low-pass filters, gives four lists that work"


def pairing(f: Filter, partner: Filter) -> tuple[int, Scalar] | None:
    """The s and the g for which f, shifted by s and divided by g, is biorthogonal to `partner`."""
    for parity in (0, 1):
        p = (f @ partner.adjoint()).phase(parity)
        if len(p.taps) == 1 and p.taps[0] == Matrix.identity(f.multiplicity) * p.taps[0][0, 0]:
            return -2 * p.start - parity, 2 * p.taps[0][0, 0]
    return None


def _changes(right: Mapping[str, Filter], role: str, f: Filter) -> Iterator[tuple[int, Scalar]]:
    """The shifts and gains with which f fits the filters that are right."""
    partner, one = right.get(_PARTNER[role]), Fraction(1)
    for shift, gain in filter(None, [pairing(f, partner)] if partner else [(0, one), (-1, one)]):
        if (
            role == "dual_a"
            and gain * gain != 1
            and (_imbalance(f / gain) or _imbalance(right["a"]))
        ):
            continue  # One wrong tap can look like a scale, but then a mask has no sum rule.
        if not Bank(**{**right, role: f.shifted(shift) / gain}).identity_defect():  # type: ignore[arg-type]
            yield shift, gain


def _imbalance(mask: Filter) -> float:
    """How far the even taps and the odd ones are from summing to 1/2 each."""
    halves = [2 * mask.phase(parity).moment(0)[0, 0] - 1 for parity in (0, 1)]
    sizes = [abs(float(x)) if isinstance(x, Fraction | Algebraic) else bool(x) for x in halves]
    return max(sizes) if mask.multiplicity == 1 else 0


def _faults(bank: Bank, roles: Sequence[str]) -> Iterator[str]:
    """What each filter in turn needs, to fit those before it."""
    label = {role: role for role in bank.filters} | {role: text for role, text, _ in bank.labels}
    right, padded = {"a": bank.a}, [role for role, _, is_padded in bank.labels if is_padded]
    for role, f in [(role, bank.filters[role]) for role in roles if role in bank.filters]:
        turned = f.reflected().shifted(f.start + f.end)
        found = next(((g, *x) for g in (f, turned) for x in _changes(right, role, g)), None)
        if not found and role == "dual_a":
            off = {mask: _imbalance(bank.filters[mask]) for mask in ("a", role)}
            which = " or ".join(label[k] for k in off if 100 * off[k] >= max(off.values()))
            yield f"a tap of {which} is wrong"
            return
        if not found:
            yield f"{label[role]} is approximate or wrong: leave it out, and it is computed"
            continue
        g, shift, gain = found
        right[role] = g.shifted(shift) / gain
        both = f"{label[role]} or {label.get(_PARTNER[role])}"
        if g != f:
            yield f"the taps of {label[role]} run backwards: reverse them"
            if role in padded:  # That moves the taps, so nothing can be said yet of any place.
                return
        if gain != 1:
            what = "sign: negate one" if gain == -1 else "scale: divide one"
            yield f"{both} has the wrong {what}" + f" by {notation.brief(gain)}" * (gain != -1)
        if shift and role in padded:  # The list of an analysis filter runs backwards.
            side, other = ("right", "left")[:: 1 if (shift > 0) == (role == "b") else -1]
            move = f"the padding of {label[role]} is off: move its taps {abs(shift)} to the {side}"
            mask = label.get(role.replace("b", "a")) if role != "dual_a" else None
            yield move + f", or those of {mask} to the {other}" * bool(mask)
        elif shift:
            who = "the pair is biorthogonal" if role == "dual_a" else "the wavelet filter fits"
            yield f"{who} if {label[role]} starts at {f.start + shift}, not at {f.start}"


def _telling(bank: Bank, first: Defect) -> Defect:
    """The first defect, unless it is only the rounding beside a far larger one."""
    if bank.multiplicity > 1 or isinstance(bank.domain, RationalFunctions):
        return first
    misses = {n: tap[0, 0] for n, tap in identity_residuals(bank, first.dual, first.primal).items()}
    sizes = {n: abs(enclose(miss, 200)[0]) for n, miss in misses.items()}
    worst = max(sizes, key=sizes.__getitem__)
    if sizes[worst] > 1000 * sizes[first.shift]:
        return replace(first, shift=worst, residual=misses[worst])
    return first


def diagnosis(bank: Bank) -> str:
    """Where the filter identity of a bank fails, and the fewest changes with which it holds."""
    orders = (("dual_a", "b", "dual_b"), ("dual_a", "dual_b", "b"))
    faults = min((list(_faults(bank, roles)) for roles in orders), key=len)
    advice = [_EXPORT] * any("the padding" in fault for fault in faults)
    defect = bank.identity_defect()
    return "; ".join([str(defect and _telling(bank, defect)), *faults, *advice])
