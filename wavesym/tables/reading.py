"""Reading a bank or a basis from a file, from text, or from Python values.

The readers of anything but an exact JSON table are imported when they are used.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from wavesym.design import catalogue
from wavesym.errors import InputError, LimitError, WavesymError
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables.store import json_format
from wavesym.tables.store.document import BANK_FORMAT, VERSION
from wavesym.tables.store.from_document import from_document
from wavesym.text.files import FilePath, read_text

_SHEETS = (".csv", ".tsv", ".tab")


def _inferred(values: Mapping[Any, object]) -> Bank:
    from wavesym.tables.read.inference import infer
    from wavesym.tables.read.labels import gather

    return infer(gather(values))


def _from_json(value: object) -> Bank | Basis:
    """A table is read strictly. A bank that breaks its rules is read like any user's bank."""
    if not isinstance(value, dict):
        return _inferred({"list 1": value})
    if not str(value.get("format")).startswith("wavesym") and not {"left", "right"} & set(value):
        return _inferred(value)
    try:
        return from_document(value)
    except InputError as error:
        is_bank = value.get("format") == BANK_FORMAT and value.get("version", VERSION) == VERSION
        if not is_bank or isinstance(error, LimitError):
            raise
        try:
            return _inferred({k: value.get(k) for k in ("bank", "name", "orthogonal_derivative")})
        except InputError:
            raise error from None


def _from_sheet(text: str) -> Bank | Basis:
    from wavesym.tables.read import comments, spreadsheet
    from wavesym.tables.store import csv_format
    from wavesym.text import sheet

    rows = sheet.rows_of(text)
    if (header := csv_format.header_of(rows)) is not None:
        return from_document(csv_format.read(rows, header))
    return _inferred(spreadsheet.read(rows, comments.labels_by_line(text)))


def _from_pasted(text: str) -> Bank:
    from wavesym.tables.read import pasted

    return _inferred(pasted.read(text))


def _from_text(text: str, suffix: str = "") -> Bank | Basis:
    """The content decides what kind of text it is; the suffix only where that leaves a doubt."""
    text = re.sub("\r\n?", "\n", text.lstrip("\ufeff"))
    text = re.sub(r"(?m)^```\w* *$", "", text)
    if heading := re.match(r'(?:[ \t]*+(?:(?:#|//).*+)?\n)++(?=[ \t]*\{\s*")', text):
        text = "\n" * heading[0].count("\n") + text[heading.end() :]  # Comments above JSON.
    if not text.strip():
        raise InputError("it is empty")
    if "\0" in text:
        raise InputError("this is not text in UTF-8: save it so, a spreadsheet as CSV")
    if re.match(r'\s*\{\s*("|\}|$)', text) or (suffix == ".json" and "=" not in text[:200]):
        try:
            value = json_format.loads(text, parse_float=_decimal)
        except InputError as error:
            if "not valid JSON" not in str(error) or "wavesym." in text:
                raise
            try:  # A dictionary of Python or JavaScript, with 1/4 or a comment in it.
                return _from_pasted(text)
            except InputError:
                raise error from None
        return _from_json(value)
    from wavesym.tables.read.dialects import tabulated

    if cells := tabulated(text):
        return _from_sheet(cells)
    data = re.sub(r'(?m)^[ \t]*+[#%].*|^"?sep=.*', "", text[:100_000])
    is_table = re.search(r"(?im)^(?=.*\bkey\b)(?=.*\bnumerator\b)", data)
    is_code = re.search(r"[\[{]|[\w)]\s*=" if suffix not in _SHEETS else r"=\s*[\[{]", data)
    is_listed = suffix not in _SHEETS and re.search(r":\s*[-+\u2212(]?[0-9]", data)
    return _from_pasted(text) if (is_code or is_listed) and not is_table else _from_sheet(text)


def _decimal(text: str) -> Decimal | str:
    """A JSON decimal with the digits that it was written with."""
    return Decimal(text) if len(text.lower().partition("e")[2]) < 8 else text


def load(path: FilePath) -> Bank | Basis:
    """The bank or the basis in a file: an exact table in JSON or CSV, or a user's bank.

    Whatever is assumed about a user's bank is told in a `WavesymWarning`. Nothing is certified
    here: see `certify`.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    text = read_text(path, legacy=True)
    try:
        return _from_text(text, Path(path).suffix.lower())
    except WavesymError as error:
        raise type(error)(f"{path}: {error}") from None


def bank(source: object = None, dual: object = None, /, **filters: object) -> Bank:
    """A bank from a catalogue name, pasted text, a `pywt.Wavelet`, or the taps of its filters.

    `source` may be the taps of the mask a, and `dual` those of dual_a. By keyword, give `a`, `b`,
    `dual_a` and `dual_b`, their first indices as `a_start` and so on, `orthogonal_derivative`
    and `name`. Taps are integers, fractions, text, floats, or sympy or numpy values, or square
    matrices of them. Whatever is assumed is told in a `WavesymWarning`.

    >>> bank("cdf2.2").a
    Filter(['1/4', '1/2', '1/4'], start=-1)
    >>> bank("a = {1/4, 1/2, 1/4}_{[-1,1]}").a == bank(a=["1/4", "1/2", "1/4"], a_start=-1).a
    True
    """
    if isinstance(source, str | os.PathLike | Bank | Basis):
        if dual is not None or filters:
            raise InputError("a name, a text or a whole bank takes no further filters")
        if isinstance(source, os.PathLike):
            source = load(source)
        elif isinstance(source, str):
            is_word = re.fullmatch(r"\s*[A-Za-z][\w./-]*\s*", source)
            source = catalogue.named(source) if is_word else _from_text(source)
        return source.bank if isinstance(source, Basis) else source
    if hasattr(source, "filter_bank"):
        given = {"filter_bank": source.filter_bank, "name": getattr(source, "name", "")}
    elif isinstance(source, Mapping) and dual is None and "format" in source:
        return bank(_from_json(dict(source)), **filters)
    else:
        given = {"source" if _holds_filters(source) else "a": source, "dual_a": dual}
    given = {key: value for key, value in given.items() if value is not None}
    if twice := set(given) & set(filters) - {"name"}:
        raise InputError(f"{min(twice)} is given twice")
    return _inferred(given | filters)


def _holds_filters(source: object) -> bool:
    from wavesym.tables.read.labels import holds_filters

    return holds_filters(source)
