"""Reading a signal: a column of numbers, one column of a table, or a single row or list."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from wavesym.errors import InputError
from wavesym.exact import Field, Scalar, from_coordinates, notation, scalar
from wavesym.text.entries import note, plain
from wavesym.text.expression import DIGITS, exact_value, parse

Sample = int | Decimal | Scalar
"""A `Decimal` is a number that was written with a point or an exponent."""

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_PLAIN = re.compile(
    r"[+-]?(?:(?P<whole>[0-9]+)|(?P<fraction>[0-9]+/0*[1-9][0-9]*)"
    r"|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?)"
)
_FORMULA = re.compile(r"sqrt|[*^]|[-+] ?theta")
_WORD = re.compile(r"(?!sqrt\b)[^\W\d]|\D*$")
_DATE = re.compile(r"\d+([-/.])\d+\1\d+(?![\d,])|\d+:\d\d")
_GAP = re.compile(r"[+-]?(nan|inf|infinity|n/?a|null|none)|#.*|[-?.]+", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+")
_COMMENT = re.compile(r"\s*(%|//|```|#(?![A-Z/0]+[!?]|N/A|#{3,}\s*$)|sep=.\s*$)")
_OPEN_CELL = re.compile(r'(?<![^,;|\s])"(?:[^"]|"")*+$')
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average)\W*", re.IGNORECASE)


def read_signal(
    text: str, column: str | None = None, *, decimal_comma: bool = False, field: Field | None = None
) -> list[Sample]:
    """The numbers of a text, exactly. `column` is a heading, or a number from 1.

    Lines that begin with # or % are comments, and lines of words above the numbers are headings.
    Of a table, the only column that is not all words or dates is taken by default. The
    numbers may be in the theta of `field`, if a comment defines it as `notation.field_text` does.

    >>> read_signal("time,height\\n0,1/2\\n1,0.25\\n", "height")
    [Fraction(1, 2), Decimal('0.25')]
    """
    text = plain(text).rstrip("\x1a")
    rows = _rows(text, decimal_comma)
    first = next((i for i, (_, cells) in enumerate(rows) if not _is_heading(cells)), None)
    if first is None:
        raise InputError("there are no numbers in it")
    headings, body = rows[:first], rows[first:]
    if _heads_with_numbers(body):
        headings.append(body.pop(0))
    while body[1:] and any(map(_SUMMARY.fullmatch, body[-1][1])):
        note(f"{_shown(body.pop())}, is taken for a summary, and skipped")
    wanted = None if column is None else plain(column).strip().casefold()
    named = [row for row in headings if wanted in [cell.casefold() for cell in row[1]]]
    if wanted is None and len(body) == 1:
        cells = [(line, cell) for line, row in body for cell in row]
    else:
        cells = _column(body, (named or headings or [(0, [])])[-1][1], wanted)
    decimal_comma = decimal_comma or _has_decimal_commas([cell for _, cell in cells])
    names = {}
    if field and (definition := notation.field_text(field)) and definition in text:
        names["theta"] = from_coordinates(field, [0, 1])
    values = [_sample(cell, line, decimal_comma, names) for line, cell in cells]
    top = [cell for cell in body[0][1] if not _is_label(cell)]
    is_count = not headings and top == [str(n) for n in range(len(top))]
    if is_count and values[1:] and all(isinstance(x, Decimal) for x in values[1:]):
        note(f"{_shown(body[0])}, is taken for data: if it is the heading of pandas, take it out")
    if headings[-1:] != named[-1:]:
        note(f"{_shown(headings[-1])}, is taken for a heading")
    return values


def _shown(row: Row) -> str:
    return f"line {row[0]}, {' '.join(row[1]).strip()!r:.40}"


def _records(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines but for comments. A quoted cell may run on over several."""
    lines = enumerate(re.split(r"\r\n|\r|\n", text), 1)
    for n, line in lines:
        if _COMMENT.match(line):
            continue
        parts = [line]
        is_open = line.count('"') % 2 and _OPEN_CELL.search(line)
        while is_open:
            if (following := next(lines, None)) is None:
                raise InputError(f"line {n}: a quotation mark opens a cell, and none closes it")
            parts.append(following[1])
            is_open = following[1].count('"') % 2 == 0
        yield n, " ".join(parts)


def _rows(text: str, decimal_comma: bool) -> list[Row]:
    """The lines that hold something, cut at the separator that the file uses."""
    lines = list(_records(text))
    filled = [(n, line) for n, line in lines if re.search(r'[^\s,;|"]', line)]
    if not filled:
        return []
    if filled[0][1].lstrip().startswith("[") and filled[-1][1].rstrip().endswith("]"):
        return _list_items(filled, decimal_comma)
    separator = _separator([line for _, line in filled[-100:]], decimal_comma)
    rows = [(n, _cells(line, n, separator)) for n, line in filled]
    first = next((i for i, (_, cells) in enumerate(rows) if not _is_heading(cells)), 0)
    start = rows[max(0, first - 1)][0]
    used = {n for n, _ in filled}
    if gaps := [n for n, _ in lines if start < n < filled[-1][0] and n not in used]:
        more = f" and {len(gaps) - 1} more are" if gaps[1:] else " is"
        note(f"line {gaps[0]}{more} empty, and skipped: no sample is counted there")
    return rows


def _separator(lines: list[str], decimal_comma: bool) -> str | None:
    """The first mark that most lines of numbers hold; else the first that any holds."""
    data = [re.sub(r'"[^"]*"', "", line.strip(" ")) for line in lines if re.search("[0-9]", line)]
    counts = {mark: sum(mark in line for line in data) for mark in "\t;|,"[: 4 - decimal_comma]}
    marks = (mark for least in (len(data) / 2, 0) for mark, n in counts.items() if n > least)
    return next(marks, None)


def _list_items(lines: list[tuple[int, str]], decimal_comma: bool) -> list[Row]:
    """A row for each item of a list in square brackets, as JSON, Python or MATLAB write one."""
    lines[0] = lines[0][0], lines[0][1].lstrip()[1:]
    lines[-1] = lines[-1][0], lines[-1][1].rstrip()[:-1]
    between = r"\s+" if decimal_comma else r"\s*,\s*|\s+"
    is_column, rows = any(";" in line for _, line in lines), []
    for n, line in lines:
        for part in filter(None, (part.strip().removesuffix(",") for part in line.split(";"))):
            items = re.split(between, part.strip())
            if is_column and items[1:]:
                raise InputError(f"line {n}: {part!r:.40} is a row of a matrix; give one column")
            rows += [(n, [item.strip("\"'")]) for item in items]
    return rows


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
    """Whether a line begins with a word, and holds neither a number nor the mark of a gap."""
    cells = [cell for cell in cells if cell not in ("", "#", "-")]
    if not cells or not _WORD.match(cells[0]):
        return False
    return not any(_GAP.fullmatch(x) or _PLAIN.fullmatch(x.replace(",", ".")) for x in cells)


def _heads_with_numbers(body: list[Row]) -> bool:
    """Whether the first row is like pandas' ",0" or "time,0": told apart by its first cell."""
    (_, top), *rest = body
    if len(top) < 2 or not rest or _GAP.fullmatch(top[0]) or not _WORD.match(top[0]):
        return False
    firsts = [cells[0] for _, cells in rest if not _SUMMARY.fullmatch(cells[0])]
    return bool(firsts) and all(x and not (top[0] and _WORD.match(x)) for x in firsts)


def _column(body: list[Row], names: list[str], column: str | None) -> list[tuple[int, str]]:
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    if column is None:
        used = sorted({i for _, cells in body for i, cell in enumerate(cells) if cell})
        used = [i for i in used if not all(map(_is_label, _cells_at(body, i)))] or used
        if names[:1] == [""] and len(used) == 2 and used[0] == 0:
            note("the first column has no heading, and is taken for the numbers of the rows")
            del used[0]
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
    found = [i for i, name in enumerate(names) if name.casefold() == column]
    if found[1:]:
        raise InputError(f"{len(found)} columns are headed {column!r:.40}: give a column's number")
    if found:
        if column in (str(n + 1) for n in range(len(names)) if n != found[0]):
            note(f"{column} is taken for the heading of column {found[0] + 1}, not for a position")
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


def _sample(cell: str, line: int, decimal_comma: bool, names: dict[str, Scalar]) -> Sample:
    if decimal_comma and "." in cell:
        raise InputError(f"line {line}: {cell!r:.40} has a point, where decimal commas are used")
    text = cell.replace(",", ".") if decimal_comma else cell
    try:
        if match := _PLAIN.fullmatch(text):
            if match["fraction"] or (match["whole"] and len(text) > DIGITS):
                return scalar(text)
            return int(text) if match["whole"] else Decimal(text.lower().replace("d", "e"))
        if _FORMULA.search(text):
            return exact_value(parse(text, names, {"sqrt": 1}), names)
    except InputError as error:
        raise type(error)(f"line {line}: {error}") from None
    if not cell or _GAP.fullmatch(cell):
        shown = f" ({cell:.20})" if cell else ""
        raise InputError(f"line {line}: a value is missing{shown}; the transform needs every one")
    hint = "; take out separators of thousands, or give --decimal-comma" * ("," in text)
    raise InputError(f"line {line}: {cell!r:.40} is not a number{hint}")
