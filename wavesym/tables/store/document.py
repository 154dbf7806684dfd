"""A bank or a basis as plain lists and dictionaries: the content of its JSON file."""

from __future__ import annotations

from dataclasses import fields
from fractions import Fraction
from typing import Any

from wavesym.exact import (
    Balls,
    Domain,
    Matrix,
    RationalFunction,
    RationalFunctions,
    Scalar,
    notation,
)
from wavesym.exact.domains.decimals import decimal_entry
from wavesym.exact.number import coordinates_in
from wavesym.filters import Bank, Filter
from wavesym.interval import Basis, End, Side
from wavesym.interval.robin import S
from wavesym.tables.store import convention, enclosure, versions

BANK_FORMAT, BASIS_FORMAT = "wavesym.bank", "wavesym.basis"
LISTING_FORMAT = "wavesym.listing"
Document = dict[str, Any]


def entry_text(x: Scalar, domain: Domain) -> str:
    """A rational as "p/q", a formula as it is, any other number as a polynomial in theta.

    In an enclosed table every entry is a decimal.
    """
    if isinstance(domain, Balls):
        return decimal_entry(x, domain)
    if isinstance(x, Fraction | RationalFunction):
        return notation.text(x)
    return notation.polynomial_text(coordinates_in(x, domain.field))


def matrix_document(M: Matrix, domain: Domain) -> list[list[str]]:
    return [[entry_text(x, domain) for x in row] for row in M.tolist()]


def filter_document(f: Filter, domain: Domain) -> Document:
    return {"start": f.start, "taps": [matrix_document(tap, domain) for tap in f]}


def field_document(domain: Domain) -> Document:
    """The keys that name a number field, a parameter or balls; nothing for the rationals."""
    if isinstance(domain, Balls):
        return {"enclosure": {"radius": enclosure.radius_text(domain)}}
    if isinstance(domain, RationalFunctions):
        near = {} if domain.near is None else {"near": notation.text(domain.near)}
        return {"parameter": domain.name} | near
    if (field := domain.field).degree == 1:
        return {}
    polynomial, interval = (
        [notation.text(c) for c in x] for x in (field.polynomial, field.interval)
    )
    return {"field": {"minimal_polynomial": polynomial, "isolating_interval": interval}}


def _side(side: Side | None, domain: Domain) -> Document | None:
    if side is None:
        return None
    matrices = {name: getattr(side, name) for name in ("A_c", "A_L", "A", "B_L", "B")}
    written = {name: M and matrix_document(M, domain) for name, M in matrices.items()}
    return {"n_phi": side.n_phi, "n_psi": side.n_psi} | written


def _end(end: End, domain: Domain) -> Document:
    return {
        "vanishing_derivatives": list(end.vanishing_derivatives),
        **({} if end.robin is None else {"robin": notation.text(end.robin)}),
        **({} if end.moments is None else {"moments": list(end.moments)}),
        **({"route": end.route} if end.route else {}),
        "primal": _side(end.primal, domain),
        "dual": _side(end.dual, domain),
    }


def to_document(subject: Bank | Basis) -> Document:
    """Every key of the file. An optional key with nothing to say is left out."""
    subject = enclosure.as_written(subject)
    bank, domain = subject if isinstance(subject, Bank) else subject.bank, subject.domain
    document: Document = {
        "format": BANK_FORMAT if subject is bank else BASIS_FORMAT,
        "version": 1,
        "name": subject.name or None,
        "bank_name": None if subject is bank else bank.name or None,
        **field_document(S.domain if getattr(subject, "has_robin_end", False) else domain),
        "bank": {name: filter_document(f, domain) for name, f in bank.filters.items()},
        "orthogonal_derivative": bank.orthogonal_derivative,
    }
    if isinstance(domain, Balls) and (source := enclosure.source_of(bank)):
        exact = to_document(source)
        document["enclosure"]["source"] = {k: exact[k] for k in ("field", "bank") if k in exact}
    if isinstance(subject, Basis):
        R, norms = subject.recombination, subject.squared_norms
        document |= {name: _end(end, domain) for name, end in subject.ends.items()}
        document |= {"length": subject.length, "coarsest": subject.coarsest}
        document["recombination"] = R and matrix_document(R, domain)
        document["squared_norms"] = norms and {
            key.name: [entry_text(x, domain) for x in getattr(norms, key.name)]
            for key in fields(norms)
        }
    document["version"] = versions.needed(document)
    return {key: value for key, value in document.items() if value is not None}


def stated(document: Document) -> Document:
    """The document with its convention in words, which a reader passes over."""
    heading = {key: document[key] for key in ("format", "version")}
    summary = convention.summary(document["format"] == BASIS_FORMAT)
    if any("robin" in document.get(end, ()) for end in ("left", "right")):
        summary += "; on level j a Robin end has s = robin 2^-j, and its phi^L(2x) has s/2"
    return heading | {"convention": summary} | document
