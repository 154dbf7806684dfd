"""JSON text, written with one matrix on a line and read with clear complaints."""

from __future__ import annotations

import json
import re
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import notation
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables.store.document import Document, stated, to_document
from wavesym.text.surds import Surd

_LINE = 100


def dumps(value: Any, indent: str = "") -> str:
    """JSON with objects opened up, and lists too where they hold lists and are too long."""
    flat, inner = json.dumps(value), indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {dumps(x, inner)}" for key, x in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(flat) > _LINE and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + dumps(x, inner) for x in value) + f"\n{indent}]"
    return flat


def write(subject: Bank | Basis) -> str:
    """The exact table."""
    return dumps(stated(to_document(subject))) + "\n"


def write_listing(document: Document, digits: int | None) -> str:
    """Rescaled or rounded filters: each number is a string, a fraction or else a decimal."""

    def written(x: Surd) -> str:
        exact = None if digits else x.rational
        return x.decimal(digits) if exact is None else notation.text(exact)

    return dumps(json.loads(json.dumps(document, default=written))) + "\n"


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for key, value in pairs:
        if key in seen:
            raise InputError(f"the key {key!r:.40} stands twice in one object")
        seen[key] = value
    return seen


def _integer(text: str) -> int:
    limits.at_most(len(text), limits.ENTRY_DIGITS + 1, "the number of digits of a JSON integer")
    return int(text)


def loads(text: str, parse_float: Any = float) -> Any:
    """The value of a JSON text. It is refused past the limit of nesting, or if it is cut short."""
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|[][{}]', text, re.DOTALL):
        depth += (token[0] in "[{") - (token[0] in "]}")
        limits.at_most(depth, limits.NESTING, "the depth of nesting")
    try:
        return json.loads(
            text, object_pairs_hook=_unique, parse_int=_integer, parse_float=parse_float
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        if depth > 0 and not re.search(r"[]}]", text[error.pos :]):
            raise InputError(f"the file is cut short: its JSON breaks off at {place}") from None
        raise InputError(f"{place}: this is not valid JSON ({error.msg})") from None
