"""The certificate of a family: its identities for all values, and where its members are valid."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import count

from wavesym.errors import InputError, LimitError, MathError
from wavesym.exact import RationalFunctions, notation
from wavesym.exact.domains.exceptional import simplest_between
from wavesym.filters import Bank
from wavesym.filters.parameter import placed_near, substituted
from wavesym.interval import Basis, End, Side
from wavesym.progress import step
from wavesym.refinable import Refinable
from wavesym.verify.certificate import Certificate, Check
from wavesym.verify.exceptional import events, is_covered
from wavesym.verify.validity import ValidInterval, valid_intervals

Judge = Callable[[Bank | Basis], Certificate]
"""The checks themselves, which take numbers and formulas alike."""


@dataclass(frozen=True, repr=False)
class FamilyCertificate(Certificate):
    """The checks of a bank or a basis in a parameter.

    Each identity is checked for all values at once, and each inequality at one value. In the
    `intervals`, every member is proved valid: there is one, around the family's value `near`, or
    there are all of them for a family that has no such value.
    """

    intervals: tuple[ValidInterval, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def interval(self) -> ValidInterval | None:
        """The first of the intervals, if there is one."""
        return next(iter(self.intervals), None)

    @property
    def ranges(self) -> str:
        """The intervals in words."""
        return " and for ".join(map(str, self.intervals))

    @property
    def verdict(self) -> str:
        return super().verdict + f", for {self.ranges}" * bool(self.intervals)

    def summary(self) -> str:
        return "\n".join([super().summary(), *self.remarks])

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *self.remarks])

    def _repr_html_(self) -> str:
        from html import escape

        return super()._repr_html_() + "<br>".join(map(escape, self.remarks))

    def require(self) -> None:
        for check in self.failures:
            raise MathError(" ".join([f"this check fails: {check}.", *self.remarks]).rstrip("."))


def _refitted(side: Side, phi: Refinable) -> Side:
    """Where outer taps vanish, fewer shifts meet the half line."""
    if side.A_c is None:
        return replace(side, phi=phi)
    return replace(side, phi=phi, A_c=side.A_c.placed(0, side.r * (side.n_phi - side.first_shift)))


def _refitted_end(end: End, bank: Bank) -> End:
    dual = end.dual and _refitted(end.dual, Refinable.dual_of(bank))
    return replace(end, primal=_refitted(end.primal, end.primal.phi), dual=dual)


def judged_member(subject: Bank | Basis, value: Fraction, judge: Judge) -> Bank | Basis:
    """The member at a value. `MathError` says why it is not valid."""
    try:
        found = substituted(subject, value)
    except MathError:
        raise MathError("an entry has a pole there") from None
    except InputError as error:
        raise (error if isinstance(error, LimitError) else MathError(str(error))) from None
    if isinstance(found, Basis):
        judge(bank := found.bank).require()
        left, right = _refitted_end(found.left, bank), _refitted_end(found.right, bank.reflected())
        found = replace(found, left=left, right=right)
    judge(found).require()
    return found


def _fault(subject: Bank | Basis, value: Fraction, judge: Judge) -> str:
    try:
        judged_member(subject, value, judge)
    except MathError as error:
        return str(error).removeprefix("this check fails: ")
    return ""


def _intervals(
    subject: Bank | Basis, name: str, near: Fraction | None, judge: Judge
) -> tuple[ValidInterval, ...]:
    def passes(value: Fraction) -> bool:
        return not _fault(subject, value, judge)

    with step(f"finding the values of {name} that are valid"):
        return tuple(valid_intervals(name, list(events(subject)), passes, near))


def _bank_intervals(bank: Bank, name: str, judge: Judge) -> tuple[ValidInterval, ...]:
    """A member speaks for its neighbours only if the identities that it meets hold for them all."""
    if not isinstance(bank.domain, RationalFunctions) or not is_covered(bank):
        return ()
    found = _intervals(_anywhere(bank), name, None, judge)
    return tuple(x for x in found if judge(placed_near(bank, simplest_between(*x.inside))))


def _has_pole(subject: Bank | Basis, value: Fraction) -> bool:
    try:
        substituted(subject, value)
    except MathError:
        return True
    except InputError:
        return False
    return False


def _anywhere(bank: Bank) -> Bank:
    """The bank near some value that is no pole."""
    return placed_near(bank, next(n for n in count() if not _has_pole(bank, Fraction(n))))


def _checks(subject: Bank | Basis, name: str, near: Fraction, judge: Judge) -> list[Check]:
    """Those of all members at once, and then that of the member at `near`."""
    place, checks = f"{name} = {notation.text(near)}", []
    for check in () if _has_pole(subject, near) else judge(subject):
        is_local = check.detail.startswith("smoothness")
        checks.append(replace(check, detail=f"{check.detail} at {place}") if is_local else check)
    if all(check.holds for check in checks):
        fault = _fault(subject, near, judge)
        checks.append(Check(f"the member {place} is valid", not fault, detail=fault))
    return checks


def _placed(
    basis: Bank | Basis, name: str, ranges: Sequence[ValidInterval], judge: Judge
) -> Bank | Basis:
    """The basis near a simple value at which it passes, among some in the ranges of its bank."""
    gaps, values = [x.inside for x in ranges] or [(None, None)], list[Fraction]()
    for n in range(7 * len(gaps)):  # Each range is cut in two, three times over.
        low, high = gaps[n]
        values.append(value := simplest_between(low, high))
        placed = placed_near(basis, value)
        if all(check.holds for check in _checks(placed, name, value, judge)):
            return placed
        gaps += [(low, value), (value, high)]
    return placed_near(basis, values[0])


@lru_cache(maxsize=16)
def family_certificate(
    subject: Bank | Basis, domain: RationalFunctions, judge: Judge
) -> FamilyCertificate:
    """The certificate of a bank or a basis whose entries lie in `domain`."""
    name, near, found = domain.name, domain.near, None
    if near is None:
        bank = subject if isinstance(subject, Bank) else subject.bank
        found = _bank_intervals(bank, name, judge)
        if subject is not bank:
            subject, found = _placed(subject, name, found, judge), None
        elif found:
            subject = placed_near(bank, simplest_between(*found[0].inside))
        else:
            subject = _anywhere(bank)
        near = subject.domain.near  # type: ignore[attr-defined]
    checks = _checks(subject, name, near, judge)
    if not all(check.holds for check in checks):
        return FamilyCertificate(tuple(checks), (), _advice(subject, name, near, judge))
    remarks = [f"Every identity holds for all {name}."]
    if not is_covered(subject):
        only = f"With no dual, only the member {name} = {notation.text(near)} is proved valid."
        return FamilyCertificate(tuple(checks), (), (*remarks, only))
    found = found or _intervals(subject, name, domain.near, judge)
    reasons = dict.fromkeys(why for each in found for why in each.reasons())
    remarks += [f"The interval ends where {why}." for why in reasons]
    return FamilyCertificate(tuple(checks), found, tuple(remarks))


def _advice(subject: Bank | Basis, name: str, near: Fraction, judge: Judge) -> tuple[str, ...]:
    """What part the value `near` has in a failure."""
    bank = subject if isinstance(subject, Bank) else subject.bank
    if not _fault(subject, near, judge):
        return (f"The member {name} = {notation.text(near)} is valid, but not those around it.",)
    if not _fault(bank, near, judge):
        is_special = _has_pole(subject, near) or judge(subject)
        return (f"This value of {name} is exceptional: take one close to it.",) * bool(is_special)
    if not isinstance(bank.domain, RationalFunctions) or not is_covered(bank):
        return ()
    ranges = " and for ".join(map(str, _bank_intervals(bank, name, judge)))
    return (f"The bank is valid for {ranges or f'no interval of {name}'}.",)
