"""The certificate of a bank or a basis in balls.

It runs the usual checks. An identity holds if the balls of its residual hold 0, and the largest
number in any of them is the bound that is stated. What can be decided exactly, is.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from wavesym.errors import PrecisionError
from wavesym.exact import RATIONALS, Balls, Matrix
from wavesym.filters import Bank, Filter, mask_defect, sum_rules
from wavesym.filters.enclosed import exact_bank
from wavesym.refinable import Refinable
from wavesym.refinable.integrals import bracket_row
from wavesym.verify.certificate import Certificate, Check
from wavesym.verify.line import bank_checks, identity_check

LOOSEST = Fraction(1, 10**10)
"""A larger bound on the identities does not pass."""

TIGHT = "the bound is tight enough to mean something"
_PAIRS = (("dual_a", "a"), ("dual_b", "b"), ("dual_a", "b"), ("dual_b", "a"))


@dataclass(frozen=True, repr=False)
class EnclosedCertificate(Certificate):
    """The certificate of a bank or a basis in balls. It proves one of two things.

    Attributes
    ----------
    bound : Fraction
        A power of ten. If the certificate holds, no identity is off by more than this.
    distance : Fraction or None
        If it is not None, a true basis lies within this distance of the table, entry by entry.
        That is the stronger claim, and `bound` is then the same number.

    Examples
    --------
    >>> from wavesym import certify, derive
    >>> certificate = certify(derive("db2", "dirichlet", digits=20))
    >>> float(certificate.bound), certificate.distance
    (1e-20, None)
    """

    bound: Fraction = Fraction(0)
    distance: Fraction | None = None

    @property
    def verdict(self) -> str:
        count = len(self.checks)
        if not self.holds:
            return f"Not certified: {len(self.failures)} of {count} checks fail"
        if self.distance is not None:
            claim = f"a true basis lies within {_power_of_ten(self.distance)} of every entry"
            return f"Certified by enclosure: all {count} checks hold, and {claim}"
        claim = f"every identity to within {_power_of_ten(self.bound)}"
        return f"Certified by residuals: all {count} checks hold, {claim}"

    def __str__(self) -> str:
        caveat = "\nThat bounds the residuals. It does not prove that the entries are as accurate."
        return super().__str__() + caveat * (self.holds and self.distance is None)


def _exponent(x: Fraction) -> int:
    """The least e with x <= 10^e."""
    e = math.floor(math.log10(x.numerator) - math.log10(x.denominator))
    return next(n for n in (e, e + 1, e + 2) if x <= Fraction(10) ** n)


def _power_of_ten(x: Fraction) -> str:
    return f"1e{_exponent(x)}"


def enclosed_certificate(
    checks: Callable[[], Iterable[Check]], domain: Balls, *, contains: bool = False
) -> EnclosedCertificate:
    """The checks and their bound. With `contains` they show that the balls hold a true basis."""
    found: list[Check] = []
    try:
        found += checks()
    except PrecisionError as error:
        found.append(Check(TIGHT, False, detail=f"the entries have too few digits ({error})"))
    largest = max(Fraction(1, 10**domain.digits), *(check.bound for check in found))
    bound = Fraction(10) ** _exponent(largest)
    if all(check.holds for check in found):
        detail = f"it is {_power_of_ten(bound)}, and may be at most {_power_of_ten(LOOSEST)}"
        found.append(Check(TIGHT, bound <= LOOSEST, detail=detail * (bound > LOOSEST)))
    proved = contains and all(check.holds for check in found)
    return EnclosedCertificate(tuple(found), bound, bound if proved else None)


def enclosed_bank_checks(bank: Bank, *, integrals: bool = True) -> list[Check]:
    """The checks of `bank_checks`, with a bound on each identity of the taps as they are given."""
    if bank.labels and bank.identity_defect():
        return [identity_check(bank)]
    exact, own = exact_bank(bank), list(_taps(bank))
    if exact is not None and exact.identity_defect():
        own.append(identity_check(exact))
    if failed := [check for check in own if not check.holds]:
        return failed
    m, domain = bank.orthogonal_derivative, bank.domain
    if exact is not None and (exact.domain == RATIONALS or m is not None):
        usual = bank_checks(exact, integrals=integrals)
    else:
        usual = bank_checks(bank, integrals=False)
        if isinstance(domain, Balls) and (m is not None or len(bank.filters) < 4):
            # These multiply filters, and a product drops the taps that it takes for zero.
            usual = [replace(check, bound=Fraction(2, 2**domain.tiny)) for check in usual]
        if integrals and m is None and bank.dual_a and all(check.holds for check in usual):
            usual.append(_shifts(bank))
    names = {check.name for check in own}
    return own + [check for check in usual if check.name not in names or not check.holds]


def _taps(bank: Bank) -> Iterator[Check]:
    """The identities that are polynomials in the taps."""
    filters, residuals = bank.filters, {}
    for dual, primal in _PAIRS:
        if dual in filters and primal in filters:
            f, g = filters[dual], filters[primal]
            shifts = range(min(0, (f.start - g.end) // 2), max(0, (f.end - g.start) // 2) + 1)
            row = f.row() @ g.block(shifts, range(f.start, f.end + 1)).T * 2
            name = f"2 sum_k {dual}(k) {primal}(k - 2n)^T - delta, from n = {shifts.start} up,"
            residuals[name] = _less_identity(row, shifts.start) if dual[-1] == primal else row
    if residuals:
        yield Check.of_zero("filter identity", residuals)
    yield from true_taps(bank)
    for name in ("a", "dual_a"):
        if name in filters and not (filters[name].definition or filters[name].exact):
            yield from _guessed_sum_rules(name, filters[name])


def true_taps(bank: Bank) -> Iterator[Check]:
    """Whether the balls of the filters that have a definition hold their true taps."""
    if known := {name: f for name, f in bank.filters.items() if f.definition}:
        gaps = {f"{name} less its true taps": _gap(f) for name, f in known.items()}
        yield Check.of_zero("the taps meet their definition", gaps)


def _less_identity(row: Matrix, start: int) -> Matrix:
    return row - Matrix.identity(row.height).placed(-start * row.height, row.width)


def _gap(f: Filter) -> Matrix:
    true = f.sharp
    if (true.support, true.shape) != (f.support, f.shape):
        return f.row()
    return f.row() - true.row()


def _guessed_sum_rules(name: str, a: Filter) -> Iterator[Check]:
    """A scalar mask with no definition has as many sum rules as its balls allow."""
    if a.multiplicity == 1 and not mask_defect(a):
        m, length = sum_rules(a), len(a.taps)
        powers = [[(-1) ** k * Fraction(k, length) ** n for k in range(length)] for n in range(m)]
        residuals = {
            f"the sum of {name} less 1": a.moment(0) - Matrix([[1]]),
            f"the alternating moments of {name}": a.row() @ Matrix(powers, length).T,
        }
        yield Check.of_zero(f"{name} has {m} sum rules, as far as its digits tell", residuals)


def _shifts(bank: Bank) -> Check:
    row, start = bracket_row(Refinable.dual_of(bank), Refinable(bank.a))
    name = f"<dual phi, phi(x - k)> - delta(k), from k = {start} up,"
    return Check.of_zero("biorthogonal shifts", {name: _less_identity(row, start)})
