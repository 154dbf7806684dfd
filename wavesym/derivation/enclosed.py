"""Deriving in balls: the usual algorithms, at a precision that gives the digits asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from wavesym import limits
from wavesym.design.completion import completed_if_biorthogonal
from wavesym.design.identification import identified
from wavesym.errors import MathError
from wavesym.exact import Balls, over, refined
from wavesym.filters import Bank
from wavesym.filters.bank import FILTER_NAMES
from wavesym.filters.enclosed import (
    LEAST_DIGITS,
    can_be_remade,
    exact_bank,
    guard_digits,
    rounded,
    table_domain,
    working_balls,
)
from wavesym.interval import Basis
from wavesym.interval.edge_filters import edge_basis, lowest_level
from wavesym.verify import Certificate, certify
from wavesym.verify.enclosed import TIGHT, EnclosedCertificate, true_taps

_MOST_ROUNDINGS = 3
_SMALL_FIELD = 3
_MORE_BITS = 20
"""For each tap. Truncated shifts are nearly dependent, and a second attempt costs more."""


def in_balls(bank: Bank, digits: int) -> Bank:
    """The bank that the derivation starts from.

    In a small field it stays exact. That is as quick, and only a field can tell the invariant
    subspaces that step S5 of Algorithm 3 takes, so the balls would hold another basis.
    """
    if isinstance(bank.domain, Balls):
        Certificate(tuple(true_taps(bank))).require()
    if (exact := exact_bank(bank)) is None:
        return bank
    if exact.field.degree <= _SMALL_FIELD:
        return exact
    exact = completed_if_biorthogonal(exact)
    return over(exact, working_balls(exact.filters.values(), max(digits, LEAST_DIGITS)))


def enclosed(bank: Bank, digits: int, build: Callable[[Bank], Basis]) -> Basis:
    """The basis as its table has it, with guard digits that keep each identity within 10^-digits.

    `build` takes the steps from a usable bank to a basis that is not yet certified. In them
    a tiny ball around 0 is taken for 0, so they are repeated at a higher precision, until the
    same zeros come out twice and the digits are there.
    """
    digits = max(digits, LEAST_DIGITS)
    if isinstance(bank.domain, Balls):
        start = working_balls(bank.filters.values(), digits)
        start = Balls(start.bits + _MORE_BITS * len(bank.a.taps), digits)
        most = limits.BITS if can_be_remade(bank) else 2 * start.bits
        basis = refined(lambda balls: build(over(bank, balls)), start, most)
    else:
        basis = build(bank)
    domain, guard = table_domain(bank.filters.values(), digits), guard_digits(basis)
    for _ in range(_MOST_ROUNDINGS):
        table = rounded(basis, domain, guard)
        found = certify(table)
        assert isinstance(found, EnclosedCertificate)
        short = len(str(int(found.bound * 10**digits))) - 1
        if any(check.name != TIGHT for check in found.failures) or (found and not short):
            break
        guard += short + 1 if short else guard + digits
    return table


def with_edge_filters(bank: Bank, digits: int, length: int, coarsest: int | None) -> Basis | None:
    """The orthogonal basis with free ends, as its table has it, found with no guess.

    None unless the bank is dbN, symN or coifN.
    """
    whole = bank if len(bank.filters) == len(FILTER_NAMES) else completed_if_biorthogonal(bank)
    if (source := identified(whole)) is None:
        return None
    digits = max(digits, LEAST_DIGITS)
    true = edge_basis(source, digits)
    lowest = lowest_level(true, limits.whole(length, "the interval's length", 1))
    a, b = true.bank.a, true.bank.b
    own = replace(whole, a=a, b=b, dual_a=a, dual_b=b)
    basis = replace(
        true, bank=own, length=length, coarsest=lowest if coarsest is None else coarsest
    )
    if basis.coarsest < lowest:
        raise MathError(f"there is no level {coarsest}: the two ends fit from J_0 = {lowest} on")
    return rounded(basis, table_domain(own.filters.values(), digits), guard_digits(basis))
