"""The key `enclosure`, which makes a table's entries decimals, and says how far they may be off.

A table's few digits of a mask are too coarse for its integrals. So the reader finds the true
filters again: those of the catalogue by their taps, and any other exact ones under `source`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from wavesym import limits
from wavesym.design.catalogue import named, names_with
from wavesym.errors import InputError
from wavesym.exact import RATIONALS, Balls, over
from wavesym.filters import Bank, Definition, Filter
from wavesym.filters.enclosed import (
    LEAST_DIGITS,
    exact_bank,
    guard_digits,
    is_rounded,
    rounded,
    table_domain,
)
from wavesym.interval import Basis

Subject = TypeVar("Subject", bound=Bank | Basis)


def as_written(subject: Subject) -> Subject:
    """The subject as its table holds it: if it is in balls, rounded to decimals."""
    if not isinstance(balls := subject.domain, Balls) or is_rounded(subject):
        return subject
    bank = subject.bank if isinstance(subject, Basis) else subject
    assert isinstance(bank, Bank)
    domain = table_domain(bank.filters.values(), max(balls.digits, LEAST_DIGITS))
    return rounded(subject, domain, guard_digits(subject))


def radius_text(domain: Balls) -> str:
    return f"1e-{domain.digits}"


def stated_digits(radius: object) -> int:
    """The N of the radius 1e-N."""
    if not (match := re.fullmatch(r"1(?:\.0*)?[eE]-0*([1-9][0-9]{0,8})", str(radius).strip())):
        raise InputError(f'expected a power of ten below 1, such as "1e-30", not {radius!r:.40}')
    return limits.whole(int(match[1]), "the number of digits", 1, limits.DIGITS)


def source_of(bank: Bank) -> Bank | None:
    """The exact bank that a table must hold beside its decimals, as no reader could tell it."""
    if (exact := exact_bank(bank)) is None or exact.domain == RATIONALS:
        return exact
    bare: dict[str, Any] = {name: Filter(f.taps, f.start) for name, f in bank.filters.items()}
    is_known = all(f.definition for f in defined(replace(bank, **bare), None).filters.values())
    return None if is_known else exact


def defined(bank: Bank, source: Bank | None) -> Bank:
    """The bank of a table, with a definition for each filter that has one.

    The certificate compares the taps with a `source`. A filter of the catalogue is taken only
    if the balls hold its taps.
    """
    found: dict[str, Any] = {}
    for name, f in bank.filters.items():
        known = source and source.filters.get(name)
        found[name] = f._with(Definition(known)) if known else _recognised(f)
    return replace(bank, **found)


def _recognised(f: Filter) -> Filter:
    if not isinstance(balls := f.domain, Balls) or f.multiplicity > 1:
        return f
    row = f.row()
    for candidate in _catalogue_filters(len(f.taps), balls.sharp):
        true = candidate.shifted(f.start - candidate.start)
        if balls.apart_from_zero((row - true.row()).block(balls)) is None:
            return true.with_taps(f.taps)
    return f


def _catalogue_filters(length: int, balls: Balls) -> Iterator[Filter]:
    """The irrational filters of that length, each also reflected and with the other sign."""
    for name in names_with(length):
        for f in over(named(name), balls).filters.values():
            if len(f.taps) == length and f.definition:
                yield from (f, f.reflected(), f * -1, f.reflected() * -1)
