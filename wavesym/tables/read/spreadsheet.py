"""A user's bank in a spreadsheet: a row for each tap, or a column or a row for each filter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise, product
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read.gather import in_pywt_order, is_run
from wavesym.tables.read.labels import is_filter_label
from wavesym.text.entries import Entry, note, plain
from wavesym.text.sheet import Cell

_SYNONYMS = (
    "filter name label filtername; k n index shift position; start offset first; row i; "
    "value values tap taps coefficient coefficients coeff coef; column col j; numerator num; "
    "denominator den denom"
)
_HEADING = {word: words.split()[0] for words in _SYNONYMS.split(";") for word in words.split()}
_DATE_SERIALS = range(36526, 55154)  # The years 2000 to 2050, as a spreadsheet counts days.
_EITHER_SIGN = re.compile(r"^(?:\u00b1|\+/?-) ?(?=[1-9][0-9]*$)")
Rows = Sequence[Sequence[Cell]]


def _entries(cells: Sequence[Cell]) -> list[Entry]:
    entries = [cell.entry() for cell in cells]
    dates = [cell for cell, x in zip(cells, entries, strict=True) if x.whole in _DATE_SERIALS]
    if dates and any(x.whole is None for x in entries):
        raise dates[0].date_error()
    return entries


def _body(header: Sequence[Cell], rows: Rows) -> Iterator[Sequence[Cell]]:
    """The rows below a header, less its repetitions and lines of mere words."""
    for row in rows:
        filled = [cell for cell in row if cell.text]
        if len(filled) == 1 < len(header) and " " in filled[0].text and not filled[0].is_number:
            note(f"row {row[0].row} is skipped: it holds no tap")
        elif [cell.word for cell in row] != [cell.word for cell in header]:
            yield row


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


def _headings(header: Sequence[Cell], rows: Rows, labels: Sequence[str]) -> list[str]:
    """What each column of a table of taps holds. The index may have any heading."""
    headings = [_HEADING.get(cell.word, "") for cell in header]
    for j, heading in enumerate(headings if not {"row", "column"} <= set(headings) else ()):
        column = [(label, row[j]) for label, row in zip(labels, rows, strict=True)]
        lines = [[header[j], *(x for k, x in column if k == label)] for label in set(labels)]
        is_spare = heading in ("", "row", "column") or headings.count(heading) > 1
        if is_spare and header[j].text and {_is_index(x) for x in lines if x[2:]} == {True}:
            counts_rows = len(lines) > 1 and _is_index([x for _, x in column])
            headings[j] = heading if counts_rows or "k" in headings else "k"
    return headings


def _by_taps(header: Sequence[Cell], rows: Rows) -> dict[str, Any]:
    """A row for each tap, or for each entry of a matrix tap. A label may serve several rows."""
    rows, at = list(_body(header, rows)), [_HEADING.get(cell.word) for cell in header]
    labels = [row[at.index("filter")].text if "filter" in at else "" for row in rows]
    labels = list(accumulate(labels, lambda above, x: x or above, initial="a"))[1:]
    limits.at_most(len(set(labels)) * len(header), 2000, "the number of filters times columns")
    headings = _headings(header, rows, labels)
    for j, (cell, heading) in enumerate(zip(header, headings, strict=True)):
        if heading and headings.count(heading) > 1:
            raise InputError(f"row {cell.row}: two columns are headed as the {heading}")
        if not heading and any(row[j].is_number for row in rows):
            if j and not cell.text:
                raise InputError(f"column {cell.column} has numbers but no heading")
            note(f"column {cell.column} ({cell.text!r:.40}) is left out")
    every = zip(labels, (dict(zip(headings, row, strict=True)) for row in rows), strict=True)
    records = [(k, x) for k, x in every if any(cell.text for key, cell in x.items() if key)]
    tops = [x.get("numerator") or x["value"] for _, x in records]
    filters: dict[str, dict[int, Any]] = {}
    for (label, record), top, value in zip(records, tops, _entries(tops), strict=True):
        if bottom := record.get("denominator"):
            if "e" in (top.text + bottom.text).lower() or not bottom.integer():
                raise InputError(f"{top.place}: a spreadsheet has rounded this, or it is over 0")
            value = value.times(Entry(Fraction(1, bottom.integer())))
        taps = filters.setdefault(label, {})
        k = record["k"].integer() if "k" in record else len(taps)
        i, j = (record[key].integer() if key in record else 0 for key in ("row", "column"))
        if taps.setdefault(k, {}).setdefault((i, j), value) is not value:
            raise InputError(f"row {top.row}: {label}({k}) is given twice")
    indices = [i for taps in filters.values() for tap in taps.values() for ij in tap for i in ij]
    span = range(min(indices, default=0), max(indices, default=0) + 1)
    limits.at_most(span.stop - span.start, limits.MULTIPLICITY, "the multiplicity")
    if len(indices) < 2 * len(span) ** 2 * sum(map(len, filters.values())):
        note("the entries that the matrix taps lack are taken as 0")
    for taps in filters.values():
        for k, tap in taps.items():
            taps[k] = [[tap.get((i, j), 0) for j in span] for i in span]
    return {label: x if "k" in headings else list(x.values()) for label, x in filters.items()}


def _by_lines(lines: Rows) -> dict[str, Any]:
    """A line, be it a row or a column, for each filter, and perhaps one for the indices."""
    found: dict[str, Any] = {}
    headed = [line for line in lines[::-1] if _HEADING.get(line[0].word) in ("k", "filter")]
    index = next((line for line in headed if any(x.is_number for x in line)), ())
    if not index and len(lines) > 1 and (index := next(filter(_is_index, lines), ())):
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
            found[label], place = entries[0], line[used[0]].place
            if not labelled:  # A header, or the last of the taps that run over several lines.
                others = (x.entry().whole for x in lines[0] if x.is_number)
                if n > 1 and (entries[0].whole is None or None not in others):
                    advice = "put the taps of a filter in one row, in one column or in brackets"
                    raise InputError(f"{place}: this number belongs to no list: {advice}")
                note(f"{place} is left out: it belongs to no list")
    return found


def _both_signs(lines: Rows) -> Iterator[Sequence[Cell]]:
    """A symmetric filter is often printed with one row, or one column, for k and -k."""
    for line in lines:
        for sign in "-+" if any(_EITHER_SIGN.match(x.text) for x in line) else "+":
            yield [replace(x, text=_EITHER_SIGN.sub(sign, x.text)) for x in line]


def read(rows: Rows, count: int = 0) -> dict[str, Any]:
    """The filters of a sheet, by label, below any title rows. `count` is their number, if known."""
    limits.at_most(sum(map(len, rows)), 50_000, "the number of cells")
    marked = [row for row in rows if any(_EITHER_SIGN.match(x.text) for x in row)]
    pairs = pairwise(marked[0] if len(marked) == 1 else ())
    if any(x.text == "0" and _EITHER_SIGN.match(y.text) for x, y in pairs):  # They run across.
        rows = list(zip(*_both_signs(list(zip(*rows, strict=True))), strict=True))
    rows = list(_both_signs(rows))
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
            j, body = [_HEADING.get(x.word) for x in row].index("start"), rows[n + 1 :]
            starts = {f"{x[0].text}_start": x[j].integer() for x in body if x[j].text}
            return _by_lines([[*x[:j], *x[j + 1 :]] for x in body]) | starts
        if is_long:
            return _by_taps(row, rows[n + 1 :])
        if _heads_columns(row, rows[n + 1]):
            columns = list(zip(row, *_body(row, rows[n + 1 :]), strict=True))
            is_signed = _is_index(columns[0]) and plain(columns[0][1].text).startswith("-")
            return _by_lines(columns[not row[0].text and not is_signed :])
    raise InputError("no taps were found: head the columns filter, k and value")


def _heads_columns(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether a row of words has a heading for each column of numbers, and is no title."""
    filled = sum(bool(cell.text) for cell in row)
    if filled < sum(cell.is_number for cell in below) - (not row[0].text):
        return False
    has_label = filled > 1 and any(is_filter_label(cell.text) for cell in row)
    words = [cell.text for cell in below if cell.text and not cell.is_number]
    return not words or (has_label and not any(map(is_filter_label, words)))


def _headless(rows: Rows, count: int) -> dict[str, Any]:
    """With no header, labels that repeat mean rows of filter, k and value."""
    labels, width = [row[0].text for row in rows if not row[0].is_number], len(rows[0])
    if len(set(labels)) < len(labels) == len(rows) and width in (2, 3):
        headings = ("filter", "k", "value") if width == 3 else ("filter", "value")
        note(f"the columns have no headings, and are read as {', '.join(headings)}")
        return _by_taps([Cell(x, 0, j) for j, x in enumerate(headings, 1)], rows)
    head, rest = ([x for row in part for x in row if x.text] for part in (rows[:1], rows[1:]))
    is_counted = len(head) < min(4, len(rest)) and str(len(rest)) in [x.text for x in head]
    if is_counted and not labels and any(x.entry().error for x in rest):
        return _by_lines([head + rest])  # A header, and taps on any number of lines.
    for top, left in product((0, 1), repeat=2):  # PyWavelets' four lists, which pandas may number.
        margins = [rows[0][left:]] * top + [[row[0] for row in rows[top:]]] * left
        block = [row[left:] for row in rows[top:]]
        for lines in (block, list(zip(*block, strict=True))):
            is_full = len(lines) == 4 and all(x.is_number for line in lines for x in line)
            is_bare = is_full and all(line and _is_index(line) for line in margins)
            if is_bare and in_pywt_order([_entries(line) for line in lines]):
                return _by_lines(lines)
    columns = list(zip(*rows, strict=True))
    is_wide = len(rows) - _is_index(rows[0]) == count != width if count else len(rows) < width
    is_indexed = len(rows) > 2 and _is_index(columns[0])
    return _by_lines(rows if labels or (is_wide and not is_indexed) else columns)
