"""The cells of a CSV or TSV file, as spreadsheets save them."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass

from wavesym.errors import InputError
from wavesym.text.entries import Entry, plain, read_entry

_MONTHS = "jan|feb|f.v|m.r|mrz|apr|avr|abr|ma[yi]|jun|jul|jui|aug|ago|sep|o[ck]t|nov|de[cz]|dic|ene"
_DATE = re.compile(
    rf"(?:\d{{1,4}}[-./ ]*)?(?:{_MONTHS})[a-z]{{0,7}}\.?[-./ ,\d]*(?<!^[a-z]{{3}})"
    r"|\d{1,4}([-./])\d{1,2}\1\d{1,4}(?:[ T][\d:.]+ ?\w{0,2})?"
    r"|\d{1,4}-\d{1,4}|\d+\u6708\d+\u65e5",
    re.IGNORECASE,
)
_IDLE = re.compile(r'\s*"?(?:#(?![A-Z/0]+[!?]|N/A)|%|//)|[-|: ]+$')  # #DIV/0! is no comment.


@dataclass(frozen=True)
class Cell:
    """Rows and columns count from 1, as in a spreadsheet."""

    text: str
    row: int
    column: int

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"

    @property
    def word(self) -> str:
        """The text as a heading: in lower case, with no spaces."""
        return re.sub(r"[\s_*`]", "", plain(self.text)).lower()

    @property
    def is_number(self) -> bool:
        """Whether the cell is meant as a number, readable or not."""
        start = re.match(r"['=\"]*[-+(\s]*(?:[.,]?\d|sqrt)", plain(self.text))
        return bool(start or _DATE.fullmatch(self.text))

    def date_error(self) -> InputError:
        return InputError(
            f"{self.place}: {self.text!r:.40} is a date; a spreadsheet has turned fractions into "
            "dates. Format the column as text, or use numerator and denominator columns"
        )

    def entry(self) -> Entry:
        """The number, with a decimal point or a decimal comma, or as in "1 1/4"."""
        text = plain(self.text).strip("'=\" ")
        if _DATE.fullmatch(text):
            raise self.date_error()
        if not text:
            raise InputError(f"{self.place}: the cell is empty")
        if re.fullmatch(r"\([\d.,]+\)", text):
            raise InputError(f"{self.place}: write {text:.40} with a minus sign, or no brackets")
        if re.fullmatch(r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?", text):
            text = text.replace(",", ".")
        return read_entry(re.sub(r"^([-+]?)(\d+) +(\d+/\d+)$", r"\1(\2+\3)", text), self.place)

    def integer(self) -> int:
        if (whole := self.entry().whole) is None:
            raise InputError(f"{self.place}: expected a whole number, not {self.text!r:.40}")
        return whole


def _delimiter(lines: list[str]) -> str:
    """The separator of most lines. A comma comes last, since it may be a decimal one."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines[:200] if line.strip()]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    if sum(bool(re.fullmatch(r"\s*-?0,\d+\s*", line)) for line in bare) * 2 > len(bare):
        return ";"
    if 2 * max(counts.values()) < len(bare) <= 2 * sum(" " in line.strip() for line in bare):
        return " "
    spaced = any(re.fullmatch(r"(?: *+-?[0-9][0-9.eE+-]*+(?![^ \n])){2,}\s*", x) for x in bare)
    if spaced and not any(counts.values()):
        return " "
    return max(counts, key=lambda mark: counts[mark] * (1 if mark == "," else 2))


def rows_of(text: str) -> list[list[Cell]]:
    """The rows that hold something, all of one length, less comments and empty columns."""
    lines = io.StringIO(text, newline=None).readlines()
    lines = ["\n" if _IDLE.match(line) else line for line in lines]
    lines = [re.sub(r"(?<=[0-9])[ \t]++[#%] *[A-Za-z].*", "", line) for line in lines]
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0]) if lines else None
    if declared:
        lines[0] = "\n"
    mark = declared[1] if declared else _delimiter(lines)
    try:
        reader = csv.reader(lines, delimiter=mark, skipinitialspace=True)
        table = {i: [x.strip() for x in row] for i, row in enumerate(reader, 1)}
    except (csv.Error, ValueError) as error:
        raise InputError(f"this is not a table of cells: {error}") from None
    table = {i: row for i, row in table.items() if any(row)}
    used = sorted({j for row in table.values() for j, x in enumerate(row) if x})
    if len(used) * len(table) > 4_000_000:
        raise InputError("the table has more than 4000000 cells")
    return [
        [Cell(row[j] if j < len(row) else "", i, j + 1) for j in used] for i, row in table.items()
    ]
