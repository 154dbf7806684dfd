"""Reading a bank or a basis from a file, from text, or from Python values.

The readers of anything but an exact JSON table are imported when they are used.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from wavesym.design import catalogue
from wavesym.errors import InputError, LimitError, WavesymError
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables.read import binary
from wavesym.tables.store import json_format, versions
from wavesym.tables.store.document import BANK_FORMAT
from wavesym.tables.store.from_document import from_document
from wavesym.text.files import FilePath, read_text

Labels = str | Sequence[str] | None
_NO_TEXT = "this is no text in UTF-8, .npy, .npz or .mat file: save a spreadsheet as CSV"


class _Reader:
    """What the user has said of a file: which of its banks is meant, and what its lists are."""

    def __init__(self, pick: str | None, labels: Labels) -> None:
        listed = labels if isinstance(labels, list | tuple) else str(labels or "").split(",")
        self.pick, self.labels = pick and str(pick), [str(x).strip() for x in listed if x]

    def read(self, given: str | Mapping[Any, object], suffix: str = "") -> Bank | Basis:
        """A text or labelled values, whose taps may hold a parameter."""
        read = partial(self.text, suffix=suffix) if isinstance(given, str) else self.values
        if isinstance(given, str) and "wavesym." in given:  # An exact table names its parameter.
            return self.text(given, suffix)
        from wavesym.tables.read.formulas import with_parameter

        return with_parameter(read, given)

    def values(self, values: Mapping[Any, Any], commented: Sequence[str] = ()) -> Bank:
        from wavesym.tables.read import gather, inference

        is_bare = all(str(label).startswith("list ") for label in values)
        labels = self.labels or (commented if is_bare else ())
        return inference.infer(*gather.gather(values, self.pick, labels))

    def json(self, value: Any) -> Bank | Basis:
        """A table is read strictly. A bank that breaks its rules is read like any user's bank."""
        value = value if isinstance(value, dict) else {"list 1": value}
        if not str(value.get("format")).startswith("wavesym") and not {"left", "right"} & {*value}:
            return self.values(value)
        if self.pick or self.labels:
            raise InputError("an exact table takes neither --pick nor --labels")
        try:
            return from_document(value)
        except InputError as error:
            is_bank = (value.get("format"), value.get("version", 1)) == (BANK_FORMAT, 1)
            if is_bank and versions.needed(value) == 1 and not isinstance(error, LimitError):
                with suppress(InputError):
                    keys = ("bank", "name", "orthogonal_derivative")
                    return self.values({key: value.get(key) for key in keys})
            raise

    def text(self, text: str, suffix: str = "") -> Bank | Basis:
        """The content decides what kind of text it is; the suffix only where a doubt is left."""
        text = re.sub(r"(?m)^```\w* *$", "", re.sub("\r\n?", "\n", text.lstrip("\ufeff")))
        if heading := re.match(r'(?:[ \t]*+(?:(?:#|//).*+)?\n)++(?=[ \t]*\{\s*")', text):
            text = "\n" * heading[0].count("\n") + text[heading.end() :]  # Comments above JSON.
        if not text.strip() or "\0" in text:
            raise InputError(_NO_TEXT if text.strip() else "it is empty")
        if not re.match(r'\s*\{\s*("|\}|$)', text) and (suffix != ".json" or "=" in text[:200]):
            return self.loose(text, is_sheet=suffix in (".csv", ".tsv", ".tab"))
        try:
            value = json_format.loads(text, parse_float=_decimal)
        except InputError as error:
            if "not valid JSON" in str(error) and "wavesym." not in text:
                with suppress(InputError):  # A dictionary of Python, with 1/4 or a comment in it.
                    return self.loose(text, is_sheet=False)
            raise
        return self.json(value)

    def loose(self, text: str, *, is_sheet: bool) -> Bank | Basis:
        from wavesym.tables.read import dialects, scanner, spreadsheet
        from wavesym.tables.store import csv_format
        from wavesym.text import sheet

        named, commented = dialects.with_comments(text)
        data = re.sub(r'(?m)^[ \t]*+(?!# *define)[#%].*|^"?sep=.*', "", named[: dialects.LENGTH])
        is_table = re.search(r"(?im)^(?=.*\bkey\b)(?=.*\bnumerator\b)", data)
        code = r"=\s*+[\[{]" if is_sheet else r"[\[{]|[\w)]\s*+=|:\s*+[-+\u2212(]?[0-9]"
        is_code = named != text or re.search(rf"(?im){code}|<-|# *define|^c\(|^ *data .*/", data)
        if not (cells := dialects.tabulated(text)) and is_code and not is_table:
            return self.values(scanner.read(named), commented)
        if (header := csv_format.header_of(rows := sheet.rows_of(cells or text))) is not None:
            return from_document(csv_format.read(rows, header))
        count = len(commented) or len(self.labels) - ("skip" in self.labels[:1])
        return self.values(spreadsheet.read(rows, count), commented)


def _decimal(text: str) -> Decimal | str:
    """A JSON decimal with the digits that it was written with."""
    return Decimal(text) if len(text.lower().partition("e")[2]) < 8 else text


def load(path: FilePath, *, pick: str | None = None, labels: Labels = None) -> Bank | Basis:
    """Read the bank or the basis in a file, as it is given: `certify` judges it.

    Parameters
    ----------
    path : str or path
        An exact table, or a user's bank as text, a sheet, `.npy`, `.npz` or `.mat`.
    pick, labels : optional
        As for `bank`, whose warnings and errors also apply.

    Returns
    -------
    Bank or Basis

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from wavesym import save
    >>> with TemporaryDirectory() as folder:
    ...     save("haar", f"{folder}/haar.json")
    ...     load(f"{folder}/haar.json").a
    Filter(['1/2', '1/2'], start=0)
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    suffix, reader = Path(path).suffix.lower(), _Reader(pick, labels)
    arrays = binary.read(path) if suffix in (".npy", ".npz", ".mat") else None
    given = read_text(path, legacy=True) if arrays is None else arrays
    try:
        return reader.read(given, suffix)
    except WavesymError as error:
        raise type(error)(f"{path}: {error}") from None


def bank(
    source: object = None,
    dual: object = None,
    /,
    *,
    pick: str | None = None,
    labels: Labels = None,
    **filters: object,
) -> Bank:
    """Make a bank from a catalogue name, pasted text, a `pywt.Wavelet`, or taps.

    Parameters
    ----------
    source, dual
        A name, text, a path or a `pywt.Wavelet`; or the taps of the masks a and dual_a.
    pick : str, optional
        Which bank to take, if there are several.
    labels : str or list of str, optional
        What the lists are, in turn, as in "dual_a,a". The label "skip" leaves one out.
    **filters
        `a`, `b`, `dual_a`, `dual_b`, `a_start` and its like, `orthogonal_derivative` and `name`.

    Returns
    -------
    Bank
        The bank as it is given. A `WavesymWarning` tells each assumption and each fault.

    Raises
    ------
    InputError, MathError
        If the input is unreadable or in doubt; if its decimals fit no exact bank.

    Examples
    --------
    >>> bank("a = {1/4, 1/2, 1/4}_{[-1,1]}").a == bank("cdf2.2").a
    True
    """
    reader = _Reader(pick, labels)
    if isinstance(source, str | os.PathLike | Bank | Basis):
        if dual is not None or filters:
            raise InputError("a name, a text or a whole bank takes no further filters")
        if isinstance(source, os.PathLike):
            source = load(source, pick=pick, labels=labels)
        elif isinstance(source, str):
            is_word = re.fullmatch(r"\s*[A-Za-z][\w./-]*\s*", source)
            source = catalogue.named(source) if is_word else reader.read(source)
        return source.bank if isinstance(source, Basis) else source
    from wavesym.tables.read.gather import several

    if isinstance(source, Mapping) and dual is None and "format" in source:
        return bank(reader.json(dict(source)), **filters)  # type: ignore[arg-type]
    second = "dual_a" if "dual_a_start" in filters else "dual_lo"  # The latter may run backwards.
    given = {"a" if several(source) is None else "source": source, second: dual}
    if hasattr(source, "filter_bank"):
        given = {"filter_bank": source.filter_bank, "name": getattr(source, "name", "")}
    if twice := {key for key in given if given[key] is not None} & set(filters) - {"name"}:
        raise InputError(f"{min(twice)} is given twice")
    return bank(reader.read(given | filters))
