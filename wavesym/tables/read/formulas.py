"""A user's bank whose taps hold a parameter: it is read again, with that name standing for it.

Whatever reads as a bank of numbers stays one. So a name counts as a parameter only once the plain
reading has failed, and only if it is declared as one or is used as one more than once.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from wavesym.errors import InputError, LimitError
from wavesym.exact import RationalFunction, RationalFunctions, over
from wavesym.exact.domains.formulas import GREEK
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables.read.raw_filter import MOST_TAPS, unwrapped
from wavesym.text.entries import attempt, note

_ANYWHERE = Fraction(607, 1009)
"""The value at which taps are compared while their order and their start are worked out."""

_NAME = r"[A-Za-z]\w{0,15}"
_DECLARED = re.compile(
    rf"""(?m)^ *parameter *[=:] *["']?({_NAME})["']? *;? *$|^ *syms +({_NAME})\b.*"""
    rf"""|^ *({_NAME}) *= *(?:\w+\.)?(?:Symbol|symbols|var|parameter)\(.*"""
    rf"""|"parameter" *: *"({_NAME})" *,"""
)
_USED = re.compile(rf"(?<![A-Za-z_.])([a-df-hl-z]|{GREEK})\b(?!_| *(?:=|:|<-))")
_TYPESET = str.maketrans({"\u00b2": "^2", "\u00b3": "^3", "\u2074": "^4"})


def _spelled(text: str) -> str:
    """Greek letters by their names, and powers as on a keyboard."""

    def named(match: re.Match[str]) -> str:
        return unicodedata.name(match[0]).split()[-1].lower().replace("lamda", "lambda")

    text = re.sub("[\u03b1-\u03c1\u03c3-\u03c5\u03c9]", named, text.translate(_TYPESET))
    return re.sub(r"\^\{([0-9]+)\}", r"^\1", re.sub(rf"\\({GREEK})(?![A-Za-z])", r"\1", text))


def _with_products(text: str, name: str) -> str:
    """With the * that print leaves out, as in 8(4t - 1)."""
    before = rf"(?<![\w.])[0-9][0-9.]*+|\)|(?<![\w.]){name}"
    after = rf"\(|\\left *\(|{name}\b"
    for _ in range(2):  # In 4t(t - 1), the second product shows once the first is written.
        text = re.sub(rf"({before})(?={after})", r"\1*", text)
    return text


def _leaves(value: Any, depth: int = 0) -> Iterator[Any]:
    value = unwrapped(value)
    if not isinstance(value, list | tuple | Mapping):
        yield value
    elif depth < 6 and len(value) <= MOST_TAPS:
        for x in value.values() if isinstance(value, Mapping) else value:
            yield from _leaves(x, depth + 1)


def _names(given: str | Mapping[Any, object]) -> tuple[set[str], str]:
    """The names that are declared as parameters, and the text in which others may be used."""
    if isinstance(given, str):
        return {"".join(found) for found in _DECLARED.findall(given)}, given
    leaves = list(_leaves(given))
    declared = {str(symbol) for x in leaves for symbol in getattr(x, "free_symbols", ())}
    declared |= {x.domain.name for x in leaves if isinstance(x, RationalFunction)}
    declared |= {str(given["parameter"])} if "parameter" in given else set()
    return declared, "\n".join(x for x in leaves if isinstance(x, str))


def _most_used(text: str) -> str | None:
    """A letter that is never given a value, and stands at least twice, once in arithmetic."""
    text = re.sub(r"(?m)[#%].*", "", text)
    assigned = set(re.findall(rf"\b({_NAME}) *(?:=|:|<-)", text))
    for name, count in Counter(_USED.findall(text)).most_common(8):
        is_operand = re.search(rf"[-+*/0-9] ?{name}\b|\b{name} ?[-+*/^]", text)
        if count > 1 and is_operand and name not in assigned:
            return str(name)
    return None


def with_parameter(read: Callable[[Any], Bank | Basis], given: Any) -> Bank | Basis:
    """What `read` makes of a text or of labelled values, as numbers or else as formulas."""
    spelled = _spelled(given[:100_000]) if isinstance(given, str) else given
    declared, text = _names(spelled)
    if (name := min(declared, default=None) or _most_used(text)) is None:
        return read(given)
    try:
        with attempt():
            return read(given)
    except LimitError:
        raise
    except InputError as error:
        first = error
    if len(declared) > 1:
        raise InputError(f"there may be one parameter, not {' and '.join(sorted(declared))}")
    if isinstance(given, str):
        rewritten: Any = _with_products(_DECLARED.sub("", _spelled(given)), name)
    else:
        rewritten = {key: x for key, x in given.items() if key != "parameter"}
    try:
        with attempt(RationalFunctions(name, _ANYWHERE).parameter):
            if not isinstance((found := read(rewritten)).domain, RationalFunctions):
                raise first
    except InputError as error:
        is_meant = declared or re.search(rf"\b[0-9]*{name}\b", str(first))
        raise (error if is_meant else first) from None
    if not declared:
        note(f"{name} is read as a parameter, so this is a family of banks")
    return over(found, RationalFunctions(name))
