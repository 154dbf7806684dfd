"""The checks of a bank on the line: Theorems 2.1 and 2.2 of the paper."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from wavesym.design.completion import complete
from wavesym.errors import MathError
from wavesym.exact import Laurent, Matrix
from wavesym.filters import Bank, Filter, mask_defect
from wavesym.filters.faults import diagnosis
from wavesym.refinable import Refinable, bracket
from wavesym.refinable.derivative_orthogonal import existence_conditions, orthogonality_symbol
from wavesym.verify.certificate import Check


def _zero_symbol(name: str, what: str, symbol: Laurent) -> Check:
    return Check.of_zero(name, {f"{what} at shift {k}": tap for k, tap in symbol.items()})


def mask_check(name: str, a: Filter) -> Check:
    """Condition (i) or (ii) of Theorem 2.1."""
    defect = mask_defect(a)
    return Check(f"{name} defines one function", not defect, matrix=name, detail=defect or "")


def identity_check(bank: Bank) -> Check:
    """Condition (1) of Theorem 2.1."""
    if (defect := bank.identity_defect()) is None:
        return Check("filter identity", True)
    matrix = f"2 sum_k {defect.dual}(k) {defect.primal}(k - 2n)^T at n = {defect.shift}"
    entry = defect.entry or (0, 0)
    return Check("filter identity", False, None, matrix, entry, defect.residual, diagnosis(bank))


def l2_check(name: str, a: Filter) -> Check:
    exponent = Refinable(a).smoothness
    return Check(f"{name} is in L2", exponent.exceeds(0), detail=f"smoothness {exponent}")


def shifts_check(bank: Bank) -> Check:
    """Condition (3) of Theorem 2.1, by Algorithm 2."""
    products = bracket(Refinable.dual_of(bank), Refinable(bank.a))
    unit = Filter([Matrix.identity(bank.multiplicity)])
    return _zero_symbol("biorthogonal shifts", "<dual phi, phi(x - k)> - delta(k)", products - unit)


def derivative_orthogonal_checks(bank: Bank, m: int) -> Iterator[Check]:
    """The hypotheses and the two conditions of Theorem 2.2."""
    phi = Refinable(bank.a)
    conditions = [
        Check(name, holds, detail=why) for name, holds, why in existence_conditions(phi, m)
    ]
    yield from conditions
    if not all(check.holds for check in conditions):
        return
    if bank.b is None:
        yield Check("the bank has a wavelet filter b", False)
        return
    products = (bank.b @ orthogonality_symbol(phi, m)).phase(0)
    name = f"derivative {m} of psi is orthogonal to that of phi"
    yield _zero_symbol(name, "b [phi^(m), phi^(m)] a^*", products)
    square = Filter.stacked([bank.a, bank.b]).polyphase()
    check = Check("det {a; b} has no zero on the unit circle", square.is_invertible_on_circle())
    yield check if check.holds else replace(check, matrix="the polyphase matrix of a and b")


def bank_checks(bank: Bank, *, integrals: bool = True) -> list[Check]:
    """Every check that applies to the filters the bank has. A failure ends those that need it."""
    if bank.labels and bank.identity_defect():
        return [identity_check(bank)]  # It alone speaks of the filters as the user's file does.
    if bank.orthogonal_derivative is None and (bank.b or bank.dual_b) and len(bank.filters) < 4:
        return _completed_checks(bank)
    masks = {name: f for name, f in bank.filters.items() if name in ("a", "dual_a")}
    checks = [mask_check(name, f) for name, f in masks.items()]
    if bank.dual_a or bank.dual_b:
        checks.append(identity_check(bank))
    if not all(check.holds for check in checks):
        return checks
    if bank.orthogonal_derivative is not None:
        return [*checks, *derivative_orthogonal_checks(bank, bank.orthogonal_derivative)]
    checks.append(l2_check("phi", bank.a))
    if bank.dual_a:
        checks.append(l2_check("the dual phi", bank.dual_a))
        if integrals and all(check.holds for check in checks):
            checks.append(shifts_check(bank))
    return checks


def completion_failure(error: MathError) -> Check:
    return Check("the missing filters exist", False, detail=str(error))


def _completed_checks(bank: Bank) -> list[Check]:
    """A wavelet filter is judged with the duals that it determines."""
    if bank.identity_defect():
        return [identity_check(bank)]
    try:
        checks = bank_checks(complete(bank))
    except MathError as error:
        checks = [completion_failure(error)]
    if bank.dual_a or mask_defect(bank.a) or all(check.holds for check in checks):
        return checks
    for m in range(Refinable(bank.a).sum_rules // 2 + 1):
        if all(check.holds for check in derivative_orthogonal_checks(bank, m)):
            hint = f"b is derivative-orthogonal: give orthogonal_derivative = {m}"
            return [Check("the bank says what b must satisfy", False, detail=hint), *checks]
    return checks
