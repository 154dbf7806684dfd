"""The one scanner of program text: it finds labelled lists of numbers, and passes over the rest.

It knows no language. A statement is words, an equals sign or a colon, and a value.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.tables.read.brackets import GROUP, IDLE, Folded, depth_of
from wavesym.tables.read.dialects import SOFT, STRING, normalised
from wavesym.tables.read.labels import is_filter_label, parts
from wavesym.tables.read.raw_filter import whole_number
from wavesym.text.entries import Entry, note

_TYPE = r"(?i)\b(?:static|const\w*|final|double|float|real|int\w*|let|va[lr]|pub|auto|parameter)\b"
_ASSIGNMENT = re.compile(
    rf"([^\W\d](?:[\w.,<> \t-]|(?<=real)\*|{GROUP}){{0,200}}?|{GROUP})_?\s*+({GROUP}*+)\s*+"
    r"(?::[^=,]*+=(?!\s*[-+]?[0-9]+$)|:?=(?!=)|<-|:)(.*)",
    re.DOTALL,
)
_NEXT = rf"(?!start\b)[A-Za-z_][\w.]*+\s*+{GROUP}?\s*+="
_END = re.compile(rf"[;\n]|(?:,|\band\b|(?<={GROUP})[ \t{SOFT}](?=\s*\w))(?=\s*{_NEXT})")
_CONTINUED = r"(?<=[=*/:])[ \t]*+\n(?![^\n]*[=:])|\n(?=[ \t]*+(?:[/=]|\*(?![^\n]*=)|on\b))"


def _statements(text: str, folded: Folded, line: int = 1) -> Iterator[tuple[int, str]]:
    """The statements with their lines, also those in the braces of a class or a function."""
    top, position = re.sub(rf"{_CONTINUED}|(?<=,)[ \t]*+\n(?=[ \t]*+[-+0-9.])", SOFT, text), 0
    for end in [*(match.end() for match in _END.finditer(top)), len(top)]:
        piece, position = top[position:end], end
        statement = re.sub(r"(?:[\s;,]|\band$|(?<![0-9])\.)+$(?<!\.\.)", "", piece[-200:])
        statement = (piece[:-200] + statement).strip()
        at = line + piece[: len(piece) - len(piece.lstrip())].count(SOFT)
        body = folded.opened(statement[-1]) if re.fullmatch(GROUP, statement[-1:]) else ""
        is_block = body[:1] == "{" or statement.lower().startswith("parameter")
        has_code = re.search("=|<-", body) or re.search(r";\s*+}", folded.unfold(body))
        if is_block and "=" not in statement and has_code:
            yield from _statements(body[1:-1], folded, at)
        elif statement:
            yield at, statement
        line += len(re.findall(f"[\n{SOFT}]", folded.unfold(piece)))


def _assign(label: str, index: str, text: str, folded: Folded, times: Counter[str]) -> set[str]:
    """Store a value. Returns the variables that are mere parts of it, as A0 is in a = [A0, A1].

    A name that is given a second value belongs to a second bank: `times` counts the earlier ones.
    """
    depth, values = depth_of(value := folded.bare(text)), folded.variables
    path: list[Any] = label.split(".")
    if len(index) == 1 and depth != 1:  # Before a row, it is the length in a declaration.
        path.append(whole_number(folded.value(folded.opened(index)[1:-1].strip(":, ")), "index"))
    limits.at_most(len(path), limits.NESTING, "the depth of nesting")
    names = set(re.findall(r"[\w.]+", re.sub(STRING, "", folded.unfold(text))))
    for key in path[:-1]:
        if not isinstance(values.setdefault(key, {}), dict):
            raise InputError(f"{key} is given whole, and a part of it cannot be changed")
        values[key] = values = dict(values[key])
    if path[-1] in values and label not in names:
        if path[1:]:
            raise InputError(f"{'.'.join(map(str, path))} is given twice")
        times[label] += 1
        values[f"bank{times[label]}.{label}"] = values.pop(label)
    values[path[-1]] = value
    known = {k: x for k in names - {path[0]} if isinstance(x := values.get(k), list | Entry)}
    used = {k for k, x in known.items() if depth_of(x) < depth or (depth and not parts(k)[1])}
    is_group = depth == 2 and len(used) in (2, 4) and all(parts(name)[1] for name in used)
    return {label} if is_group and not any(map(is_filter_label, label.split("."))) else used


def read(text: str) -> dict[str, Any]:
    """The values by label. That of a filter which cannot be read is the error that says why."""
    folded, heading, used, times = Folded(), "", set[str](), Counter[str]()
    values, skipped, bare = folded.variables, list[InputError](), 0
    for line, statement in _statements(folded.fold(normalised(text)), folded):
        match = _ASSIGNMENT.fullmatch(statement)
        label = folded.unfold(match[1]).strip("\"'") if match else re.split(r"\W", statement)[0]
        is_declared = match and " " in label and re.search(_TYPE, label)
        label = label.split()[-1] if is_declared else label
        index = match[2] if match and not is_declared else ""
        above, heading = heading, "" if match else statement.rpartition(".")[2]
        is_named = match and any(map(is_filter_label, label.rstrip("0123456789").split(".")))
        is_vital = is_named and not re.search("[A-Za-z]", folded.unfold(index))  # Not in a loop.
        is_vital = is_vital or isinstance(values.get(label), list | dict | InputError)
        try:
            if match and match[3].strip().lower() not in IDLE:
                used |= _assign(label, index, match[3], folded, times)
            elif not match and label in values and statement != label:
                raise InputError(f"cannot follow {folded.unfold(statement)!r:.60}: nothing is run")
            elif not match and re.search(f"[0-9]|{GROUP}", statement):
                is_vital, is_headed = not label, parts(above)[1] and not re.search(GROUP, above)
                label = above if is_headed else f"list {bare + 1}"
                if not isinstance(folded.bare(statement), list | dict):
                    raise InputError("expected a label and a list, as in a = [1/4, 1/2, 1/4]")
                used, bare = used | _assign(label, "", statement, folded, times), bare + 1
        except InputError as error:
            error = type(error)(f"line {line}: {error}")
            if isinstance(error, LimitError):
                raise error from None
            values.pop(label if match else "", None)
            if statement[0] != "\\" and (is_vital or re.search("start|offset|_derivative", label)):
                values[label], bare = error, bare + (not match)
            else:
                skipped += [error] * bool(match or not skipped)
    if skipped and all(isinstance(x, Entry | str) and k[-1:] > "9" for k, x in values.items()):
        raise skipped[0]
    if skipped:
        note(f"skipped {len(skipped)} of the statements as no filters, from {skipped[0]}")
    values |= {f"bank{n + 1}.{k}": values.pop(k) for k, n in times.items() if k in values}
    return {k: x for k, x in values.items() if k not in used or isinstance(x, InputError)}
