"""The labelled values of pasted text, statement by statement."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.tables.read.brackets import GROUP, Folded
from wavesym.tables.read.comments import labels_by_line
from wavesym.tables.read.dialects import SOFT, STRING, normalised
from wavesym.tables.read.labels import is_filter_label
from wavesym.tables.read.raw_filter import whole_number
from wavesym.text.entries import Entry, note

LENGTH = 100_000
"""Characters of pasted text."""

_DECLARATION = r"(?:(?:static|const|double|float|int|let|var)\s+)*"
_ASSIGNMENT = re.compile(
    rf"{_DECLARATION}([^\W\d][\w. -]{{0,60}}?|{GROUP})_?\s*({GROUP})?\s*"
    r"(?::[^=,]*=(?!\s*[-+]?[0-9]+$)|:?=|<-|:)(.*)",
    re.DOTALL,
)
_NEXT = rf"(?!start\b)[A-Za-z_][\w.]*+\s*{GROUP}?\s*="
_END = re.compile(rf"[;\n]|(?:,|\band\b|(?<={GROUP})[ \t{SOFT}](?=\s*\w))(?=\s*{_NEXT})")
_CONTINUED = re.compile(r"(?<=[=*/:])[ \t]*\n(?![^\n]*[=:])|\n(?=[ \t]*(?:[*/=]|on\b))")
_WRAPPED = re.compile(r"(?<=,)[ \t]*\n(?=[ \t]*[-+0-9.])")
_IDLE = re.compile(r"(?:import|from|clear|clc|close|format|print|disp)\b")


def _statements(text: str, folded: Folded) -> Iterator[tuple[int, str]]:
    top = _WRAPPED.sub(SOFT, _CONTINUED.sub(SOFT, folded.fold(normalised(text))))
    line, position = 1, 0
    for end in [*(match.end() for match in _END.finditer(top)), len(top)]:
        piece, position = top[position:end], end
        statement = re.sub(r"(?:[\s;,]|\band$|(?<![0-9])\.)+$(?<!\.\.)", "", piece[-200:])
        if statement := (piece[:-200] + statement).strip():
            yield line + piece[: len(piece) - len(piece.lstrip())].count(SOFT), statement
        line += len(re.findall(f"[\n{SOFT}]", folded.unfold(piece)))


def _store(values: dict[Any, Any], path: list[Any], value: object, *, again: bool) -> None:
    limits.at_most(len(path), limits.NESTING, "the depth of nesting")
    for key in path[:-1]:
        if not isinstance(values.setdefault(key, {}), dict):
            raise InputError(f"{key} is given whole, and a part of it cannot be changed")
        values[key] = values = dict(values[key])
    if path[-1] in values and not again:
        raise InputError(f"{'.'.join(map(str, path))} is given twice")
    values[path[-1]] = value


def _depth(value: object) -> int:
    if isinstance(value, dict):
        return _depth(value["taps"] if "taps" in value else list(value.values()))
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0


def _assign(label: str, index: str | None, text: str, folded: Folded) -> set[str]:
    """Store a value. Returns the variables that are mere parts of it, as A0 is in a = [A0, A1]."""
    if not text.strip():
        raise InputError(f"{label} has no value: write, say, {label} = [1/4, 1/2, 1/4]")
    value = folded.bare(text)
    path: list[Any] = label.split(".")
    if index and _depth(value) != 1:  # Before a row, it is the length in a declaration.
        path.append(whole_number(folded.value(folded.opened(index)[1:-1]), "the index"))
    names = set(re.findall(r"[\w.]+", re.sub(STRING, "", folded.unfold(text))))
    _store(folded.variables, path, value, again=label in names)
    depth = _depth(value)
    parts = {
        name
        for name in names - {path[0]}
        if isinstance(part := folded.variables.get(name), list | Entry)
        and (_depth(part) < depth or (depth and not is_filter_label(name)))
    }
    is_pair = depth == len(parts) == 2 and all(map(is_filter_label, parts))
    return {label} if is_pair and not any(map(is_filter_label, label.split("."))) else parts


def _with_numbered_taps(values: dict[str, Any]) -> dict[str, Any]:
    """Numbers such as h0, h1 and h_2 are the taps of h, unless they went into a list."""
    found = dict(values)
    for label, value in values.items():
        match = re.fullmatch(r"([^\W\d]+?)_?([0-9]{1,3})", label)
        if match and isinstance(value, Entry) and is_filter_label(match[1]):
            _store(found, [match[1], int(match[2])], found.pop(label), again=False)
    return found


def read(text: str) -> dict[str, Any]:
    """The values by label. A line that cannot be read is skipped, unless it is about a filter."""
    limits.at_most(len(text), LENGTH, "the length of pasted text")
    folded, unlabelled, heading = Folded(), 0, ""
    skipped: dict[int, InputError] = {}
    parts: set[str] = set()
    commented = labels_by_line(text)
    for line, statement in _statements(text, folded):
        match = _ASSIGNMENT.fullmatch(statement)
        first = re.match(r"\w*", statement)
        label = folded.unfold(match[1]).strip("\"'") if match else first[0] if first else ""
        if match and match[3].strip().lower() in ("true", "false"):
            continue
        above, heading = heading, "" if match else statement.rpartition(".")[2]
        try:
            if match:
                parts |= _assign(label, match[2], match[3], folded)
            elif label in folded.variables and statement != label:
                raise InputError(f"cannot follow {folded.unfold(statement)!r:.60}: nothing is run")
            elif not _IDLE.match(statement) and re.search(f"[0-9]|{GROUP}", statement):
                if not isinstance(value := folded.bare(statement), list | dict):
                    raise InputError("expected a label and a list, as in a = [1/4, 1/2, 1/4]")
                above = ",".join(commented.pop(line - 1, []) or commented.pop(line, [above]))
                is_headed = is_filter_label(above) and not re.search(GROUP, above)
                name = above if is_headed else f"list {(unlabelled := unlabelled + 1)}"
                _store(folded.variables, [name], value, again=False)
        except InputError as error:
            skipped[line] = type(error)(f"line {line}: {error}")
            about_filter = any(map(is_filter_label, label.split(".")))
            about_filter |= bool(re.search("start|offset|orthogonal_derivative", label))
            vital = label in folded.variables or (match and about_filter) or not label
            if (vital and not statement.startswith("\\")) or isinstance(error, LimitError):
                raise skipped[line] from None
    if skipped and not any(isinstance(x, list | dict) for x in folded.variables.values()):
        raise next(iter(skipped.values()))
    if skipped:
        others = f", and {len(skipped) - 1} more like it" * (len(skipped) > 1)
        note(f"skipped what is no filter ({next(iter(skipped.values()))}){others}")
    return _with_numbered_taps({k: x for k, x in folded.variables.items() if k not in parts})
