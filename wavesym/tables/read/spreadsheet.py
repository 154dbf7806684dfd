"""A user's bank in a spreadsheet: a row for each tap, or a column or a row for each filter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read.gather import in_pywt_order, is_run
from wavesym.tables.read.labels import is_filter_label
from wavesym.text.entries import Entry, note, plain
from wavesym.text.sheet import Cell

MOST_CELLS = 50_000
"""Cells of a user's bank."""

_HEADINGS = {
    "filter": "filter name label filtername",
    "k": "k n index shift position",
    "value": "value values tap taps coefficient coefficients coeff coef",
    "numerator": "numerator num",
    "denominator": "denominator den denom",
    "row": "row i",
    "column": "column col j",
    "start": "start offset first",
}
_HEADING = {word: heading for heading, words in _HEADINGS.items() for word in words.split()}
_DATE_SERIALS = range(36526, 55154)  # The years 2000 to 2050, as a spreadsheet counts days.
_EITHER_SIGN = re.compile(r"(?:\u00b1|\+/?-) ?([1-9][0-9]*)")
Rows = Sequence[Sequence[Cell]]


def _entries(cells: Sequence[Cell]) -> list[Entry]:
    entries = [cell.entry() for cell in cells]
    if any(x.whole is None for x in entries):
        for cell, x in zip(cells, entries, strict=True):
            if x.whole in _DATE_SERIALS:
                raise cell.date_error()
    return entries


def _body(header: Sequence[Cell], rows: Rows) -> Iterator[Sequence[Cell]]:
    """The rows below a header, less its repetitions and lines of mere words."""
    for row in rows:
        filled = [cell for cell in row if cell.text]
        if len(filled) == 1 < len(header) and " " in filled[0].text and not filled[0].is_number:
            note(f"row {row[0].row} is skipped: it holds no tap")
        elif [cell.word for cell in row] != [cell.word for cell in header]:
            yield row


def _matrix(entries: dict[tuple[int, int], Entry], base: int, r: int, place: str) -> Any:
    limits.at_most(r, limits.MULTIPLICITY, "the multiplicity")
    span = range(base, base + r)
    if len(entries) < r * r:
        note(f"{place} lacks entries: they are taken as 0")
    return [[entries.get((i, j), Entry(Fraction(0))) for j in span] for i in span]


def _is_index(cells: Sequence[Cell]) -> bool:
    """Whether a line holds consecutive integers, or rising ones under no filter's label."""
    heading = "" if cells[0].is_number else cells[0].text
    cells = [x for x in cells[bool(heading) :] if x.text]
    if not all(re.fullmatch(r"[-+]?[0-9]{1,9}(?:[.,]0*(?:e\+0+)?)?", plain(x.text)) for x in cells):
        return False
    numbers = [x.integer() for x in cells]
    if len({x.place for x in cells}) < len(cells):  # One cell stands for k and -k.
        return len(set(numbers)) == len(numbers)
    rises = len(numbers) > 2 and all(x < y for x, y in pairwise(numbers))
    return is_run(numbers) or (rises and bool(heading) and not is_filter_label(heading))


def _headings(header: Sequence[Cell], rows: Rows) -> list[str]:
    """What each column of a table of taps holds. The index may have any heading."""
    headings = [_HEADING.get(cell.word, "") for cell in header]
    if "k" in headings or {"row", "column"} <= set(headings):
        return headings
    groups: dict[str, list[Sequence[Cell]]] = {}
    label = ""
    for row in rows:
        label = row[headings.index("filter")].text or label if "filter" in headings else ""
        groups.setdefault(label, []).append(row)
    for j, heading in enumerate(headings):
        is_spare = heading in ("", "row", "column") or headings.count(heading) > 1
        lines = [[header[j], *(row[j] for row in group)] for group in groups.values()]
        lines = [line for line in lines if line[2:]]
        counts_rows = len(groups) > 1 and _is_index([row[j] for row in rows])
        if is_spare and header[j].text and lines and all(map(_is_index, lines)) and not counts_rows:
            return [*headings[:j], "k", *headings[j + 1 :]]
    return headings


def _by_taps(header: Sequence[Cell], rows: Rows) -> dict[str, Any]:
    """A row for each tap, or for each entry of a matrix tap."""
    rows = list(_body(header, rows))
    headings = _headings(header, rows)
    for cell, heading in zip(header, headings, strict=True):
        if heading and headings.count(heading) > 1:
            raise InputError(f"row {cell.row}: two columns are headed as the {heading}")
        if not heading and any(row[header.index(cell)].is_number for row in rows):
            if not cell.text and cell is not header[0]:
                raise InputError(f"column {cell.column} has numbers but no heading")
            note(f"column {cell.column} ({cell.text!r:.40}) is left out")
    records = [dict(zip(headings, row, strict=True)) for row in rows]
    records = [x for x in records if any(cell.text for heading, cell in x.items() if heading)]
    values = _entries([x["numerator" if "numerator" in x else "value"] for x in records])
    filters: dict[str, dict[int, dict[tuple[int, int], Entry]]] = {}
    label, starts = "a", {}
    for record, value in zip(records, values, strict=True):
        label = record["filter"].text or label if "filter" in record else label
        if "denominator" in record:
            top, bottom = record.get("numerator") or record["value"], record["denominator"]
            if any("e" in cell.text.lower() for cell in (top, bottom)) or not bottom.integer():
                raise InputError(f"{top.place}: a spreadsheet has rounded this, or it is over 0")
            value = value.times(Entry(Fraction(1, bottom.integer())))
        if "start" in record and record["start"].text:
            starts[f"{label}_start"] = record["start"].integer()
        taps = filters.setdefault(label, {})
        k = record["k"].integer() if "k" in record else len(taps)
        i, j = (record[key].integer() if key in record else 0 for key in ("row", "column"))
        if (i, j) in taps.setdefault(k, {}):
            raise InputError(f"row {record[headings[0]].row}: {label}({k}) is given twice")
        taps[k][i, j] = value
    indices = [i for taps in filters.values() for tap in taps.values() for at in tap for i in at]
    base = min(indices, default=0)
    r = max(indices, default=0) - base + 1
    found: dict[str, Any] = {}
    for label, taps in filters.items():
        matrices = {k: _matrix(tap, base, r, f"{label}({k})") for k, tap in taps.items()}
        found[label] = matrices if "k" in headings else list(matrices.values())
    return found | starts


def _by_lines(lines: Rows) -> dict[str, Any]:
    """A line, be it a row or a column, for each filter, and perhaps one for the indices."""
    found: dict[str, Any] = {}
    index: Sequence[Cell] = ()
    for line in lines:
        if _HEADING.get(line[0].word) in ("k", "filter") and any(x.is_number for x in line):
            index = line
    if not index and len(lines) > 1:
        index = next(filter(_is_index, lines), ())
        if index:
            note(f"the whole numbers from {index[0].place} on are read as the index k")
    for n, line in enumerate((line for line in lines if line is not index), 1):
        labelled = line[0].text and not line[0].is_number
        label = line[0].text if labelled else f"list {n}"
        used = [i for i, cell in enumerate(line) if cell.text and (i or not labelled)]
        if not any(line[i].is_number for i in used):
            continue
        if label in found:
            raise InputError(f"{line[0].place}: {label!r:.40} is given twice")
        span = range(used[0], used[-1] + 1)
        found[label] = entries = _entries([line[i] for i in span])
        if index:
            found[label] = dict(zip((index[i].integer() for i in span), entries, strict=True))
            if len(found[label]) < len(span):
                raise InputError(f"{index[0].place}: an index stands twice in this line")
        elif len(entries) == 1 and not is_filter_label(label):
            found[label] = entries[0]
    return found


def _both_signs(lines: Rows) -> Iterator[Sequence[Cell]]:
    """A symmetric filter is often printed with one row, or one column, for k and -k."""
    for line in lines:
        for j, cell in enumerate(line):
            if match := _EITHER_SIGN.fullmatch(cell.text):
                for sign in "-+":
                    yield [*line[:j], replace(cell, text=sign + match[1]), *line[j + 1 :]]
                break
        else:
            yield line


def _unfolded(rows: Rows) -> Rows:
    """The indices run across if one row holds them all, and 0 stands right before them."""
    marked = [row for row in rows if any(_EITHER_SIGN.fullmatch(x.text) for x in row)]
    if len(marked) == 1 and any(
        x.text == "0" and _EITHER_SIGN.fullmatch(y.text) for x, y in pairwise(marked[0])
    ):
        return list(zip(*_both_signs(list(zip(*rows, strict=True))), strict=True))
    return list(_both_signs(rows))


def read(rows: Rows, count: int = 0) -> dict[str, Any]:
    """The filters of a sheet, by label, below any title rows. `count` is their number, if known."""
    limits.at_most(sum(map(len, rows)), MOST_CELLS, "the number of cells")
    rows = _unfolded(rows)
    for n, row in enumerate(rows):
        filled = [cell for cell in row if cell.text]
        headings, words = {_HEADING.get(x.word) for x in filled}, [x.text for x in filled]
        if any(cell.is_number for cell in filled):
            if len(filled) == 1 and any(c.isalpha() for c in filled[0].text.strip("eE")[-2:]):
                continue
            return _headless(rows[n:], count)
        if not any(cell.is_number for cell in rows[min(n + 1, len(rows) - 1)]):
            continue
        is_long = headings & {"value", "numerator"} and not any(map(is_filter_label, words))
        if "start" in headings and not (is_long and "k" in headings):
            return _with_starts(row, rows[n + 1 :])
        if is_long:
            return _by_taps(row, rows[n + 1 :])
        if _heads_columns(row, rows[n + 1]):
            columns = list(zip(row, *_body(row, rows[n + 1 :]), strict=True))
            is_spare = not row[0].text and not (
                _is_index(columns[0]) and columns[0][1].text.startswith(("-", "\u2212"))
            )
            return _by_lines(columns[is_spare:])
    raise InputError("no taps were found: head the columns filter, k and value")


def _heads_columns(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether a row of words has a heading for each column of numbers, and is no title."""
    filled = sum(bool(cell.text) for cell in row)
    if filled < sum(cell.is_number for cell in below) - (not row[0].text):
        return False
    has_label = filled > 1 and any(is_filter_label(cell.text) for cell in row)
    words = [cell.text for cell in below if cell.text and not cell.is_number]
    return not words or (has_label and not any(map(is_filter_label, words)))


def _with_starts(header: Sequence[Cell], rows: Rows) -> dict[str, Any]:
    """A row for each filter, with a column for its start."""
    j = [_HEADING.get(cell.word) for cell in header].index("start")
    starts = {f"{row[0].text}_start": row[j].integer() for row in rows if row[j].text}
    return _by_lines([[*row[:j], *row[j + 1 :]] for row in rows]) | starts


def _headless(rows: Rows, count: int) -> dict[str, Any]:
    """With no header, labels that repeat mean rows of filter, k and value."""
    labels, width = [row[0].text for row in rows if not row[0].is_number], len(rows[0])
    if len(set(labels)) < len(labels) == len(rows) and width in (2, 3):
        headings = ("filter", "k", "value") if width == 3 else ("filter", "value")
        note(f"the columns have no headings, and are read as {', '.join(headings)}")
        return _by_taps([Cell(x, 0, j) for j, x in enumerate(headings, 1)], rows)
    if four := _pywt_lines(rows):
        return _by_lines(four)
    columns = list(zip(*rows, strict=True))
    is_wide = len(rows) - _is_index(rows[0]) == count != width if count else len(rows) < width
    is_indexed = len(rows) > 2 and _is_index(columns[0])
    return _by_lines(rows if labels or (is_wide and not is_indexed) else columns)


def _pywt_lines(rows: Rows) -> Rows:
    """PyWavelets' four lists, if they are the rows or the columns, perhaps numbered by pandas."""
    for top, left in product((0, 1), repeat=2):
        margins = [rows[0][left:]] * top + [[row[0] for row in rows[top:]]] * left
        block = [row[left:] for row in rows[top:]]
        for lines in (block, list(zip(*block, strict=True))):
            is_full = len(lines) == 4 and all(x.is_number for line in lines for x in line)
            is_bare = is_full and all(line and _is_index(line) for line in margins)
            if is_bare and in_pywt_order([_entries(line) for line in lines]):
                return lines
    return ()
