"""The values in pasted text: lists in any brackets, times or over numbers. Nothing is run.

Each bracket and each string is first folded into one private character, so that a regular
expression sees one level of the text at a time. Arithmetic is left to `expression`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read.binary import MOST_ENTRIES
from wavesym.tables.read.dialects import STRING
from wavesym.text import expression
from wavesym.text.entries import Entry, complaint, entry_of, read_entry
from wavesym.text.expression import Expression, Negative, Product, Symbol

IDLE = ("none", "null", "true", "false")
_FIRST = 0xF0000
GROUP = "[\U000f0000-\U0010fffd]"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_NAME = r"(?<![\w.])[A-Za-z_][\w.]*+"
_RATIO = "fraction|rational|f|fr|q|qq|mpq|fmpq"
_WRAPPER = (
    rf"{_RATIO}|\w*array(of)?|matrix|sym|s|n|vpa|double|float\d*|int64|integer|decimal|tensor"
)
_LIST = r"c|list|tuple|of|\w*(array|list)of"
_REVERSAL = "fliplr|flip|w?rev|reversed?"
_KEYED = re.compile(r":|->|=>?")
_SUPPORT = re.compile(
    rf"(.*?)(?:\bon\s*({GROUP})|(?:@|\bfrom\b|\bstart\s*=)\s*([-+]?[0-9]+))", re.S
)
_ONE = Entry(Fraction(1))
_CONSTANTS = {"M_SQRT2": "2", "SQRT_2": "2", "M_SQRT1_2": "1/2", "FRAC_1_SQRT_2": "1/2"}


def _size(value: Any, depth: int = 0) -> int:
    limits.at_most(depth, limits.NESTING, "the depth of nesting")
    size = 1
    for x in (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    ):
        limits.at_most(size := size + _size(x, depth + 1), MOST_ENTRIES, "the number of entries")
    return size


def _times(value: Any, factor: Entry) -> Any:
    if isinstance(value, list):
        return [_times(x, factor) for x in value]
    if isinstance(value, dict):
        if "taps" in value:
            return value | {"taps": _times(value["taps"], factor)}
        return {k: _times(x, factor) for k, x in value.items()}
    return _entry(value).times(factor)


def _entry(value: object) -> Entry:
    if isinstance(value, str):
        return read_entry(value, "a string")
    if not isinstance(value, Entry):
        raise InputError("expected a number, not a list")
    return value


def _is_factor(tree: Expression, name: str) -> bool:
    if isinstance(tree, Negative):
        return _is_factor(tree.operand, name)
    if isinstance(tree, Product):
        return any(_is_factor(factor, name) for factor in tree.factors)
    return isinstance(tree, Symbol) and tree.name == name


def _is_flat(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(x, list | dict) for x in value)


@dataclass
class Folded:
    """The brackets and strings of a text, and the variables that it has defined so far."""

    groups: list[str] = field(default_factory=list)
    variables: dict[str, Any] = field(default_factory=dict)

    def fold(self, text: str) -> str:
        """The top level of a text."""
        stack: list[tuple[int, list[str]]] = [(0, [])]
        line = 1
        for token in re.findall(rf"{STRING}|[^][(){{}}\"']+|.", re.sub(GROUP, "?", text)):
            if token in _CLOSING:
                limits.at_most(len(stack), limits.NESTING, f"line {line}: the depth of nesting")
                stack.append((line, [token]))
                continue
            line += token.count("\n") + token.count("\v")
            if token in _CLOSING.values():
                if len(stack) == 1 or _CLOSING[stack[-1][1][0]] != token:
                    raise InputError(f"line {line}: this {token!r} closes no bracket of its kind")
                token = self._folded("".join([*stack.pop()[1], token]))
            elif token[0] in "\"'" and token[1:]:
                token = self._folded(token)
            stack[-1][1].append(token)
        if stack[1:]:
            line, (bracket, *_) = stack[-1]
            raise InputError(f"line {line}: this {bracket!r} is never closed")
        return "".join(stack[0][1])

    def _folded(self, text: str) -> str:
        limits.at_most(len(self.groups), 100_000, "the number of brackets")
        self.groups.append(text)
        return chr(_FIRST + len(self.groups) - 1)

    def opened(self, group: str) -> str:
        return self.groups[ord(group) - _FIRST]

    def unfold(self, text: str) -> str:
        return re.sub(GROUP, lambda match: self.unfold(self.opened(match[0])), text)

    def _items(self, text: str) -> list[str]:
        """The entries between commas or, where there are none, between spaces as in MATLAB."""
        if "," not in text:
            tight = re.sub(r"(?<=[-+*/^])\s+|(?<!\s)\s++(?=[*/^]|[-+]\s)", "", text)
            return tight.split()
        items = [item.strip() for item in text.strip().removesuffix(",").split(",")]
        for item in items:
            if re.search(r"[^-+*/^:>=\s]\s+[-+](?![\s>])", item):
                raise InputError(f"is {self.unfold(item)!r:.40} one entry, or is a comma missing?")
        return items

    def _list(self, text: str, *, inner: bool) -> Any:
        rows = [self._items(row) for row in text.split(";") if row.strip()]
        lines = [self._items(line) for line in text.split("\n") if line.strip()] if inner else []
        if len(lines) > 1 and ";" not in text and {len(line) for line in lines} == {len(lines)}:
            rows = lines
        if len(rows) > 1:
            table = [[self.value(x, inner=True) for x in row] for row in rows]
            return [row[0] if len(row) == 1 and isinstance(row[0], list) else row for row in table]
        if not _KEYED.search(text):
            return [self.value(item, inner=True) for row in rows for item in row]
        return self._pairs(text.strip().removesuffix(",").split(","))

    def _pairs(self, items: list[str]) -> dict[object, Any]:
        pairs: dict[object, Any] = {}
        for item in items:
            key, *rest = map(str.strip, _KEYED.split(item))
            found = key if key.isidentifier() else self.value(key) if len(rest) == 1 else None
            index = found.whole if isinstance(found, Entry) else found
            if not isinstance(index, int | str) or index in pairs or len(rest) != 1:
                raise InputError(f"{self.unfold(item).strip()!r:.40} is no new key with a value")
            pairs[index] = None if rest[0].lower() in IDLE else self.value(rest[0])
        return pairs

    def _group(self, group: str, *, inner: bool) -> Any:
        text = self.opened(group)
        if text[0] in "\"'":
            return text[1:-1]
        if text[0] == "(" and "," not in text:
            return self.value(text[1:-1], inner=inner)
        return self._list(text[1:-1], inner=inner)

    def _call(self, name: str, group: str) -> Any:
        body, function = self.opened(group)[1:-1], name.rpartition(".")[2].lower()
        if name in self.variables and body.replace(" ", "") in ("::-1", "end:-1:1"):
            function, body = "flip", name
        texts = [x for x in body.split(",") if x.strip() and not re.match(r"\s*dtype\s*=", x)]
        if function in ("dict", "list", "wavelet") and "=" in body:
            return self._pairs([x for x in texts if "=" in x])
        if not re.fullmatch(f"d?sqrtf?|sum|cat|filter|{_WRAPPER}|{_LIST}|{_REVERSAL}", function):
            raise InputError(f"{name!r:.40} is no known function, and nothing is run")
        match function, [self.value(re.sub(r"^\s*start\s*=", "", x), inner=True) for x in texts]:
            case _, [x] if "sqrt" in function:
                return self._arithmetic("sqrt(x)", {"x": _entry(x)})
            case "sum", [list(taps)]:
                return Entry(sum((_entry(x).value for x in taps), Fraction(0)))
            case "cat", [Entry(whole=3), *taps]:
                return taps
            case "filter", [taps, *start] if len(start) < 2:
                return {"taps": taps, "start": start[0] if start else 0}
            case _, [p, q] if re.fullmatch(_RATIO, function):
                return self._arithmetic("p/q", {"p": _entry(p), "q": _entry(q)})
            case _, [taps] if re.fullmatch(_REVERSAL, function) and _is_flat(taps):
                return taps[::-1]
            case _, [x] if re.fullmatch(f"{_WRAPPER}|{_LIST}", function):
                return x
            case _, taps if re.fullmatch(_LIST, function):
                return taps
        raise InputError(f"{name} cannot take these arguments")

    def _arithmetic(self, text: str, values: Mapping[str, Any]) -> Any:
        tree = expression.parse(text, values, {"sqrt": 1})
        if isinstance(tree, Symbol):
            return values[tree.name]
        lists = [name for name, x in values.items() if isinstance(x, list | dict)]
        if lists[1:] or (lists and not _is_factor(tree, lists[0])):
            raise InputError("a list can only be multiplied or divided by a number")
        found = entry_of(tree, {k: _ONE if k in lists else _entry(x) for k, x in values.items()})
        return _times(values[lists[0]], found) if lists else found

    def value(self, text: str, *, inner: bool = False) -> Any:
        """An `Entry`, a string, or a list or dictionary of such. `inner`: it is within a list."""
        if support := _SUPPORT.fullmatch(text.strip()):
            taps = self.bare(support[1].strip().removesuffix(","))
            if support[2]:
                return {"taps": taps, "support": self.value(support[2])}
            return {"taps": taps, "start": self.value(support[3])}
        values: dict[str, Any] = {}

        def bound(match: re.Match[str]) -> str:
            name, group, transposed = match[1] or match[3], match[2], match[4]
            if group:
                found = self._call(name, group) if name else self._group(group, inner=inner)
            elif name in self.variables:
                found = self.variables[name]
            elif name in _CONSTANTS:
                found = _entry(f"sqrt({_CONSTANTS[name]})")
            else:
                raise InputError(f"{name!r:.40} is not defined")
            if transposed and not _is_flat(found):
                raise InputError("only a row of numbers can be transposed")
            values[key := f"_{len(values)}"] = found
            # A number may stand right before a root or a list, as in 2 Sqrt[3].
            follows = re.search(rf"(?:[0-9]|{GROUP})\s*$", text[: match.start()][-40:])
            implied = (name or "").lower() == "sqrt" or (isinstance(found, list) and len(found) > 1)
            if follows and implied and "/" in text[: match.start()] and name:
                raise InputError("write * or brackets, to show whether the root divides")
            return f"{'*' * bool(follows and implied)} {key} "

        plain = re.sub(rf"(?:(?:({_NAME})\s*)?({GROUP})|({_NAME}))(')?", bound, text)
        try:
            found = self._arithmetic(plain, values)
        except InputError as error:
            shown = " ".join(self.unfold(text).split())
            raise complaint(error, f"cannot read {shown!r:.60}") from None
        _size(found)
        return found

    def bare(self, text: str) -> Any:
        """A value, or a list of numbers that has no brackets round it."""
        if _SUPPORT.fullmatch(text.strip()):
            return self.value(text)
        spaced = len(self._items(text)) > 1 and not re.search(rf"[A-Za-z]{{2}}|{GROUP}", text)
        return self._list(text, inner=False) if "," in text or spaced else self.value(text)
