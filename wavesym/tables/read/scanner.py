"""The one scanner of program text: it finds labelled lists of numbers, and passes over the rest.

It knows no language. A statement is words, an equals sign or a colon, and a value.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.tables.read.brackets import GROUP, IDLE, Folded
from wavesym.tables.read.dialects import SOFT, STRING, normalised
from wavesym.tables.read.labels import is_filter_label, parts
from wavesym.tables.read.raw_filter import whole_number
from wavesym.text.entries import Entry, note

LENGTH = 100_000
"""Characters of pasted text."""

_DECLARATION = re.compile(
    r"(?i)\b(?:static|const|constexpr|final|double|float|real|int|let|va[lr]|pub|parameter)\b"
)
_ASSIGNMENT = re.compile(
    rf"([^\W\d](?:[\w.,<> \t-]|(?<=real)\*|{GROUP}){{0,200}}?|{GROUP})_?\s*({GROUP}*+)\s*"
    r"(?::[^=,]*=(?!\s*[-+]?[0-9]+$)|:?=|<-|:)(.*)",
    re.DOTALL,
)
_NEXT = rf"(?!start\b)[A-Za-z_][\w.]*+\s*{GROUP}?\s*="
_END = re.compile(rf"[;\n]|(?:,|\band\b|(?<={GROUP})[ \t{SOFT}](?=\s*\w))(?=\s*{_NEXT})")
_CONTINUED = re.compile(r"(?<=[=*/:])[ \t]*\n(?![^\n]*[=:])|\n(?=[ \t]*(?:[*/=]|on\b))")
_WRAPPED = re.compile(r"(?<=,)[ \t]*\n(?=[ \t]*[-+0-9.])")


def _statements(text: str, folded: Folded, line: int = 1) -> Iterator[tuple[int, str]]:
    """The statements with their lines, also those in the braces of a class or a function."""
    top, position = _WRAPPED.sub(SOFT, _CONTINUED.sub(SOFT, text)), 0
    for end in [*(match.end() for match in _END.finditer(top)), len(top)]:
        piece, position = top[position:end], end
        statement = re.sub(r"(?:[\s;,]|\band$|(?<![0-9])\.)+$(?<!\.\.)", "", piece[-200:])
        statement = (piece[:-200] + statement).strip()
        at = line + piece[: len(piece) - len(piece.lstrip())].count(SOFT)
        body = folded.opened(statement[-1]) if re.fullmatch(GROUP, statement[-1:]) else ""
        is_block = body[:1] == "{" or statement.lower().startswith("parameter")
        if is_block and "=" not in statement and re.search("[=;]" if statement[1:] else "=", body):
            yield from _statements(body[1:-1], folded, at)
        elif statement:
            yield at, statement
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


def _assign(label: str, index: str, text: str, folded: Folded) -> set[str]:
    """Store a value. Returns the variables that are mere parts of it, as A0 is in a = [A0, A1]."""
    if not text.strip():
        raise InputError(f"{label} has no value: write, say, {label} = [1/4, 1/2, 1/4]")
    depth = _depth(value := folded.bare(text))
    path: list[Any] = label.split(".")
    if len(index) == 1 and depth != 1:  # Before a row, it is the length in a declaration.
        path.append(
            whole_number(folded.value(folded.opened(index)[1:-1].strip(":, ")), "the index")
        )
    names = set(re.findall(r"[\w.]+", re.sub(STRING, "", folded.unfold(text))))
    _store(folded.variables, path, value, again=label in names)
    used = {
        name
        for name in names - {path[0]}
        if isinstance(part := folded.variables.get(name), list | Entry)
        and (_depth(part) < depth or (depth and not parts(name)[1]))
    }
    is_group = depth == 2 and len(used) in (2, 4) and all(parts(name)[1] for name in used)
    return {label} if is_group and not any(map(is_filter_label, label.split("."))) else used


def read(text: str) -> dict[str, Any]:
    """The values by label. A line that cannot be read is skipped, unless it is about a filter."""
    limits.at_most(len(text), LENGTH, "the length of pasted text")
    folded, unlabelled, heading = Folded(), 0, ""
    skipped: list[InputError] = []
    used: set[str] = set()
    for line, statement in _statements(folded.fold(normalised(text)), folded):
        match = _ASSIGNMENT.fullmatch(statement)
        label = folded.unfold(match[1]).strip("\"'") if match else re.split(r"\W", statement)[0]
        if is_declared := match and " " in label and _DECLARATION.search(label):
            label = label.split()[-1]
        above, heading = heading, "" if match else statement.rpartition(".")[2]
        is_list = isinstance(folded.variables.get(label), list | dict)
        try:
            if match and match[3].strip().lower() not in IDLE:
                used |= _assign(label, "" if is_declared else match[2], match[3], folded)
            elif label in folded.variables and statement != label:
                raise InputError(f"cannot follow {folded.unfold(statement)!r:.60}: nothing is run")
            elif not match and re.search(f"[0-9]|{GROUP}", statement):
                if not isinstance(value := folded.bare(statement), list | dict):
                    raise InputError("expected a label and a list, as in a = [1/4, 1/2, 1/4]")
                is_headed = parts(above)[1] and not re.search(GROUP, above)
                name = above if is_headed else f"list {(unlabelled := unlabelled + 1)}"
                _store(folded.variables, [name], value, again=False)
        except InputError as error:
            error = type(error)(f"line {line}: {error}")
            is_code = match and re.search("[A-Za-z]", folded.unfold(match[2])) and not is_declared
            vital = any(map(is_filter_label, label.split("."))) and match and not is_code
            vital = vital or bool(re.search(r"start|offset|_derivative|^[A-Za-z]\d+$|^$", label))
            if ((is_list or vital) and statement[0] != "\\") or isinstance(error, LimitError):
                raise error from None
            folded.variables.pop(label, None)
            skipped += [error] * bool(match or not skipped)
    if skipped and not any(
        isinstance(x, list | dict) or k[-1].isdigit() for k, x in folded.variables.items()
    ):
        raise skipped[0]
    if skipped:
        more = f", and {len(skipped) - 1} more" * (len(skipped) > 1)
        note(f"skipped what is no filter ({skipped[0]}){more}")
    return {label: x for label, x in folded.variables.items() if label not in used}
