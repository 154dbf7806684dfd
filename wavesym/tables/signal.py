"""Reading a signal: a column of numbers, one column of a table, or a single row or list."""

from __future__ import annotations

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from wavesym.errors import InputError, WavesymWarning
from wavesym.exact import Scalar, scalar
from wavesym.tables.expression import DIGITS, number

Sample = int | Decimal | Scalar
"""A `Decimal` is a number that was written with a point or an exponent."""

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_PLAIN = re.compile(
    r"[+-]?(?:(?P<whole>[0-9]+)|(?P<fraction>[0-9]+/0*[1-9][0-9]*)"
    r"|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?)"
)
_FORMULA = re.compile(r"sqrt|[*^]")
_WORD = re.compile(r"(?!sqrt\b)[^\W\d]|\D*$")
_DATE = re.compile(r"\d+([-/.])\d+\1\d+(?![\d,])|\d+:\d\d")
_GAP = re.compile(r"[+-]?(nan|inf|infinity|n/?a|null|none)|#.*|[-?.]+", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+")
_TYPESET = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\ufeff": "", "\u200b": "", "\x1a": ""}
)


def read_signal(
    text: str, column: str | None = None, *, decimal_comma: bool = False
) -> list[Sample]:
    """The numbers of a text, exactly. `column` is a heading, or a number from 1.

    Lines that begin with # or % are comments, and lines of words above the numbers are headings.
    Of a table, the only column that is not all words or dates is taken by default.

    >>> read_signal("time,height\\n0,1/2\\n1,0.25\\n", "height")
    [Fraction(1, 2), Decimal('0.25')]
    """
    rows = _rows(text, decimal_comma)
    first = next((i for i, (_, cells) in enumerate(rows) if not _is_heading(cells)), None)
    if first is None:
        raise InputError("there are no numbers in it")
    headings, body = rows[:first], rows[first:]
    if column is None and (len(body) == 1 or text.lstrip().startswith("[")):
        cells = [(line, cell) for line, row in body for cell in row]
    else:
        cells = _column(body, headings[-1][1] if headings else [], column)
    decimal_comma = decimal_comma or _has_decimal_commas([cell for _, cell in cells])
    values = [_sample(cell, line, decimal_comma) for line, cell in cells]
    if headings and column is None:
        line, words = headings[-1]
        _note(f"line {line}, {' '.join(words)!r:.40}, is taken for a heading")
    return values


def _note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=3)


def _rows(text: str, decimal_comma: bool) -> list[Row]:
    """The lines that hold something, cut at the separator that the file uses."""
    lines = list(enumerate(re.split(r"\r\n|\r|\n", text.translate(_TYPESET)), 1))
    comment = re.compile(r"\s*(%|```|#(?![A-Z/0]+[!?]|N/A|#{3,}\s*$)|sep=.\s*$)")
    lines = [(n, line) for n, line in lines if not comment.match(line)]
    filled = [(n, line) for n, line in lines if line.strip(' \t,;"')]
    if not filled:
        return []
    if filled[0][1].lstrip().startswith("[") and filled[-1][1].rstrip().endswith("]"):
        return _list_items(filled, decimal_comma)
    data = "\n".join(line.strip(" ") for _, line in filled[-100:] if re.search("[0-9]", line))
    data = re.sub(r'"[^"\n]*"|(?m:^[^\W\d][^,;\t|\n]*$)', "", data)
    separator = next((s for s in "\t;|" + "," * (not decimal_comma) if s in data), None)
    rows = [(n, _cells(line, n, separator)) for n, line in filled]
    first = next((i for i, (_, cells) in enumerate(rows) if not _is_heading(cells)), 0)
    start = rows[max(0, first - 1)][0]
    used = {n for n, _ in filled}
    if gaps := [n for n, _ in lines if start < n < filled[-1][0] and n not in used]:
        more = f" and {len(gaps) - 1} more are" if gaps[1:] else " is"
        _note(f"line {gaps[0]}{more} empty, and skipped: no sample is counted there")
    return rows


def _list_items(lines: list[tuple[int, str]], decimal_comma: bool) -> list[Row]:
    """The rows of a list in square brackets, as JSON, Python or MATLAB write one."""
    lines[0] = lines[0][0], lines[0][1].lstrip()[1:]
    lines[-1] = lines[-1][0], lines[-1][1].rstrip()[:-1]
    separator = r"\s*;\s*|\s+" if decimal_comma else r"\s*[,;]\s*|\s+"
    rows = [(n, re.split(separator, line.strip().rstrip(",;").strip())) for n, line in lines]
    return [(n, [cell.strip("\"'") for cell in cells]) for n, cells in rows if any(cells)]


def _cells(line: str, place: int, separator: str | None) -> list[str]:
    if separator is None and '"' not in line:
        words = line.split()
        return [line.strip()] if words[1:] and _FORMULA.search(line) else words
    try:
        cells = next(
            csv.reader([line.strip(" ")], delimiter=separator or " ", skipinitialspace=True)
        )
    except csv.Error as error:
        raise InputError(f"line {place}: {error}") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_heading(cells: list[str]) -> bool:
    """Whether a line begins with a word, and is no row of a table with a column of labels."""
    cells = [cell for cell in cells if cell]
    if any(_GAP.fullmatch(cell) for cell in cells[:1] if cell != "#"):
        return False
    return all(_WORD.match(cell) for cell in cells[:1]) and not any(map(_PLAIN.fullmatch, cells))


def _column(body: list[Row], names: list[str], column: str | None) -> list[tuple[int, str]]:
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    if column is None:
        used = sorted({i for _, cells in body for i, cell in enumerate(cells) if cell})
        used = [i for i in used if not all(map(_is_label, _cells_at(body, i)))] or used
        if used[1:]:
            line, cells = next(row for row in body if any(row[1][used[0] + 1 :]))
            known = f" ({', '.join(names):.100})" if names[1:] else ""
            raise InputError(
                f"line {line} has {len(cells)} columns{known}: choose one with --column, or "
                "give --decimal-comma if 1,5 means 3/2"
            )
        index = used[0]
    else:
        index = _index(names, column)
        for line, cells in body:
            if len(cells) > max(width, len(names)):
                raise InputError(f"line {line} has {len(cells)} columns, and most have {width}")
    return [(line, cell) for (line, _), cell in zip(body, _cells_at(body, index), strict=True)]


def _cells_at(body: list[Row], index: int) -> Iterator[str]:
    return (cells[index] if index < len(cells) else "" for _, cells in body)


def _is_label(cell: str) -> bool:
    """Whether a cell is empty, a word, a date or a time."""
    return bool((_WORD.match(cell) or _DATE.match(cell)) and not _GAP.fullmatch(cell))


def _index(names: list[str], column: str) -> int:
    found = [i for i, name in enumerate(names) if name.casefold() == column.strip().casefold()]
    if found[1:]:
        raise InputError(f"{len(found)} columns are headed {column!r:.40}: give a column's number")
    if found:
        return found[0]
    if re.fullmatch("[1-9][0-9]{0,5}", column):
        return int(column) - 1
    known = f"the headings are {', '.join(names):.100}" if names else "there are no headings"
    raise InputError(f"there is no column {column!r:.40}: {known}, and numbers count from 1")


def _has_decimal_commas(cells: list[str]) -> bool:
    """Whether the commas inside these cells cannot be read in any other way."""
    with_comma = [cell for cell in cells if "," in cell]
    if not with_comma or any("." in cell for cell in cells):
        return False
    return not all(map(_GROUPED.fullmatch, with_comma))


def _sample(cell: str, line: int, decimal_comma: bool) -> Sample:
    if decimal_comma and "." in cell:
        raise InputError(f"line {line}: {cell!r:.40} has a point, where decimal commas are used")
    text = cell.replace(",", ".") if decimal_comma else cell
    try:
        if plain := _PLAIN.fullmatch(text):
            if plain["fraction"] or (plain["whole"] and len(text) > DIGITS):
                return scalar(text)
            return int(text) if plain["whole"] else Decimal(text.lower().replace("d", "e"))
        if _FORMULA.search(text):
            return number(text)
    except InputError as error:
        raise type(error)(f"line {line}: {error}") from None
    if not cell or _GAP.fullmatch(cell):
        shown = f" ({cell:.20})" if cell else ""
        raise InputError(f"line {line}: a value is missing{shown}; the transform needs every one")
    hint = "; take out separators of thousands, or give --decimal-comma" * ("," in text)
    raise InputError(f"line {line}: {cell!r:.40} is not a number{hint}")
