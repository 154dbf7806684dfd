"""A script for MATLAB and Octave that defines one structure."""

from __future__ import annotations

from typing import Any

from wavesym.errors import InputError
from wavesym.tables.exporters.rescaled import Listing, Rows, leaves

_TAPS = "Taps are a row if r = 1, and else an r x r x n array."
_KEYWORDS = (
    "break case catch classdef continue do else elseif end for function global if otherwise "
    "parfor persistent return spmd switch try until while"
)


def _string(text: str) -> str:
    if text.isascii() and text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    data = " ".join(map(str, text.encode(errors="replace")))
    return f"native2unicode(uint8([{data}]), 'UTF-8')"


def _matrix(rows: Rows, digits: int | None, between: str = "; ...\n    ") -> str:
    if not rows or not rows[0]:
        return f"zeros({len(rows)}, 0)"
    return "[" + between.join(", ".join(x.quotient(digits) for x in row) for row in rows) + "]"


def _value(key: str, value: Any, listing: Listing) -> str:
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, int) or key in ("vanishing_derivatives", "moments"):
        return str(value)
    if key != "taps":
        return _matrix(value, listing.digits)
    if listing.bank.multiplicity == 1:
        return _matrix([[tap[0][0] for tap in value]], listing.digits)
    return "cat(3" + "".join(f", ...\n    {_matrix(x, listing.digits, '; ')}" for x in value) + ")"


def require_name(prefix: str) -> None:
    """Refuse a prefix that cannot name a variable."""
    if prefix in _KEYWORDS.split():
        raise InputError(f"the prefix {prefix} is a keyword of MATLAB or Octave")


def render(listing: Listing, prefix: str) -> str:
    """The structure is called `prefix`, and its fields are the keys of the JSON table."""
    require_name(prefix)
    lines = [*listing.comment("%", _TAPS), f"{prefix} = struct();"]
    for path, value in leaves(listing.content()):
        lines.append(f"{'.'.join((prefix, *path))} = {_value(path[-1], value, listing)};")
    return "\n".join([*lines, ""])
