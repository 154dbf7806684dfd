"""A bank or a basis in balls, as an enclosed table holds it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import Balls, Field, Laurent, Matrix, domain_of
from wavesym.exact.domains.decimals import GUARD, rounded_matrix, table_balls
from wavesym.exact.domains.values import leaves, mapped
from wavesym.filters.bank import Bank
from wavesym.filters.filter import Definition, Filter, balls_for

T = TypeVar("T")

LEAST_DIGITS = 15
"""A table has at least these digits, so that doubles and a certificate can be made of it."""

_SIZES = Balls(32)


def working_balls(filters: Iterable[Filter], digits: int) -> Balls:
    """The balls in which work on these filters begins."""
    return balls_for(max(len(f.taps) * f.multiplicity for f in filters), digits)


def table_domain(filters: Iterable[Filter], digits: int) -> Balls:
    """The balls of a table that has these filters."""
    return table_balls(working_balls(filters, digits).bits, digits)


def digits_for(bank: Bank, digits: int | None) -> int | None:
    """The digits that are asked for, or else those of a bank in balls; None to stay exact."""
    if digits is None:
        return domain.digits if isinstance(domain := bank.domain, Balls) else None
    if not isinstance(bank.domain, Balls | Field):
        raise InputError("a bank in a parameter has no digits: give the parameter a value first")
    return limits.whole(digits, "the number of digits", 1, limits.DIGITS)


def is_rounded(value: object) -> bool:
    """Whether a value has a table's digits, and no more."""
    domain = domain_of(value)
    return isinstance(domain, Balls) and domain == table_balls(domain.bits, domain.digits)


def exact_bank(bank: Bank) -> Bank | None:
    """The bank itself, or the exact one that its balls were made from; None if there is none."""
    exact: dict[str, Any] = {name: f.exact for name, f in bank.filters.items()}
    return None if any(f is None for f in exact.values()) else replace(bank, **exact)


def can_be_remade(bank: Bank) -> bool:
    """Whether the filters can be had at any precision."""
    return all(f.definition or f.exact for f in bank.filters.values())


def guard_digits(value: object) -> int:
    """The places beyond the radius that keep a product with the largest entry within it."""
    largest = max(_SIZES.bound(M.block(_SIZES)) for M in leaves(value) if isinstance(M, Matrix))
    return GUARD + int(largest).bit_length() * 3 // 10


def rounded(value: T, domain: Balls, guard: int = GUARD) -> T:
    """The value with each entry rounded to a decimal, and then read as a table's reader would.

    A filter keeps its definition, and an exact one becomes its own.
    """

    def change(x: Any) -> object:
        if isinstance(x, Filter) and not x.definition and x.exact:
            x = Filter.defined(Definition(x), domain)
        if isinstance(x, Laurent):
            return x.with_taps(mapped(x.taps, change)) if isinstance(x, Filter) else x
        if isinstance(x, Matrix):
            return rounded_matrix(x, domain, guard)
        return rounded_matrix(Matrix([[x]]), domain, guard)[0, 0]

    return mapped(value, change)
