"""The exact table as CSV: the JSON document, with one number in each row.

A number has a numerator and a denominator column, so that no spreadsheet makes a date of it.
A long one has a check value too, which shows whether a spreadsheet has rounded it.
A formula in a parameter stands in the text column, in brackets, so that it stays text there.
The decimal of an enclosed table is a numerator, over the denominator 1.
"""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import RATIONALS, Balls, Domain, Field, notation
from wavesym.exact.number import coordinates_in, rational_from_text
from wavesym.filters import Bank
from wavesym.filters.enclosed import exact_bank
from wavesym.interval import Basis
from wavesym.tables.store import versions
from wavesym.tables.store.document import LISTING_FORMAT, Document, stated, to_document
from wavesym.tables.store.from_document import Node
from wavesym.text.entries import plain
from wavesym.text.sheet import Cell
from wavesym.text.surds import Surd

COLUMNS = ("key", "k", "row", "column", "power", "numerator", "denominator", "text", "check")
_WORDS = (
    "radius",
    "format",
    "convention",
    "name",
    "bank_name",
    "route",
    "normalisation",
    "parameter",
)
_SAFE_DIGITS, _PRIME = 11, 999983
Record = dict[str, object]


def _check(numerator: str, denominator: str) -> str:
    """The residues of a long fraction's two parts. The letters keep it text in a spreadsheet."""
    if max(len(numerator.lstrip("-")), len(denominator)) <= _SAFE_DIGITS:
        return ""
    top, bottom = (int(rational_from_text(x or "1")) % _PRIME for x in (numerator, denominator))
    return f"n{top}d{bottom}"


def _decimal_check(decimal: str) -> str:
    return _check(re.sub("[^0-9]", "", decimal), "1")


def _is_decimal(key: object) -> bool:
    """Whether a number under this key of an enclosed table is a decimal."""
    return not str(key).startswith("enclosure.")


def _leaves(value: Any, place: Record) -> Iterator[tuple[Record, Any]]:
    """Each number, word and empty list of a document, with its key and indices."""
    if isinstance(value, dict) and "taps" in value:
        for k, tap in enumerate(value["taps"], value["start"]):
            yield from _leaves(tap, place | {"k": k})
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, {"key": f"{place['key']}.{key}".lstrip(".")})
    elif isinstance(value, list) and value:
        for i, inner in enumerate(value):
            yield from _leaves(inner, place | {"column" if "row" in place else "row": i})
    else:
        yield place, value


def _records(document: Document, domain: Domain, digits: int | None) -> Iterator[Record]:
    field = domain if isinstance(domain, Field) else RATIONALS
    for place, value in _leaves(document, {"key": ""}):
        key = str(place["key"]).rpartition(".")[2]
        if key in _WORDS:  # Between quotation marks, no name is a formula or a date.
            yield place | {"text": json.dumps(value) if key.endswith("name") else value}
        elif isinstance(value, int):
            yield place | {"numerator": value}
        elif value is None or isinstance(value, list):
            yield place | {"text": "null" if value is None else "empty"}
        elif "enclosure" in document and _is_decimal(place["key"]):
            yield place | {"numerator": value, "denominator": 1, "check": _decimal_check(value)}
        elif isinstance(value, str) and "parameter" in document and re.search("[A-Za-z]", value):
            yield place | {"text": f"({value})"}
        elif isinstance(value, Surd) and (digits or value.rational is None):
            yield place | {"numerator": value.decimal(digits), "denominator": 1}
        else:
            x = value.rational if isinstance(value, Surd) else Node(value, "", field).number()
            for power, c in enumerate(coordinates_in(x or Fraction(0), field)):
                top, _, bottom = notation.text(c).partition("/")
                number = {
                    "numerator": top,
                    "denominator": bottom or 1,
                    "check": _check(top, bottom),
                }
                if c or not power:
                    yield place | number | {"power": power if field.degree > 1 else ""}


def _text(document: Document, domain: Domain, digits: int | None = None) -> str:
    records = list(_records(document, domain, digits))
    records.insert(2, {"key": "rows", "numerator": len(records) + 1})
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def write(subject: Bank | Basis) -> str:
    """The exact table."""
    bank = subject if isinstance(subject, Bank) else subject.bank
    source = exact_bank(bank) if isinstance(subject.domain, Balls) else None
    return _text(stated(to_document(subject)), (source or subject).domain)


def write_listing(document: Document, digits: int | None) -> str:
    """Rescaled or rounded filters, in the same columns."""
    return _text(document, RATIONALS, digits)


def header_of(rows: Sequence[Sequence[Cell]]) -> int | None:
    """Where the header of a table of this format stands, if it is one."""
    wanted = {"key", "numerator", "text"}
    return next((n for n, row in enumerate(rows[:50]) if wanted <= {x.word for x in row}), None)


def _digits(cell: Cell) -> str:
    if not cell.text:
        raise InputError(f"{cell.place}: the cell is empty")
    if not (match := re.fullmatch(r"'?\+?(-?[0-9]+)(?:[.,]0{1,2})?", plain(cell.text))):
        raise InputError(
            f"{cell.place}: {cell.text!r:.40} is no whole number in plain digits; a spreadsheet "
            "may have rounded it, so import the columns as text"
        )
    return match[1]


def _value(record: dict[str, Cell], is_enclosed: bool) -> Any:
    key, text = record["key"].text.rpartition(".")[2], record["text"].text
    if key in _WORDS:
        try:
            return json.loads(text) if text.startswith('"') else text
        except ValueError:
            raise InputError(f"{record['text'].place}: the quotation is broken") from None
    if (word := record["text"].word) in ("empty", "null"):
        return [] if word == "empty" else None
    if text.startswith("(") and not record["numerator"].text:
        return text
    if text:
        expected = "expected empty or null, or a formula in brackets"
        raise InputError(f"{record['text'].place}: {expected}, not {text!r:.40}")
    if is_enclosed and record["denominator"].text and _is_decimal(record["key"].text):
        if _digits(record["denominator"]) != "1":
            raise InputError(f"{record['denominator'].place}: a decimal has the denominator 1")
        value = plain(record["numerator"].text).lstrip("'").replace(",", ".")
        check = _decimal_check(value)
    else:
        top = _digits(record["numerator"])
        if not record["denominator"].text:
            return record["numerator"].integer()
        bottom = _digits(record["denominator"])
        value, check = f"{top}/{bottom}", _check(top, bottom)
    if record["check"].text and record["check"].text != check:
        raise InputError(
            f"{record['numerator'].place}: the fraction does not match its check value; a "
            "spreadsheet has rounded it, so import the columns as text"
        )
    return value


class _Indexed(dict[int, Any]):
    """A list, or a filter's taps, whose entries may come in any order."""


def _assembled(node: Any, place: str) -> Any:
    if not isinstance(node, dict):
        return node
    if not isinstance(node, _Indexed):
        return {key: _assembled(x, f"{place}.{key}".lstrip(".")) for key, x in node.items()}
    is_filter = place.removeprefix("enclosure.source.").startswith("bank.") and "[" not in place
    first = min(node) if is_filter else 0
    if missing := set(range(first, first + len(node))) - set(node):
        raise InputError(f"no row holds {place}[{min(missing)}]")
    items = [_assembled(node[i], f"{place}[{i}]") for i in sorted(node)]
    return {"start": first, "taps": items} if is_filter else items


def _put(
    root: dict[Any, Any], record: dict[str, Cell], value: Any, terms: set[tuple[object, ...]]
) -> None:
    path: list[str | int] = list(record["key"].text.split("."))
    limits.at_most(len(path), limits.NESTING, f"{record['key'].place}: the depth of the key")
    path += [record[name].integer() for name in COLUMNS[1:4] if record[name].text]
    power = record["power"].integer() if record["power"].text else 0
    clash = InputError(f"row {record['key'].row}: another row holds this entry too")
    node = root
    for key, following in pairwise(path):
        kind = _Indexed if isinstance(following, int) else dict
        if type(node := node.setdefault(key, kind())) is not kind:
            raise clash
    earlier = node.get(path[-1], "")
    if (*path, power) in terms or not isinstance(earlier, str):
        raise clash
    terms.add((*path, power))
    if power or earlier:
        value = f"{earlier}+{value}{f'*theta^{power}' * bool(power)}".replace("+-", "-")
    node[path[-1]] = value


def _is_entry(record: dict[str, Cell]) -> bool:
    """Whether a row is part of the table, and neither a repeated header nor a remark."""
    is_filled = any(record[name].text for name in COLUMNS[1:])
    return record["key"].word != "key" and (is_filled or record["key"].text.isidentifier())


def read(rows: Sequence[Sequence[Cell]], header: int) -> Document:
    """The JSON document that the rows hold, in whatever order."""
    words = [cell.word for cell in rows[header]]
    if missing := [name for name in COLUMNS if name not in words]:
        raise InputError(f"row {rows[header][0].row}: the column {missing[0]} is missing")
    records = [dict(zip(words, row, strict=True)) for row in rows[header + 1 :]]
    records = [record for record in records if _is_entry(record)]
    for record in records:
        if record["key"].text == "format" and record["text"].text == LISTING_FORMAT:
            return {"format": LISTING_FORMAT, "version": 1}
    root: dict[str, Any] = {}
    terms: set[tuple[object, ...]] = set()
    is_enclosed = any(record["key"].text == "enclosure.radius" for record in records)
    for record in records:
        _put(root, record, _value(record, is_enclosed), terms)
    is_known = root.get("version", 1) in range(1, versions.LATEST + 1)
    if (count := root.get("rows")) != len(records) and is_known:
        if not isinstance(count, int):
            raise InputError("the table is cut short: the key 'rows' is missing")
        fault = "is cut short" if len(records) < count else "has rows to spare"
        raise InputError(f"the table {fault}: it has {len(records)} rows, and states {count}")
    document: Document = _assembled(root, "")
    return document
